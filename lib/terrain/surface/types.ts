/** The surface H(lon, lat) that every tile samples, and the descriptions of the files behind it. */

import type { Affine } from "../../formats/tiff/metadata.ts";
import type { Source } from "../../source.ts";
import type { TextGrid } from "../read/text.ts";
import type { View } from "../read/vrt.ts";
import type { Placement, Point } from "./projection.ts";

/** Degrees on WGS 84, within ±180 and ±90, with west below east. */
export type Box = readonly [west: number, south: number, east: number, north: number];

/** How to read a file, beyond what it says itself. */
export interface Reading {
  /** A code, WKT, PROJJSON or a PROJ string. It replaces the file's own, unless that `keepsOwnCrs`. */
  readonly crs?: string;
  readonly keepsOwnCrs?: boolean;
  /** One more marker of missing pixels. */
  readonly nodata?: number;
  readonly zUnit?: string;
  /** From 1, which is the default. */
  readonly band?: number;
  /** Metres to add. */
  readonly offset?: number;
  /** Set for a text file, once it has been converted. */
  readonly text?: TextGrid;
  /** Set for a source of a VRT. */
  readonly view?: View;
}

export interface HeightMeaning {
  /** Negative for depths. */
  readonly metresPerUnit: number;
  readonly statesUnit: boolean;
  readonly datum: "ellipsoid" | "sea" | "unstated";
}

/** Where a raster has valid pixels: a bit for each square of `cellPixels`, in rows. */
export interface Mask {
  readonly cellPixels: number;
  readonly bits: Uint8Array;
}

/** What is known of a file by itself. */
export interface Raster {
  readonly name: string;
  readonly reading: Reading;
  readonly width: number;
  readonly height: number;
  /** The bounding box: two if the file crosses 180°. */
  readonly boxes: readonly Box[];
  /** `boxes`, widened by the distance over which the file's pixels take part in interpolation. */
  readonly reach: readonly Box[];
  /** The same, for the interpolation of voids. */
  readonly voidReach: readonly Box[];
  /** Absent if any pixel may be valid. */
  readonly mask?: Mask;
  /** The pixel's shorter side in degrees, which decides the file's bottom zoom on the globe. */
  readonly pixelDegrees: number;
  /** On the ground, at the file's centre: the root of a pixel's area, and its shorter side. */
  readonly pixelMetres: number;
  readonly shortSideMetres: number;
  readonly latitude: number;
  readonly crs: Placement;
  readonly transform: Affine;
  readonly meaning: HeightMeaning;
  readonly isByte?: boolean;
  /** The memory that decoding one of its blocks takes. */
  readonly blockBytes: number;
  /** Each is to follow the file's name. */
  readonly warnings: readonly string[];
}

/** `egm96`, or a key of `SurfaceSettings.geoids`. */
export type GeoidName = string;

/** What the run and a raster's layer add to it. */
export interface Stacking {
  /** From 0, which wins. */
  readonly layer?: number;
  /** Rasters are ordered by this, or else by their names. */
  readonly sortKey?: string;
  /** The geoids that turn its heights into those above the run's sea level. */
  readonly shift?: { readonly add?: GeoidName; readonly subtract?: GeoidName };
  readonly blendMetres?: number;
}

/** A raster with all that it needs to know about the others, so that any subset gives the same heights where it reaches. */
export interface PlacedRaster extends Raster, Stacking {
  /** Its position among all rasters, sorted. */
  readonly order: number;
  readonly mosaic: {
    /** Names the mosaic. Where several cover a point, the highest wins. */
    readonly rank: number;
    /** The mosaic's pixel grid, and where on it this file starts. */
    readonly transform: Affine;
    readonly left: number;
    readonly top: number;
    /** Where longitude wraps, a point is placed within half a turn of this pixel. */
    readonly middle: Point;
  };
  /** If its layer is blended: the steps, in degrees east and north, at which the layer's outline is traced. */
  readonly blendSteps?: Point;
}

export interface Remarks {
  warn(message: string): void;
  assume(sentence: string): void;
}

export interface SurfaceSettings<R extends PlacedRaster = PlacedRaster> {
  /** At least those whose `voidReach` meets the points to be sampled. In any order. */
  readonly rasters: readonly R[];
  open(raster: R): Source;
  readonly resampling: "bilinear" | "nearest";
  /** Points along each side of a sample. */
  readonly side: number;
  /** The height where there is no data. Without it, voids are interpolated and the rest is 0. */
  readonly fill?: number;
  /** It is added to every height. */
  readonly geoid?: GeoidName;
  readonly geoids?: Readonly<Record<GeoidName, Source>>;
  /** Bounds the decoded pixels kept. The surface needs about 40 MB besides. */
  readonly cacheBytes: number;
  readonly remarks?: Remarks;
}

/** How much of the rasters a sample depended on. Each includes those before it. */
export const DEPENDS = { onNearPixels: 0, onFarOutlines: 1, onFarPixels: 2 } as const;

export interface Sampled {
  /** The range of the heights that are no fill. Empty if all are. */
  readonly lowest: number;
  readonly highest: number;
  /** One of `DEPENDS`. "Near" is within a raster's `reach`, and "far" within its `voidReach`. */
  readonly depends: number;
}

/** Rising degrees, `side` of each. Longitudes may pass ±180. */
export interface Lattice {
  readonly lons: ArrayLike<number>;
  readonly lats: ArrayLike<number>;
}

export interface Surface {
  /**
   * Fills `into` with the heights in rows from the south. A point gets the same bits in any lattice. Wait for one call
   * before making the next.
   */
  sample(lattice: Lattice, into: Float32Array): Promise<Sampled>;
  /** The same for the data alone: NaN where no raster covers a point, and without the surface's own geoid. */
  sampleData(lattice: Lattice, into: Float32Array): Promise<void>;
}
