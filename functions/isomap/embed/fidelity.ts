/** The sample behind `residualCurve` and `trustworthiness`. Its lengths are picked up during the last pass over G. */
import { counting, invertOrder, pickRows, upperBound } from "../../../lib/arrays.ts";
import {
  residualCurve,
  SAMPLE_POINTS,
  squareOfDistances,
  trustworthiness,
} from "../../../lib/isomap/embed/fidelity.ts";
import { place } from "../../../lib/isomap/points/space.ts";
import { Random } from "../../../lib/random.ts";
import type { Task } from "../../runtime/stage.ts";
import { loadAbout, loadChosen } from "../points/sets.ts";
import { chosenRows } from "./matrix/square.ts";
import type { IsomapOptions } from "./options.ts";
import { neighborsOf } from "./sizes.ts";
import type { Layout, Measured, QualitySample, Survey } from "./state.ts";

/** One task holds the sample's features. */
const MOST_VALUES = 2 ** 24;

/** The entries of the sample's square matrix that one task has seen, but for zeros. */
export interface Entries {
  readonly places: Uint32Array;
  readonly values: Float64Array;
}

/** It is drawn in the order of the points, so that the numbering of the vertices does not matter. */
export function drawSample(
  { kept, vertices, anchors }: Layout,
  { input, precomputed }: Survey,
  seed: number,
): QualitySample {
  const placeOf = invertOrder(vertices);
  const rows = counting(anchors.length).sort((a, b) => placeOf[anchors[a]] - placeOf[anchors[b]]);
  const size = precomputed ? SAMPLE_POINTS : Math.min(SAMPLE_POINTS, Math.floor(MOST_VALUES / input.dimensions));
  const drawn = pickRows(rows, 1, new Random(seed).sample(rows.length, size));
  return { rows: drawn, points: drawn.map((row) => kept[placeOf[anchors[row]]]) };
}

export function entriesOf(square: Float64Array): Entries {
  const places = new Uint32Array(square.length);
  let count = 0;
  for (let at = 0; at < square.length; at++) if (square[at] !== 0) places[count++] = at;
  return { places: places.slice(0, count), values: pickRows(square, 1, places.subarray(0, count)) };
}

/** For given distances: those among the sample that lie in share `part` of the matrix's rows. */
export async function givenEntries(
  task: Task<IsomapOptions>,
  { input }: Survey,
  { points }: QualitySample,
  part: number,
  parts: number,
): Promise<Entries> {
  const square = new Float64Array(points.length ** 2);
  const [from, to] = [part, part + 1].map((cut) => upperBound(points, Math.ceil((cut * input.rows) / parts) - 1));
  for await (const rows of chosenRows(task, input, points, from, to))
    square.set(rows.values, rows.first * points.length);
  return entriesOf(square);
}

export async function judgeSample(
  { options, scratch }: Task<IsomapOptions>,
  { batchSet, precomputed }: Survey,
  { rows, points }: QualitySample,
  coordinates: Float64Array,
  found: readonly { readonly geodesics?: Entries; readonly given?: Entries }[],
): Promise<Pick<Measured, "residualCurve" | "trustworthiness">> {
  const squareOf = (field: "geodesics" | "given"): Float64Array => {
    const square = new Float64Array(rows.length ** 2);
    for (const { places, values } of found.flatMap((one) => one[field] ?? [])) {
      for (let i = 0; i < places.length; i++) square[places[i]] = values[i];
    }
    return square;
  };
  // Every metric ranks pairs as the distances between placed points do.
  const distances = precomputed
    ? squareOf("given")
    : squareOfDistances(place(await loadChosen(scratch, batchSet, points), (await loadAbout(scratch, batchSet)).space));
  const embedded = { values: pickRows(coordinates, options.dims, rows), dimensions: options.dims };
  return {
    residualCurve: residualCurve(squareOf("geodesics"), rows.length),
    trustworthiness: trustworthiness(distances, embedded, neighborsOf(options)),
  };
}
