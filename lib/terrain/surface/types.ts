/** The surface H(lon, lat) that every tile samples, and the descriptions of the files behind it. */

import type { Affine } from "../../formats/tiff/metadata.ts";
import type { Source } from "../../source.ts";
import type { Placement } from "./projection.ts";

/** Degrees on WGS 84, within ±180 and ±90, with west below east. */
export type Box = readonly [west: number, south: number, east: number, north: number];

export interface RasterOverrides {
  /** A code, WKT, PROJJSON or a PROJ string. */
  readonly crs?: string;
  readonly nodata?: number;
  readonly zUnit?: "m" | "ft" | "us-ft";
  /** From 1, which is the default. */
  readonly band?: number;
}

/** What a file's header says, as about 500 bytes of JSON. */
export interface Raster {
  readonly name: string;
  readonly width: number;
  readonly height: number;
  /** The bounding box: two if the file crosses 180°. */
  readonly boxes: readonly Box[];
  /** `boxes`, widened by the distance over which the file's pixels take part in interpolation. */
  readonly reach: readonly Box[];
  /** The pixel's shorter side in degrees, which decides the file's bottom zoom. */
  readonly pixelDegrees: number;
  /** The side of a square of the pixel's nominal area. Smaller pixels win where files overlap. */
  readonly pixelMetres: number;
  readonly crs: Placement;
  readonly transform: Affine;
  /** The memory that decoding one of its blocks takes. */
  readonly blockBytes: number;
  /** Whole lines that start with the file's name. */
  readonly warnings: readonly string[];
}

/** A raster with all that it needs to know about the others, so that any subset gives the same heights where it reaches. */
export interface PlacedRaster extends Raster {
  /** Its position among all rasters, sorted by name. */
  readonly order: number;
  readonly mosaic: {
    /** Names the mosaic. Where several cover a point, the highest wins. */
    readonly rank: number;
    /** The pixel grid of the mosaic's first file, and where on it this file starts. */
    readonly transform: Affine;
    readonly left: number;
    readonly top: number;
    /** The column halfway across the mosaic. Where longitude wraps, a point is placed within half a turn of it. */
    readonly middle: number;
  };
}

export interface SurfaceSettings {
  /** At least those whose `reach` meets the tiles to be sampled, widened by one post. In any order. */
  readonly rasters: readonly PlacedRaster[];
  open(raster: PlacedRaster): Source;
  /** The same as the rasters were described with. */
  readonly overrides: RasterOverrides;
  readonly resampling: "bilinear" | "nearest";
  /** Cells along a tile's side. */
  readonly gridSize: number;
  readonly fill: number;
  readonly geoid?: "egm96" | Source;
  /** Bounds the decoded pixels kept. The surface needs about 40 MB besides. */
  readonly cacheBytes: number;
  /** Gets each warning once. */
  warn(message: string): void;
}

export interface Surface {
  /**
   * Fills `into` with (gridSize + 3)² heights: the tile's posts and one more beyond each side, in rows from the
   * south. Rows beyond a pole repeat the pole's. A post gets the same bits from any tile of any level.
   * Resolves to whether any post met valid data. Wait for one call before making the next.
   */
  sampleTile(z: number, x: number, y: number, into: Float32Array): Promise<boolean>;
}
