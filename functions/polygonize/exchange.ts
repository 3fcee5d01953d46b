/** What the job's shuffles carry. */

import { deserialize, serialize } from "node:v8";
import { Growable } from "../../lib/arrays.ts";
import { packing } from "../../lib/packed.ts";
import type { Router } from "../../lib/polygonize/quadtree.ts";
import type { Slot } from "../runtime/slots.ts";
import type { Task } from "../runtime/stage.ts";
import { type Receipt, readShuffle, writeShuffle } from "../shared/shuffle.ts";

export const SEGMENTS = packing({ xy: Float64Array, sources: Float64Array });
export const CUTS = packing({ cuts: Float64Array });
export const JOINS = packing({ joins: Float64Array });
export const CHAINS = packing({ records: Float64Array, members: Float64Array });
export const CLOSED = packing({ closures: Float64Array, rays: Float64Array, ends: Float64Array });
export const STRETCHES = packing({ records: Float64Array, xy: Float64Array });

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

/** For records that hold text, which typed arrays cannot. */
export function shuffleValues<Value>(
  task: Task<unknown>,
  name: Slot<Value>,
  mapper: number,
  values: Iterable<readonly [reducer: number, value: Value]>,
): Promise<Receipt> {
  const lists = new Map<number, Value[]>();
  for (const [reducer, value] of values) if (!lists.get(reducer)?.push(value)) lists.set(reducer, [value]);
  return writeShuffle(
    task,
    name,
    mapper,
    Array.from(lists, ([reducer, list]) => [reducer, serialize(list)]),
  );
}

/** All that `shuffleValues` sent to reducers `from` up to `to`. */
export async function readValues<Value>(
  task: Task<unknown>,
  name: Slot<Value>,
  from: number,
  to = from + 1,
): Promise<Value[]> {
  return (await readShuffle(task, name, from, to)).flatMap(({ bytes }) => deserialize(bytes));
}
