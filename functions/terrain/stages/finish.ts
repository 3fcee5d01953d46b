/** Writes `layer.json` or `tiles.json`, and sums the run up. */
import { heightStep } from "../../../lib/terrain/colours.ts";
import { FILL_SIDE } from "../../../lib/terrain/preview/data.ts";
import type { Built } from "../../../lib/terrain/pyramid.ts";
import { rangeTest } from "../../../lib/terrain/ranges.ts";
import { type Tally, totalOf } from "../../../lib/terrain/tally.ts";
import type { Finish, Retention } from "../../runtime/stage.ts";
import { layerOf, tileJsonOf } from "../indexes.ts";
import { isMesh, type TerrainOptions } from "../options.ts";
import { indexHeaders, indexKey, tileOfKey } from "../outputs.ts";
import { reportMeshes } from "../report/meshes.ts";
import { reportPictures } from "../report/pictures.ts";
import { surfaceOf } from "../sources.ts";
import { keys, noteKeys, type Progress, type Survey } from "../state.ts";
import type { TerrainSummary } from "../summary.ts";

const finish: Finish<TerrainOptions, Survey & Progress> = {
  async conclude(state, task) {
    const { options } = task;
    const { top, pieces } = await task.scratch.load(keys.harvest(state.doneZoom));
    const summary = summaryOf(top, state, options);
    const layer = layerOf(top.tally, state, options);
    const tileJson = tileJsonOf(top.tally, state, options);
    if (!options.archive) {
      await task.notes.save(noteKeys.findings, await task.scratch.load(keys.findings));
      await task.out.write(
        indexKey(options),
        `${JSON.stringify(isMesh(options) ? layer : tileJson)}\n`,
        indexHeaders(options),
      );
    }
    if (summary.cappedTiles > 0) {
      task.warn(
        `${summary.cappedTiles} of ${summary.tiles} tiles reached the limit of --max-points ${options.maxPoints} ` +
          "before their allowed error. Raise --max-points or --max-error, or lower --grid-size.",
      );
    }
    if (options.minZoom > 0 && isMesh(options)) {
      task.warn(`--min-zoom ${options.minZoom} leaves out the levels above it, and Cesium shows nothing without them.`);
    }
    const report = isMesh(options)
      ? await reportMeshes(
          summary,
          layer,
          await surfaceOf([], await task.scratch.load(keys.geoids), FILL_SIDE, task),
          task,
        )
      : await reportPictures({ summary, tileJson, tally: top.tally, pieces }, task);
    return { summary, report, retention: retentionOf(top.tally) };
  },
};
export default finish;

function summaryOf({ tally, sampled }: Built, survey: Survey, options: TerrainOptions): TerrainSummary {
  const { files, pixels, bounds, bottomZoom, errors } = survey;
  const { format, fill = 0 } = options;
  const total = totalOf(tally);
  // At a shallow `maxZoom`, no sample may fall on the data.
  const hasGround = sampled.lowest <= sampled.highest;
  return {
    files,
    pixels,
    minZoom: options.minZoom,
    maxZoom: bottomZoom,
    bounds,
    minHeight: hasGround ? sampled.lowest : fill,
    maxHeight: hasGround ? sampled.highest : fill,
    tiles: total.tiles,
    vertices: total.vertices,
    triangles: total.triangles,
    bytes: total.bytes,
    cappedTiles: total.capped,
    levels: tally.map(({ zoom, tiles, vertices, triangles, error }) => {
      if (format === "quantized-mesh")
        return { zoom, tiles, vertices, triangles, allowedError: errors[zoom], measuredError: error };
      return { zoom, tiles, vertices, triangles, allowedError: heightStep(format, zoom) / 2, measuredError: 0 };
    }),
  };
}

function retentionOf(tally: Tally): Retention {
  const testOf = (list: "ranges" | "noted"): ((tile: readonly number[] | undefined) => boolean) => {
    const levels = new Map(tally.map((level) => [level.zoom, rangeTest(level[list])]));
    return (tile) => tile !== undefined && levels.get(tile[0])?.(tile[1], tile[2]) === true;
  };
  const exists = testOf("ranges");
  const isNoted = testOf("noted");
  return {
    keeps: (key) => exists(tileOfKey(key)),
    keepsNote: (key) => isNoted(key.split("/").map(Number)),
    counts: (key) => tileOfKey(key) !== undefined,
  };
}
