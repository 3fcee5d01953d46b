/** What the stages after reading hand to each other: the small state, and the objects in scratch. */

import type { Cuts } from "../../lib/mesh/cuts.ts";
import type { Basins } from "../../lib/mesh/trace/closed.ts";
import type { Slot } from "../runtime/slots.ts";
import { slot } from "../runtime/slots.ts";
import type { MeshInput } from "./parts.ts";
import type { Relation } from "./results.ts";
import type { Tally } from "./tally.ts";
import type { Remains } from "./trace/rounds.ts";

/** Set by `layout`. The switches steer the workflow. */
export interface Layout {
  readonly partitions: number;
  /** Whether ids need more than 32 bits. */
  readonly hasWideIds: boolean;
  readonly isSplit: boolean;
  /** A single partition, like the blocks of a grid, reads the parts themselves and needs no shuffle. */
  readonly isShuffled: boolean;
  readonly isLocal: boolean;
  readonly traces: boolean;
  readonly reduces: boolean;
  readonly labels: boolean;
  readonly paraview: boolean;
  /** The sets of paths that are traced: one for each partition, or two if `--superlevel` needs a gradient of its own. */
  readonly lanes: number;
}

export interface Progress {
  /** How many tallies the stages have saved. */
  readonly tallies: number;
  /** The tets in the largest partition with its halo, before cleaning. */
  readonly mostTets: number;
  /** Rounds of tracing so far, and whether a path is still open after them. */
  readonly round: number;
  readonly isOpen: boolean;
  /** Levels of the persistence tree so far. */
  readonly level: number;
  /** The height in the tree of features that is next, and whether a step up or down is left. */
  readonly height: number;
  readonly merges: boolean;
  readonly spreads: boolean;
}

export type MeshState = MeshInput & Layout & Progress;

/** Set by `clean`, for the global strategies. */
export interface TetTable {
  /** The reducers of a shuffle keyed by simplex: for each partition, and in all. */
  readonly shares: number;
  readonly reducers: number;
}

export const keys = {
  cuts: slot<Cuts>("cuts"),
  /** The shuffles that bring tets and vertices to their partitions. */
  ownerAsks: "owners/asks",
  ownerAnswers: "owners/answers",
  haloAsks: "halo",
  delivered: "delivered",
  deliveredTets: "delivered/tets",
  deliveredVertices: "delivered/vertices",

  /** A cleaned `Partition` with only its own tets, and the count of those for each partition. */
  tables: "tables",
  table: (partition: number): string => `tables/${partition}`,
  tableSizes: slot<readonly number[]>("tables/sizes"),
  /** The shuffles of the global strategies. */
  keyed: "keyed",
  keyedBy: (relation: Relation): string => `keyed/${relation}`,
  inverted: "inverted",
  invertedTo: (relation: Relation): string => `inverted/${relation}`,
  joined: "joined",
  joinedFrom: (relation: Relation): string => `joined/${relation}`,

  /** All of one round of tracing: each partition's `Chains`, the two shuffles, and which rows were asked for. */
  round: (round: number): string => `trace/${round}`,
  chains: (round: number, partition: number): string => `trace/${round}/chains/${partition}`,
  asks: (round: number): string => `trace/${round}/asks`,
  answers: (round: number): string => `trace/${round}/answers`,
  asked: (round: number, partition: number): string => `trace/${round}/asked/${partition}`,
  /** A partition's `Remains`. */
  allRemains: "remains",
  remains: (partition: number): Slot<Remains> => slot(`remains/${partition}`),

  /** The `Complex` of each node that a level of the persistence tree starts from, and the bytes of each. */
  level: (level: number): string => `reduce/${level}`,
  complex: (level: number, node: number): string => `reduce/${level}/${node}`,
  complexSizes: (level: number): Slot<readonly number[]> => slot(`reduce/${level}/sizes`),
  /** The shuffle that tells each partition which others name its critical cells. */
  uses: "reduce/0/uses",

  /** The tree of features. A node has a `Graph` of what it cannot settle, and later gets the fates of that. */
  allRegions: "regions",
  height: (height: number): string => `regions/${height}`,
  openLeaf: (kind: number, lane: number): string => `remains/leaves/${kind}/${lane}`,
  /** The shuffle that tells each partition which others have its extrema in their leaves. */
  users: (kind: number): string => `regions/0/users/${kind}`,
  leaf: (kind: number, partition: number): string => `regions/0/leaf/${kind}/${partition}`,
  leafVertices: (partition: number): string => `regions/0/vertices/${partition}`,
  rest: (height: number, kind: number, node: number): string => `regions/${height}/rest/${kind}/${node}`,
  fates: (height: number, kind: number, node: number): string => `regions/${height}/fates/${kind}/${node}`,
  /** A partition's kept extrema, and the shuffle that brings them the parts of their regions' sums. */
  extrema: (partition: number): string => `regions/extrema/${partition}`,
  shares: "regions/shares",

  /** Point arrays for ParaView, by local vertex. The halo's distortion comes by a shuffle. */
  distortion: (partition: number): string => `arrays/distortion/${partition}`,
  haloDistortion: "arrays/halo",
  basins: (partition: number): Slot<Basins> => slot(`arrays/basins/${partition}`),
  regions: (partition: number): Slot<Record<"minimum_region" | "maximum_region", Float64Array>> =>
    slot(`arrays/regions/${partition}`),
  arrays: "arrays",

  tally: (number: number): Slot<Tally> => slot(`tally/${number}`),
};
