/** What `report.html` embeds for the browser to draw. */
import type { Histogram } from "../../histogram.ts";
import type { CriticalType, ExtremumKind } from "../names.ts";
import type { CriticalSpot, KeptPair } from "./features.ts";
import type { RankedFeature } from "./ranking.ts";

/** Arrays are in base64. */
export interface EmbeddedSurface {
  /** The least x, y, z and value, and the greatest. */
  readonly low: readonly number[];
  readonly high: readonly number[];
  /** Four 16-bit fractions of those ranges for each vertex. */
  readonly vertices: string;
  /** Three 16-bit indices for each. */
  readonly triangles: string;
}

export interface MeshReportData {
  readonly field: string | null;
  readonly boundaryTriangles: number;
  readonly surface?: EmbeddedSurface;
  /** A sample, and how many there are of each type. */
  readonly critical?: {
    readonly sample: readonly CriticalSpot[];
    readonly counts: Readonly<Record<CriticalType, number>>;
  };
  /** The leading ones, and how many there are of each kind. */
  readonly features?: {
    readonly ranking: readonly RankedFeature[];
    readonly counts: Readonly<Record<ExtremumKind, number>>;
  };
  readonly persistence?: {
    readonly isSuperlevel: boolean;
    /** The most persistent of `count`. */
    readonly pairs: readonly KeptPair[];
    readonly count: number;
    readonly betti: readonly number[];
    readonly minPersistence: number;
    /** For each dimension, of log2 of the persistence. */
    readonly lifetimes: readonly (Histogram | null)[];
  };
  readonly distortion?: Histogram;
  /** By dimension. */
  readonly simplices: readonly number[];
  readonly criticalCells?: readonly number[];
}
