/** Turns units into parts of binary lines. Those of OpenStreetMap go into the join of ways to nodes instead. */
import { asBuffer } from "../../../../lib/arrays.ts";
import { TextRows } from "../../../../lib/formats/table/text-rows.ts";
import { at, type LineBuilder } from "../../../../lib/polygonize/read/builder.ts";
import { addGeoJson } from "../../../../lib/polygonize/read/geojson.ts";
import { featuresIn } from "../../../../lib/polygonize/read/json-scan.ts";
import type { FanOut, Task } from "../../../runtime/stage.ts";
import { type Receipt, sealShuffle } from "../../../shared/shuffle.ts";
import { packItems, readAhead } from "../../../shared/small-files.ts";
import { readPart } from "../../../shared/text.ts";
import type { PolygonizeOptions } from "../../options.ts";
import { binaryFormat, openEntry } from "../open.ts";
import type { Linework } from "../state.ts";
import { concludeReading, type Tally, tallyUnit } from "../tally.ts";
import { type Searching, type Unit, unitBytes, workKeys } from "../work.ts";

/** Small files share a task. */
type Batch = readonly (Unit & { readonly number: number })[];

export interface Joining {
  readonly needsJoin: boolean;
  /** How many units OpenStreetMap files have. They are numbered first. */
  readonly mappers: number;
}

const parse: FanOut<PolygonizeOptions, Searching, Batch, (Tally | Receipt)[], Linework & Joining> = {
  async plan({ turn }, task) {
    const { units } = await task.scratch.load(workKeys.work(turn));
    const isOsm = (unit: Unit): number => Number(unit.entry.format === "osm");
    const numbered = units
      .toSorted((a, b) => isOsm(b) - isOsm(a) || a.entry.index - b.entry.index)
      .map((unit, number) => ({ ...unit, number }));
    return packItems(numbered, (unit) => unit.bytes / unitBytes(unit.entry.format, task.memoryBytes));
  },

  async each(batch, { buckets }, plainTask) {
    const files = batch.map(({ entry }) => entry.file);
    const task = await readAhead(plainTask, files);
    const results: (Tally | Receipt)[] = [];
    for (const unit of batch) {
      if (unit.entry.format === "osm")
        results.push(await (await import("../osm-send.ts")).sendElements(unit, buckets, task));
      else {
        const name = { file: unit.entry.index, name: String(unit.number) };
        results.push(
          await tallyUnit(task, name, async (builder, drain) => ({ rows: await readUnit(unit, builder, drain, task) })),
        );
      }
    }
    return results;
  },

  async gather(results, { turn, buckets }, task) {
    const tallies = results.flat().filter((result) => "parts" in result);
    const receipts = results.flat().filter((result) => "mapper" in result);
    if (receipts.length === 0) {
      const linework = await concludeReading(tallies, await task.scratch.load(workKeys.work(turn)), task);
      return { ...linework, needsJoin: false, mappers: 0 };
    }
    await task.scratch.save(workKeys.tallies, tallies);
    await sealShuffle(task, workKeys.nodes, receipts, buckets);
    return {
      segments: 0,
      skippedFeatures: 0,
      bounds: null,
      needsJoin: true,
      mappers: receipts.length,
    };
  },
};
export default parse;

async function readUnit(
  unit: Unit,
  builder: LineBuilder,
  drain: () => Promise<void>,
  task: Task<PolygonizeOptions>,
): Promise<number> {
  const { entry } = unit;
  const input = openEntry(entry, task);
  if ("slice" in unit)
    return (await binaryFormat(entry.format)).read({ ...input, budget: task }, unit.slice, builder, drain);
  let row = 0;
  const addJson = (text: string, line: number): void => {
    try {
      row = addGeoJson(text, row, input.filter, builder);
    } catch (error) {
      throw at(entry.file.name, `the feature on line ${line}`, error);
    }
  };
  if ("features" in unit) {
    const { key, start, end, line: firstLine } = unit.features;
    const bytes = asBuffer(await (key ? task.scratch.read(key) : input.source.read(start, end)));
    for (const { text, line } of featuresIn(entry.file.name, bytes, firstLine)) addJson(text, line);
    return row;
  }
  const records = await readPart(unit.text, task);
  if (entry.table) {
    const { addRows } = await import("../../../../lib/polygonize/read/csv.ts");
    return addRows(new TextRows(entry.table, records), input.filter, builder);
  }
  while (records.next()) addJson(records.text(0), records.line);
  return row;
}
