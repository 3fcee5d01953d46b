/** Runs the stages that follow reading, in memory and in this process, on lines given as arrays of points. */

import { options } from "../../functions/polygonize/options.ts";
import { readKeys } from "../../functions/polygonize/read/state.ts";
import { stages } from "../../functions/polygonize/stages.ts";
import { resolveOptions } from "../../functions/runtime/options.ts";
import { samplePoints, segmentCount } from "../../lib/polygonize/lines.ts";
import { UNKNOWN_PLANE } from "../../lib/polygonize/measure.ts";
import { piecesOf } from "../../lib/store/store.ts";
import { polygonize } from "../../workflows/polygonize.ts";
import { runFlow } from "../support/flow.ts";
import { parquetRows } from "../support/parquet.ts";
import { memoryTask } from "../support/task.ts";

export const ALL_TABLES = ["faces", "edges", "vertices", "half_edges", "labels"];

/** A feature is a line, or `{ rings }`. */
export function linesOf(features) {
  const lines = features
    .flatMap((feature, row) =>
      (feature.rings ?? [feature]).map((points) => ({ points, row, isRing: +!!feature.rings })),
    )
    .map((line) => ({ ...line, points: line.points.filter((point, i) => `${point}` !== `${line.points[i - 1]}`) }))
    .filter((line) => line.points.length > 1);
  const starts = [0];
  for (const { points } of lines) starts.push(starts.at(-1) + points.length);
  return {
    file: 0,
    xy: Float64Array.from(
      lines.flatMap((line) => line.points.flat()),
      (value) => value + 0,
    ),
    starts: Uint32Array.from(starts),
    rows: Float64Array.from(lines, (line) => line.row),
    polygons: Uint32Array.from(lines, (line) => line.isRing),
  };
}

async function leaveLines(task, lines, sample = samplePoints(lines)) {
  const segments = segmentCount(lines);
  await task.scratch.save("lines/0", lines);
  await task.scratch.save(readKeys.parts, segments > 0 ? [{ key: "lines/0", segments, firstRow: 0, sample }] : []);
  await task.scratch.save(readKeys.origin, { files: [{ name: "lines.csv", rowName: "row" }], crs: null, columns: [] });
  await task.scratch.save(readKeys.chunks, []);
  const bounds = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [i, value] of lines.xy.entries()) {
    bounds[i & 1] = Math.min(bounds[i & 1], value);
    bounds[2 + (i & 1)] = Math.max(bounds[2 + (i & 1)], value);
  }
  return { segments, skippedFeatures: 0, measure: UNKNOWN_PLANE, within: null, bounds: segments > 0 ? bounds : null };
}

/** `sample` stands in for the readers' own, and the rest overrides the task's. */
export async function runTopology(features, given = {}, { sample, ...overrides } = {}) {
  const files = new Map();
  const out = { write: async (key, body) => void files.set(key, Buffer.concat(piecesOf(body))) };
  const task = memoryTask(
    {},
    { options: resolveOptions(options, { tables: ALL_TABLES, ...given }), out, ...overrides },
  );
  const start = await leaveLines(task, linesOf(features), sample);
  const { state, visited } = await runFlow(polygonize.main.slice(1), stages, task, { state: start });
  const result = { summary: state.summary, state, visited, warnings: task.warnings, files };
  for (const table of task.options.tables) {
    const parts = [...files].filter(([key]) => key.startsWith(`${table}/`));
    const rows = (await Promise.all(parts.map(([, bytes]) => parquetRows(bytes)))).flat();
    for (const row of rows) if (row.geometry) row.geometry = coordinatesOf(row.geometry);
    const idOf = (row) => Object.values(row)[0];
    result[table] = rows.sort((a, b) => idOf(a) - idOf(b) || a.source_row - b.source_row);
  }
  return result;
}

function coordinatesOf(wkb) {
  const bytes = Buffer.from(wkb);
  let at = 5;
  const take = (size) => {
    at += size;
    return at - size;
  };
  const point = () => [bytes.readDoubleLE(take(8)), bytes.readDoubleLE(take(8))];
  const listOf = (item) => () => Array.from({ length: bytes.readUInt32LE(take(4)) }, item);
  return [point, listOf(point), listOf(listOf(point))][bytes.readUInt32LE(1) - 1]();
}
