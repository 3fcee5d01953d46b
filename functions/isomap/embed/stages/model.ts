/** Writes `model/`. It holds the sparse graph and not G, which `project` finds again faster than it could read it. */
import { type NumberArray, pickRows, ranges } from "../../../../lib/arrays.ts";
import { encodeNpy } from "../../../../lib/formats/npy.ts";
import { Random } from "../../../../lib/random.ts";
import type { FanOut, Output, Task } from "../../../runtime/stage.ts";
import type { Search } from "../../knn/state.ts";
import { loadGraph } from "../../paths/graph/stored.ts";
import { type About, loadAbout, loadPoints, savePointBlock, savePointSet } from "../../points/sets.ts";
import { NO_COLUMNS } from "../matrix/read.ts";
import { type Span, spansOf } from "../matrix.ts";
import { arrayFile, HEADER_FILE, MODEL_FORMAT, MODEL_VERSION, type ModelHeader, pointFile } from "../model/format.ts";
import type { IsomapOptions } from "../options.ts";
import { neighborsOf, pointsPerBlock } from "../sizes.ts";
import { keys, type Linked, type Measured, type Survey } from "../state.ts";

type Needs = Survey & Measured & Partial<Pick<Linked, "graph" | "kept">>;

/** Coordinates that the report of `project` draws under the new points. */
const SAMPLE_POINTS = 5000;
const NO_FEATURES: About = { columns: NO_COLUMNS, space: { metric: "euclidean" } };

/** Whether the stream must be searched against a set of its own, because some points of the batch were left out. */
const needsBase = ({ streams, batch, kept = batch }: Needs): boolean => streams && kept < batch;

/** It leaves the search that places the rest of a stream. */
const model: FanOut<IsomapOptions, Needs, Span, number, { readonly search: Search }> = {
  writesOutput: true,

  async plan({ input, batch, precomputed }, { options }) {
    return precomputed ? [] : spansOf(ranges(batch, pointsPerBlock(options, input.dimensions)));
  },

  async each({ part, from, to }, state, { scratch, out }) {
    const { batchSet, batch, kept = batch } = state;
    const { dimensions, ...all } = await loadPoints(scratch, batchSet, from, to);
    let { values } = all;
    if (kept < batch) {
      const layout = await scratch.load(keys.layout);
      values = pickRows(
        values,
        dimensions,
        layout.kept.filter((point) => point >= from && point < to).map((point) => point - from),
      );
    }
    await out.write(`model/${pointFile(part)}`, encodeNpy(values, [values.length / dimensions, dimensions]));
    if (needsBase(state)) await savePointBlock(scratch, keys.base, part, { values, dimensions });
    return values.length / dimensions;
  },

  async gather(pointFiles, state, task) {
    const { options, scratch } = task;
    const { input, precomputed, batchSet, isDrawn, batch, kept = batch, fitted, eigenvalues } = state;
    const about = input.isInFile ? NO_FEATURES : await loadAbout(scratch, input);
    const {
      columns,
      space: { scaling, metric },
    } = about;
    const frame = await scratch.load(keys.frame);
    const header: ModelHeader = {
      format: MODEL_FORMAT,
      formatVersion: MODEL_VERSION,
      method: options.method,
      precomputed,
      neighbors: neighborsOf(options),
      points: kept,
      fitted,
      dimensions: input.dimensions,
      columns: { ...columns, features: [...columns.features], labels: [...columns.labels] },
      metric,
      scaling: scaling && { centre: [...scaling.centre], spread: [...scaling.spread] },
      eigenvalues: [...eigenvalues],
      offsets: [...frame.offsets],
      centre: frame.centre && [...frame.centre],
      pointFiles: [...pointFiles],
    };
    await task.out.write(`model/${HEADER_FILE}`, `${JSON.stringify(header)}\n`, { contentType: "application/json" });
    await writeArray(task.out, "weights", frame.weights, options.dims);
    await writeGraph(task, state);
    const set = needsBase(state) ? await savePointSet(scratch, keys.base, about, [...pointFiles]) : batchSet;
    // A drawn batch lies all over the input, so all points are placed, and its own coordinates then take over.
    const queries = { set: input, from: isDrawn ? 0 : batch, to: input.points };
    return { search: { key: keys.hops, k: header.neighbors, base: { set, from: 0, to: kept }, queries } };
  },
};
export default model;

export function writeModelSample(out: Output, coordinates: Float64Array, dims: number): Promise<void> {
  return writeArray(
    out,
    "sample",
    pickRows(coordinates, dims, new Random(0).sample(coordinates.length / dims, SAMPLE_POINTS)),
    dims,
  );
}

async function writeGraph({ scratch, out }: Task<unknown>, { graph }: Needs): Promise<void> {
  if (!graph) return;
  const { kept, vertices, anchors } = await scratch.load(keys.layout);
  const { starts, targets, weights: lengths } = await loadGraph(scratch, graph);
  const arrays = { kept, vertices, anchors, starts, targets, lengths };
  for (const name of Object.keys(arrays) as (keyof typeof arrays)[]) await writeArray(out, name, arrays[name]);
}

function writeArray(
  out: Output,
  name: Parameters<typeof arrayFile>[0],
  values: NumberArray,
  width?: number,
): Promise<void> {
  return out.write(
    `model/${arrayFile(name)}`,
    encodeNpy(values, width ? [values.length / width, width] : [values.length]),
  );
}
