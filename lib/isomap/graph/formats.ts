/** Tells the formats of a graph apart, and reads a file's header. */
import { readHead } from "../../formats/text/head.ts";
import type { TableHints } from "../../formats/text/table.ts";
import type { Source } from "../../source.ts";
import { describeParquetList, describeTextList, type EdgeColumns, type TextList, type Warn } from "./edge-list.ts";
import { type DenseMatrix, describeMatrix } from "./matrix.ts";
import { describeDimacs, describeMatrixMarket, isDimacs, isMatrixMarket, type Numbered } from "./numbered.ts";
import type { WeightRule } from "./weights.ts";

export interface ParquetList {
  readonly kind: "parquet";
  readonly columns: EdgeColumns;
  /** The rows of each row group. */
  readonly groups: readonly number[];
}

export type GraphFormat = TextList | ParquetList | Numbered | DenseMatrix;

/** Undefined for an edge list without rows. */
export async function describeGraph(
  source: Source,
  hints: TableHints,
  rule: WeightRule,
  warn: Warn,
): Promise<GraphFormat | undefined> {
  const suffix = /\.(\w+?)(\.gz)?$/i.exec(source.name)?.[1].toLowerCase();
  if (suffix === "npy" || suffix === "npz") return describeMatrix(source, rule, warn);
  if (suffix === "parquet") {
    const file = await (await import("../../formats/parquet/read.ts")).openParquet(source);
    return {
      kind: "parquet",
      columns: describeParquetList(source.name, file, rule, warn),
      groups: file.groups.map(({ rows }) => rows),
    };
  }
  const head = await readHead(source);
  if (suffix === "mtx" || isMatrixMarket(head)) return describeMatrixMarket(head);
  if (suffix === "gr" || isDimacs(head)) return describeDimacs(head);
  return describeTextList(head, hints, rule, warn);
}

export function isDirectedByDefault(format: GraphFormat): boolean {
  return "directed" in format ? format.directed : format.kind === "matrix";
}
