/** What tasks count for the summary and the report. */
import { mergeSketches, type Sketch } from "../../lib/polygonize/sketch.ts";
import type { Receipt } from "../shared/shuffle.ts";

const NO_COUNTS = {
  faces: 0,
  holes: 0,
  area: 0,
  dangles: 0,
  cutEdges: 0,
  labels: 0,
  overlay: 0,
  dissolved: 0,
  facesWithoutPoint: 0,
  facesWithSeveralPoints: 0,
};

export interface Tally {
  readonly counts: Partial<typeof NO_COUNTS>;
  readonly sketch: Sketch;
}

export function addTallies(tallies: readonly Tally[]): Tally & { counts: typeof NO_COUNTS } {
  const counts = { ...NO_COUNTS };
  for (const name of Object.keys(counts) as (keyof typeof counts)[]) {
    for (const tally of tallies) counts[name] += tally.counts[name] ?? 0;
  }
  return { counts, sketch: mergeSketches(tallies.map((tally) => tally.sketch)) };
}

/** A fan-out's result: the tasks' tallies are added up, and their notes are listed. */
export interface Tallied<Note = Receipt> {
  readonly tally: Tally;
  readonly notes: readonly Note[];
}

export function combineTallied<Note>(results: readonly Tallied<Note>[]): Tallied<Note> {
  return { tally: addTallies(results.map((result) => result.tally)), notes: results.flatMap((result) => result.notes) };
}
