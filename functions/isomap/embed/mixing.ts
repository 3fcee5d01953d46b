/** The report's pictures of how trajectories mix. */
import { counting, invertOrder, upperBound } from "../../../lib/arrays.ts";
import type { MixingPicture } from "../../../lib/isomap/embed/picture.ts";
import { clip, MOST_CLASSES, packFloats } from "../../../lib/isomap/embed/sample.ts";
import type { Task } from "../../runtime/stage.ts";
import { loadRowNumbers } from "../points/sets.ts";
import type { PointSet } from "../points/state.ts";
import type { IsomapOptions } from "./options.ts";
import { neighborsOf } from "./sizes.ts";
import type { Mixing } from "./state.ts";

const MOST_NAMES = 50;

export async function mixingPicture(
  { options, scratch }: Task<IsomapOptions>,
  input: PointSet,
  { sizes, entropies, codes, tallies }: Mixing,
  rows: readonly number[],
): Promise<MixingPicture> {
  const rowNumbers = await loadRowNumbers(scratch, input, 0, input.points);
  const points = rows.map((row) => upperBound(rowNumbers, row) - 1);
  const bySize = counting(tallies.length).sort((a, b) => tallies[b].points - tallies[a].points || a - b);
  const ranks = invertOrder(bySize);
  const named = tallies.length > MOST_CLASSES ? MOST_CLASSES - 1 : tallies.length;
  const largest = Array.from(bySize.subarray(0, named), (code) => {
    const links = new Array<number>(named + 1).fill(0);
    for (const [other, count] of tallies[code].links) links[Math.min(ranks[other], named)] += count;
    return { name: clip(tallies[code].name), links };
  });
  const leastSize = neighborsOf(options);
  const sizeCounts = new Array<number>(sizes.reduce((a, b) => Math.max(a, b)) - leastSize + 1).fill(0);
  for (const size of sizes) sizeCounts[size - leastSize]++;
  const unmixed = tallies.filter(({ links }, code) => links.every(([other]) => other === code));
  return {
    bits: options.entropy,
    sizeCounts,
    leastSize,
    trajectories: packFloats(points.map((point) => ranks[codes[point]])),
    entropies: packFloats(points.map((point) => entropies[point])),
    trajectoryCount: tallies.length,
    largest,
    unmixed: unmixed.slice(0, MOST_NAMES).map(({ name }) => clip(name)),
    unmixedCount: unmixed.length,
  };
}
