/** Turns tiles' triangles back into a grid of heights. */
import { type DecodedTile, decodeTile } from "../../lib/terrain/decode.ts";
import { type Box, groundSize, overlap, tileBox } from "../../lib/terrain/preview/box.ts";
import type { Relief, TerrainReportData } from "../../lib/terrain/preview/data.ts";
import { STORED_MAX } from "../../lib/terrain/tile.ts";
import { bytesOf } from "../kit/report.ts";

export interface HeightGrid {
  readonly columns: number;
  readonly rows: number;
  /** Metres, by rows from the north-west. NaN where there is no tile or only the fill. */
  readonly heights: Float32Array;
}

/** How to tell the fill from the data. */
export type Blanking = Pick<TerrainReportData, "fill" | "levels">;

/** Lets a pixel's centre on a shared edge belong to both triangles, and so never to neither. */
const EDGE_SLACK = -1e-6;

/** The grid's cells are square on the ground at the box's middle, unless that leaves too thin a strip to see. */
export function rasterize({ box, tiles }: Relief, longSide: number, { fill, levels }: Blanking): HeightGrid {
  const { width, height } = groundSize(box);
  const cells = (metres: number): number => Math.round(longSide * Math.max(metres / Math.max(width, height), 1 / 12));
  const [columns, rows] = [cells(width), cells(height)];
  const grid = { columns, rows, heights: new Float32Array(columns * rows).fill(Number.NaN) };
  for (const tile of tiles) {
    const place = tileBox(tile);
    if (!overlap(box, place)) continue;
    const mesh = decodeTile(bytesOf(tile.base64));
    const error = levels[tile.zoom - levels[0].zoom].measuredError;
    for (const turn of [-360, 0, 360]) {
      const moved = { ...place, west: place.west + turn, east: place.east + turn };
      if (moved.west < box.east && moved.east > box.west) drawTile(grid, box, mesh, moved, { fill, error });
    }
  }
  return grid;
}

/** A long triangle may rise from the fill by up to the level's `error` where there is no data. That is left out too. */
function drawTile(
  grid: HeightGrid,
  box: Box,
  mesh: DecodedTile,
  place: Box,
  { fill, error }: { fill: number; error: number },
): void {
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
    if (isFill(a) && isFill(b) && isFill(c)) continue;
    const meetsFill = isFill(a) || isFill(b) || isFill(c);
    const area = (x[b] - x[a]) * (y[c] - y[a]) - (x[c] - x[a]) * (y[b] - y[a]);
    const left = Math.max(0, Math.ceil(Math.min(x[a], x[b], x[c])));
    const right = Math.min(grid.columns - 1, Math.max(x[a], x[b], x[c]));
    const bottom = Math.min(grid.rows - 1, Math.max(y[a], y[b], y[c]));
    for (let row = Math.max(0, Math.ceil(Math.min(y[a], y[b], y[c]))); row <= bottom; row++) {
      for (let column = left; column <= right; column++) {
        const towardB = ((column - x[a]) * (y[c] - y[a]) - (x[c] - x[a]) * (row - y[a])) / area;
        const towardC = ((x[b] - x[a]) * (row - y[a]) - (column - x[a]) * (y[b] - y[a])) / area;
        if (!(towardB >= EDGE_SLACK && towardC >= EDGE_SLACK && 1 - towardB - towardC >= EDGE_SLACK)) continue;
        const height = heights[a] + towardB * (heights[b] - heights[a]) + towardC * (heights[c] - heights[a]);
        if (!meetsFill || Math.abs(height - fill) > error) grid.heights[row * grid.columns + column] = height;
      }
    }
  }
}
