/** Rasters on one pixel grid, painted onto a tile's posts. */
import type { LRUCache } from "lru-cache";
import { mapConcurrently } from "../../concurrent.ts";
import type { Affine } from "../../formats/tiff/metadata.ts";
import type { Window } from "../../formats/tiff/window.ts";
import { reaches } from "./footprint.ts";
import { Locator } from "./locate.ts";
import { type HeightGrid, pagesIn } from "./pages.ts";
import { MAX_WINDOW_SIDE, type Painting, type Patch, type Posts } from "./posts.ts";
import { type Projection, periodOf, pixelLocator, projectionOf } from "./projection.ts";
import type { Box, PlacedRaster } from "./types.ts";

export type PageCache = LRUCache<string, Promise<Float32Array>>;

/** A member's place on the mosaic's grid. If that wraps, there is one such place in every 360°. */
interface Placement extends Window {
  readonly member: PlacedRaster;
}

interface Pixels extends Window {
  /** NaN where invalid. */
  readonly heights: Float32Array;
}

type Hull = Readonly<Record<"left" | "top" | "right" | "bottom", number>>;

const READS_AT_ONCE = 4;
let mosaicsMade = 0;

export class Mosaic {
  /** It stands for all members in what they share: their layer, their grid and their geoid. */
  readonly first: PlacedRaster;
  readonly projection: Projection;
  readonly transform: Affine;
  private readonly locator: Locator;
  private readonly period?: number;
  /** Tells its pages from others in the cache. */
  private readonly id = mosaicsMade++;

  /** Later members win. */
  constructor(
    private readonly members: readonly PlacedRaster[],
    private readonly open: (member: PlacedRaster) => Promise<HeightGrid>,
    private readonly pages: PageCache,
  ) {
    const [first] = members;
    const { transform: t, middle } = first.mosaic;
    const projection = projectionOf(first.crs);
    const pixelMetres = Math.min(Math.hypot(t[1], t[4]), Math.hypot(t[2], t[5])) * projection.metres;
    this.first = first;
    this.projection = projection;
    this.transform = t;
    this.period = periodOf(projection, t);
    // Degrees on a grid that wraps need no moving, since the members come round to them.
    const placing = projection.identity && this.period ? { ...projection, turn: undefined } : projection;
    this.locator = new Locator(pixelLocator(placing, t, middle), pixelMetres, projection.identity);
  }

  isNear({ box }: Posts, reach: "reach" | "voidReach" = "reach"): boolean {
    return this.members.some((member) => reaches(member[reach], box));
  }

  /** Writes the posts that the mosaic covers to one of the posts' own arrays, and returns whether there were any. */
  async paint(posts: Posts, painting: Painting, into: Float32Array): Promise<boolean> {
    const members = this.members.filter((member) => reaches(member.reach, posts.box));
    const patch = patchWithin(
      posts,
      members.flatMap((member) => member.reach),
    );
    if (!patch) return false;
    this.locator.locate(posts, patch);
    return this.paintPatch(posts, patch, members, (part, window) => posts.resample(part, window, painting, into));
  }

  /** Gives positions to the posts that may lie in a void, which cannot leave the `hull` of the members' pixels. */
  locateFar(posts: Posts): { patch: Patch; hull: Hull } | undefined {
    const members = this.members.filter((member) => reaches(member.voidReach, posts.box));
    const patch = patchWithin(
      posts,
      members.flatMap((member) => member.voidReach),
    );
    if (!patch) return undefined;
    this.locator.locate(posts, patch);
    const hull = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
    for (const { mosaic, width, height } of members) {
      hull.left = Math.min(hull.left, mosaic.left);
      hull.top = Math.min(hull.top, mosaic.top);
      hull.right = Math.max(hull.right, mosaic.left + width);
      hull.bottom = Math.max(hull.bottom, mosaic.top + height);
    }
    const { period } = this;
    const wraps = period !== undefined && (hull.left <= -period / 2 || hull.right >= period / 2);
    return { patch, hull: wraps ? { ...hull, left: -Infinity, right: Infinity } : hull };
  }

  /** A new array, with NaN for what is invalid. It is empty if no member lies there. */
  async readWindow(window: Window): Promise<Float32Array> {
    const placements = this.members.flatMap((member) => this.placementsOf(member, window));
    const heights = new Float32Array(placements.length > 0 ? window.width * window.height : 0);
    await this.copyMembers(placements, { ...window, heights });
    return heights;
  }

