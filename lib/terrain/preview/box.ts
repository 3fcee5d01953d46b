/** Rectangles of longitude and latitude, for choosing what to show of a pyramid. */
import type { TileRange } from "../layer.ts";
import { tileDegrees } from "../tile.ts";

/** Degrees, with `west` below `east`. A box across the antimeridian runs past ±180. */
export interface Box {
  readonly west: number;
  readonly south: number;
  readonly east: number;
  readonly north: number;
}

export interface TileAddress {
  readonly zoom: number;
  readonly x: number;
  readonly y: number;
}

const METRES_PER_DEGREE = 111_320;

export function rangeBox(zoom: number, range: TileRange): Box {
  const side = tileDegrees(zoom);
  return {
    west: range.startX * side - 180,
    south: range.startY * side - 90,
    east: (range.endX + 1) * side - 180,
    north: (range.endY + 1) * side - 90,
  };
}

export function tileBox({ zoom, x, y }: TileAddress): Box {
  return rangeBox(zoom, { startX: x, startY: y, endX: x, endY: y });
}

export function centreOf(box: Box): { readonly longitude: number; readonly latitude: number } {
  return { longitude: (box.west + box.east) / 2, latitude: (box.south + box.north) / 2 };
}

export function squareDegrees(box: Box): number {
  return (box.east - box.west) * (box.north - box.south);
}

/** Metres along the box's middle parallel and along a meridian. */
export function groundSize(box: Box): { readonly width: number; readonly height: number } {
  const shrink = Math.cos((centreOf(box).latitude * Math.PI) / 180);
  return {
    width: (box.east - box.west) * shrink * METRES_PER_DEGREE,
    height: (box.north - box.south) * METRES_PER_DEGREE,
  };
}

/** Cells that are square on the ground at the box's middle, unless that leaves too thin a strip to see. */
export function gridOver(box: Box, longSide: number): { readonly columns: number; readonly rows: number } {
  const { width, height } = groundSize(box);
  const cells = (metres: number): number => Math.round(longSide * Math.max(metres / Math.max(width, height), 1 / 12));
  return { columns: cells(width), rows: cells(height) };
}

/** The same ground as `box`, moved by whole turns of the Earth to lie closest to `other`. */
export function beside(box: Box, other: Box): Box {
  const shift = 360 * Math.round((centreOf(other).longitude - centreOf(box).longitude) / 360);
  return { ...box, west: box.west + shift, east: box.east + shift };
}

/** The part of `frame` that `box` covers, if it has any area. */
export function overlap(frame: Box, box: Box): Box | undefined {
  const moved = beside(box, frame);
  const encircles = box.east - box.west >= 360;
  const common = {
    west: encircles ? frame.west : Math.max(frame.west, moved.west),
    south: Math.max(frame.south, box.south),
    east: encircles ? frame.east : Math.min(frame.east, moved.east),
    north: Math.min(frame.north, box.north),
  };
  return common.west < common.east && common.south < common.north ? common : undefined;
}

export function touches(a: Box, b: Box): boolean {
  const moved = beside(b, a);
  return a.west <= moved.east && moved.west <= a.east && a.south <= b.north && b.south <= a.north;
}

export function union(a: Box, b: Box): Box {
  const moved = beside(b, a);
  const west = Math.min(a.west, moved.west);
  const east = Math.max(a.east, moved.east);
  const longitudes = east - west < 360 ? { west, east } : { west: -180, east: 180 };
  return { ...longitudes, south: Math.min(a.south, b.south), north: Math.max(a.north, b.north) };
}
