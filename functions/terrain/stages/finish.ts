/** Writes `layer.json`, and sums the run up. */
import { allowedError } from "../../../lib/terrain/accuracy.ts";
import type { Layer } from "../../../lib/terrain/layer.ts";
import { type Tally, totalOf } from "../../../lib/terrain/tally.ts";
import type { Finish } from "../../runtime/stage.ts";
import type { TerrainOptions } from "../options.ts";
import { buildReport } from "../report.ts";
import { keys, type Progress, type Survey } from "../state.ts";
import type { TerrainSummary } from "../summary.ts";

const finish: Finish<TerrainOptions, Survey & Progress> = {
  async conclude(state, task) {
    const { options } = task;
    const tally = await task.scratch.load(keys.tally(state.doneZoom));
    const summary = summaryOf(tally, state, options);
    const layer = layerOf(tally, state, options);
    await task.out.write("layer.json", `${JSON.stringify(layer)}\n`, { contentType: "application/json" });
    if (summary.cappedTiles > 0) {
      task.warn(
        `${summary.cappedTiles} of ${summary.tiles} tiles reached the limit of --max-points ${options.maxPoints} ` +
          "before their allowed error. Raise --max-points or --max-error, or lower --grid-size.",
      );
    }
    if (options.minZoom > 0) {
      task.warn(`--min-zoom ${options.minZoom} leaves out the levels above it, and Cesium shows nothing without them.`);
    }
    return { summary, report: await buildReport(summary, layer, task) };
  },
};
export default finish;

function summaryOf(tally: Tally, survey: Survey, options: TerrainOptions): TerrainSummary {
  const { files, pixels, bounds, bottomZoom } = survey;
  const total = totalOf(tally);
  return {
    files,
    pixels,
    minZoom: options.minZoom,
    maxZoom: bottomZoom,
    bounds,
    minHeight: total.lowest,
    maxHeight: total.highest,
    tiles: total.tiles,
    vertices: total.vertices,
    triangles: total.triangles,
    bytes: total.bytes,
    cappedTiles: total.capped,
    levels: tally.map(({ zoom, tiles, vertices, triangles, error }) => ({
      zoom,
      tiles,
      vertices,
      triangles,
      allowedError: allowedError(zoom, { ...options, bottomZoom }),
      measuredError: error,
    })),
  };
}

function layerOf(tally: Tally, { bounds, bottomZoom }: Survey, options: TerrainOptions): Layer {
  return {
    tilejson: "2.1.0",
    format: "quantized-mesh-1.0",
    version: "1.0.0",
    scheme: "tms",
    projection: "EPSG:4326",
    tiles: ["{z}/{x}/{y}.terrain"],
    attribution: options.attribution,
    minzoom: options.minZoom,
    maxzoom: bottomZoom,
    bounds,
    extensions: options.normals ? ["octvertexnormals"] : [],
    available: Array.from({ length: bottomZoom + 1 }, (_, z) => tally.find(({ zoom }) => zoom === z)?.ranges ?? []),
  };
}
