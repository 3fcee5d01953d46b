/** Checks every file before any tile is written, and cuts the tile tree into partitions. */

import { uniteBounds } from "../../../lib/bounds.ts";
import { mapConcurrently } from "../../../lib/concurrent.ts";
import { InputError } from "../../../lib/errors.ts";
import { kindOf, withHeader } from "../../../lib/terrain/read/grid.ts";
import { shortHash } from "../../../lib/terrain/signature.ts";
import { describeHeights, requireUnit } from "../../../lib/terrain/surface/describe.ts";
import { checkGeoid } from "../../../lib/terrain/surface/geoid.ts";
import { openHeights } from "../../../lib/terrain/surface/heights.ts";
import { findValidPixels } from "../../../lib/terrain/surface/mask.ts";
import { loadProjections } from "../../../lib/terrain/surface/projection.ts";
import type { GeoidName, Raster, Stacking } from "../../../lib/terrain/surface/types.ts";
import { formatCount } from "../../../lib/units.ts";
import { slot } from "../../runtime/slots.ts";
import type { FanOut, Task } from "../../runtime/stage.ts";
import { packItems, readAhead } from "../../shared/small-files.ts";
import { type Delivery, type Entry, findByproducts, findDelivery, openText } from "../delivery.ts";
import { layOut } from "../layout.ts";
import { isMesh, type TerrainOptions } from "../options.ts";
import { CONCURRENCY, scanShare, WORKING_BYTES } from "../sizes.ts";
import { openRaster, saveValues } from "../sources.ts";
import { type Findings, type Geoids, keys, type Located, noteKeys, type Survey } from "../state.ts";
import { saveWork } from "../work.ts";

type TerrainTask = Task<TerrainOptions>;

interface Scanned {
  readonly entry: number;
  readonly identity: string;
  /** Absent for a picture. */
  readonly raster?: Raster;
  readonly hasData: boolean;
}

type Found = Raster & Stacking & Located & { readonly identity: string; readonly hasData: boolean };

/** `known` are the files that an update has found unchanged. */
const PLANNED = slot<{ readonly delivery: Delivery; readonly known: readonly Scanned[] }>("planned");

const scan: FanOut<TerrainOptions, object, readonly Entry[], readonly Scanned[], Survey> = {
  async plan(_state, task) {
    const delivery = await findDelivery(task);
    for (const file of delivery.geoidFiles) await checkGeoid(task.open(file));
    const earlier = await task.notes.find(noteKeys.findings);
    const recalled = await mapConcurrently(
      delivery.entries,
      CONCURRENCY,
      async (entry) => earlier && recall(entry, earlier, task),
    );
    await task.scratch.save(PLANNED, { delivery, known: recalled.filter((known) => known !== undefined) });
    return packItems(
      delivery.entries.filter(({ index }) => !recalled[index]),
      ({ file }) => scanShare(file.size),
    );
  },

  async each(entries, _state, task) {
    const prepared = await readAhead(
      task,
      entries.map(({ file }) => file),
    );
    // One at a time, since a file that is a single strip is decoded whole.
    return mapConcurrently(entries, 1, (entry) => scanEntry(entry, prepared));
  },

  async gather(results, _state, task) {
    const { options } = task;
    const { delivery, known } = await task.scratch.load(PLANNED);
    const scanned = [...known, ...results.flat()].sort((a, b) => a.entry - b.entry);
    const { geoids, nameOf } = await nameGeoids(delivery, task);
    const found = scanned.flatMap(({ raster, ...facts }): Found[] => {
      const { file, layer, sortKey, blendMetres, geoid } = delivery.entries[facts.entry];
      if (!raster) task.skip(file, "a colour picture");
      const shift = raster && shiftOf(raster, geoid, delivery.geoid, nameOf, options);
      return raster ? [{ ...raster, ...facts, file, layer, sortKey, blendMetres, shift }] : [];
    });
    const models = withoutByproducts(found, delivery, task);
    const rasters = withData(models, task);
    for (const raster of rasters) requireUnit(raster);
    sayGuesses(rasters, delivery, task);
    await loadProjections(rasters);
    const layout = layOut(rasters, options);
    const basis = { seed: geoids.base ?? "", errors: layout.errors };
    await task.scratch.save(keys.geoids, geoids);
    await task.scratch.save(keys.findings, findingsOf(scanned, delivery));
    await mapConcurrently(layout.overlaps, CONCURRENCY, (overlap, index) =>
      task.scratch.save(keys.overlap(index), overlap),
    );
    task.release(PLANNED);
    return {
      ...basis,
      ...(await saveWork(layout, basis, geoids, task)),
      files: new Set(models.map(({ file }) => file.id)).size,
      pixels: models.reduce((sum, { width, height }) => sum + width * height, 0),
      bounds: rasters.flatMap((raster) => raster.boxes).reduce(uniteBounds),
      bottomZoom: layout.bottomZoom,
      partitionSize: layout.partitionSize,
      overlaps: layout.overlaps.length,
      hasOverlaps: layout.overlaps.length > 0,
      isArchive: options.archive,
    };
  },
};
export default scan;

