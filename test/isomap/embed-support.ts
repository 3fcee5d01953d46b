import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { commands } from "../../functions/commands.ts";
import { stages } from "../../functions/isomap/stages.ts";
import { createHandler } from "../../functions/runtime/handler.ts";
import { resolveRequest } from "../../functions/runtime/request.ts";
import { DEFAULT_SETTINGS } from "../../functions/runtime/settings.ts";
import { submit } from "../../functions/runtime/submit.ts";
import { encodeNpy, openNpy, readValues } from "../../lib/formats/npy.ts";
import { Random } from "../../lib/random.ts";
import { memorySource } from "../../lib/source.ts";
import { openStore } from "../../lib/store/open.ts";
import { answerOf } from "../../local/answer.ts";
import { runLocally } from "../../local/engine.ts";
import { definitionOf } from "../../workflows/index.ts";
import { temporaryFolder } from "../support/files.ts";
import { floydWarshall } from "./graphs.ts";

export const npyOf = (rows) => Buffer.concat(encodeNpy(Float64Array.from(rows.flat()), [rows.length, rows[0].length]));
export const csvOf = (rows) => `${rows.map((row) => row.join(",")).join("\n")}\n`;
export const distance = (a, b) => Math.hypot(...a.map((value, j) => value - b[j]));
export const distances = (from, to = from) => from.map((a) => to.map((b) => distance(a, b)));

/** Points on a bent sheet in three dimensions. */
export function sheet(count, seed = 1) {
  const random = new Random(seed);
  return Array.from({ length: count }, () => {
    const angle = 3 * random.uniform();
    return [Math.cos(angle), Math.sin(angle), random.uniform()];
  });
}

/** Runs a command in this thread. An input that is a list of rows becomes a `.npy` file, and text a CSV file. */
export async function runJob(command, input, options = {}) {
  const name = Array.isArray(input) ? "in.npy" : "in.csv";
  const folder = temporaryFolder(input.path ? {} : { [name]: Array.isArray(input) ? npyOf(input) : input });
  const out = join(folder, "out");
  const request = { inputs: [input.path ?? join(folder, name)], options, out, memoryBytes: 2 ** 30 };
  const { run } = await submit(
    await resolveRequest(command, commands[command], request, openStore),
    { out },
    openStore,
  );
  const handler = createHandler(stages, DEFAULT_SETTINGS);
  const invoke = (event) => answerOf(handler, event);
  await runLocally(definitionOf(command), run, { ...DEFAULT_SETTINGS, invoke, workers: 2, sleep: async () => {} });
  const result = JSON.parse(readFileSync(join(out, "result.json"), "utf8"));
  return { ...result, out, y: command === "apsp" ? undefined : await readRows(join(out, "embedding.npy")) };
}

export async function readRows(path) {
  const source = memorySource(path, readFileSync(path));
  const array = await openNpy(source);
  const [rows, columns] = array.shape;
  const values = await readValues(source, array, 0, rows * columns);
  return Array.from({ length: rows }, (_, i) => [...values.subarray(i * columns, (i + 1) * columns)]);
}

export function expectClose(actual, expected, tolerance = 1e-7) {
  const [found, wanted] = [actual.flat(), expected.flat()];
  expect(found.map(Number.isNaN)).toEqual(wanted.map(Number.isNaN));
  const size = Math.max(...wanted.map((value) => Math.abs(value) || 0));
  expect(Math.max(...found.map((value, i) => Math.abs(value - wanted[i]) || 0))).toBeLessThanOrEqual(tolerance * size);
}

const nearest = (row, k, own = -1) =>
  [...row.keys()]
    .filter((j) => j !== own)
    .sort((a, b) => row[a] - row[b] || a - b)
    .slice(0, k);
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

/** Floyd–Warshall on the graph of each point's `k` nearest, with any `bridges`. */
export function bruteGeodesics(points, k, bridges = []) {
  const direct = distances(points);
  const g = direct.map((row, i) => row.map((_, j) => (i === j ? 0 : Infinity)));
  const links = [...bridges, ...direct.flatMap((row, i) => nearest(row, k[i] ?? k, i).map((j) => [i, j]))];
  for (const [i, j] of links) g[i][j] = g[j][i] = direct[i][j];
  return floydWarshall(g);
}

/** The geodesics of a point outside the graph. */
export function bruteReach(point, points, g, k) {
  const [direct] = distances([point], points);
  return g[0].map((_, j) => Math.min(...nearest(direct, k).map((p) => direct[p] + g[p][j])));
}

/** Classical scaling by shifted power iteration and deflation, one axis after another. */
export function bruteScaling(g, dims) {
  const means = g.map((row) => mean(row.map((length) => length ** 2)));
  const grand = mean(means);
  const b = g.map((row, i) => row.map((length, j) => -0.5 * (length ** 2 - means[i] - means[j] + grand)));
  const times = (q) => b.map((row) => row.reduce((sum, entry, j) => sum + entry * q[j], 0));
  const axes = [];
  for (let axis = 0; axis < dims; axis++) {
    let q = g.map((_, i) => Math.sin(i * i + axis));
    let value = 0;
    for (let turn = 0; turn < 150; turn++) {
      const image = times(q).map((entry, i) => entry + (value / 2) * q[i]);
      const length = Math.hypot(...image);
      value = Math.abs(length - value / 2);
      q = image.map((entry) => entry / length);
    }
    const sign = Math.sign(q.reduce((a, entry) => (Math.abs(entry) > Math.abs(a) ? entry : a)));
    for (const [i, row] of b.entries()) for (const j of row.keys()) row[j] -= value * q[i] * q[j];
    axes.push({ value, q: q.map((entry) => sign * entry) });
  }
  const place = (lengths) =>
    axes.map(
      ({ value, q }) =>
        (-0.5 * q.reduce((sum, entry, i) => sum + entry * (lengths[i] ** 2 - means[i]), 0)) / Math.sqrt(value),
    );
  return {
    values: axes.map(({ value }) => value),
    y: g.map((_, i) => axes.map(({ value, q }) => Math.sqrt(value) * q[i])),
    place,
  };
}

export function bruteResidual(g, y, dims) {
  const [a, b] = [g, distances(y.map((row) => row.slice(0, dims)))].map((matrix) => {
    const centre = mean(matrix.flat());
    return matrix.flat().map((value) => value - centre);
  });
  const moment = (u, v) => mean(u.map((value, i) => value * v[i]));
  return 1 - moment(a, b) ** 2 / (moment(a, a) * moment(b, b));
}
