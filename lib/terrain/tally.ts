/** What has been written, in a form that adds up in any grouping. */
import type { TileRange } from "./layer.ts";
import { mergeRanges } from "./ranges.ts";
import type { Tile } from "./tile.ts";
import type { Mesh } from "./triangulate.ts";

export interface LevelTally {
  readonly zoom: number;
  readonly tiles: number;
  readonly vertices: number;
  readonly triangles: number;
  readonly bytes: number;
  readonly capped: number;
  readonly error: number;
  readonly lowest: number;
  readonly highest: number;
  readonly ranges: readonly TileRange[];
}

export type Tally = readonly LevelTally[];

export function tallyOf([zoom, x, y]: Tile, mesh: Mesh, bytes: number): LevelTally {
  return {
    zoom,
    tiles: 1,
    vertices: mesh.u.length,
    triangles: mesh.triangles.length / 3,
    bytes,
    capped: Number(mesh.capped),
    error: mesh.error,
    lowest: mesh.lowest,
    highest: mesh.highest,
    ranges: [{ startX: x, startY: y, endX: x, endY: y }],
  };
}

/** One entry for each level, from the top. */
export function addUp(entries: Tally): Tally {
  const zooms = [...new Set(entries.map((entry) => entry.zoom))].sort((a, b) => a - b);
  return zooms.map((zoom) => {
    const level = entries.filter((entry) => entry.zoom === zoom);
    return { zoom, ...totalOf(level), ranges: mergeRanges(level.flatMap((entry) => entry.ranges)) };
  });
}

export function totalOf(entries: Tally): Omit<LevelTally, "zoom" | "ranges"> {
  const sum = (field: "tiles" | "vertices" | "triangles" | "bytes" | "capped"): number =>
    entries.reduce((total, entry) => total + entry[field], 0);
  return {
    tiles: sum("tiles"),
    vertices: sum("vertices"),
    triangles: sum("triangles"),
    bytes: sum("bytes"),
    capped: sum("capped"),
    error: entries.reduce((most, entry) => Math.max(most, entry.error), 0),
    lowest: entries.reduce((least, entry) => Math.min(least, entry.lowest), Infinity),
    highest: entries.reduce((most, entry) => Math.max(most, entry.highest), -Infinity),
  };
}
