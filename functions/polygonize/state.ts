/** What the stages hand to each other: the small state, and the objects in scratch. */

import type { Faces } from "../../lib/polygonize/faces.ts";
import type { Label } from "../../lib/polygonize/labels.ts";
import type { Measure } from "../../lib/polygonize/measure.ts";
import type { Offsets } from "../../lib/polygonize/names.ts";
import type { Precision } from "../../lib/polygonize/noding/passes.ts";
import type { Outline } from "../../lib/polygonize/overlay.ts";
import type { Layout, Sample } from "../../lib/polygonize/quadtree.ts";
import type { Resolution } from "../../lib/polygonize/resolve.ts";
import type { Frame } from "../../lib/polygonize/sketch.ts";
import type { Groups } from "../../lib/polygonize/slivers.ts";
import type { Slot } from "../runtime/slots.ts";
import { slot } from "../runtime/slots.ts";
import type { Versions } from "./held.ts";
import type { PolygonizeRound } from "./summary.ts";
import type { Tally } from "./tally.ts";

/** Set by `partition`. */
export interface Setting {
  readonly frame: Frame;
  readonly precision: Precision;
  readonly measure: Measure;
  /** The `source_file` of `--within`. */
  readonly within: number | null;
  /** The snap distance, or 0. */
  readonly snap: number;
  /** The branches that the run takes. */
  readonly snaps: boolean;
  readonly mergesSlivers: boolean;
  readonly hasAttributes: boolean;
  readonly hasOverlay: boolean;
  readonly keepsBatches: boolean;
  readonly hasPoints: boolean;
  readonly dissolves: boolean;
  /** The segments that a leaf and a region should have at most. */
  readonly leafSize: number;
  readonly regionSize: number;
}

/** Set by `partition`, `route` and `refine`. */
export interface Routing {
  /** How often the segments have been routed anew. */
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

/** Counted by `snap`, `group` and `merge`. Once slivers are merged, the edges that are left are closed again. */
export interface Mended {
  readonly joinedEnds: number;
  readonly mergedFaces: number;
  readonly isMerged: boolean;
}

/** Faces that one task built, and the features that cover them by their ids. */
export interface Batch {
  readonly faces: Faces;
  readonly labels: ReadonlyMap<number, readonly Label[]>;
}

/** A label point. */
export type Located = Label & { readonly x: number; readonly y: number };

/** `place` names the point among all. */
export interface Placed {
  readonly face: number;
  readonly label: Label;
  readonly place: number;
  readonly isOnBorder: boolean;
}

export type Partitioned = Setting & Routing & Noding & Mended;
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
  /** A shuffle of the joins of snapping by region, a region's suspects, and their places among its segments. */
  joins: "snap/joins",
  suspects: (region: number): string => `snap/suspects/${region}`,
  suspectPlaces: (region: number): Slot<Uint32Array> => slot(`snap/places/${region}`),
  /** Shuffles by region: the attributes of polygons whose box reaches it, and the label points in it. */
  attributes: slot<Label>("attributes"),
  points: slot<Located>("points"),
  /** The small faces that a stage found, the groups, and a shuffle by region of the labels of their largest faces. */
  small: (stage: "weigh" | "span"): Slot<Float64Array> => slot(`slivers/${stage}`),
  groups: slot<Groups>("slivers/groups"),
  groupLabels: slot<readonly [leader: number, labels: readonly Label[]]>("slivers/labels"),
  /** Of each face that a region owned before the merge: the ends of the half-edge that named it, and its leader. */
  members: (region: number): Slot<{ ends: Float64Array; leaders: number[] }> => slot(`slivers/members/${region}`),
  /** The labels of a region's faces that `stitch` builds. */
  openLabels: (region: number): Slot<Batch["labels"]> => slot(`batches/labels/${region}`),
  batch: (batch: number): Slot<Batch> => slot(`batches/faces/${batch}`),
  batches: slot<number[]>("batches/list"),
  placed: (batch: number): Slot<Placed[]> => slot(`batches/points/${batch}`),
  /** The face that gets each point on a border. */
  borderPoints: slot<Map<number, number>>("batches/border-points"),
  /** A shuffle by a hash of the values, and the bytes of each share. */
  outlines: slot<Outline>("outlines"),
  outlineSizes: slot<Float64Array>("outlines/sizes"),
  /** The `Tally` of one stage. */
  tally: (stage: TalliedStage): Slot<Tally> => slot(`tallies/${stage}`),
};

export type TalliedStage = `node-${number}` | `gen-${number}` | "write" | "stitch" | "overlay" | "dissolve";

/** From Gen on, which runs again in a new layout if slivers are merged. */
export const closingKeys = {
  /** A `Region`, and a `Resolution`. */
  regions: (layout: number): string => `regions/${layout}`,
  region: (layout: number, region: number): string => `regions/${layout}/${region}`,
  resolution: (layout: number, region: number): Slot<Resolution> => slot(`regions/${layout}/resolutions/${region}`),
  /** The `Offsets` of ids. */
  offsets: (layout: number): Slot<Offsets> => slot(`layouts/${layout}/offsets`),
  nearMisses: (layout: number): Slot<Float64Array> => slot(`layouts/${layout}/near-misses`),
  /** A shuffle of the `Chains` that a round left open, by cell, and the bytes of each cell. */
  open: (layout: number, round: number): string => `open/${layout}/${round}`,
  openSizes: (layout: number, round: number): Slot<Float64Array> => slot(`open/${layout}/${round}/sizes`),
  /** A shuffle of the closures, rays and free ends of a round, by region. */
  closed: (layout: number, round: number): string => `regions/${layout}/closed/${round}`,
  /** A shuffle of `Stretches` by region, and the bytes of each. */
  stretches: (layout: number): string => `stretches/${layout}`,
  stretchSizes: (layout: number): Slot<Float64Array> => slot(`stretches/${layout}/sizes`),
};
