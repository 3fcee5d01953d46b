/** What has been written, in a form that adds up in any grouping. */
import { crc32 } from "node:zlib";
import type { TileRange } from "./layer.ts";
import { mergeRanges } from "./ranges.ts";
import type { Tile } from "./tile.ts";

export interface MeshCounts {
  readonly vertices: number;
  readonly triangles: number;
  readonly capped: number;
  readonly error: number;
}

export interface Total extends MeshCounts {
  readonly tiles: number;
  readonly bytes: number;
  /** Changes with any tile's content. */
  readonly checksum: number;
}

export interface LevelTally extends Total {
  readonly zoom: number;
  readonly ranges: readonly TileRange[];
  /** The tiles that have a note. */
  readonly noted: readonly TileRange[];
}

export type Tally = readonly LevelTally[];

const NO_MESH: MeshCounts = { vertices: 0, triangles: 0, capped: 0, error: 0 };

export function tallyOf(
  tile: Tile,
  { bytes, counts = NO_MESH }: { readonly bytes: Uint8Array; readonly counts?: MeshCounts },
  storedBytes: number,
  isNoted: boolean,
): LevelTally {
  const [zoom, x, y] = tile;
  const ranges = [{ startX: x, startY: y, endX: x, endY: y }];
  // A PNG's chunks end in their own CRCs, which would cancel their content out of a CRC of the whole.
  const checksum = crc32(bytes.subarray(0, -16), crc32(String(tile)));
  return { ...counts, zoom, tiles: 1, bytes: storedBytes, checksum, ranges, noted: isNoted ? ranges : [] };
}

/** One entry for each level, from the top. */
export function addUp(entries: Tally): Tally {
  const zooms = [...new Set(entries.map((entry) => entry.zoom))].sort((a, b) => a - b);
  return zooms.map((zoom) => {
    const level = entries.filter((entry) => entry.zoom === zoom);
    if (level.length === 1) return level[0];
    const merged = (list: "ranges" | "noted"): TileRange[] => mergeRanges(level.flatMap((entry) => entry[list]));
    return { zoom, ...totalOf(level), ranges: merged("ranges"), noted: merged("noted") };
  });
}

export function totalOf(entries: Tally): Total {
  const sum = (field: keyof Total): number => entries.reduce((total, entry) => total + entry[field], 0);
  return {
    tiles: sum("tiles"),
    vertices: sum("vertices"),
    triangles: sum("triangles"),
    bytes: sum("bytes"),
    capped: sum("capped"),
    checksum: sum("checksum") % 2 ** 32,
    error: entries.reduce((most, entry) => Math.max(most, entry.error), 0),
  };
}
