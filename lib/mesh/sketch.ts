/** What a report shows, of bounded size. Each partition sketches its share, and sketches merge in any grouping. */
import type { Bounds } from "./parts.ts";
import { type Bins, binValues, mergeBins, type Scale } from "./sketch/bins.ts";
import {
  type CriticalSpot,
  type KeptPair,
  mergeCritical,
  mergePairs,
  mostPersistent,
  sampleCritical,
} from "./sketch/features.ts";
import { mergeRankings, type RankedFeature } from "./sketch/ranking.ts";
import { clusterSurface, mergeSurfaces, type Surface } from "./sketch/surface.ts";
import type { CriticalVertices, Pairs, Vertices } from "./views.ts";

export interface Sketch {
  readonly surface?: Surface;
  readonly critical?: readonly CriticalSpot[];
  readonly features?: readonly RankedFeature[];
  readonly distortion?: Bins;
  readonly pairs?: readonly KeptPair[];
  /** For each dimension, log2 of the persistence of all pairs that die. */
  readonly lifetimes?: readonly (Bins | undefined)[];
}

const DISTORTION: Scale = { finest: 2 ** -20, mostBins: 100 };
const LIFETIMES: Scale = { finest: 2 ** -4, mostBins: 400 };
const DIMENSIONS = [0, 1, 2];

/** `triangles` are a partition's share of the boundary, wound so that their normals point outwards. */
export function sketchSurface(vertices: Vertices, triangles: Int32Array, bounds: Bounds): Sketch {
  return triangles.length === 0 ? {} : { surface: clusterSurface(vertices, triangles, bounds) };
}

export function sketchCritical(points: CriticalVertices): Sketch {
  return { critical: sampleCritical(points) };
}

export function sketchDistortion(values: Float64Array): Sketch {
  return { distortion: binValues(values, DISTORTION) };
}

export function sketchPairs(pairs: Pairs): Sketch {
  const logs = pairs.births.values.map((birth, row) => Math.log2(Math.abs(pairs.deaths.values[row] - birth)));
  const lifetimes = DIMENSIONS.map((dim) =>
    binValues(
      logs.filter((_, row) => pairs.dims[row] === dim),
      LIFETIMES,
    ),
  );
  return { pairs: mostPersistent(pairs), lifetimes };
}

export function mergeSketches(sketches: readonly Sketch[]): Sketch {
  const surfaces = sketches.flatMap(({ surface }) => surface ?? []);
  return {
    surface: surfaces.length > 0 ? mergeSurfaces(surfaces) : undefined,
    critical: mergeCritical(sketches.flatMap(({ critical }) => critical ?? [])),
    features: mergeRankings(sketches.flatMap(({ features }) => features ?? [])),
    distortion: mergeBins(
      sketches.map(({ distortion }) => distortion),
      DISTORTION,
    ),
    pairs: mergePairs(sketches.flatMap(({ pairs }) => pairs ?? [])),
    lifetimes: DIMENSIONS.map((dim) =>
      mergeBins(
        sketches.map(({ lifetimes }) => lifetimes?.[dim]),
        LIFETIMES,
      ),
    ),
  };
}
