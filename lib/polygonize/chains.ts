/** The Rem phase: chains are joined end to start, and a walk closes when they come round. */
import { Growable, pickRows, prefixSums } from "../arrays.ts";
import { isOutline } from "./names.ts";
import { precedes } from "./predicates.ts";
import { matchRows, numberRows, pickColumns } from "./rows.ts";
import { cellStart } from "./z-order.ts";

/**
 * A chain's record. `entry` is the half-edge before its first and `exit` is its last, each as four coordinates. Then come
 * its lowest vertex, the name that it offers its walk, the first key of a leaf that it is in, and its count of members.
 */
export const CHAIN = { width: 13, entry: 0, exit: 4, x: 8, y: 9, name: 10, leaf: 11, members: 12 } as const;

/** Coordinates stay with the regions. A chain only lists the places of the pieces that it is made of, in order. */
export interface Chains {
  readonly records: Float64Array;
  readonly members: Float64Array;
}

/** What a piece is told when its walk closes: the walk's name, its own position in it, and the round. */
export const CLOSURE = { width: 4, place: 0, name: 1, position: 2, round: 3 } as const;
/** An outline's name, its lowest vertex, and how far left its face need be looked for. */
export const RAY = { width: 4, name: 0, x: 1, y: 2, left: 3 } as const;

export interface Joined {
  readonly open: Chains;
  readonly closures: Float64Array;
  readonly rays: Float64Array;
  readonly faces: number;
  /** The nodes of the level that had chains. */
  readonly partitions: number;
}

export interface Round {
  readonly round: number;
  readonly level: number;
  /** Whether what stays open is passed on as it came, as the method `rh` does, and not merged. */
  readonly singly: boolean;
}

export function joinChains({ records, members }: Chains, { round, level, singly }: Round): Joined {
  const nodes = pickColumns(records, CHAIN.width, CHAIN.leaf, 1).map((leaf) => cellStart(leaf, level));
  const column = (first: number): Float64Array => pickColumns(records, CHAIN.width, first, 4);
  const next = matchRows(column(CHAIN.entry), column(CHAIN.exit), 4).map((after, chain) =>
    after >= 0 && nodes[after] === nodes[chain] ? after : -1,
  );
  const memberStarts = prefixSums(pickColumns(records, CHAIN.width, CHAIN.members, 1));
  const [open, openMembers, closures, rays] = [0, 1, 2, 3].map(() => new Growable(Float64Array));
  let faces = 0;
  forEachRun(next, (run, isClosed) => {
    const lowest = CHAIN.width * lowestOf(records, run);
    const places: number[] = [];
    for (const chain of run)
      for (let i = memberStarts[chain]; i < memberStarts[chain + 1]; i++) places.push(members[i]);
    if (!isClosed) {
      append(open, singly ? pickRows(records, CHAIN.width, run) : merge(records, run, lowest, places.length));
      append(openMembers, places);
      return;
    }
    const name = records[lowest + CHAIN.name];
    for (let position = 0; position < places.length; position++)
      append(closures, [places[position], name, position, round]);
    if (isOutline(name)) append(rays, [name, records[lowest + CHAIN.x], records[lowest + CHAIN.y], -Infinity]);
    else faces++;
  });
  return {
    open: { records: open.view(), members: openMembers.view() },
    closures: closures.view(),
    rays: rays.view(),
    faces,
    partitions: numberRows(nodes, 1).firsts.length,
  };
}

function append(list: Growable<Float64Array>, values: ArrayLike<number>): void {
  const data = list.reserve(values.length);
  for (let i = 0; i < values.length; i++) data[list.length++] = values[i];
}

/** Visits the paths, and then the cycles. */
function forEachRun(next: Int32Array, visit: (run: readonly number[], isClosed: boolean) => void): void {
  const isFollower = new Uint8Array(next.length);
  for (const after of next) if (after >= 0) isFollower[after] = 1;
  const isSeen = new Uint8Array(next.length);
  for (const isClosed of [false, true]) {
    for (let start = 0; start < next.length; start++) {
      if (isSeen[start] || (isFollower[start] && !isClosed)) continue;
      const run: number[] = [];
      for (let chain = start; chain >= 0 && !isSeen[chain]; chain = next[chain]) {
        isSeen[chain] = 1;
        run.push(chain);
      }
      visit(run, isClosed);
    }
  }
}

/** At one vertex the lower name wins: an outline's corner, or else the first edge counter-clockwise. */
function lowestOf(records: Float64Array, run: readonly number[]): number {
  return run.reduce((best, chain) => {
    const [a, b] = [CHAIN.width * chain, CHAIN.width * best];
    const [x, y, bestX, bestY] = [
      records[a + CHAIN.x],
      records[a + CHAIN.y],
      records[b + CHAIN.x],
      records[b + CHAIN.y],
    ];
    const isLower =
      x === bestX && y === bestY ? records[a + CHAIN.name] < records[b + CHAIN.name] : precedes(x, y, bestX, bestY);
    return isLower ? chain : best;
  });
}

function merge(records: Float64Array, run: readonly number[], lowest: number, members: number): Float64Array {
  const [first, last] = [CHAIN.width * run[0], CHAIN.width * run[run.length - 1]];
  const merged = records.slice(lowest, lowest + CHAIN.width);
  for (let i = 0; i < 4; i++) {
    merged[CHAIN.entry + i] = records[first + CHAIN.entry + i];
    merged[CHAIN.exit + i] = records[last + CHAIN.exit + i];
  }
  merged[CHAIN.members] = members;
  return merged;
}

/** The chains by the number that `groupOf` gives their leaf. */
export function splitChains({ records, members }: Chains, groupOf: (leaf: number) => number): Map<number, Chains> {
  const groups = new Map<number, Record<keyof Chains, Growable<Float64Array>>>();
  for (let at = 0, member = 0; at < records.length; member += records[at + CHAIN.members], at += CHAIN.width) {
    const key = groupOf(records[at + CHAIN.leaf]);
    const group = groups.get(key) ?? { records: new Growable(Float64Array), members: new Growable(Float64Array) };
    groups.set(key, group);
    append(group.records, records.subarray(at, at + CHAIN.width));
    append(group.members, members.subarray(member, member + records[at + CHAIN.members]));
  }
  return new Map(
    [...groups].map(([key, group]) => [key, { records: group.records.view(), members: group.members.view() }]),
  );
}

export type Scheme = "mu" | "m1lu" | "1lu" | "2lu" | "root";

/** The level of round `round`, when the one before it was at `level`. Gen is round 0. */
export function nextLevel(scheme: Scheme, level: number, round: number): number {
  const half = Math.floor(level / 2);
  return { mu: half, m1lu: round === 1 ? half : level - 1, "1lu": level - 1, "2lu": Math.max(level - 2, 0), root: 0 }[
    scheme
  ];
}
