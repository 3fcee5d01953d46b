import { concat, viewAs } from "../../../lib/arrays.ts";
import type { Task } from "../../runtime/stage.ts";
import { readShuffle } from "../../shared/shuffle.ts";

/** All that a reducer gets of a shuffle of doubles, in mapper order. */
export async function readDoubles(task: Task<unknown>, shuffle: string, reducer: number): Promise<Float64Array> {
  const pieces = await readShuffle(task, shuffle, reducer);
  return concat(
    Float64Array,
    pieces.map(({ bytes }) => viewAs(Float64Array, bytes)),
  );
}
