/** Turns tiles' triangles back into a grid of heights. */
import { type DecodedTile, decodeTile } from "../../lib/terrain/decode.ts";
import { type Box, groundSize, overlap, tileBox } from "../../lib/terrain/preview/box.ts";
import type { Relief } from "../../lib/terrain/preview/data.ts";
import { STORED_MAX } from "../../lib/terrain/tile.ts";
import { bytesOf } from "../kit/report.ts";

export interface HeightGrid {
  readonly columns: number;
  readonly rows: number;
  /** Metres, by rows from the north-west. NaN where there is no tile or only the fill. */
  readonly heights: Float32Array;
  /** 1 in triangles that join the data to the fill, whose heights are of neither. */
  readonly rim: Uint8Array;
}

/** Lets a pixel's centre on a shared edge belong to both triangles, and so never to neither. */
const EDGE_SLACK = -1e-6;
const TRIAL_SIDE = 200;

/** The grid's cells are square on the ground at the box's middle, unless that leaves too thin a strip to see. */
export function rasterize({ box, tiles }: Relief, longSide: number, fill: number): HeightGrid {
  const { width, height } = groundSize(box);
  const cells = (metres: number): number => Math.round(longSide * Math.max(metres / Math.max(width, height), 1 / 12));
  const [columns, rows] = [cells(width), cells(height)];
  const heights = new Float32Array(columns * rows).fill(Number.NaN);
  const grid = { columns, rows, heights, rim: new Uint8Array(heights.length) };
  for (const tile of tiles) {
    const place = tileBox(tile);
    if (!overlap(box, place)) continue;
    const mesh = decodeTile(bytesOf(tile.base64));
    for (const turn of [-360, 0, 360]) {
      const moved = { ...place, west: place.west + turn, east: place.east + turn };
      if (moved.west < box.east && moved.east > box.west) drawTile(grid, box, mesh, moved, fill);
    }
  }
  return grid;
}

/** The part of the relief's box that is not blank, since a box found from tiles can be much larger than its data. */
export function trimmed(relief: Relief, fill: number): Relief {
  const { columns, rows, heights } = rasterize(relief, TRIAL_SIDE, fill);
  const cells = [...heights.keys()].filter((cell) => !Number.isNaN(heights[cell]));
  if (cells.length === 0) return relief;
  const across = cells.map((cell) => cell % columns).sort((a, b) => a - b);
  const down = cells.map((cell) => Math.floor(cell / columns));
  const { west, south, east, north } = relief.box;
  const between = (from: number, to: number, share: number): number =>
    from + (to - from) * Math.min(1, Math.max(0, share));
  const box = {
    west: between(west, east, (across[0] - 1) / columns),
    south: between(north, south, (down[cells.length - 1] + 2) / rows),
    east: between(west, east, (across[cells.length - 1] + 2) / columns),
    north: between(north, south, (down[0] - 1) / rows),
  };
  return { ...relief, box };
}

function drawTile(grid: HeightGrid, box: Box, mesh: DecodedTile, place: Box, fill: number): void {
  const { u, v, heights, triangles } = mesh;
  const perLongitude = grid.columns / (box.east - box.west);
  const perLatitude = grid.rows / (box.north - box.south);
  const x = Float64Array.from(u, (t) => (place.west + t * (place.east - place.west) - box.west) * perLongitude - 0.5);
  const y = Float64Array.from(
    v,
    (t) => (box.north - place.south - t * (place.north - place.south)) * perLatitude - 0.5,
  );
  const span = heights.reduce((a, b) => Math.max(a, b)) - heights.reduce((a, b) => Math.min(a, b));
  const isFill = (vertex: number): boolean => Math.abs(heights[vertex] - fill) <= span / STORED_MAX + 1e-3;
  for (let t = 0; t < triangles.length; t += 3) {
    const [a, b, c] = [triangles[t], triangles[t + 1], triangles[t + 2]];
    const fillCorners = [a, b, c].filter(isFill).length;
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
