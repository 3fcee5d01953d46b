/** What the stages hand to each other: the small state, and the objects in scratch. */

import type { Offsets } from "../../lib/polygonize/names.ts";
import type { Precision } from "../../lib/polygonize/noding/passes.ts";
import type { Layout, Sample } from "../../lib/polygonize/quadtree.ts";
import type { Resolution } from "../../lib/polygonize/resolve.ts";
import type { Frame } from "../../lib/polygonize/sketch.ts";
import type { Slot } from "../runtime/slots.ts";
import { slot } from "../runtime/slots.ts";
import type { Versions } from "./held.ts";
import type { PolygonizeRound } from "./summary.ts";
import type { Tally } from "./tally.ts";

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
  sample: (layout: number): Slot<Sample> => slot(`layouts/${layout}/sample`),
  layout: (layout: number): Slot<Layout> => slot(`layouts/${layout}/layout`),
  /** A shuffle of `Segments` by region. */
  routed: (layout: number): string => `routed/${layout}`,
  /** The regions that came out too large. */
  crowded: (layout: number): Slot<readonly number[]> => slot(`layouts/${layout}/crowded`),
  /** A shuffle of cuts by region. */
  cuts: (pass: number): string => `cuts/${pass}`,
  /** A region's `Segments` as this pass searched them, and the `Versions` before this pass. */
  segments: (pass: number, region: number): string => `segments/${pass}/${region}`,
  versions: (layout: number, pass: number): Slot<Versions> => slot(`layouts/${layout}/versions/${pass}`),
  /** A `Region`. */
  region: (region: number): string => `regions/${region}`,
  /** The `Offsets` of ids. */
  offsets: slot<Offsets>("offsets"),
  /** A shuffle of the `Chains` that a round left open, by cell, and the bytes of each cell. */
  open: (round: number): string => `open/${round}`,
  openSizes: (round: number): Slot<Float64Array> => slot(`open/${round}/sizes`),
  /** A shuffle of the closures and rays of a round, by region. */
  closed: (round: number): string => `closed/${round}`,
  /** A `Resolution`. */
  resolution: (region: number): Slot<Resolution> => slot(`resolutions/${region}`),
  /** A shuffle of `Stretches` by region, and the bytes of each. */
  stretches: "stretches",
  stretchSizes: slot<Float64Array>("stretches/sizes"),
  /** The `Tally` of one stage. */
  tally: (stage: `node-${number}` | "gen" | "write" | "stitch"): Slot<Tally> => slot(`tallies/${stage}`),
};
