/** Tells whether a branch would be built to the same bytes as in an earlier run, without reading a pixel. */
import { hash } from "node:crypto";
import { reaches } from "./surface/footprint.ts";
import type { Tiling } from "./tiling.ts";
import { type Branch, sampledBox, type ZoomedRaster } from "./tree.ts";

/** A hash of what a branch's tiles follow from, for each of `DEPENDS`. */
export type Signatures = readonly string[];

export interface SignatureBasis {
  /** What all tiles depend on besides the options: the identity of a geoid's file. */
  readonly seed: string;
  /** The error allowed at each level, which one file's bottom zoom can change for all. */
  readonly errors: readonly number[];
}

const digests = new WeakMap<ZoomedRaster, { readonly outline: string; readonly content: string }>();

export function signaturesOf(tiling: Tiling, branch: Branch, { seed, errors }: SignatureBasis): Signatures {
  const { tile, deepest } = branch;
  const box = sampledBox(tiling, tile);
  const all = branch.rasters.toSorted((a, b) => a.mosaic.rank - b.mosaic.rank || a.order - b.order);
  const near = all.filter((raster) => reaches(raster.reach, box));
  const own = shortHash([seed, errors.slice(tile[0], deepest + 1), listOf(near, "content")]);
  return [own, shortHash([own, listOf(all, "outline")]), shortHash([own, listOf(all, "content")])];
}

/** Ranks and layers shift as files come and go elsewhere, so only where they change in the list counts. */
function listOf(rasters: readonly ZoomedRaster[], part: "outline" | "content"): unknown[] {
  return rasters.map((raster, i) => [
    digestsOf(raster)[part],
    raster.mosaic.rank === rasters[i - 1]?.mosaic.rank,
    raster.layer === rasters[i - 1]?.layer,
  ]);
}

function digestsOf(raster: ZoomedRaster): { readonly outline: string; readonly content: string } {
  const known = digests.get(raster);
  if (known) return known;
  const { mosaic, crs, width, height, identity, reading, bottomZoom, shift, blendMetres, blendSteps } = raster;
  const outline = shortHash([crs, mosaic.transform, mosaic.left, mosaic.top, mosaic.middle, width, height]);
  const made = {
    outline,
    content: shortHash([outline, identity, reading, bottomZoom, shift, blendMetres, blendSteps]),
  };
  digests.set(raster, made);
  return made;
}

export function shortHash(value: unknown): string {
  return hash("sha256", JSON.stringify(value), "base64").slice(0, 22);
}
