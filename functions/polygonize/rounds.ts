/** What Gen and Rem both do at the end of a round: pass on what is open, and tell the regions what has closed. */

import { type Chains, CLOSURE, RAY, splitChains } from "../../lib/polygonize/chains.ts";
import { regionOf } from "../../lib/polygonize/names.ts";
import { END } from "../../lib/polygonize/near-misses.ts";
import { cellAt, type Layout, Router, regionCount } from "../../lib/polygonize/quadtree.ts";
import type { Task } from "../runtime/stage.ts";
import { type Receipt, readColumns, sealShuffle, shuffleColumns } from "../shared/shuffle.ts";
import { CHAINS, CLOSED, sortByRegion } from "./exchange.ts";
import { type Closing, closingKeys, keys, type Routing } from "./state.ts";
import type { PolygonizeRound } from "./summary.ts";

export interface RoundNote extends PolygonizeRound {
  readonly open: Receipt;
  readonly closed: Receipt;
}

export interface Outcome {
  readonly open: Chains;
  readonly closures: Float64Array;
  readonly rays: Float64Array;
  /** Free ends that look for a near miss. */
  readonly ends: Float64Array;
}

export async function sendOutcome(
  task: Task<unknown>,
  state: Routing,
  layout: Layout,
  { round, mapper }: { round: number; mapper: number },
  { open, closures, rays, ends }: Outcome,
): Promise<Pick<RoundNote, "open" | "closed">> {
  const router = new Router(layout);
  const closuresTo = sortByRegion(closures, CLOSURE.width, router, (at) => {
    router.found[0] = regionOf(closures[at + CLOSURE.place]);
    return 1;
  });
  const raysTo = sortByRegion(rays, RAY.width, router, (at) =>
    router.route(Math.max(layout.root.x, rays[at + RAY.left]), rays[at + RAY.y], rays[at + RAY.x], rays[at + RAY.y]),
  );
  const endsTo = sortByRegion(ends, END.width, router, (at) => {
    const [x, y, across, up] = [ends[at + END.x], ends[at + END.y], ends[at + END.across], ends[at + END.up]];
    return router.routeBox(x - across, y - up, x + across, y + up);
  });
  const none = new Float64Array(0);
  const closed = [...new Set([...closuresTo.keys(), ...raysTo.keys(), ...endsTo.keys()])].map(
    (region) =>
      [
        region,
        {
          closures: closuresTo.get(region) ?? none,
          rays: raysTo.get(region) ?? none,
          ends: endsTo.get(region) ?? none,
        },
      ] as const,
  );
  const byCell = splitChains(open, (leaf) => cellAt(layout, leaf));
  return {
    open: await shuffleColumns(task, closingKeys.open(state.layout, round), mapper, CHAINS, byCell),
    closed: await shuffleColumns(task, closingKeys.closed(state.layout, round), mapper, CLOSED, closed),
  };
}

export async function endRound(
  task: Task<unknown>,
  state: Routing,
  before: readonly PolygonizeRound[],
  notes: readonly RoundNote[],
): Promise<Closing> {
  const round = before.length;
  const layout = await task.scratch.load(keys.layout(state.layout));
  const receipts = (side: "open" | "closed"): Receipt[] => notes.map((note) => note[side]);
  const open = await sealShuffle(task, closingKeys.open(state.layout, round), receipts("open"), layout.starts.length);
  await sealShuffle(task, closingKeys.closed(state.layout, round), receipts("closed"), regionCount(layout));
  await task.scratch.save(closingKeys.openSizes(state.layout, round), open.sizes);
  const sum = (field: keyof PolygonizeRound): number => notes.reduce((total, note) => total + note[field], 0);
  const level = notes.reduce((deepest, note) => Math.max(deepest, note.level), 0);
  const remaining = sum("remaining");
  if (level === 0 && remaining > 0) throw new Error(`${remaining} chains are open at the root`);
  return {
    rounds: [...before, { level, partitions: sum("partitions"), faces: sum("faces"), remaining }],
    isOpen: remaining > 0,
  };
}

/** The closures, rays and free ends that all rounds have for a region. */
export async function receiveClosed(
  task: Task<unknown>,
  state: Routing & Closing,
  region: number,
): Promise<Omit<Outcome, "open">> {
  return CLOSED.join(
    await Promise.all(
      state.rounds.map((_, round) => readColumns(task, closingKeys.closed(state.layout, round), CLOSED, region)),
    ),
  );
}
