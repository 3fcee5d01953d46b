/** Picks a bounded sample of the written tiles for `report.html`. The browser decodes and draws them. */
import { gunzipSync } from "node:zlib";
import script from "../../../generated/terrain/terrain.report.ts";
import { mapConcurrently } from "../../../lib/concurrent.ts";
import type { Layer } from "../../../lib/terrain/layer.ts";
import { findAreas, findCloseUp, halve } from "../../../lib/terrain/preview/areas.ts";
import type { Box, TileAddress } from "../../../lib/terrain/preview/box.ts";
import { coversOf } from "../../../lib/terrain/preview/cover.ts";
import {
  type EmbeddedTile,
  FILL_SIDE,
  type MeshRelief,
  type TerrainReportData,
} from "../../../lib/terrain/preview/data.ts";
import type { Surface } from "../../../lib/terrain/surface/types.ts";
import { geographic, latticeOf } from "../../../lib/terrain/tiling.ts";
import type { Conclusion, Task } from "../../runtime/stage.ts";
import type { TerrainOptions } from "../options.ts";
import type { TerrainSummary } from "../summary.ts";
import { wordingOf } from "./wording.ts";

type StoredTile = Omit<EmbeddedTile, "fills">;
type StoredRelief = { readonly box: Box; readonly tiles: readonly StoredTile[] };
type ReportTask = Pick<Task<TerrainOptions>, "options" | "out">;

interface Pyramid {
  readonly summary: TerrainSummary;
  readonly layer: Layer;
  readonly task: ReportTask;
}

const MAX_AREAS = 4;
const LINEAGE_LEVELS = 4;
/** What all the areas' pictures may take together. The close-up gets a quarter as much. */
const MAX_TILES = 240;
const MAX_BYTES = 3_000_000;
/** A position, a normal and two triangles. */
const BYTES_PER_VERTEX = 20;
const READS_AT_ONCE = 8;

/** `emptySurface` has no rasters, and so gives the fill. Its side is `FILL_SIDE`. */
export async function reportMeshes(
  summary: TerrainSummary,
  layer: Layer,
  emptySurface: Surface,
  task: ReportTask,
): Promise<Conclusion["report"]> {
  const pyramid = { summary, layer, task };
  const boxes = findAreas(layer);
  const shown = boxes.slice(0, MAX_AREAS);
  const areas = await mapConcurrently(shown, 1, (box) => readRelief(pyramid, box, 1 / shown.length, layer.minzoom));
  const bottom = layer.available.findLastIndex((ranges) => ranges.length > 0);
  const reachesBottom = areas.some((area) => area.tiles.some((tile) => tile.zoom === bottom));
  const closeUp = reachesBottom ? undefined : await readRelief(pyramid, findCloseUp(layer, bottom), 1 / 4, bottom);
  const richest = (closeUp ? [closeUp] : areas)
    .flatMap((relief) => relief.tiles)
    .reduce((best, tile) => ((tile.zoom - best.zoom || tile.base64.length - best.base64.length) > 0 ? tile : best));
  const ancestors = await Promise.all(ancestorsOf(richest, layer.minzoom).map((tile) => readTile(tile, task)));
  const withFills = (tiles: readonly StoredTile[]): Promise<EmbeddedTile[]> =>
    mapConcurrently(tiles, 1, async (tile) => ({ ...tile, fills: await fillsOf(tile, emptySurface) }));
  const embedded = async ({ box, tiles }: StoredRelief): Promise<MeshRelief> => ({
    box,
    tiles: await withFills(tiles),
  });
  const { fill = 0, geoid, normals, gzip } = task.options;
  const data: TerrainReportData = {
    areas: await mapConcurrently(areas, 1, embedded),
    areaCount: boxes.length,
    levels: summary.levels,
    fill,
    meshes: {
      closeUp: closeUp && (await embedded(closeUp)),
      lineage: await withFills([...ancestors, richest]),
      geoid: geoid !== "none",
      normals,
      gzip,
      lowest: summary.minHeight,
    },
  };
  return { script, data, ...wordingOf(summary) };
}

async function fillsOf({ zoom, x, y }: TileAddress, emptySurface: Surface): Promise<number[]> {
  const fills = new Float32Array(FILL_SIDE ** 2);
  await emptySurface.sample(latticeOf(geographic(1), [zoom, x, y], FILL_SIDE - 1, 0, FILL_SIDE), fills);
  return Array.from(fills, (height) => Math.round(1000 * height) / 1000);
}

/** The finest cover of `box` that reaches `zoom` and fits `share` of the limits. If none does, of a part of it. */
async function readRelief(pyramid: Pyramid, box: Box, share: number, zoom: number): Promise<StoredRelief> {
  const { summary, layer, task } = pyramid;
  const covers = coversOf(layer, box, share * MAX_TILES).filter((cover) => cover.some((tile) => tile.zoom >= zoom));
  for (const cover of covers) {
    // Four tiles can meet at a point, so no smaller box is sure to need fewer.
    const lastResort = cover === covers.at(-1) && cover.length <= 4;
    const maxBytes = lastResort ? Infinity : share * MAX_BYTES;
    if (expectedBytes(cover, summary) > maxBytes) continue;
    const tiles = await readWithin(cover, maxBytes, task);
    if (tiles) return { box, tiles };
  }
  return readRelief(pyramid, halve(box, layer, zoom), share, zoom);
}

function expectedBytes(cover: readonly TileAddress[], { levels, minZoom }: TerrainSummary): number {
  const meanVertices = levels.map((level) => level.vertices / level.tiles);
  return BYTES_PER_VERTEX * cover.reduce((sum, tile) => sum + meanVertices[tile.zoom - minZoom], 0);
}

/** Stops reading, and gives nothing, once the tiles pass `maxBytes`. */
async function readWithin(
  cover: readonly TileAddress[],
  maxBytes: number,
  task: ReportTask,
): Promise<StoredTile[] | undefined> {
  let bytes = 0;
  const tiles = await mapConcurrently(cover, READS_AT_ONCE, async (address) => {
    if (bytes > maxBytes) return [];
    const tile = await readTile(address, task);
    bytes += Buffer.byteLength(tile.base64, "base64");
    return [tile];
  });
  return bytes > maxBytes ? undefined : tiles.flat();
}

async function readTile({ zoom, x, y }: TileAddress, task: ReportTask): Promise<StoredTile> {
  const stored = await task.out.read(`${zoom}/${x}/${y}.terrain`);
  return { zoom, x, y, base64: (task.options.gzip ? gunzipSync(stored) : Buffer.from(stored)).toString("base64") };
}

function ancestorsOf({ zoom, x, y }: TileAddress, minZoom: number): TileAddress[] {
  const count = Math.min(LINEAGE_LEVELS - 1, zoom - minZoom);
  return Array.from({ length: count }, (_, i) => count - i).map((up) => ({ zoom: zoom - up, x: x >> up, y: y >> up }));
}
