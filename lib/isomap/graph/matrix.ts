/** A square `.npy` of weights, read in windows. Infinity or NaN is no edge. */
import { concat, ranges } from "../../arrays.ts";
import { mapConcurrently } from "../../concurrent.ts";
import { InputError } from "../../errors.ts";
import { openNpy, type RawArray, readValues } from "../../formats/npy.ts";
import type { Source } from "../../source.ts";
import { EdgeBuffer } from "./edge-buffer.ts";
import type { Warn } from "./edge-list.ts";
import type { Edges } from "./types.ts";
import { isWeight, WEIGHT_RANGES, type WeightRule, weightProblem } from "./weights.ts";

export interface DenseMatrix {
  readonly kind: "matrix";
  readonly array: RawArray;
  readonly vertices: number;
  /** The arcs in its first rows, which are enough to show that a full matrix is not sparse. */
  readonly arcsAtLeast: number;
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
const READS_AT_ONCE = 32;

export function probedRows(vertices: number): number {
  return Math.min(vertices, Math.ceil(Math.min(16 + vertices / 15, PROBED_ENTRIES / vertices)));
}

/** How many reads `readWindows` takes for a square of this size. */
export function windowReads(vertices: number, size: number): number {
  return vertices - size > LONGEST_GAP ? size : Math.ceil((size * vertices) / WINDOW_ENTRIES);
}

export async function describeMatrix(source: Source, rule: WeightRule, warn: Warn): Promise<DenseMatrix> {
  const array = await openNpy(source);
  const [vertices] = array.shape;
  if (array.shape.length !== 2 || array.shape[1] !== vertices || vertices === 0) {
    throw new InputError(
      source.name,
      `has shape (${array.shape.join(", ")}), and a matrix of weights is n by n. Save an edge list as CSV or Parquet.`,
    );
  }
  const matrix: DenseMatrix = { kind: "matrix", array, vertices, arcsAtLeast: 0 };
  const rows = { from: 0, to: probedRows(vertices) };
  let arcs = 0;
  for await (const { weights } of readWindows(source, matrix, rows, { from: 0, to: vertices }, rule)) {
    for (let i = 0; i < weights.length; i++) if (weights[i] < Infinity) arcs++;
  }
  const sample = await readValues(source, array, 0, Math.min(vertices ** 2, ZEROS_SAMPLE));
  if (2 * sample.filter((weight, at) => weight === 0 && at % (vertices + 1) > 0).length > sample.length) {
    warn(
      `${source.name}: most of its first entries are 0, which is an edge. If 0 means no edge, write inf in its place.`,
    );
  }
  return { ...matrix, arcsAtLeast: arcs };
}

/** Windows of a few megabytes that cover a rectangle. */
export async function* readWindows(
  source: Source,
  { array, vertices }: DenseMatrix,
  all: Span,
  columns: Span,
  rule: WeightRule,
): AsyncGenerator<Window> {
  const width = columns.to - columns.from;
  const stride = vertices - width > LONGEST_GAP ? width : vertices;
  for (const { from, to } of ranges(all.to - all.from, Math.ceil(WINDOW_ENTRIES / stride))) {
    const rows = { from: all.from + from, to: all.from + to };
    const read = (row: number, count: number) => readValues(source, array, row * vertices + columns.from, count);
    const pieces =
      stride === vertices
        ? [await read(rows.from, (to - from - 1) * stride + width)]
        : await mapConcurrently(ranges(to - from, 1), READS_AT_ONCE, (row) => read(rows.from + row.from, width));
    const weights = pieces.length === 1 && pieces[0] instanceof Float64Array ? pieces[0] : concat(Float64Array, pieces);
    const window = { rows, columns, stride, weights };
    const fault = clean(window, rule);
    if (fault >= 0) {
      const place = [rows.from + Math.floor(fault / stride), columns.from + (fault % stride)];
      throw new InputError(
        source.name,
        `entry [${(array.fortranOrder ? place.reverse() : place).join(", ")}]: ${weightProblem(weights[fault])}`,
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

export async function readMatrixEdges(
  source: Source,
  matrix: DenseMatrix,
  strip: Span,
  rule: WeightRule,
): Promise<Edges> {
  const buffer = new EdgeBuffer();
  const { vertices } = matrix;
  for await (const { rows, weights } of readWindows(source, matrix, strip, { from: 0, to: vertices }, rule)) {
    for (let row = rows.from, at = 0; row < rows.to; row++) {
      for (let column = 0; column < vertices; column++, at++)
        if (weights[at] < Infinity) buffer.add(row, column, weights[at]);
    }
  }
  const edges = buffer.edges();
  return matrix.array.fortranOrder ? { ...edges, sources: edges.targets, targets: edges.sources } : edges;
}
