/** How the input is cut into parts. A run and `sheaf plan` both go by this. */
import type { BlockOptions } from "./options.ts";

export const PART_VALUES = 2 ** 23;
const PART_ROWS = 2 ** 20;
export const TEXT_PART_BYTES = 2 ** 25;
/** Of a sparse matrix, that one task sorts. */
export const RUN_ENTRIES = 2 ** 22;
/** Columns are scaled in runs of this many values whatever the parts, so that the cut never moves a last digit. */
export const SCALE_VALUES = 2 ** 22;

/**
 * `--partition-size`, up to the size that is `fitting`. So that a tiny one cannot make millions of tasks, it is raised
 * to a 16th of the `count` or an 8th of what fits, whichever is less.
 */
export function blockSizeOf(count: number, fitting: number, { partitionSize = fitting }: BlockOptions): number {
  return Math.min(fitting, Math.max(partitionSize, Math.ceil(Math.min(count / 16, fitting / 8))));
}

export function rowsPerPart(rows: number, columns: number, options: BlockOptions): number {
  return blockSizeOf(rows, Math.min(PART_ROWS, Math.ceil(PART_VALUES / columns)), options);
}

/** Small files share a block up to this many rows. It is less than a part, so that the parts of one file stay apart. */
export function smallPiecesRows(rows: number, columns: number, options: BlockOptions): number {
  return rowsPerPart(rows, columns, options) / 4;
}

export function textBytesPerPart(bytes: number, rowBytes: number, columns: number, options: BlockOptions): number {
  return Math.min(TEXT_PART_BYTES, Math.ceil(rowBytes * rowsPerPart(bytes / rowBytes, columns, options)));
}

/** Rows in a part of a table of ids and labels, whose texts take about four times a number's memory. */
export function rowsPerTable(rows: number, labels: number, options: BlockOptions): number {
  return rowsPerPart(rows, 4 * (labels + 1), options);
}
