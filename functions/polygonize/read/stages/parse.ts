/** Turns units into parts of binary lines. Those of OpenStreetMap go into the join of ways to nodes instead. */
import { asBuffer } from "../../../../lib/arrays.ts";
import { TextRows } from "../../../../lib/formats/table/text-rows.ts";
import { at, LineBuilder } from "../../../../lib/polygonize/read/builder.ts";
import { addGeoJson } from "../../../../lib/polygonize/read/geojson.ts";
import { featuresIn } from "../../../../lib/polygonize/read/json-scan.ts";
import type { FanOut, Task } from "../../../runtime/stage.ts";
import { type Receipt, sealShuffle } from "../../../shared/shuffle.ts";
import { packItems, readAhead } from "../../../shared/small-files.ts";
import { readPart } from "../../../shared/text.ts";
import type { PolygonizeOptions } from "../../options.ts";
import { concludeReading, NOTHING_READ, type Read } from "../conclude.ts";
import { binaryFormat, filterOf, openEntry } from "../open.ts";
import { type Tally, tallyUnit } from "../tally.ts";
import { type NumberedUnit, numberUnits, type Searching, type Unit, unitBytes, workKeys } from "../work.ts";

/** Small files share a task. */
type Batch = readonly NumberedUnit[];

interface Parsed {
  readonly tally: Tally;
  readonly receipt?: Receipt;
}

export interface Joining {
  readonly needsJoin: boolean;
  /** How many units OpenStreetMap files have. They are numbered first. */
  readonly mappers: number;
}

const parse: FanOut<PolygonizeOptions, Searching, Batch, Parsed[], Read & Joining> = {
  async plan({ turn }, task) {
    const numbered = numberUnits(await task.scratch.load(workKeys.work(turn)));
    return packItems(numbered, (unit) => unit.bytes / unitBytes(unit.entry.format, task.memoryBytes));
  },

  async each(batch, state, plainTask) {
    const files = batch.map(({ entry }) => entry.file);
    const task = await readAhead(plainTask, files);
    const results: Parsed[] = [];
    for (const unit of batch) {
      if (unit.entry.format === "osm")
        results.push(await (await import("../osm-send.ts")).sendElements(unit, state, task));
      else {
        const name = { file: unit.entry.index, name: String(unit.number) };
        const builder = new LineBuilder(filterOf(unit.entry, task.options), unit.entry.role);
        const tally = await tallyUnit(task, name, builder, async (drain) => ({
          rows: await readUnit(unit, builder, drain, task),
        }));
        results.push({ tally });
      }
    }
    return results;
  },

  async gather(results, { turn, buckets }, task) {
    const tallies = results.flat().map(({ tally }) => tally);
    const receipts = results.flat().flatMap(({ receipt }) => receipt ?? []);
    if (receipts.length === 0) {
      const linework = await concludeReading(tallies, await task.scratch.load(workKeys.work(turn)), task);
      return { ...linework, needsJoin: false, mappers: 0 };
    }
    await task.scratch.save(workKeys.tallies("parse"), tallies);
    await sealShuffle(task, workKeys.nodes, receipts, buckets);
    return {
      ...NOTHING_READ,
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
      row = addGeoJson(text, row, builder);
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
  if (entry.table && entry.columns) {
    const { addRows } = await import("../../../../lib/polygonize/read/csv.ts");
    return addRows(new TextRows(entry.table, records), entry.columns, builder);
  }
  while (records.next()) addJson(records.text(0), records.line);
  return row;
}
