/** What the stages hand to each other: the small state, and the objects in scratch. */
import type { Precision } from "../../lib/polygonize/noding/passes.ts";
import type { Frame } from "../../lib/polygonize/sketch.ts";
import type { PolygonizeRound } from "./summary.ts";

/** Set by `partition`. */
export interface Setting {
  readonly frame: Frame;
  readonly precision: Precision;
  /** The segments that a leaf and a region should have at most. */
  readonly leafSize: number;
  readonly regionSize: number;
}

/** Set by `partition`, `route` and `refine`. */
export interface Routing {
  /** How often the layout has been refined. */
  readonly layout: number;
  readonly needsRoute: boolean;
  readonly isCrowded: boolean;
}

/** Set by `partition` and `node`. */
export interface Noding {
  /** How many passes are done. */
  readonly pass: number;
  readonly needsNoding: boolean;
}

/** Set by `gen` and `rem`. */
export interface Closing {
  readonly rounds: readonly PolygonizeRound[];
  readonly isOpen: boolean;
}

export type Partitioned = Setting & Routing & Noding;
export type Generated = Partitioned & Closing;

export const keys = {
  /** A `Sample`, and the `Layout` made from it. */
  sample: (layout: number): string => `layouts/${layout}/sample`,
  layout: (layout: number): string => `layouts/${layout}/layout`,
  /** A shuffle of `Segments` by region. */
  routed: (layout: number): string => `routed/${layout}`,
  /** The regions that came out too large. */
  crowded: (layout: number): string => `layouts/${layout}/crowded`,
  /** A shuffle of cuts by region. */
  cuts: (pass: number): string => `cuts/${pass}`,
  /** A region's `Segments` as this pass searched them, and the `Versions` before this pass. */
  segments: (pass: number, region: number): string => `segments/${pass}/${region}`,
  versions: (layout: number, pass: number): string => `layouts/${layout}/versions/${pass}`,
  /** A `Region`. */
  region: (region: number): string => `regions/${region}`,
  /** The `Offsets` of ids. */
  offsets: "offsets",
  /** A shuffle of the `Chains` that a round left open, by cell, and the bytes of each cell. */
  open: (round: number): string => `open/${round}`,
  openSizes: (round: number): string => `open/${round}/sizes`,
  /** A shuffle of the closures and rays of a round, by region. */
  closed: (round: number): string => `closed/${round}`,
  /** A `Resolution`. */
  resolution: (region: number): string => `resolutions/${region}`,
  /** A shuffle of `Stretches` by region, and the bytes of each. */
  stretches: "stretches",
  stretchSizes: "stretches/sizes",
  /** The `Tally` of one stage. */
  tally: (stage: `node-${number}` | "gen" | "write" | "stitch"): string => `tallies/${stage}`,
};
