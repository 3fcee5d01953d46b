/** What the tasks count and draw for the summary and the report. Each stage saves one tally, and `finish` adds them up. */
import { indices } from "../../lib/arrays.ts";
import { mergeSketches, type Sketch } from "../../lib/mesh/sketch.ts";
import type { Scratch } from "../runtime/stage.ts";
import type { Receipt } from "../shared/shuffle.ts";
import { keys, type Progress } from "./state.ts";

export interface Tally {
  /** Rows under a table's name, and the summary's figures under theirs. */
  readonly counts: Readonly<Record<string, number>>;
  readonly sketches?: readonly Sketch[];
}

/** The result of a task, or of a run of them. */
export interface Outcome extends Tally {
  /** By the name of the shuffle. */
  readonly receipts?: Readonly<Record<string, readonly Receipt[]>>;
  /** One number from each task, in order. */
  readonly sizes?: readonly number[];
}

export function addOutcomes(outcomes: readonly Outcome[]): Required<Outcome> {
  const counts: Record<string, number> = {};
  const receipts: Record<string, Receipt[]> = {};
  for (const outcome of outcomes) {
    for (const [name, count] of Object.entries(outcome.counts)) counts[name] = (counts[name] ?? 0) + count;
    for (const [name, more] of Object.entries(outcome.receipts ?? {})) {
      receipts[name] = (receipts[name] ?? []).concat(more);
    }
  }
  const sketches = outcomes.flatMap((outcome) => outcome.sketches ?? []);
  return {
    counts,
    sketches: sketches.length > 1 ? [mergeSketches(sketches)] : sketches,
    receipts,
    sizes: outcomes.flatMap((outcome) => outcome.sizes ?? []),
  };
}

export async function saveTally(
  scratch: Scratch,
  { tallies }: Progress,
  { counts, sketches }: Tally,
): Promise<Pick<Progress, "tallies">> {
  await scratch.save(keys.tally(tallies), { counts, sketches });
  return { tallies: tallies + 1 };
}

export async function loadTallies(scratch: Scratch, { tallies }: Progress): Promise<Required<Tally>> {
  return addOutcomes(await Promise.all(indices(tallies).map((number) => scratch.load(keys.tally(number)))));
}

/** Counts under the names `prefix0`, `prefix1` and so on. */
export function numberedCounts(prefix: string, counts: readonly number[]): Record<string, number> {
  return Object.fromEntries(counts.map((count, k) => [prefix + k, count]));
}

/** How often each of the numbers below `kinds` occurs. */
export function occurrences(values: Uint8Array, kinds: number): number[] {
  const counts = new Array<number>(kinds).fill(0);
  for (const value of values) counts[value]++;
  return counts;
}
