import { InputError } from "../../lib/errors.ts";
import { bottomZooms } from "../../lib/terrain/accuracy.ts";
import { type Cut, cutTree } from "../../lib/terrain/partition.ts";
import { placeRasters } from "../../lib/terrain/surface/mosaics.ts";
import type { Raster } from "../../lib/terrain/surface/types.ts";
import type { TerrainOptions } from "./options.ts";

export interface Layout extends Cut {
  readonly bottomZoom: number;
}

/** From the files' headers to the units of work. A run and `sheaf plan` both use it, so they cannot disagree. */
export function layOut(rasters: readonly Raster[], options: TerrainOptions): Layout {
  const placed = placeRasters(rasters);
  const pixelSizes = placed.map((raster) => raster.pixelDegrees);
  const zooms = bottomZooms(pixelSizes, options.gridSize, options.maxZoom);
  const bottomZoom = zooms.reduce((a, b) => Math.max(a, b), 0);
  if (options.minZoom > bottomZoom) {
    throw new InputError(
      "--min-zoom",
      `${options.minZoom} is deeper than level ${bottomZoom}, where this data ends. Lower it, or set --max-zoom.`,
    );
  }
  const zoomed = placed.map((raster, i) => ({ ...raster, bottomZoom: zooms[i] }));
  return { bottomZoom, ...cutTree(zoomed, options) };
}
