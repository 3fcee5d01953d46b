/** Checks every file before any tile is written, and cuts the tile tree into partitions. */

import { uniteBounds } from "../../../lib/bounds.ts";
import { mapConcurrently } from "../../../lib/concurrent.ts";
import { InputError } from "../../../lib/errors.ts";
import { describeRaster, hasValidPixel } from "../../../lib/terrain/surface/describe.ts";
import { checkGeoid } from "../../../lib/terrain/surface/geoid.ts";
import { loadProjections } from "../../../lib/terrain/surface/projection.ts";
import type { Raster } from "../../../lib/terrain/surface/types.ts";
import type { FanOut, InputFile, Task } from "../../runtime/stage.ts";
import { readAhead } from "../../shared/small-files.ts";
import { type Layout, layOut } from "../layout.ts";
import type { TerrainOptions } from "../options.ts";
import { CONCURRENCY, FILES_PER_SCAN, inBatches, WORKING_BYTES } from "../sizes.ts";
import { keys, type Partition, type Survey } from "../state.ts";

interface Scanned {
  readonly file: InputFile;
  readonly raster: Raster;
  readonly hasData: boolean;
}

const scan: FanOut<TerrainOptions, object, readonly InputFile[], readonly Scanned[], Survey> = {
  async plan(_state, task) {
    const geoid = await geoidFile(task);
    if (geoid) await checkGeoid(task.open(geoid));
    return inBatches(await task.inputs(), FILES_PER_SCAN);
  },

  async each(files, _state, task) {
    const { open } = await readAhead(task, files);
    const rasters = await mapConcurrently(files, CONCURRENCY, (file) => describeRaster(open(file), task.options));
    const scanned: Scanned[] = [];
    // One at a time, since a file that is a single strip is decoded whole.
    for (const [i, raster] of rasters.entries()) {
      const advice = "Rewrite it in tiles: gdal_translate -co TILED=YES -co COMPRESS=DEFLATE in.tif out.tif";
      task.requireMemory(WORKING_BYTES + 3 * raster.blockBytes, `reading one block of ${raster.name}`, advice);
      for (const warning of raster.warnings) task.warn(warning);
      scanned.push({ file: files[i], raster, hasData: await hasValidPixel(open(files[i]), task.options) });
    }
    return scanned;
  },

  async gather(results, _state, task) {
    const scanned = results.flat();
    const rasters = withData(scanned, task);
    await loadProjections(rasters);
    const layout = layOut(rasters, task.options);
    await saveLayout(layout, scanned, task);
    return {
      files: scanned.length,
      pixels: scanned.reduce((sum, { raster }) => sum + raster.width * raster.height, 0),
      bounds: rasters.flatMap((raster) => raster.boxes).reduce(uniteBounds),
      bottomZoom: layout.bottomZoom,
      partitions: layout.partitions.length,
      partitionSize: layout.partitionSize,
      parentZoom: layout.parents.length - 1,
    };
  },
};
export default scan;

async function geoidFile(task: Task<TerrainOptions>): Promise<InputFile | undefined> {
  const files = await task.inputs("geoid");
  if (files.length > 1) throw new InputError("--geoid", `names ${files.length} files. Give one GeoTIFF.`);
  return files[0];
}

function withData(scanned: readonly Scanned[], task: Task<TerrainOptions>): Raster[] {
  const empty = scanned.filter(({ hasData }) => !hasData);
  if (empty.length === scanned.length) {
    const others = empty.length > 1 ? ", and nor has any other input" : "";
    throw new InputError(empty[0].file.name, `it has no valid pixel${others}. Check --nodata and --band.`);
  }
  for (const { file } of empty) task.warn(`${file.name}: it has no valid pixel, and adds nothing to the terrain.`);
  return scanned.filter(({ hasData }) => hasData).map(({ raster }) => raster);
}

async function saveLayout(layout: Layout, scanned: readonly Scanned[], task: Task<TerrainOptions>): Promise<void> {
  const files = Object.fromEntries(scanned.map(({ file }) => [file.name, file]));
  const geoid = await geoidFile(task);
  await mapConcurrently(layout.partitions, CONCURRENCY, (blocks, index) => {
    const rasters = [...new Set(blocks.flatMap((block) => block.rasters))];
    const sources = rasters.map((raster) => ({ raster, file: files[raster.name] }));
    const partition: Partition = { blocks: blocks.map((block) => block.tile), sources, geoid };
    return task.scratch.save(keys.partition(index), partition);
  });
  await mapConcurrently(layout.parents, CONCURRENCY, (tiles, zoom) => task.scratch.save(keys.parents(zoom), tiles));
}
