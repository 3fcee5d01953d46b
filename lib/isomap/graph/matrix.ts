/** A square array of weights, read in windows. Infinity or NaN is no edge. */
import { ranges } from "../../arrays.ts";
import { InputError } from "../../errors.ts";
import { readBox } from "../../formats/box.ts";
import type { Dense } from "../../formats/dataset.ts";
import type { OpenArray } from "../../formats/open-dataset.ts";
import { packingOf } from "../../formats/packing.ts";
import { formatCount } from "../../units.ts";
import { EdgeBuffer } from "./edge-buffer.ts";
import type { Warn } from "./edge-list.ts";
import type { Edges } from "./types.ts";
import { isWeight, MOST_VERTICES, WEIGHT_RANGES, type WeightRule, weightProblem } from "./weights.ts";

export interface DenseMatrix {
  readonly kind: "matrix";
  readonly vertices: number;
  /** The arcs in its first rows, which are enough to show that a full matrix is not sparse. */
  readonly arcsAtLeast: number;
}

/** A square array, which is read as it is stored: in Fortran order that is its transpose. */
export interface Square extends Pick<OpenArray, "name" | "read" | "chunkShape"> {
  readonly vertices: number;
  readonly isTransposed: boolean;
}

export interface Span {
  readonly from: number;
  readonly to: number;
}

/** Rows and columns as they are stored, so in Fortran order a row is a target. No edge is `Infinity`. */
export interface Window {
  readonly rows: Span;
  readonly columns: Span;
  readonly stride: number;
  readonly weights: Float64Array;
}

const WINDOW_ENTRIES = 2 ** 19;
const ZEROS_SAMPLE = 2 ** 14;
const PROBED_ENTRIES = 2 ** 23;
/** Rows are read whole, unless more than this lies between the wanted part of one and that of the next. */
const LONGEST_GAP = 2 ** 14;

export function probedRows(vertices: number): number {
  return Math.min(vertices, Math.ceil(Math.min(16 + vertices / 15, PROBED_ENTRIES / vertices)));
}

/** How many reads `readWindows` takes for a square of this size. */
export function windowReads(vertices: number, size: number): number {
  return vertices - size > LONGEST_GAP ? size : Math.ceil((size * vertices) / WINDOW_ENTRIES);
}

export async function squareOf(array: OpenArray): Promise<Square> {
  const { name, shape, variable, chunkShape } = array;
  const [vertices] = shape;
  if (shape.length !== 2 || shape[1] !== vertices || vertices === 0) {
    throw new InputError(
      name,
      `has shape (${shape.join(", ")}), and a matrix of weights is n by n. Save an edge list as CSV or Parquet.`,
    );
  }
  if (vertices > MOST_VERTICES) {
    throw new InputError(
      name,
      `has ${formatCount(vertices)} vertices, and the limit is ${formatCount(MOST_VERTICES)}.`,
    );
  }
  const storage = chunkShape ? undefined : ((await variable.open()) as Dense);
  if (!storage?.fortranOrder) return { name, vertices, chunkShape, isTransposed: false, read: array.read };
  const packing = packingOf(name, variable, undefined);
  const read: Square["read"] = (start, lengths) =>
    readBox({ ...storage, fortranOrder: false }, shape, packing, { start, lengths });
  return { name, vertices, isTransposed: true, read };
}

export async function describeMatrix(square: Square, rule: WeightRule, warn: Warn): Promise<DenseMatrix> {
  const { name, vertices } = square;
  const rows = { from: 0, to: probedRows(vertices) };
  let arcs = 0;
  for await (const { weights } of readWindows(square, rows, { from: 0, to: vertices }, rule)) {
    for (let i = 0; i < weights.length; i++) if (weights[i] < Infinity) arcs++;
  }
  const sample = await square.read([0, 0], [Math.min(vertices, Math.ceil(ZEROS_SAMPLE / vertices)), vertices]);
  if (2 * sample.filter((weight, at) => weight === 0 && at % (vertices + 1) > 0).length > sample.length) {
    warn(`${name}: most of its first entries are 0, which is an edge. If 0 means no edge, write inf in its place.`);
  }
  return { kind: "matrix", vertices, arcsAtLeast: arcs };
}

/** Windows of a few megabytes that cover a rectangle. */
export async function* readWindows(
  { name, vertices, chunkShape, isTransposed, read }: Square,
  all: Span,
  columns: Span,
  rule: WeightRule,
): AsyncGenerator<Window> {
  const width = columns.to - columns.from;
  const stride = chunkShape || vertices - width > LONGEST_GAP ? width : vertices;
  const left = stride === width ? columns.from : 0;
  // Taller windows decode a chunk fewer times.
  const height = Math.ceil(WINDOW_ENTRIES / stride);
  for (const { from, to } of ranges(all.to - all.from, Math.min(Math.max(height, chunkShape?.[0] ?? 1), 8 * height))) {
    const rows = { from: all.from + from, to: all.from + to };
    const weights = (await read([rows.from, left], [to - from, stride])).subarray(columns.from - left);
    const window = { rows, columns, stride, weights };
    const fault = clean(window, rule);
    if (fault >= 0) {
      const place = [rows.from + Math.floor(fault / stride), columns.from + (fault % stride)];
      throw new InputError(
        name,
        `entry [${(isTransposed ? place.reverse() : place).join(", ")}]: ${weightProblem(weights[fault])}`,
      );
    }
    yield window;
  }
}

/** Makes loops and all that is no edge `Infinity`. Returns the first entry that is no weight, or −1. */
function clean({ rows, columns, stride, weights }: Window, { unweighted, precision }: WeightRule): number {
  const range = WEIGHT_RANGES[precision];
  let fault = -1;
  for (let row = rows.from, start = 0; row < rows.to; row++, start += stride) {
    for (let at = start, end = start + columns.to - columns.from; at < end; at++) {
      const weight = weights[at];
      if (!Number.isFinite(weight)) weights[at] = Infinity;
      else if (unweighted) weights[at] = 1;
      else if (fault < 0 && !isWeight(weight, range)) fault = at;
    }
    const loop = start + row - columns.from;
    if (row >= columns.from && row < columns.to && loop !== fault) weights[loop] = Infinity;
  }
  return fault;
}

export async function readMatrixEdges(square: Square, strip: Span, rule: WeightRule): Promise<Edges> {
  const buffer = new EdgeBuffer();
  const { vertices } = square;
  for await (const { rows, weights } of readWindows(square, strip, { from: 0, to: vertices }, rule)) {
    for (let row = rows.from, at = 0; row < rows.to; row++) {
      for (let column = 0; column < vertices; column++, at++)
        if (weights[at] < Infinity) buffer.add(row, column, weights[at]);
    }
  }
  const edges = buffer.edges();
  return square.isTransposed ? { ...edges, sources: edges.targets, targets: edges.sources } : edges;
}