async function scanEntry({ index: entry, file, reading: planned }: Entry, task: TerrainTask): Promise<Scanned> {
  const identity = await task.identify(file);
  const stored = await withHeader(task.open(file));
  const kind = await kindOf(stored);
  if (kind === "picture" && !file.isNamed) return { entry, identity, hasData: false };
  const text = kind === "text" ? await openText(stored) : undefined;
  const reading = { ...planned, text: text?.grid };
  const source = text ? openRaster({ file, entry, reading }, task, await saveValues(text, entry, task)) : stored;
  const heights = await openHeights(source, reading, task);
  const raster = await describeHeights(file.name, heights, reading);
  const advice = "Rewrite it in tiles: gdal_translate -co TILED=YES -co COMPRESS=DEFLATE in.tif out.tif";
  task.requireMemory(WORKING_BYTES + 3 * raster.blockBytes, `reading one block of ${raster.name}`, advice);
  const { hasData, mask } = await findValidPixels(heights);
  return { entry, identity, raster: { ...raster, mask }, hasData };
}

async function recall(
  { index, file, reading }: Entry,
  earlier: Findings,
  task: TerrainTask,
): Promise<Scanned | undefined> {
  const identity = await task.identify(file);
  const known = earlier.get(shortHash([identity, reading]));
  return known && { entry: index, identity, raster: { ...known.raster, name: file.name }, hasData: known.hasData };
}

/** Text is left out, since each run needs its values in scratch. */
function findingsOf(scanned: readonly Scanned[], { entries }: Delivery): Findings {
  return new Map(
    scanned.flatMap(({ entry, identity, raster, hasData }) => {
      if (!raster || raster.reading.text) return [];
      const { name: _, ...nameless } = raster;
      return [[shortHash([identity, entries[entry].reading]), { raster: nameless, hasData }] as const];
    }),
  );
}

/** A geoid's file goes by its identity, so that a change to it changes the signatures of the tiles. */
async function nameGeoids(
  { geoid, geoidFiles }: Delivery,
  task: TerrainTask,
): Promise<{ geoids: Geoids; nameOf(stated: string): GeoidName | undefined }> {
  const identities = await mapConcurrently(geoidFiles, CONCURRENCY, (file) => task.identify(file));
  const nameOf = (stated: string): GeoidName | undefined =>
    stated === "none" ? undefined : (identities[geoidFiles.findIndex(({ id }) => id === stated)] ?? stated);
  const files = Object.fromEntries(geoidFiles.map((file, i) => [identities[i], file]));
  return { geoids: { base: isMesh(task.options) ? nameOf(geoid) : undefined, files }, nameOf };
}

/** Meshes get the flag's geoid added to everything in the end. PNG tiles stay above sea level. */
function shiftOf(
  { meaning }: Raster,
  layerGeoid: string | undefined,
  runGeoid: string,
  nameOf: (stated: string) => GeoidName | undefined,
  options: TerrainOptions,
): Stacking["shift"] {
  const own = nameOf(layerGeoid ?? runGeoid);
  const base = nameOf(runGeoid);
  const isEllipsoidal = meaning.datum === "ellipsoid" || own === undefined;
  if (!isEllipsoidal) return isMesh(options) && own !== base ? { add: own, subtract: base } : undefined;
  const subtract = isMesh(options) ? base : (own ?? base);
  return subtract ? { subtract } : undefined;
}

function withoutByproducts(found: readonly Found[], { entries }: Delivery, task: TerrainTask): Found[] {
  if (found.length === 0) {
    throw new InputError(
      entries[0].file.name,
      "this is a colour picture, and no input is an elevation model. Check the path.",
    );
  }
  const byproducts = findByproducts(found);
  for (const [{ file }, model] of byproducts) task.skip(file, `an 8-bit mask, count or shading of ${model.name}`);
  return found.filter((raster) => !byproducts.has(raster));
}

function withData(models: readonly Found[], task: TerrainTask): Found[] {
  const empty = models.filter(({ hasData }) => !hasData);
  if (empty.length === models.length) {
    const others = empty.length > 1 ? ", and nor has any other input" : "";
    throw new InputError(empty[0].name, `it has no valid pixel${others}. Check --nodata and --band.`);
  }
  for (const { name } of empty) task.warn(`${name}: it has no valid pixel, and adds nothing to the terrain.`);
  return models.filter(({ hasData }) => hasData);
}

function sayGuesses(rasters: readonly Found[], { entries, geoid }: Delivery, task: TerrainTask): void {
  for (const { name, warnings } of rasters) for (const warning of warnings) task.warn(`${name}: ${warning}`);
  const subject = ([first, ...rest]: readonly Found[]): string =>
    rest.length === 0 ? `${first.name} states` : `${first.name} and ${formatCount(rest.length)} more state`;
  const noUnit = rasters.filter(({ meaning }) => !meaning.statesUnit);
  if (noUnit.length > 0) task.assume(`${subject(noUnit)} no unit of height, so it is metres. --z-unit changes that.`);
  const noDatum = rasters.filter(({ meaning, entry }) => meaning.datum === "unstated" && !entries[entry].geoid);
  if (noDatum.length === 0 || geoid === "none") return;
  const consequence = isMesh(task.options)
    ? "and the geoid was added. For heights above the ellipsoid, give --geoid none."
    : 'as the tiles have them. For heights above the ellipsoid, use a layer with "geoid": "none"; --geoid none converts nothing.';
  task.assume(`${subject(noDatum)} no vertical system, so the heights were taken as above sea level, ${consequence}`);
}
