/** The job's shuffles. A piece of any of them is two arrays of doubles. */
import { concat, Growable, packArrays, unpackArrays } from "../../lib/arrays.ts";
import type { Router } from "../../lib/polygonize/quadtree.ts";
import type { Task } from "../runtime/stage.ts";
import { type Receipt, readShuffle, writeShuffle } from "../shared/shuffle.ts";

export type Pair = readonly [Float64Array, Float64Array];

export const NOTHING: Float64Array = new Float64Array(0);

export function sendPairs(
  task: Task<unknown>,
  name: string,
  mapper: number,
  pairs: Iterable<readonly [reducer: number, pair: Pair]>,
): Promise<Receipt> {
  const filled = [...pairs].filter(([, [first, second]]) => first.length + second.length > 0);
  return writeShuffle(
    task,
    name,
    mapper,
    filled.map(([reducer, pair]) => [reducer, packArrays(pair)]),
  );
}

/** All that the shuffles have for reducers `from` up to `to`, joined. */
export async function receivePairs(
  task: Task<unknown>,
  names: readonly string[],
  from: number,
  to = from + 1,
): Promise<Pair> {
  const pieces = (await Promise.all(names.map((name) => readShuffle(task, name, from, to)))).flat();
  const pairs = pieces.map(({ bytes }) => unpackArrays([Float64Array, Float64Array], bytes));
  const join = (side: number): Float64Array =>
    concat(
      Float64Array,
      pairs.map((pair) => pair[side]),
    );
  return pairs.length === 1 ? pairs[0] : [join(0), join(1)];
}

/** Records by the regions that they go to. `address` leaves those of the record at `at` in `found`, and counts them. */
export function sortByRegion(
  records: Float64Array,
  width: number,
  { found }: Pick<Router, "found">,
  address: (at: number) => number,
): Map<number, Float64Array> {
  const lists = new Map<number, Growable<Float64Array>>();
  for (let at = 0; at < records.length; at += width) {
    for (let i = address(at) - 1; i >= 0; i--) {
      const list = lists.get(found[i]) ?? new Growable(Float64Array, 4 * width);
      lists.set(found[i], list);
      for (let field = 0; field < width; field++) list.push(records[at + field]);
    }
  }
  return new Map([...lists].map(([region, list]) => [region, list.view()]));
}
