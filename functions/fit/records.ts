/** Shuffles of records that are all doubles. */
import { upperBound } from "../../lib/arrays.ts";
import type { PointRange } from "../../lib/fit/samples.ts";
import type { Task } from "../runtime/stage.ts";
import { type Receipt, shuffleRecords } from "../shared/shuffle.ts";

/** Sends each record to the partition that holds the point with which it starts. */
export function sendToPoints(
  task: Task<unknown>,
  name: string,
  mapper: number,
  { records, width, partitions }: { records: Float64Array; width: number; partitions: readonly PointRange[] },
): Promise<Receipt> {
  const starts = partitions.map((partition) => partition.start);
  const reducerOf = new Uint32Array(records.length / width).map((_, i) => upperBound(starts, records[i * width]) - 1);
  return shuffleRecords(task, name, mapper, { records, width, reducerOf });
}
