/** What Gen and Rem both do at the end of a round: pass on what is open, and tell the regions what has closed. */

import { type Chains, CLOSURE, RAY, splitChains } from "../../lib/polygonize/chains.ts";
import { regionOf } from "../../lib/polygonize/names.ts";
import { cellAt, type Layout, Router, regionCount } from "../../lib/polygonize/quadtree.ts";
import type { Task } from "../runtime/stage.ts";
import { type Receipt, readColumns, sealShuffle, shuffleColumns } from "../shared/shuffle.ts";
import { CHAINS, CLOSED, sortByRegion } from "./exchange.ts";
import { type Closing, keys } from "./state.ts";
import type { PolygonizeRound } from "./summary.ts";

export interface RoundNote extends PolygonizeRound {
  readonly open: Receipt;
  readonly closed: Receipt;
}

export interface Outcome {
  readonly open: Chains;
  readonly closures: Float64Array;
  readonly rays: Float64Array;
}

export async function sendOutcome(
  task: Task<unknown>,
  layout: Layout,
  { round, mapper }: { round: number; mapper: number },
  { open, closures, rays }: Outcome,
): Promise<Pick<RoundNote, "open" | "closed">> {
  const router = new Router(layout);
  const closuresTo = sortByRegion(closures, CLOSURE.width, router, (at) => {
    router.found[0] = regionOf(closures[at + CLOSURE.place]);
    return 1;
  });
  const raysTo = sortByRegion(rays, RAY.width, router, (at) =>
    router.route(Math.max(layout.root.x, rays[at + RAY.left]), rays[at + RAY.y], rays[at + RAY.x], rays[at + RAY.y]),
  );
  const none = new Float64Array(0);
  const closed = [...new Set([...closuresTo.keys(), ...raysTo.keys()])].map(
    (region) => [region, { closures: closuresTo.get(region) ?? none, rays: raysTo.get(region) ?? none }] as const,
  );
  const byCell = splitChains(open, (leaf) => cellAt(layout, leaf));
  return {
    open: await shuffleColumns(task, keys.open(round), mapper, CHAINS, byCell),
    closed: await shuffleColumns(task, keys.closed(round), mapper, CLOSED, closed),
  };
}

export async function endRound(
  task: Task<unknown>,
  layout: Layout,
  before: readonly PolygonizeRound[],
  notes: readonly RoundNote[],
): Promise<Closing> {
  const round = before.length;
  const receipts = (side: "open" | "closed"): Receipt[] => notes.map((note) => note[side]);
  const open = await sealShuffle(task, keys.open(round), receipts("open"), layout.starts.length);
  await sealShuffle(task, keys.closed(round), receipts("closed"), regionCount(layout));
  await task.scratch.save(keys.openSizes(round), open.sizes);
  const sum = (field: keyof PolygonizeRound): number => notes.reduce((total, note) => total + note[field], 0);
  const level = notes.reduce((deepest, note) => Math.max(deepest, note.level), 0);
  const remaining = sum("remaining");
  if (level === 0 && remaining > 0) throw new Error(`${remaining} chains are open at the root`);
  return {
    rounds: [...before, { level, partitions: sum("partitions"), faces: sum("faces"), remaining }],
    isOpen: remaining > 0,
  };
}

/** The closures and the rays that all rounds have for a region. */
export async function receiveClosed(
  task: Task<unknown>,
  { rounds }: Closing,
  region: number,
): Promise<Omit<Outcome, "open">> {
  return CLOSED.join(
    await Promise.all(rounds.map((_, round) => readColumns(task, keys.closed(round), CLOSED, region))),
  );
}
