/** Turns tiles back into a grid of heights. */
import { type DecodedTile, decodeTile } from "../../lib/terrain/decode.ts";
import { type Box, gridOver, overlap, type TileAddress, tileBox } from "../../lib/terrain/preview/box.ts";
import { FILL_SIDE, type GriddedRelief, NO_HEIGHT, type Relief } from "../../lib/terrain/preview/data.ts";
import { STORED_MAX } from "../../lib/terrain/tile.ts";
import { bytesOf } from "../kit/report.ts";

export interface HeightGrid {
  readonly box: Box;
  /** The deepest level that it shows. */
  readonly zoom: number;
  readonly columns: number;
  readonly rows: number;
  /** Metres, by rows from the north-west. NaN where there is no tile or only the fill. */
  readonly heights: Float32Array;
  /** 1 in triangles that join the data to the fill, whose heights are of neither. */
  readonly rim: Uint8Array;
}

export interface MeshTile extends TileAddress {
  readonly mesh: DecodedTile;
}

/** The height of the fill at a place, and how far the truth may be from that. NaN if it is not known. */
export type FillAt = (longitude: number, latitude: number) => { height: number; slack: number };

/** Lets a pixel's centre on a shared edge belong to both triangles, and so never to neither. */
const EDGE_SLACK = -1e-6;
const TRIAL_SIDE = 200;
/** About the most that the geoid strays from a straight line, in metres for each degree of the line. */
const GEOID_BEND = 3;

export function fillOf(relief: Relief): FillAt {
  const tiles = "tiles" in relief ? relief.tiles.map(({ fills, ...tile }) => ({ fills, box: tileBox(tile) })) : [];
  const holds = ({ west, south, east, north }: Box, longitude: number, latitude: number): boolean =>
    (longitude - west + 720) % 360 <= east - west && latitude >= south && latitude <= north;
  let last = tiles[0];
  return (longitude, latitude) => {
    const tile =
      last && holds(last.box, longitude, latitude) ? last : tiles.find(({ box }) => holds(box, longitude, latitude));
    if (!tile) return { height: Number.NaN, slack: 0 };
    last = tile;
    const { box, fills } = tile;
    const step = (box.east - box.west) / (FILL_SIDE - 1);
    const x = Math.min(FILL_SIDE - 1.0001, ((longitude - box.west + 720) % 360) / step);
    const y = Math.min(FILL_SIDE - 1.0001, (latitude - box.south) / step);
    const at = Math.floor(y) * FILL_SIDE + Math.floor(x);
    const along = (from: number): number => fills[from] + (fills[from + 1] - fills[from]) * (x % 1);
    const height = along(at) + (along(at + FILL_SIDE) - along(at)) * (y % 1);
    return { height, slack: 0.01 + (fills[0] === fills[fills.length - 1] ? 0 : Math.min(15, GEOID_BEND * step)) };
  };
}

/** Of the part of the relief that is not blank, since a box found from tiles can be much larger than its data. */
export function gridOf(relief: Relief, longSide: number): HeightGrid {
  if (!("tiles" in relief)) return unpack(relief);
  const tiles = relief.tiles.map((tile) => ({ ...tile, mesh: decodeTile(bytesOf(tile.base64)) }));
  const fillAt = fillOf(relief);
  return rasterize(dataBox(rasterize(relief.box, tiles, TRIAL_SIDE, fillAt)), tiles, longSide, fillAt);
}

/** NaN outside the grid. */
export function heightIn({ box, columns, rows, heights }: HeightGrid, longitude: number, latitude: number): number {
  const column = Math.floor((columns * (longitude - box.west)) / (box.east - box.west));
  const row = Math.floor((rows * (box.north - latitude)) / (box.north - box.south));
  return column >= 0 && column < columns && row >= 0 && row < rows ? heights[row * columns + column] : Number.NaN;
}

