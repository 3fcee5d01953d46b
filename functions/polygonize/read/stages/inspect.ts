/** Reads every file's header, and refuses what cannot be read before any work is done. */

import { mapConcurrently } from "../../../../lib/concurrent.ts";
import { type Crs, crsOf, readSmallText } from "../../../../lib/crs/crs.ts";
import { commonCrs } from "../../../../lib/crs/system.ts";
import { InputError } from "../../../../lib/errors.ts";
import { columnsOf } from "../../../../lib/polygonize/read/filter.ts";
import { DOCUMENT_START } from "../../../../lib/polygonize/read/json-scan.ts";
import type { Step, Task } from "../../../runtime/stage.ts";
import { planScans } from "../../../shared/text.ts";
import type { PolygonizeOptions } from "../../options.ts";
import { type Inspection, inspectEntry, listEntries, openEntry } from "../open.ts";
import { type Entry, REPROJECT, type Search, type Searching, type Unit, unitBytes, workKeys } from "../work.ts";

const FILES_AT_ONCE = 16;

const inspect: Step<PolygonizeOptions, object, Searching> = {
  async run(_state, task) {
    const entries = await listEntries(task);
    const fallback = await givenCrs(task);
    const found = await mapConcurrently(entries, FILES_AT_ONCE, (entry) => inspectEntry(entry, task));
    const files = entries.map(({ file, format }, i) => ({ name: file.name, format, crs: found[i].crs }));
    await commonCrs(files, REPROJECT);
    for (const [i, entry] of entries.entries()) warnOfFile(entry, found[i], task);
    if (task.options.layer !== undefined && !entries.some(({ format }) => format === "geoPackage")) {
      task.warn("--layer has no effect, since no input is a GeoPackage.");
    }
    recordGuesses(entries, found, task);
    const units = entries.flatMap((entry, i): Unit[] => {
      const { slices = [] } = found[i];
      return slices.map((slice) => ({ entry, slice, bytes: entry.file.size / slices.length }));
    });
    const searches = entries.flatMap((entry, i) =>
      searchesOf(entry, found[i], unitBytes(entry.format, task.memoryBytes)),
    );
    await task.scratch.save(workKeys.work(0), { units, searches, files, fallback });
    const osmBytes = entries.reduce((sum, { file, format }) => sum + (format === "osm" ? file.size : 0), 0);
    return {
      turn: 0,
      needsSearch: searches.length > 0,
      buckets: Math.ceil(osmBytes / unitBytes("osm", task.memoryBytes)),
    };
  },
};
export default inspect;

function recordGuesses(entries: readonly Entry[], found: readonly Inspection[], task: Task<PolygonizeOptions>): void {
  const { layer, keep } = task.options;
  for (const name of layer === undefined ? found.flatMap((inspection) => inspection.layer ?? []) : []) {
    task.assume(`The lines are those of ${name}, a GeoPackage's only layer of features. --layer names one.`);
  }
  if (!keep?.length && entries.some(({ format }) => format === "osm")) {
    task.assume("The lines of OpenStreetMap are its ways with the tag highway. --keep chooses others.");
  }
}

function searchesOf(entry: Entry, { layout, rest, table }: Inspection, bytes: number): Search[] {
  if (!layout) return rest === undefined ? [] : [{ entry, cursor: rest }];
  if (entry.format === "geoJson") return [{ entry, document: { offset: layout.start, place: DOCUMENT_START } }];
  const scans = planScans(`lines-${entry.index}`, entry.file, layout, bytes);
  return scans.map((scan) => ({ entry: { ...entry, table }, scan }));
}

async function givenCrs(task: Task<PolygonizeOptions>): Promise<Crs | undefined> {
  const [file] = await task.inputs("crs");
  const crs = file && crsOf(await readSmallText(task.open(file)));
  if (!file || crs) return crs;
  throw new InputError(
    file.name,
    "is neither a code, WKT, PROJJSON nor a PROJ string. Write one in it, such as EPSG:27700.",
  );
}

function warnOfFile(entry: Entry, { attributes, crs }: Inspection, task: Task<PolygonizeOptions>): void {
  const { filter, companion } = openEntry(entry, task);
  if (!crs && companion(".prj"))
    task.warn(`${entry.file.name}: its .prj file is not WKT, so its coordinate system is unknown.`);
  for (const [key, column] of attributes ? columnsOf(filter, attributes).entries() : []) {
    if (column < 0)
      task.warn(
        `${entry.file.name} has no attribute ${filter.keys[key]}, only ${attributes?.join(", ") || "geometry"}.`,
      );
  }
}
