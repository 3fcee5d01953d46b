/** Reads every file's header, and refuses what cannot be read before any work is done. */

import { mapConcurrently } from "../../../../lib/concurrent.ts";
import { type Crs, crsOf, readSmallText } from "../../../../lib/crs/crs.ts";
import { commonCrs, horizontalOf, labelOf } from "../../../../lib/crs/system.ts";
import { InputError } from "../../../../lib/errors.ts";
import { DOCUMENT_START } from "../../../../lib/polygonize/read/json-scan.ts";
import { flagOf } from "../../../runtime/options.ts";
import type { Step, Task } from "../../../runtime/stage.ts";
import { planScans } from "../../../shared/text.ts";
import { type PolygonizeOptions, STATED_CRS } from "../../options.ts";
import { type Inspection, inspectEntry, listEntries, openEntry, takesBlocks } from "../open.ts";
import { type Entry, REPROJECT, type Search, type Searching, type Unit, unitBytes, workKeys } from "../work.ts";

const FILES_AT_ONCE = 16;

const inspect: Step<PolygonizeOptions, object, Searching> = {
  async run(_state, task) {
    const entries = await listEntries(task);
    const fallback = await givenCrs("crs", task);
    const target = await givenCrs("toCrs", task);
    const found = await mapConcurrently(entries, FILES_AT_ONCE, (entry) => inspectEntry(entry, task));
    const files = entries.map((entry, i) => {
      const { crs, attributes, kinds, isSpherical } = found[i];
      const isOneOfSeveral = [entries[i - 1], entries[i + 1]].some((other) => other?.file === entry.file);
      const name = isOneOfSeveral ? `${entry.file.name} (${entry.layer})` : entry.file.name;
      return { ...entry, name, crs, attributes, kinds, isSpherical };
    });
    if (!target) await commonCrs(files, REPROJECT);
    for (const file of files) {
      if (!file.crs && openEntry(file, task).companion(".prj"))
        task.warn(`${file.name}: its .prj file is not WKT, so its coordinate system is unknown.`);
    }
    checkChoices(entries, task);
    const units = entries.flatMap((entry, i): Unit[] => {
      const { slices = [] } = found[i];
      return slices.map((slice) => ({ entry, slice, bytes: entry.file.size / slices.length }));
    });
    const searches = entries.flatMap((entry, i) =>
      searchesOf(entry, found[i], unitBytes(entry.format, task.memoryBytes)),
    );
    await task.scratch.save(workKeys.work(0), { units, searches, files, fallback, target });
    const osmBytes = entries.reduce((sum, { file, format }) => sum + (format === "osm" ? file.size : 0), 0);
    return {
      turn: 0,
      needsSearch: searches.length > 0,
      hasRelations: entries.some(
        (entry) => entry.format === "osm" && (!takesBlocks(entry, task.options) || Boolean(task.options.also?.length)),
      ),
      buckets: Math.ceil(osmBytes / unitBytes("osm", task.memoryBytes)),
    };
  },
};
export default inspect;

function checkChoices(entries: readonly Entry[], task: Task<PolygonizeOptions>): void {
  const { options } = task;
  const isBlocks = entries.some((entry) => takesBlocks(entry, options));
  if (options.also?.length && !options.keep?.length && !isBlocks)
    throw new InputError("--also", "has an effect only with --keep or --preset. Add one, or leave it out.");
  for (const { layer, role } of options.layer === undefined ? entries : []) {
    if (layer && role === "lines")
      task.assume(`The lines are those of ${layer}, a GeoPackage's only layer of features. --layer names one.`);
  }
  if (isBlocks && !options.preset) {
    task.assume(
      "The lines of OpenStreetMap are those of --preset blocks: streets, railways, rivers and the coast. --keep chooses others, and --also adds some.",
    );
  }
}

function searchesOf(entry: Entry, { layout, rest, table, columns }: Inspection, bytes: number): Search[] {
  if (!layout) return rest === undefined ? [] : [{ entry, cursor: rest }];
  if (entry.format === "geoJson") return [{ entry, document: { offset: layout.start, place: DOCUMENT_START } }];
  const scans = planScans(`lines-${entry.index}`, entry.file, layout, bytes);
  return scans.map((scan) => ({ entry: { ...entry, table, columns }, scan }));
}

async function givenCrs(option: "crs" | "toCrs", task: Task<PolygonizeOptions>): Promise<Crs | undefined> {
  const value = task.options[option];
  if (value === undefined) return undefined;
  const [file] = STATED_CRS.test(value) ? [] : await task.inputs(option);
  const text = file ? await readSmallText(task.open(file)) : value;
  const crs = crsOf(/^\s*\d+\s*$/.test(text) ? `EPSG:${text.trim()}` : text);
  const place = file?.name ?? flagOf(option);
  if (!crs)
    throw new InputError(place, "is neither a code, WKT, PROJJSON nor a PROJ string. Give one, such as EPSG:27700.");
  // A site's own system has no place on the globe, and yet the tables can carry it.
  const isLocal = option === "crs" && !/^[\w:+]+$/.test(crs);
  if (isLocal || (await horizontalOf(crs))) return crs;
  throw new InputError(place, `PROJ knows no system of x and y by ${await labelOf(crs)}. Check the code.`);
}
