/** Writes `embedding/` and `embedding.npy`, and keeps a sample for the report. `isomap` and `project` share it. */

import { bytesOf, pickRows, ranges, upperBound } from "../../../lib/arrays.ts";
import { mapConcurrently } from "../../../lib/concurrent.ts";
import { npyHeader } from "../../../lib/formats/npy.ts";
import type { LeafColumn } from "../../../lib/formats/parquet/write.ts";
import { type Cell, clip, joinSamples, type Sample } from "../../../lib/isomap/embed/sample.ts";
import { toColumns } from "../../../lib/isomap/embed/vectors.ts";
import type { Rows } from "../../../lib/isomap/points/types.ts";
import { Random } from "../../../lib/random.ts";
import type { Coordinator, Scratch, Task } from "../../runtime/stage.ts";
import { openEnded, writePart } from "../../shared/tables.ts";
import type { BlockOptions } from "../points/options.ts";
import { loadAbout, loadRows } from "../points/sets.ts";
import type { PointSet } from "../points/state.ts";
import type { PointSummary } from "../points/summary.ts";
import { carriedColumns, summarizePoints } from "../points/table.ts";
import { NO_COLUMNS } from "./matrix/read.ts";
import { type Span, spansOf } from "./matrix.ts";
import { embeddedRows, LARGEST_NPY, READS_AT_ONCE } from "./sizes.ts";
import { keys } from "./state.ts";

const EMBEDDING = openEnded("embedding");

export interface Embedding {
  readonly input: PointSet;
  readonly dims: number;
  /** The most rows that the report draws. */
  readonly drawn: number;
}

/** What is known of a run of points: their coordinates, and columns with one value for each. */
export interface Located {
  readonly coordinates: Float64Array;
  readonly columns: readonly {
    readonly name: string;
    readonly type: "bool" | "int64" | "float64";
    readonly values: Float64Array;
  }[];
}

export interface Written {
  readonly parts: number;
  readonly embedded: number;
  readonly sample: Sample;
}

const MOST_LABELS_DRAWN = 8;

const hasArray = ({ input, dims }: Embedding): boolean => 8 * input.rows * dims < LARGEST_NPY;

/** `features` is how many numbers a task loads for each point. */
export async function planEmbedding(
  task: Task<BlockOptions>,
  { input, dims }: Embedding,
  features: number,
): Promise<Span[]> {
  const labels = input.isInFile ? 0 : (await loadAbout(task.scratch, input)).columns.labels.length;
  return spansOf(ranges(input.rows, embeddedRows(task.options, dims, features, labels)));
}

/** `locate` is asked for the span's points. `known` are further columns for the report, by row. */
export async function writeEmbedding(
  task: Task<unknown>,
  embedding: Embedding,
  span: Span,
  locate: (from: number, to: number) => Promise<Located>,
  known: readonly { readonly name: string; readonly values: Float64Array }[] = [],
): Promise<Written & { readonly coordinates: Float64Array }> {
  const { input, dims } = embedding;
  const count = span.to - span.from;
  const rows: Rows = input.isInFile
    ? { firstPoint: span.from, usable: new Uint8Array(count).fill(1), labels: [] }
    : await loadRows(task.scratch, input, span.from, span.to);
  const located = await locate(rows.firstPoint, rows.firstPoint + rows.usable.reduce((sum, flag) => sum + flag, 0));
  const coordinates = byRow(located.coordinates, dims, rows.usable, Number.NaN);
  const extras = located.columns.map((column) => ({
    ...column,
    values: byRow(column.values, 1, rows.usable, column.type === "float64" ? Number.NaN : 0),
  }));
  const own: LeafColumn[] = [
    ...toColumns(coordinates, dims).map((values, j) => ({ name: `y${j + 1}`, type: "float64" as const, values })),
    ...extras,
  ];
  const carried = carriedColumns(rows, ["row", ...own.map((column) => column.name)]);
  const id = carried.splice(0, rows.ids ? 1 : 0);
  const row = { name: "row", type: "int64", values: new Float64Array(count).map((_, i) => span.from + i) } as const;
  await writePart(task.out, EMBEDDING, [span.part], [row, ...id, ...own, ...carried]);
  if (hasArray(embedding)) await task.scratch.write(keys.embedded(span.part), bytesOf(coordinates));

  const isEmbedded = (i: number): boolean => !Number.isNaN(coordinates[i * dims]);
  const drawn = drawnRows(embedding, span).filter(isEmbedded);
  const cellsOf = (values: ArrayLike<Cell>): Cell[] =>
    drawn.map((i) => (typeof values[i] === "string" ? clip(values[i]) : values[i]));
  const sample = {
    rows: drawn.map((i) => span.from + i),
    coordinates: pickRows(coordinates, dims, drawn),
    ids: rows.ids && cellsOf(rows.ids).map(String),
    columns: [...rows.labels.slice(0, MOST_LABELS_DRAWN), ...known, ...extras].map(({ name, values }) => ({
      name,
      cells: cellsOf(values),
    })),
  };
  return { parts: 1, embedded: rows.usable.filter((_, i) => isEmbedded(i)).length, sample, coordinates };
}

export function joinWritten(results: readonly Written[]): Written {
  return {
    parts: results.reduce((sum, { parts }) => sum + parts, 0),
    embedded: results.reduce((sum, { embedded }) => sum + embedded, 0),
    sample: joinSamples(results.map(({ sample }) => sample)),
  };
}

export async function finishEmbedding(
  task: Coordinator<unknown>,
  embedding: Embedding,
  { parts, sample }: Written,
): Promise<void> {
  await task.scratch.save(keys.sample, sample);
  if (!hasArray(embedding)) return;
  const pieces = await mapConcurrently(ranges(parts, 1), READS_AT_ONCE, (_, part) =>
    task.scratch.read(keys.embedded(part)),
  );
  await task.out.write("embedding.npy", [npyHeader("float64", [embedding.input.rows, embedding.dims]), ...pieces]);
}

/** Spreads values by point over the rows, with `gap` in those that were dropped. */
function byRow(values: Float64Array, width: number, usable: Uint8Array, gap: number): Float64Array {
  if (values.length === usable.length * width) return values;
  const spread = new Float64Array(usable.length * width).fill(gap);
  for (let row = 0, at = 0; row < usable.length; row++) {
    if (usable[row]) for (let j = 0; j < width; j++) spread[row * width + j] = values[at++];
  }
  return spread;
}

/** The span's share of one seeded sample of all rows, counted from the span's start. */
function drawnRows({ input, drawn }: Embedding, { from, to }: Span): number[] {
  const sample = new Random(0).sample(input.rows, drawn);
  return Array.from(sample.subarray(upperBound(sample, from - 1), upperBound(sample, to - 1)), (row) => row - from);
}

export async function summarizeInput(scratch: Scratch, input: PointSet): Promise<PointSummary> {
  return summarizePoints(input, input.isInFile ? NO_COLUMNS : (await loadAbout(scratch, input)).columns);
}
