/** A square array of weights, read in windows. Infinity or NaN is no edge. */
import { ranges } from "../../arrays.ts";
import { InputError } from "../../errors.ts";
import { readBox } from "../../formats/box.ts";
import type { Dense } from "../../formats/dataset.ts";
import type { OpenArray } from "../../formats/open-dataset.ts";
import { packingOf } from "../../formats/packing.ts";
import { EdgeBuffer } from "./edge-buffer.ts";
import { verticesOf } from "./numbered.ts";
import type { Edges } from "./types.ts";
import { isWeight, WEIGHT_RANGES, type WeightRule, weightProblem } from "./weights.ts";
import { joinSurveys, type MatrixSurvey, surveyRows } from "./zeros.ts";

export interface MatrixRule extends WeightRule {
  readonly zerosAreEdges: boolean;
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
  const vertices = verticesOf(name, shape);
  const storage = chunkShape ? undefined : ((await variable.open()) as Dense);
  if (!storage?.fortranOrder) return { name, vertices, chunkShape, isTransposed: false, read: array.read };
  const packing = packingOf(name, variable, undefined);
  const read: Square["read"] = (start, lengths) =>
    readBox({ ...storage, fortranOrder: false }, shape, packing, { start, lengths });
  return { name, vertices, isTransposed: true, read };
}

export async function surveyStrip({ vertices, chunkShape, read }: Square, strip: Span): Promise<MatrixSurvey> {
  const surveys: MatrixSurvey[] = [];
  for (const { from, to } of ranges(strip.to - strip.from, windowRows(vertices, chunkShape))) {
    const top = strip.from + from;
    surveys.push(surveyRows(await read([top, 0], [to - from, vertices]), top, vertices));
  }
  return joinSurveys(surveys);
}

/** Taller windows decode a chunk fewer times. */
function windowRows(stride: number, chunkShape: Square["chunkShape"]): number {
  const height = Math.ceil(WINDOW_ENTRIES / stride);
  return Math.min(Math.max(height, chunkShape?.[0] ?? 1), 8 * height);
}

/** Windows of a few megabytes that cover a rectangle. */
export async function* readWindows(
  { name, vertices, chunkShape, isTransposed, read }: Square,
  all: Span,
  columns: Span,
  rule: MatrixRule,
): AsyncGenerator<Window> {
  const width = columns.to - columns.from;
  const stride = chunkShape || vertices - width > LONGEST_GAP ? width : vertices;
  const left = stride === width ? columns.from : 0;
  for (const { from, to } of ranges(all.to - all.from, windowRows(stride, chunkShape))) {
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
function clean({ rows, columns, stride, weights }: Window, rule: MatrixRule): number {
  const { unweighted, precision, zerosAreEdges } = rule;
  const range = WEIGHT_RANGES[precision];
  let fault = -1;
  for (let row = rows.from, start = 0; row < rows.to; row++, start += stride) {
    for (let at = start, end = start + columns.to - columns.from; at < end; at++) {
      const weight = weights[at];
      if (!Number.isFinite(weight) || (weight === 0 && !zerosAreEdges)) weights[at] = Infinity;
      else if (unweighted) weights[at] = 1;
      else if (fault < 0 && !isWeight(weight, range)) fault = at;
    }
    const loop = start + row - columns.from;
    if (row >= columns.from && row < columns.to && loop !== fault) weights[loop] = Infinity;
  }
  return fault;
}

export async function readMatrixEdges(square: Square, strip: Span, rule: MatrixRule): Promise<Edges> {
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
