/** One mosaic, painted onto a tile's posts. */
import type { LRUCache } from "lru-cache";
import { mapConcurrently } from "../../concurrent.ts";
import type { Window } from "../../formats/tiff/window.ts";
import { Locator } from "./locate.ts";
import { type HeightGrid, pageWindow } from "./pages.ts";
import { MAX_WINDOW_SIDE, type Patch, type Posts, type Resampling } from "./posts.ts";
import { periodOf, pixelLocator, projectionOf } from "./projection.ts";
import type { PlacedRaster } from "./types.ts";

/** What sampling needs to know of a raster. */
export type Member = Pick<PlacedRaster, "width" | "height" | "reach" | "crs" | "order" | "mosaic">;

/** What the layers of a surface share. */
export interface Workspace {
  readonly posts: Posts;
  readonly pages: LRUCache<string, Promise<Float32Array>>;
}

/** A member's place on the mosaic's grid. If that wraps, there is one such place in every 360°. */
interface Placement<M> extends Window {
  readonly member: M;
}

interface Pixels extends Window {
  /** NaN where invalid. */
  readonly heights: Float32Array;
}

const READS_AT_ONCE = 4;

export class Layer<M extends Member> {
  private readonly locator: Locator;
  private readonly period?: number;

  /** Later members win. */
  constructor(
    private readonly members: readonly M[],
    private readonly open: (member: M) => Promise<HeightGrid>,
    private readonly resampling: Resampling,
    private readonly workspace: Workspace,
  ) {
    const { transform: t, middle } = members[0].mosaic;
    const projection = projectionOf(members[0].crs);
    const pixelMetres = Math.min(Math.hypot(t[1], t[4]), Math.hypot(t[2], t[5])) * projection.metres;
    this.period = periodOf(projection, t);
    // Degrees on a grid that wraps need no moving, since the members come round to them.
    const placing = projection.identity && this.period ? { ...projection, turn: undefined } : projection;
    this.locator = new Locator(pixelLocator(placing, t, [middle, 0]), pixelMetres, projection.identity);
  }

  /** Writes the posts that the mosaic covers to one of the posts' own arrays, and returns whether there were any. */
  async paint(isNear: (member: M) => boolean, into: Float32Array): Promise<boolean> {
    const members = this.members.filter(isNear);
    const patch = members.length > 0 ? patchInReach(this.workspace.posts, members) : undefined;
    if (!patch) return false;
    this.locator.locate(this.workspace.posts, patch);
    return this.paintPatch(patch, members, into);
  }

  private async paintPatch(patch: Patch, members: readonly M[], into: Float32Array): Promise<boolean> {
    const window = this.workspace.posts.windowFor(patch);
    if (!window) return false;
    if (Math.max(window.width, window.height) > MAX_WINDOW_SIDE) {
      const near = members.filter((member) => this.placementsOf(member, window).length > 0);
      let covered = false;
      if (near.length > 0)
        for (const half of halve(patch)) covered = (await this.paintPatch(half, near, into)) || covered;
      return covered;
    }
    const placements = members.flatMap((member) => this.placementsOf(member, window));
    if (placements.length === 0) return false;
    const pixels = { ...window, heights: this.workspace.posts.pixels };
    pixels.heights.fill(Number.NaN, 0, window.width * window.height);
    for (const [i, placement] of placements.entries()) {
      const overlaps = placements.slice(0, i).some((earlier) => intersect(earlier, placement));
      await this.copyMember(placement, pixels, overlaps);
    }
    return this.workspace.posts.resample(patch, window, this.resampling, into);
  }

  private placementsOf(member: M, window: Window): Placement<M>[] {
    const { period } = this;
    const { left, top } = member.mosaic;
    const placement = { member, left, top, width: Math.min(member.width, period ?? Infinity), height: member.height };
    if (!period) return intersect(placement, window) ? [placement] : [];
    const placements: Placement<M>[] = [];
    const first = left + period * Math.floor((window.left - left) / period);
    for (let start = first; start < window.left + window.width; start += period)
      placements.push({ ...placement, left: start });
    return placements.filter((repeat) => intersect(repeat, window));
  }

  private async copyMember(placement: Placement<M>, pixels: Pixels, overlaps: boolean): Promise<void> {
    const { member } = placement;
    const grid = await this.open(member);
    // From here on, windows are in the member's own pixels.
    const target = { ...pixels, left: pixels.left - placement.left, top: pixels.top - placement.top };
    const wanted = intersect(target, { ...placement, left: 0, top: 0 });
    if (!wanted) return;
    const pages: Window[] = [];
    for (
      let row = Math.floor(wanted.top / grid.pageHeight);
      row * grid.pageHeight < wanted.top + wanted.height;
      row++
    ) {
      const first = Math.floor(wanted.left / grid.pageWidth);
      for (let column = first; column * grid.pageWidth < wanted.left + wanted.width; column++) {
        pages.push(pageWindow(grid, column, row));
      }
    }
    await mapConcurrently(pages, READS_AT_ONCE, async (page) => {
      const key = `${member.order} ${page.left} ${page.top}`;
      const cache = this.workspace.pages;
      const reading = cache.get(key) ?? grid.read(page);
      // The cache would not keep a page above its own size.
      cache.set(key, reading, { size: Math.min(4 * page.width * page.height, cache.maxSize) });
      const heights = await reading;
      const part = intersect(page, wanted);
      if (part) copyPixels({ ...page, heights }, target, part, overlaps);
    });
  }
}

/** The least patch that holds all posts within the members' reach. Far from there, projections go astray. */
function patchInReach({ lons, lats }: Posts, members: readonly Member[]): Patch | undefined {
  const patch = { west: lons.length, south: lats.length, east: 0, north: 0 };
  for (const [west, south, east, north] of members.flatMap((member) => member.reach)) {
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
