/** Reads a bounded sample of the written PNG tiles into grids of heights for `report.html`. */
import script from "../../../generated/terrain/terrain.report.ts";
import { bytesOf } from "../../../lib/arrays.ts";
import { type Encoding, heightStep } from "../../../lib/terrain/colours.ts";
import type { TileJson, TileRange } from "../../../lib/terrain/layer.ts";
import { decodePngTile, tileIdOf } from "../../../lib/terrain/png-tiles.ts";
import { findAreas } from "../../../lib/terrain/preview/areas.ts";
import { type Box, gridOver } from "../../../lib/terrain/preview/box.ts";
import { type GriddedRelief, NO_HEIGHT, type TerrainReportData } from "../../../lib/terrain/preview/data.ts";
import { rangeTest } from "../../../lib/terrain/ranges.ts";
import type { Tally } from "../../../lib/terrain/tally.ts";
import type { Tile } from "../../../lib/terrain/tile.ts";
import { geographic, MERCATOR_PIXELS, WEB_MERCATOR } from "../../../lib/terrain/tiling.ts";
import type { Conclusion, Task } from "../../runtime/stage.ts";
import type { TerrainOptions } from "../options.ts";
import { tileKey } from "../outputs.ts";
import { keys, type Piece } from "../state.ts";
import type { TerrainSummary } from "../summary.ts";
import { wordingOf } from "./wording.ts";

interface Pyramid {
  readonly summary: TerrainSummary;
  readonly tileJson: TileJson;
  readonly tally: Tally;
  readonly pieces: readonly Piece[];
}

type TerrainTask = Task<TerrainOptions>;

const MAX_AREAS = 4;
/** Cells along the longer side of all areas' grids together. */
const GRID_SIDE = 720;
/** Along the longer side of an area, at most this many tiles are read. */
const TILES_ACROSS = 2;

export async function reportPictures(pyramid: Pyramid, task: TerrainTask): Promise<Conclusion["report"]> {
  const { summary, tileJson, tally } = pyramid;
  const available = Array.from({ length: summary.maxZoom + 1 }, (_, z) =>
    (tally.find(({ zoom }) => zoom === z)?.ranges ?? []).map((range) => onGlobe(z, range)),
  );
  const boxes = findAreas({ ...tileJson, available });
  const shown = boxes.slice(0, MAX_AREAS);
  const areas: GriddedRelief[] = [];
  for (const box of shown) areas.push(await readRelief(pyramid, box, GRID_SIDE / Math.sqrt(shown.length), task));
  const { fill = 0, archive } = task.options;
  const data: TerrainReportData = {
    areas,
    areaCount: boxes.length,
    levels: summary.levels,
    fill,
    pictures: { ...tileJson, isArchive: archive },
  };
  return { script, data, ...wordingOf(summary) };
}

/** The tiles of Cesium's tiling at the same level that cover the range. */
function onGlobe(zoom: number, { startX, startY, endX, endY }: TileRange): TileRange {
  const rowAt = (y: number): number => geographic(1).row(zoom, WEB_MERCATOR.latitude(zoom, y));
  return {
    startX: 2 * startX,
    endX: 2 * endX + 1,
    startY: Math.floor(rowAt(startY)),
    endY: Math.floor(rowAt(endY + 1)),
  };
}