export function rasterize(box: Box, tiles: readonly MeshTile[], longSide: number, fillAt: FillAt): HeightGrid {
  const { columns, rows } = gridOver(box, longSide);
  const heights = new Float32Array(columns * rows).fill(Number.NaN);
  const zoom = Math.max(...tiles.map((tile) => tile.zoom));
  const grid = { box, zoom, columns, rows, heights, rim: new Uint8Array(heights.length) };
  for (const tile of tiles) {
    const place = tileBox(tile);
    if (!overlap(box, place)) continue;
    for (const turn of [-360, 0, 360]) {
      const moved = { ...place, west: place.west + turn, east: place.east + turn };
      if (moved.west < box.east && moved.east > box.west) drawTile(grid, tile.mesh, moved, fillAt);
    }
  }
  return grid;
}

function unpack({ base64, low, step, ...grid }: GriddedRelief): HeightGrid {
  const codes = new Uint16Array(bytesOf(base64).buffer);
  const heights = Float32Array.from(codes, (code) => (code === NO_HEIGHT ? Number.NaN : low + step * code));
  return { ...grid, heights, rim: new Uint8Array(heights.length) };
}

function dataBox({ box, columns, rows, heights }: HeightGrid): Box {
  const cells = [...heights.keys()].filter((cell) => !Number.isNaN(heights[cell]));
  if (cells.length === 0) return box;
  const across = cells.map((cell) => cell % columns).sort((a, b) => a - b);
  const down = cells.map((cell) => Math.floor(cell / columns));
  const { west, south, east, north } = box;
  const between = (from: number, to: number, share: number): number =>
    from + (to - from) * Math.min(1, Math.max(0, share));
  return {
    west: between(west, east, (across[0] - 1) / columns),
    south: between(north, south, (down[cells.length - 1] + 2) / rows),
    east: between(west, east, (across[cells.length - 1] + 2) / columns),
    north: between(north, south, (down[0] - 1) / rows),
  };
}

function drawTile(grid: HeightGrid, mesh: DecodedTile, place: Box, fillAt: FillAt): void {
  const { box } = grid;
  const { u, v, heights, triangles } = mesh;
  const longitudes = Float64Array.from(u, (share) => place.west + share * (place.east - place.west));
  const latitudes = Float64Array.from(v, (share) => place.south + share * (place.north - place.south));
  const x = longitudes.map((longitude) => ((longitude - box.west) * grid.columns) / (box.east - box.west) - 0.5);
  const y = latitudes.map((latitude) => ((box.north - latitude) * grid.rows) / (box.north - box.south) - 0.5);
  const span = heights.reduce((a, b) => Math.max(a, b)) - heights.reduce((a, b) => Math.min(a, b));
  const isFill = Uint8Array.from(heights, (height, vertex) => {
    const fill = fillAt(longitudes[vertex], latitudes[vertex]);
    return Number(Math.abs(height - fill.height) <= span / STORED_MAX + fill.slack);
  });
  for (let t = 0; t < triangles.length; t += 3) {
    const [a, b, c] = triangles.subarray(t, t + 3);
    const fillCorners = isFill[a] + isFill[b] + isFill[c];
    if (fillCorners === 3) continue;
    const area = (x[b] - x[a]) * (y[c] - y[a]) - (x[c] - x[a]) * (y[b] - y[a]);
    const left = Math.max(0, Math.ceil(Math.min(x[a], x[b], x[c])));
    const right = Math.min(grid.columns - 1, Math.max(x[a], x[b], x[c]));
    const bottom = Math.min(grid.rows - 1, Math.max(y[a], y[b], y[c]));
    for (let row = Math.max(0, Math.ceil(Math.min(y[a], y[b], y[c]))); row <= bottom; row++) {
      for (let column = left; column <= right; column++) {
        const towardB = ((column - x[a]) * (y[c] - y[a]) - (x[c] - x[a]) * (row - y[a])) / area;
        const towardC = ((x[b] - x[a]) * (row - y[a]) - (column - x[a]) * (y[b] - y[a])) / area;
        if (!(towardB >= EDGE_SLACK && towardC >= EDGE_SLACK && 1 - towardB - towardC >= EDGE_SLACK)) continue;
        grid.rim[row * grid.columns + column] = Math.min(fillCorners, 1);
        grid.heights[row * grid.columns + column] =
          heights[a] + towardB * (heights[b] - heights[a]) + towardC * (heights[c] - heights[a]);
      }
    }
  }
}
