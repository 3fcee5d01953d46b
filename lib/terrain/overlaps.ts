/** Checks of rasters that cover the same ground: two models of one tile, and steps between sources. */
import { InputError } from "../errors.ts";
import { formatNumber } from "../units.ts";
import { commonBox } from "./surface/footprint.ts";
import type { HeightGrid } from "./surface/pages.ts";
import { pagesIn } from "./surface/pages.ts";
import { METRES_PER_DEGREE } from "./surface/projection.ts";
import type { Box, Lattice, PlacedRaster } from "./surface/types.ts";

/** `upper` wins over `lower`. Twins have one grid and extent, and the others lie in different mosaics. */
export interface Overlap<R extends PlacedRaster = PlacedRaster> {
  readonly upper: R;
  readonly lower: R;
  /** Absent for twins. */
  readonly box?: Box;
}

const MOST_COMPARED_MOSAICS = 256;
const STEP_METRES = 10;
const FEWEST_POINTS = 5;
/** Points along each side of an overlap. Each may cost a block of pixels, so a large overlap gets fewer. */
const POINTS = { few: 12, many: 31, upToPixels: 4e6 };
const FEET_PER_METRE = 3.2808;

/** All twins, and for the pairs of mosaics that share most, the two files that do. */
export function findOverlaps<R extends PlacedRaster>(rasters: readonly R[]): Overlap<R>[] {
  return [...twinsAmong(rasters), ...overlappingMosaics(rasters)];
}

/** A VRT states the order of its sources, so those are no twins. */
function twinsAmong<R extends PlacedRaster>(rasters: readonly R[]): Overlap<R>[] {
  const byPlace = new Map<string, R[]>();
  for (const raster of rasters.filter(({ reading }) => !reading.view)) {
    const { mosaic, width, height } = raster;
    const place = String([mosaic.rank, mosaic.left, mosaic.top, width, height]);
    byPlace.set(place, [...(byPlace.get(place) ?? []), raster]);
  }
  return [...byPlace.values()].flatMap((stack) =>
    stack
      .slice(0, -1)
      .flatMap((lower, i) => [...new Set([stack[i + 1], stack[stack.length - 1]])].map((upper) => ({ upper, lower }))),
  );
}

function overlappingMosaics<R extends PlacedRaster>(rasters: readonly R[]): Overlap<R>[] {
  if (rasters.every(({ mosaic }) => mosaic.rank === 0)) return [];
  const sorted = rasters
    .flatMap((raster) => raster.boxes.map((box) => ({ raster, box })))
    .sort((a, b) => a.box[0] - b.box[0]);
  const best = new Map<string, Overlap<R> & { share: number }>();
  for (const [i, one] of sorted.entries()) {
    for (let j = i + 1; j < sorted.length && sorted[j].box[0] < one.box[2]; j++) {
      const other = sorted[j];
      const box = one.raster.mosaic.rank !== other.raster.mosaic.rank && commonBox(one.box, other.box);
      if (!box) continue;
      const [lower, upper] = [one.raster, other.raster].sort((a, b) => a.mosaic.rank - b.mosaic.rank);
      const pair = `${lower.mosaic.rank} ${upper.mosaic.rank}`;
      const share = areaOf(box) / Math.min(areaOf(one.box), areaOf(other.box));
      if (share > (best.get(pair)?.share ?? 0)) best.set(pair, { upper, lower, box, share });
    }
  }
  return [...best.values()].sort((a, b) => b.share - a.share).slice(0, MOST_COMPARED_MOSAICS);
}

function areaOf([west, south, east, north]: Box): number {
  return (east - west) * (north - south);
}

/** Throws if the upper twin hides all of the lower one and differs from it. `grids` are theirs, the upper first. */
export async function requireOneModel({ upper, lower }: Overlap, grids: readonly HeightGrid[]): Promise<void> {
  const { width, height } = lower;
  const unit = {
    ...grids[0],
    pageWidth: Math.max(...grids.map((grid) => grid.pageWidth)),
    pageHeight: Math.max(...grids.map((grid) => grid.pageHeight)),
  };
  let differs = false;
  for (const page of pagesIn(unit, { left: 0, top: 0, width, height })) {
    const [over, under] = await Promise.all(grids.map((grid) => grid.read(page)));
    for (let i = 0; i < under.length; i++) {
      if (Number.isNaN(under[i])) continue;
      if (Number.isNaN(over[i])) return;
      // A copy in text has lost some digits.
      differs ||= Math.abs(over[i] - under[i]) > 0.01;
    }
  }
  if (!differs) return;
  throw new InputError(
    upper.name,
    `it has the grid and extent of ${lower.name} but other heights, and would hide all of it. Leave one out with ` +
      "--exclude, or state their order in a file of layers (*.layers.json).",
  );
}

export function comparedPoints({ upper, lower }: Overlap, box: Box): Lattice {
  const [west, south, east, north] = box;
  const squareMetres = areaOf(box) * METRES_PER_DEGREE ** 2 * Math.cos((upper.latitude * Math.PI) / 180);
  const pixels = squareMetres / Math.min(upper.pixelMetres, lower.pixelMetres) ** 2;
  const count = pixels > POINTS.upToPixels ? POINTS.few : POINTS.many;
  const spread = (from: number, to: number): number[] =>
    Array.from({ length: count }, (_, i) => from + ((to - from) * (i + 0.5)) / count);
  return { lons: spread(west, east), lats: spread(south, north) };
}

/** A warning, if the two differ by much. `geoid` is EGM96's height there. */
export function describeStep(
  { upper, lower }: Overlap,
  [over, under]: readonly Float32Array[],
  geoid: number,
): string | undefined {
  const shared = [...over.keys()].filter((i) => !Number.isNaN(over[i] + under[i]));
  if (shared.length < FEWEST_POINTS) return undefined;
  const medianOf = (value: (i: number) => number): number =>
    Float64Array.from(shared, value).sort()[shared.length >> 1];
  const step = medianOf((i) => over[i] - under[i]);
  if (Math.abs(step) <= STEP_METRES) return undefined;
  const ratio = medianOf((i) => over[i] / under[i]);
  const isFeet = (factor: number): boolean => Math.abs(factor / FEET_PER_METRE - 1) < 0.05;
  let cause = "Check their units and vertical systems, or give a layer an offset.";
  if (Math.abs(Math.abs(step) - Math.abs(geoid)) < Math.max(3, 0.15 * Math.abs(geoid))) {
    cause =
      `The geoid's height there is ${formatNumber(geoid, 3)} m, so ${(step * geoid > 0 ? upper : lower).name} probably ` +
      'has heights above the ellipsoid. If so, put it in a layer with "geoid": "none".';
  } else if (isFeet(ratio) || isFeet(1 / ratio)) {
    cause = `Their ratio is 3.28, so ${(ratio > 1 ? upper : lower).name} is probably in feet. If so, put it in a layer with "zUnit": "ft".`;
  }
  const size = `${Math.abs(step).toFixed(1)} m ${step > 0 ? "above" : "below"}`;
  return `${upper.name} lies ${size} ${lower.name} where they overlap (the median), which leaves a step. ${cause}`;
}
