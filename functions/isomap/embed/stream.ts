/** The order in which `streaming` takes its points. The first rows of a sorted input are no fair sample. */
import { pickRows, upperBound } from "../../../lib/arrays.ts";
import { nearestNeighbors } from "../../../lib/isomap/knn/search.ts";
import type { Points } from "../../../lib/isomap/points/types.ts";
import { Random } from "../../../lib/random.ts";
import type { Scratch, Task } from "../../runtime/stage.ts";
import { loadAbout, loadChosen, loadPoints } from "../points/sets.ts";
import type { PointSet } from "../points/state.ts";
import type { IsomapOptions } from "./options.ts";

const MOST_PROBES = 1000;
const MOST_VALUES = 2 ** 22;
/** How much further probes may lie from the first rows than from as many others. */
const FAIR_RATIO = 1.25;

/** The start of a seeded permutation. A longer start begins with a shorter one. */
export function seededOrder(points: number, count: number, seed: number): Uint32Array {
  const random = new Random(seed);
  const moved = new Map<number, number>();
  return new Uint32Array(count).map((_, at) => {
    const other = at + random.below(points - at);
    const point = moved.get(other) ?? other;
    moved.set(other, moved.get(at) ?? at);
    return point;
  });
}

export async function loadInOrder(scratch: Scratch, set: PointSet, order: Uint32Array): Promise<Points> {
  const sorted = order.toSorted();
  const { values, dimensions } = await loadChosen(scratch, set, sorted);
  return {
    values: pickRows(
      values,
      dimensions,
      order.map((point) => upperBound(sorted, point) - 1),
    ),
    dimensions,
  };
}

export async function looksSorted({ options, scratch }: Task<IsomapOptions>, input: PointSet): Promise<boolean> {
  const size = Math.floor(Math.min(MOST_PROBES, input.points / 3, MOST_VALUES / input.dimensions));
  if (size === 0) return false;
  const order = seededOrder(input.points, 3 * size, options.seed);
  const probes = order.filter((point) => point >= size).subarray(0, size);
  const isProbe = new Set(probes);
  const others = order.filter((point) => !isProbe.has(point)).subarray(0, size);
  const { space } = await loadAbout(scratch, input);
  const queries = await loadInOrder(scratch, input, probes);
  const reach = (base: Points): number =>
    nearestNeighbors(base, space, 1, queries).distances.reduce((sum, length) => sum + length);
  return (
    reach(await loadPoints(scratch, input, 0, size)) > FAIR_RATIO * reach(await loadInOrder(scratch, input, others))
  );
}
