/** How the input is cut into parts. A run and `sheaf plan` both go by this. */
import type { BlockOptions } from "../options.ts";

export const PART_VALUES = 2 ** 23;
const PART_ROWS = 2 ** 20;
const TEXT_PART_BYTES = 2 ** 25;
/** A tiny `--partition-size` cuts a file into no more parts than this, so that tasks do not outnumber their work. */
const MOST_TINY_PARTS = 16;
/** Columns are scaled in runs of this many values whatever the parts, so that the cut never moves a last digit. */
export const SCALE_VALUES = 2 ** 22;

export function rowsPerPart(rows: number, columns: number, { partitionSize }: BlockOptions): number {
  const most = Math.min(PART_ROWS, Math.ceil(PART_VALUES / columns));
  return Math.min(most, Math.max(partitionSize ?? most, Math.ceil(rows / MOST_TINY_PARTS)));
}

export function textBytesPerPart(bytes: number, rowBytes: number, columns: number, options: BlockOptions): number {
  return Math.min(TEXT_PART_BYTES, Math.ceil(rowBytes * rowsPerPart(bytes / rowBytes, columns, options)));
}

/** Rows in a part of a table of ids and labels, whose texts take about four times a number's memory. */
export function rowsPerTable(rows: number, labels: number, options: BlockOptions): number {
  return rowsPerPart(rows, 4 * (labels + 1), options);
}
