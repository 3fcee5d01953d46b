/** One turn of the loop that finds the units of files without an index. A long file takes several turns. */
import type { Crs } from "../../../../lib/crs/crs.ts";
import type { ByteSlice, Walk } from "../../../../lib/polygonize/read/format.ts";
import type { FanOut, Task } from "../../../runtime/stage.ts";
import { cutTables } from "../../../shared/read-tables.ts";
import { packed } from "../../../shared/small-files.ts";
import { joinScans, type ScanResult, scanText, type TextPart } from "../../../shared/text.ts";
import type { PolygonizeOptions } from "../../options.ts";
import { binaryFormat, openEntry } from "../open.ts";
import { searchDocument } from "../search-document.ts";
import { type Entry, type Search, type Searching, type Unit, unitBytes, workKeys } from "../work.ts";

export interface Found {
  readonly entry: Entry;
  readonly units: readonly Unit[];
  readonly rest?: Search;
  readonly crs?: Crs;
  readonly scanned?: ScanResult;
}

const search: FanOut<PolygonizeOptions, Searching, Search, Found, Pick<Searching, "turn" | "needsSearch">> = {
  plan: async ({ turn }, task) => (await task.scratch.load(workKeys.work(turn))).searches,

  async each(item, _state, task) {
    const { entry } = item;
    if ("scan" in item) return { entry, units: [], scanned: await scanText(item.scan, task) };
    if ("document" in item) return searchDocument(entry, item.document, task);
    const bytes = unitBytes(entry.format, task.memoryBytes);
    const { slices, rest } = await walk(entry, item.cursor as ByteSlice, bytes, task);
    const units = slices.map((slice) => ({ entry, slice, bytes }));
    return { entry, units, rest: rest === undefined ? undefined : { entry, cursor: rest } };
  },

  async gather(results, { turn }, task) {
    const work = await task.scratch.load(workKeys.work(turn));
    const texts = await textUnits(results, task);
    const files = [...work.files];
    for (const { entry, crs } of results) if (crs) files[entry.index] = { ...files[entry.index], crs };
    const units = [...work.units, ...texts, ...results.flatMap((result) => result.units)];
    const searches = results.flatMap(({ rest }) => rest ?? []);
    await task.scratch.save(workKeys.work(turn + 1), { ...work, units, searches, files });
    task.release(workKeys.work(turn));
    return { turn: turn + 1, needsSearch: searches.length > 0 };
  },
};
export default packed(search, ({ entry }) => entry.file);

async function textUnits(results: readonly Found[], task: Task<PolygonizeOptions>): Promise<Unit[]> {
  const entries = new Map(
    results.flatMap(({ scanned, entry }) => (scanned ? [[scanned.scan.id, entry] as const] : [])),
  );
  const scansOf = (isTable: boolean): ScanResult[] =>
    results.flatMap(({ scanned, entry }) => (scanned && isTable === (entry.table !== undefined) ? scanned : []));
  const tables = [...entries].flatMap(([id, { file, table }]) => (table ? { id, file, table } : []));
  const cut = await cutTables(tables, scansOf(true), task);
  const texts = [...cut.flatMap(({ parts }) => parts as readonly TextPart[]), ...joinScans(scansOf(false))];
  const settled = new Map(cut.map(({ id, table }) => [id, table]));
  return texts.map((text) => {
    const entry = { ...(entries.get(text.id) as Entry), table: settled.get(text.id) };
    return { entry, text, bytes: text.end - text.start };
  });
}

async function walk(
  entry: Entry,
  rest: ByteSlice,
  bytes: number,
  task: Task<PolygonizeOptions>,
): Promise<Walk<unknown, unknown>> {
  const input = openEntry(entry, task);
  if (entry.format === "osm")
    return (await import("../../../../lib/polygonize/read/osm-blobs.ts")).walkBlobs(input.source, rest, bytes);
  return (await (await binaryFormat(entry.format)).walk?.(input, rest, bytes)) ?? { slices: [] };
}
