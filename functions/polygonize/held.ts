/** Where each region's segments are. A pass of noding rewrites only those of the regions that it changes. */

import { InputError } from "../../lib/errors.ts";
import { applyJoins } from "../../lib/polygonize/noding/apply-cuts.ts";
import type { Scope } from "../../lib/polygonize/noding/find-cuts.ts";
import { movesEverything, padOf, passesOf } from "../../lib/polygonize/noding/passes.ts";
import { boxOfRegion, type Layout, Router, regionAt } from "../../lib/polygonize/quadtree.ts";
import { MOST_SEGMENTS, replaceSegments, type Segments } from "../../lib/polygonize/segments.ts";
import type { Task } from "../runtime/stage.ts";
import { readColumns } from "../shared/shuffle.ts";
import { JOINS, SEGMENTS } from "./exchange.ts";
import type { PolygonizeOptions } from "./options.ts";
import { BYTES, bytesPerSegment, LOWER_THE_SIZE } from "./sizes.ts";
import { keys, type Partitioned } from "./state.ts";

/** By region. */
export interface Versions {
  /** The pass that last wrote its segments, or 0 if they are still as they were routed. */
  readonly passes: Uint8Array;
  /** About how many it has, and how many cuts wait for it. */
  readonly counts: Float64Array;
  readonly cuts: Float64Array;
}

export interface Held {
  readonly region: number;
  readonly pass: number;
}

export const saveVersions = (task: Task<unknown>, layout: number, pass: number, versions: Versions): Promise<void> =>
  task.scratch.save(keys.versions(layout, pass), versions);

/** It refuses the run if a region will not fit its task. */
export async function loadVersions(task: Task<PolygonizeOptions>, state: Partitioned): Promise<Versions> {
  const versions = await task.scratch.load(keys.versions(state.layout, state.pass));
  for (const [region, count] of versions.counts.entries()) {
    const cuts = versions.cuts[region];
    const what = `A partition of ${count + cuts} segments`;
    const advice =
      state.pass === 0 && count > 2 * state.regionSize
        ? "Splitting it does not help: its lines lie on each other, or a stray point is far from all others. Remove those, or raise --task-memory."
        : LOWER_THE_SIZE;
    task.requireMemory(count * bytesPerSegment(task.options) + cuts * BYTES.cut, what, advice);
    if (count + cuts > MOST_SEGMENTS) {
      throw new InputError(
        undefined,
        `${what} is past the limit of ${MOST_SEGMENTS}. Lower --partition-size, or remove lines that lie on each other.`,
      );
    }
  }
  return versions;
}

/** Those that noding works on. After snapping these are only the suspects, until a pass moves everything. */
export async function loadSegments(task: Task<unknown>, state: Partitioned, { region, pass }: Held): Promise<Segments> {
  if (pass > 0) return SEGMENTS.unpack(await task.scratch.read(keys.segments(pass, region)));
  if (!state.snaps || state.isMerged) return readColumns(task, keys.routed(state.layout), SEGMENTS, region);
  const suspects = SEGMENTS.unpack(await task.scratch.read(keys.suspects(region)));
  const router = new Router(await task.scratch.load(keys.layout(state.layout)));
  const { joins } = await readColumns(task, keys.joins, JOINS, region);
  return applyJoins(suspects, joins, (x1, y1, x2, y2) => router.reaches(region, x1, y1, x2, y2));
}

/** Adds the segments that snapping set aside, unless a pass before this one has. */
export async function withTheRest(
  task: Task<unknown>,
  state: Partitioned,
  region: number,
  noded: Segments,
): Promise<Segments> {
  if (!state.snaps || state.isMerged || state.pass > passesOf(state.precision).findIndex(movesEverything)) return noded;
  const routed = await readColumns(task, keys.routed(state.layout), SEGMENTS, region);
  return replaceSegments(routed, await task.scratch.load(keys.suspectPlaces(region)), noded);
}

export function scopeOf(
  layout: Layout,
  region: number,
  state: Partitioned,
  task: Task<PolygonizeOptions>,
  advice = LOWER_THE_SIZE,
): Scope {
  return {
    box: boxOfRegion(layout, region),
    pad: padOf(state.precision),
    areSuspects: state.snaps,
    owns: (x, y) => regionAt(layout, x, y) === region,
    allow(count) {
      if (count % 2 ** 16 === 0) task.requireMemory(count * BYTES.cut, `A partition with over ${count} cuts`, advice);
    },
  };
}

export const saveSegments = (task: Task<unknown>, { region, pass }: Held, segments: Segments): Promise<void> =>
  task.scratch.write(keys.segments(pass, region), SEGMENTS.pack(segments));
