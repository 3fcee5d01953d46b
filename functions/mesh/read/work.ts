/** Cuts a layout into units of work, each of about one part. */
import { packSmall } from "../../../lib/batches.ts";
import {
  type CellRun,
  type Layout,
  lengthOf,
  type PointRun,
  type Rows,
  type ValueRun,
} from "../../../lib/mesh/read/layout.ts";
import { canBeCut, cutRows, tetsPerRow } from "../../../lib/mesh/read/runs.ts";
import type { InputFile } from "../../runtime/stage.ts";
import type { StoredFile } from "./stored.ts";
import type { TableRun } from "./table-runs.ts";

export interface Unit<Run> {
  readonly number: number;
  readonly runs: readonly Run[];
  /** The sectioned files that the runs lie in. */
  readonly files: readonly StoredFile[];
}

export type VertexUnit = Unit<PointRun | TableRun>;
export type CellUnit = Unit<CellRun | TableRun>;

export interface Work extends Pick<Layout, "pieces" | "pointFields" | "elementData"> {
  readonly vertices: readonly VertexUnit[];
  readonly cells: readonly CellUnit[];
  /** Null unless the field is matched by tag. */
  readonly values: readonly Unit<ValueRun>[] | null;
  readonly files: readonly StoredFile[];
}

/** Cells are decoded this many at a time, which keeps a batch near the processor's caches. */
const BATCH_ROWS = 2 ** 18;

export const batchRowsFor = (partRows: number): number => Math.min(partRows, BATCH_ROWS);
/** A line of four ids takes about this much in a large mesh, and a vertex more. */
export const textBytesFor = (partRows: number): number => 24 * partRows;

export function planWork(
  layout: Layout<PointRun | TableRun, CellRun | TableRun>,
  files: readonly StoredFile[],
  rows: number,
): Work {
  const cut = <Run extends Rows & { kind: string }>(run: Run, size: number): Run[] =>
    canBeCut(run) ? cutRows(run, size) : [run];
  const weight = (run: CellRun | TableRun): number => (run.kind === "table" ? 1 : tetsPerRow(run));
  const withFiles = <Run extends AnyRun>(runs: Run[], number: number): Unit<Run> => ({
    number,
    runs,
    files: [...new Set(runs.flatMap(fileOf))].map((file) => files[file]),
  });
  const vertices = layout.vertices.flatMap((run) => cut(run, rows));
  const cells = layout.cells.flatMap((run) => cut(run, Math.ceil(rows / weight(run))));
  const values = layout.values?.flatMap((run) => cutRows(run, rows));
  const { pieces, pointFields, elementData } = layout;
  return {
    ...{ files, pieces, pointFields, elementData },
    vertices: packSmall(vertices, lengthOf, rows).map(withFiles),
    cells: packSmall(cells, (run) => weight(run) * lengthOf(run), rows).map(withFiles),
    values: values ? packSmall(values, lengthOf, rows).map(withFiles) : null,
  };
}

type AnyRun = PointRun | CellRun | ValueRun | TableRun;

function fileOf(run: AnyRun): number[] {
  if ("file" in run) return [run.file];
  if ("column" in run) return [run.column.file];
  return "types" in run ? [run.types.file] : [];
}

/** The input files that a unit's runs lie in. */
export function inputsOf({ files, runs }: Unit<AnyRun>): InputFile[] {
  return [...files, ...runs].flatMap((part) => ("input" in part ? [part.input] : []));
}