async function readRelief(pyramid: Pyramid, whole: Box, side: number, task: TerrainTask): Promise<GriddedRelief> {
  const { summary, tally } = pyramid;
  const { column, row, longitude, latitude } = WEB_MERCATOR;
  const span = Math.max((whole.east - whole.west) / 360, row(0, whole.north) - row(0, whole.south));
  const zoom = Math.max(summary.minZoom, Math.min(summary.maxZoom, Math.floor(Math.log2(TILES_ACROSS / span))));
  const [{ startX, startY }] = tally[0].ranges;
  // Where even the top level has too many tiles, a few of them are shown.
  const box =
    span * 2 ** zoom <= TILES_ACROSS
      ? whole
      : {
          west: longitude(zoom, startX),
          south: latitude(zoom, startY),
          east: longitude(zoom, startX + TILES_ACROSS),
          north: latitude(zoom, startY + TILES_ACROSS),
        };
  const { columns, rows } = gridOver(box, side);
  const encoding = task.options.format as Encoding;
  const { fill = 0 } = task.options;
  const low = summary.minHeight - 1;
  const step = (summary.maxHeight + 1 - low) / (NO_HEIGHT - 1);
  const codes = new Uint16Array(columns * rows).fill(NO_HEIGHT);
  const xs = Array.from({ length: columns }, (_, i) =>
    column(0, box.west + ((i + 0.5) / columns) * (box.east - box.west)),
  );
  const ys = Array.from({ length: rows }, (_, j) => row(0, box.north - ((j + 0.5) / rows) * (box.north - box.south)));
  const isDrawn = new Uint8Array(codes.length);
  for (const level of tally.filter((level) => level.zoom <= zoom).toReversed()) {
    const exists = rangeTest(level.ranges);
    const size = 2 ** level.zoom;
    const across = cellsByTile(xs.map((x) => (x - Math.floor(x)) * size));
    for (const [y, down] of cellsByTile(ys.map((y) => y * size))) {
      for (const [x, along] of across) {
        if (!exists(x, y) || down.every(([j]) => along.every(([i]) => isDrawn[j * columns + i]))) continue;
        const heights = decodePngTile(await readTile([level.zoom, x, y], pyramid, task), encoding);
        const margin = heightStep(encoding, level.zoom) / 2 + 1e-3;
        for (const [j, v] of down) {
          for (const [i, u] of along) {
            if (isDrawn[j * columns + i]) continue;
            isDrawn[j * columns + i] = 1;
            const height = heightAt(heights, u, 1 - v, fill, margin);
            if (height >= low && height <= low + step * (NO_HEIGHT - 1))
              codes[j * columns + i] = Math.round((height - low) / step);
          }
        }
      }
    }
  }
  return { box, zoom, columns, rows, low, step, base64: Buffer.from(bytesOf(codes)).toString("base64") };
}

/** For each tile along one axis: the cells in it, and how far across it each lies. */
function cellsByTile(places: readonly number[]): Map<number, [cell: number, share: number][]> {
  const tiles = new Map<number, [number, number][]>();
  for (const [cell, place] of places.entries()) {
    const cells = tiles.get(Math.floor(place)) ?? [];
    cells.push([cell, place - Math.floor(place)]);
    tiles.set(Math.floor(place), cells);
  }
  return tiles;
}

/** Bilinear, and NaN beside a pixel that is within `margin` of the fill. */
function heightAt(heights: Float32Array, east: number, south: number, fill: number, margin: number): number {
  const clamp = (share: number): number =>
    Math.max(0, Math.min(MERCATOR_PIXELS - 1.001, share * MERCATOR_PIXELS - 0.5));
  const x = clamp(east);
  const y = clamp(south);
  const pixel = (right: number, down: number): number => {
    const height = heights[(Math.floor(y) + down) * MERCATOR_PIXELS + Math.floor(x) + right];
    return Math.abs(height - fill) <= margin ? Number.NaN : height;
  };
  const along = (down: number): number => pixel(0, down) * (1 - (x % 1)) + pixel(1, down) * (x % 1);
  return along(0) * (1 - (y % 1)) + along(1) * (y % 1);
}

async function readTile(tile: Tile, { pieces }: Pyramid, { options, out, scratch }: TerrainTask): Promise<Uint8Array> {
  if (!options.archive) return out.read(tileKey(tile, options));
  const id = tileIdOf(tile);
  const firstId = pieces.reduce((best, piece) => (piece.firstId <= id ? Math.max(best, piece.firstId) : best), 0);
  const { ids, lengths } = await scratch.load(keys.pieceIndex(firstId));
  const start = lengths.slice(0, ids.indexOf(id)).reduce((sum, length) => sum + length, 0);
  return scratch.read(keys.piece(firstId), start, start + lengths[ids.indexOf(id)]);
}
