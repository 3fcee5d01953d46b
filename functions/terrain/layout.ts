import { InputError } from "../../lib/errors.ts";
import { allowedErrors, bottomZooms } from "../../lib/terrain/accuracy.ts";
import { findOverlaps, type Overlap } from "../../lib/terrain/overlaps.ts";
import { type Cut, cutTree } from "../../lib/terrain/partition.ts";
import { placeRasters } from "../../lib/terrain/surface/mosaics.ts";
import type { Raster, Stacking } from "../../lib/terrain/surface/types.ts";
import { geographic, type Tiling, WEB_MERCATOR } from "../../lib/terrain/tiling.ts";
import { branchAt, type ZoomedRaster } from "../../lib/terrain/tree.ts";
import { isMesh, type TerrainOptions } from "./options.ts";

export interface Layout<R extends ZoomedRaster> extends Cut<R> {
  readonly bottomZoom: number;
  /** The error allowed at each level of a mesh. */
  readonly errors: readonly number[];
  readonly overlaps: readonly Overlap<R>[];
}

export function tilingOf(options: TerrainOptions): Tiling {
  return isMesh(options) ? geographic(options.gridSize) : WEB_MERCATOR;
}

/** From the files' headers to the units of work. A run and `sheaf plan` both use it, so they cannot disagree. */
export function layOut<R extends Raster & Stacking>(
  rasters: readonly R[],
  options: TerrainOptions,
): Layout<R & ZoomedRaster> {
  const tiling = tilingOf(options);
  const hasVoids = options.fill === undefined;
  const placed = placeRasters(hasVoids ? rasters : rasters.map((raster) => ({ ...raster, voidReach: raster.reach })));
  const zooms = bottomZooms(placed.map(tiling.fineness), options.maxZoom);
  const zoomed = placed.map((raster, i) => ({ ...raster, bottomZoom: zooms[i] }));
  const roots = tiling.roots.map((root) => branchAt(tiling, root, zoomed));
  if (roots.every((root) => root.rasters.length === 0)) {
    throw new InputError(rasters[0].name, "it lies beyond 85°, where Web Mercator ends. Use --format quantized-mesh.");
  }
  const bottomZoom = Math.max(...roots.map((root) => root.deepest));
  if (options.minZoom > bottomZoom) {
    throw new InputError(
      "--min-zoom",
      `${options.minZoom} is deeper than level ${bottomZoom}, where this data ends. Lower it, or set --max-zoom.`,
    );
  }
  const errors = isMesh(options) ? allowedErrors(new Set(zooms), options) : [];
  return { bottomZoom, errors, overlaps: findOverlaps(zoomed), ...cutTree(tiling, zoomed, options) };
}
