/** The files that tell a map which tiles there are: `layer.json` and `tiles.json`. */
import { ENCODINGS } from "../../lib/terrain/colours.ts";
import type { Layer, TileJson } from "../../lib/terrain/layer.ts";
import { type Tally, totalOf } from "../../lib/terrain/tally.ts";
import { boxOf, MERCATOR_PIXELS, WEB_MERCATOR } from "../../lib/terrain/tiling.ts";
import type { TerrainOptions } from "./options.ts";
import type { Survey } from "./state.ts";

/** It follows from the tiles alone, so an update and a full run agree on it. */
function versionOf(tally: Tally): string {
  return `1.0.${totalOf(tally).checksum}`;
}

export function layerOf(tally: Tally, { bounds, bottomZoom }: Survey, options: TerrainOptions): Layer {
  return {
    tilejson: "2.1.0",
    format: "quantized-mesh-1.0",
    version: versionOf(tally),
    scheme: "tms",
    projection: "EPSG:4326",
    tiles: ["{z}/{x}/{y}.terrain?v={version}"],
    attribution: options.attribution,
    minzoom: options.minZoom,
    maxzoom: bottomZoom,
    bounds,
    extensions: options.normals ? ["octvertexnormals"] : [],
    available: Array.from({ length: bottomZoom + 1 }, (_, z) => tally.find(({ zoom }) => zoom === z)?.ranges ?? []),
  };
}

export function tileJsonOf(tally: Tally, { bounds, bottomZoom }: Survey, options: TerrainOptions): TileJson {
  const [west, south, east, north] = bounds;
  const [, lowest, , highest] = boxOf(WEB_MERCATOR, [0, 0, 0]);
  return {
    tilejson: "3.0.0",
    version: versionOf(tally),
    tiles: ["{z}/{x}/{y}.png"],
    attribution: options.attribution,
    minzoom: options.minZoom,
    maxzoom: bottomZoom,
    bounds: [west, Math.max(south, lowest), east, Math.min(north, highest)],
    tileSize: MERCATOR_PIXELS,
    encoding: ENCODINGS[options.format === "terrain-rgb" ? "terrain-rgb" : "terrarium"].name,
  };
}
