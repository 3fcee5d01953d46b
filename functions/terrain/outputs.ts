/** The names and headers of a result's files, and how `sheaf view` shows them. */
import type { WriteOptions } from "../../lib/store/store.ts";
import type { Tile } from "../../lib/terrain/tile.ts";
import type { Viewer } from "../runtime/command.ts";
import { isMesh, type TerrainOptions } from "./options.ts";

export const ARCHIVE_KEY = "terrain.pmtiles";
const TILE = /^(\d+)\/(\d+)\/(\d+)\.(terrain|png)$/;

/** The file that a map is pointed at. */
export function indexKey(options: TerrainOptions): string {
  if (isMesh(options)) return "layer.json";
  return options.archive ? ARCHIVE_KEY : "tiles.json";
}

export function outputs(options: TerrainOptions): string[] {
  return options.archive
    ? [ARCHIVE_KEY]
    : [indexKey(options), `[0-9]*/[0-9]*/[0-9]*.${isMesh(options) ? "terrain" : "png"}`];
}

/** A PNG's name counts rows from the north. */
export function tileKey([z, x, y]: Tile, options: TerrainOptions): string {
  return isMesh(options) ? `${z}/${x}/${y}.terrain` : `${z}/${x}/${2 ** z - 1 - y}.png`;
}

/** Undefined for any other file. */
export function tileOfKey(key: string): Tile | undefined {
  const match = TILE.exec(key);
  if (!match) return undefined;
  const [z, x, y] = match.slice(1, 4).map(Number);
  return [z, x, match[4] === "png" ? 2 ** z - 1 - y : y];
}

export function tileHeaders(options: TerrainOptions): WriteOptions {
  return {
    contentType: isMesh(options) ? "application/vnd.quantized-mesh" : "image/png",
    contentEncoding: options.gzip ? "gzip" : undefined,
    cacheControl: options.cacheControl,
  };
}

/** Where tiles are cached, the file that gives their version must not be. */
export function indexHeaders({ archive, cacheControl }: TerrainOptions): WriteOptions {
  if (archive) return { contentType: "application/vnd.pmtiles", cacheControl };
  return { contentType: "application/json", cacheControl: cacheControl && "no-cache" };
}

export function viewer(options: TerrainOptions): Viewer {
  const index = indexKey(options);
  const files: Viewer = {
    isShared: (key) => key === index || TILE.test(key),
    headers: (key) => (TILE.test(key) ? tileHeaders(options) : key === index ? indexHeaders(options) : undefined),
  };
  if (!isMesh(options)) {
    const links = [{ title: "Terrain", path: index, use: "for a raster-dem source" }];
    return { ...files, page: { title: "Map", folder: "map" }, links };
  }
  const hasGlobe = options.minZoom === 0;
  return {
    ...files,
    page: hasGlobe ? { title: "Globe", folder: "globe" } : undefined,
    links: [{ title: "Terrain", path: "", use: "for CesiumTerrainProvider.fromUrl" }],
    notice: hasGlobe ? undefined : "There is no globe: Cesium needs the levels that --min-zoom left out.",
  };
}