  private async paintPatch(
    posts: Posts,
    patch: Patch,
    members: readonly PlacedRaster[],
    resample: (patch: Patch, window: Window) => boolean,
  ): Promise<boolean> {
    const window = posts.windowFor(patch);
    if (!window) return false;
    if (Math.max(window.width, window.height) > MAX_WINDOW_SIDE) {
      const near = members.filter((member) => this.placementsOf(member, window).length > 0);
      let covered = false;
      if (near.length > 0)
        for (const half of halve(patch)) covered = (await this.paintPatch(posts, half, near, resample)) || covered;
      return covered;
    }
    const placements = members.flatMap((member) => this.placementsOf(member, window));
    if (placements.length === 0) return false;
    await this.copyMembers(placements, { ...window, heights: posts.pixels });
    return resample(patch, window);
  }

  private placementsOf(member: PlacedRaster, window: Window): Placement[] {
    const { period } = this;
    const { left, top } = member.mosaic;
    const placement = { member, left, top, width: Math.min(member.width, period ?? Infinity), height: member.height };
    if (!period) return intersect(placement, window) ? [placement] : [];
    const placements: Placement[] = [];
    const first = left + period * Math.floor((window.left - left) / period);
    for (let start = first; start < window.left + window.width; start += period)
      placements.push({ ...placement, left: start });
    return placements.filter((repeat) => intersect(repeat, window));
  }

  private async copyMembers(placements: readonly Placement[], pixels: Pixels): Promise<void> {
    pixels.heights.fill(Number.NaN, 0, pixels.width * pixels.height);
    for (const [i, placement] of placements.entries()) {
      const overlaps = placements.slice(0, i).some((earlier) => intersect(earlier, placement));
      await this.copyMember(placement, pixels, overlaps);
    }
  }

  private async copyMember(placement: Placement, pixels: Pixels, overlaps: boolean): Promise<void> {
    const { member } = placement;
    const grid = await this.open(member);
    // From here on, windows are in the member's own pixels.
    const target = { ...pixels, left: pixels.left - placement.left, top: pixels.top - placement.top };
    const wanted = intersect(target, { ...placement, left: 0, top: 0 });
    if (!wanted) return;
    await mapConcurrently([...pagesIn(grid, wanted)], READS_AT_ONCE, async (page) => {
      const key = `${this.id} ${member.order} ${page.left} ${page.top}`;
      const reading = this.pages.get(key) ?? grid.read(page);
      // The cache would not keep a page above its own size.
      this.pages.set(key, reading, { size: Math.min(4 * page.width * page.height, this.pages.maxSize) });
      const heights = await reading;
      const part = intersect(page, wanted);
      if (part) copyPixels({ ...page, heights }, target, part, overlaps);
    });
  }
}

/** The least patch that holds all posts within the boxes. Far from there, projections go astray. */
function patchWithin({ lons, lats }: Posts, boxes: readonly Box[]): Patch | undefined {
  const patch = { west: lons.length, south: lats.length, east: 0, north: 0 };
  for (const [west, south, east, north] of boxes) {
    const inLons = (lon: number): boolean => (lon >= west && lon <= east) || lon + 360 <= east;
    const inLats = (lat: number): boolean => lat >= south && lat <= north;
    const [i, j] = [lons.findIndex(inLons), lats.findIndex(inLats)];
    if (i < 0 || j < 0) continue;
    patch.west = Math.min(patch.west, i);
    patch.south = Math.min(patch.south, j);
    patch.east = Math.max(patch.east, lons.findLastIndex(inLons) + 1);
    patch.north = Math.max(patch.north, lats.findLastIndex(inLats) + 1);
  }
  return patch.east > 0 ? patch : undefined;
}

function halve(patch: Patch): Patch[] {
  const { west, south, east, north } = patch;
  const [i, j] = [(west + east) >> 1, (south + north) >> 1];
  return east - west > north - south
    ? [
        { ...patch, east: i },
        { ...patch, west: i },
      ]
    : [
        { ...patch, north: j },
        { ...patch, south: j },
      ];
}

function intersect(a: Window, b: Window): Window | undefined {
  const [left, top] = [Math.max(a.left, b.left), Math.max(a.top, b.top)];
  const width = Math.min(a.left + a.width, b.left + b.width) - left;
  const height = Math.min(a.top + a.height, b.top + b.height) - top;
  return width > 0 && height > 0 ? { left, top, width, height } : undefined;
}

/** Where members overlap, an invalid pixel lets the earlier one show. */
function copyPixels(source: Pixels, target: Pixels, part: Window, overlaps: boolean): void {
  for (let row = part.top; row < part.top + part.height; row++) {
    const from = (row - source.top) * source.width + part.left - source.left;
    const to = (row - target.top) * target.width + part.left - target.left;
    const line = source.heights.subarray(from, from + part.width);
    if (!overlaps) target.heights.set(line, to);
    else for (let i = 0; i < line.length; i++) if (!Number.isNaN(line[i])) target.heights[to + i] = line[i];
  }
}
