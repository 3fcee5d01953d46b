/**
 * Finds where a pyramid's data lies, from `layer.json` alone. Its `bounds` will not do: they hold mostly nothing
 * if the files are far apart, and go round the Earth if one crosses the antimeridian.
 */
import type { Layer as WholeLayer } from "../layer.ts";
import { tileDegrees } from "../tile.ts";
import { type Box, centreOf, overlap, rangeBox, squareDegrees, touches, union } from "./box.ts";

type Layer = Pick<WholeLayer, "minzoom" | "bounds" | "available">;

/** A speck of data makes a patch of at most 4 × 4 tiles, so one this long shows the data's own extent. */
const RESOLVED_TILES = 10;
const MAX_PATCHES = 64;

/** The separate areas that hold data, the largest first. There is at least one. */
export function findAreas(layer: Layer): Box[] {
  const bounds = boundsOf(layer);
  const areas = resolvedPatches(layer).flatMap((patch) => overlap(patch, bounds) ?? []);
  const fillsBounds = areas.reduce((sum, area) => sum + squareDegrees(area), 0) >= squareDegrees(bounds) / 4;
  const alone = areas.length === 1 && areas[0].west > -180 && areas[0].east < 180;
  if (areas.length === 0 || fillsBounds || alone) return [bounds];
  return areas.sort((a, b) => squareDegrees(b) - squareDegrees(a)).slice(0, MAX_PATCHES);
}

/** A few tiles' worth of ground in the middle of a level's largest run of tiles. */
export function findCloseUp(layer: Layer, zoom: number): Box {
  const data = largestRun(layer, zoom, boundsOf(layer));
  const { longitude, latitude } = centreOf(data);
  const side = tileDegrees(zoom);
  const window = {
    west: longitude - 4 * side,
    south: latitude - 2 * side,
    east: longitude + 4 * side,
    north: latitude + 2 * side,
  };
  return overlap(data, window) ?? data;
}

/** The box at half its width and height, shrunk toward a place where the level has tiles. */
export function halve(box: Box, layer: Layer, zoom: number): Box {
  const { longitude, latitude } = centreOf(largestRun(layer, zoom, box));
  return {
    west: (box.west + longitude) / 2,
    south: (box.south + latitude) / 2,
    east: (box.east + longitude) / 2,
    north: (box.north + latitude) / 2,
  };
}

function largestRun(layer: Layer, zoom: number, within: Box): Box {
  const runs = layer.available[zoom].map((range) => rangeBox(zoom, range));
  const parts = runs.flatMap((run) => overlap(within, run) ?? []);
  return (parts.length > 0 ? parts : runs).reduce((best, box) =>
    squareDegrees(box) > squareDegrees(best) ? box : best,
  );
}

function boundsOf({ bounds: [west, south, east, north] }: Layer): Box {
  return { west, south, east, north };
}

/** Follows each patch of touching tiles down the levels, as it splits, until it is resolved or has no children. */
function resolvedPatches(layer: Layer): Box[] {
  const resolved: Box[] = [];
  let open: Box[] = [{ west: -180, south: -90, east: 180, north: 90 }];
  for (let zoom = layer.minzoom; zoom < layer.available.length && open.length > 0; zoom++) {
    const boxes = layer.available[zoom].map((range) => rangeBox(zoom, range));
    const next: Box[] = [];
    for (const parent of open) {
      const patches = joinTouching(boxes.filter((box) => overlap(parent, box)));
      if (patches.length === 0) resolved.push(parent);
      for (const patch of patches) {
        const tiles = Math.max(patch.east - patch.west, patch.north - patch.south) / tileDegrees(zoom);
        (tiles >= RESOLVED_TILES ? resolved : next).push(patch);
      }
    }
    open = next.slice(0, MAX_PATCHES);
  }
  return [...resolved, ...open];
}

function joinTouching(boxes: readonly Box[]): Box[] {
  const patches: Box[] = [];
  for (let patch of boxes) {
    // A patch that has grown may touch those already passed, so each join starts the search again.
    for (let i = 0; i < patches.length; i++) {
      if (!touches(patches[i], patch)) continue;
      patch = union(patches.splice(i, 1)[0], patch);
      i = -1;
    }
    if (patches.length < MAX_PATCHES) patches.push(patch);
  }
  return patches;
}
