/** Chooses the columns, and cuts the files into parts that know their first row. Only text has to be counted. */
import { ranges } from "../../../../lib/arrays.ts";
import { mapConcurrently } from "../../../../lib/concurrent.ts";
import type { ParquetGroup } from "../../../../lib/formats/parquet/read.ts";
import {
  chooseColumns,
  isSetAside,
  locateColumns,
  type Positions,
  type Wishes,
} from "../../../../lib/isomap/points/columns.ts";
import { listNames } from "../../../../lib/isomap/points/schema.ts";
import type { ColumnChoice } from "../../../../lib/isomap/points/types.ts";
import type { FanOut, InputFile, Task } from "../../../runtime/stage.ts";
import { joinScans, planScans, type ScanResult, scanText, type TextPart, type TextScan } from "../../../shared/text.ts";
import type { PointOptions } from "../../options.ts";
import { filesOf, noRows, type Opened, openPoints, rowsOf, textBytesOf, wishesFor } from "../files.ts";
import { loadIndex } from "../sets.ts";
import { rowsPerPart, textBytesPerPart } from "../sizes.ts";
import { keys, type Reading } from "../state.ts";

export type Located = Opened & { readonly positions: Positions };

/** Rows of an array, row groups of a Parquet file, or a span of text. */
export interface Part {
  readonly file: number;
  readonly from: number;
  readonly to: number;
  readonly text?: TextPart;
}

const FILES_AT_ONCE = 8;

const survey: FanOut<PointOptions, { reading: Reading }, TextScan, ScanResult, object> = {
  async plan({ reading }, task) {
    const { key, option } = reading;
    const files = await filesOf(task, option);
    const like = reading.like === undefined ? undefined : (await loadIndex(task.scratch, reading.like)).columns;
    const { first, start } = await firstWithRows(files, task, reading, like);
    const choice = chooseColumns(first.schema, wishesFor(task.options, option), like);
    if (!like) warnOfLabels(first, wishesFor(task.options, option), task);
    await task.scratch.save(keys.choice(key), choice);
    const cuts = await mapConcurrently(files.slice(start), FILES_AT_ONCE, async (file, index) => {
      const opened = index === 0 ? first : await openPoints(file, task, option, choice.named ? choice.features : []);
      if (rowsOf(opened) === 0) return { scans: [], parts: [] };
      const located: Located = { ...opened, positions: locateColumns(choice, first.schema, opened.schema) };
      await task.scratch.save(keys.source(key, index), located);
      return cut(opened, index, key, task);
    });
    await task.scratch.save(
      keys.binaryParts(key),
      cuts.flatMap(({ parts }) => parts),
    );
    return cuts.flatMap(({ scans }) => scans);
  },

  each: (scan, _state, task) => scanText(scan, task),

  async gather(results, { reading }, task) {
    const binary = await task.scratch.load(keys.binaryParts(reading.key));
    const texts = joinScans(results).map((text) => ({
      file: Number(text.id.split("/").pop()),
      from: text.firstRow,
      to: text.firstRow + text.rows,
      text,
    }));
    const parts = [...binary, ...texts].sort((a, b) => a.file - b.file || a.from - b.from);
    await task.scratch.save(keys.parts(reading.key), parts);
    return {};
  },
};
export default survey;

async function firstWithRows(
  files: readonly InputFile[],
  task: Task<PointOptions>,
  { option }: Reading,
  like: ColumnChoice | undefined,
): Promise<{ first: Opened; start: number }> {
  for (const [start, file] of files.entries()) {
    const first = await openPoints(file, task, option, like?.named ? like.features : []);
    if (rowsOf(first) > 0) return { first, start };
  }
  throw noRows(files);
}

/** Of the columns that became labels only by how their cells look. */
function warnOfLabels(first: Opened, wishes: Wishes, task: Task<PointOptions>): void {
  if (first.format !== "text" || wishes.columns) return;
  const warn = (columns: readonly number[], cause: string, advice: string): void => {
    const names = columns.map((column) => first.schema.names[column]).filter((name) => !isSetAside(name, wishes));
    if (names.length > 0)
      task.warn(`${first.file.name}: not taken as features, since ${cause}: ${listNames(names)}. ${advice}.`);
  };
  warn(first.blank, "their first rows are blank", "To use them, give --columns");
  warn(first.withUnits, "their numbers have units", "To use them, remove the units");
}

function cut(
  opened: Opened,
  file: number,
  key: string,
  task: Task<PointOptions>,
): { scans: TextScan[]; parts: Part[] } {
  const columns = opened.schema.names.length;
  if (opened.format === "text") {
    for (const warning of opened.warnings) task.warn(warning);
    const bytes = textBytesPerPart(textBytesOf(opened), opened.rowBytes, columns, task.options);
    return { scans: planScans(`${key}/${file}`, opened.file, opened.layout, bytes), parts: [] };
  }
  const size = rowsPerPart(rowsOf(opened), columns, task.options);
  const spans = opened.format === "npy" ? ranges(rowsOf(opened), size) : runsOfGroups(opened.groups, size);
  return { scans: [], parts: spans.map((span) => ({ file, ...span })) };
}

/** Runs of at most `size` rows, or of one group that has more. */
function runsOfGroups(groups: readonly ParquetGroup[], size: number): { from: number; to: number }[] {
  const runs: { from: number; to: number }[] = [];
  for (const [group, { firstRow, rows }] of groups.entries()) {
    if (rows === 0) continue;
    const last = runs.at(-1);
    if (last && firstRow + rows - groups[last.from].firstRow <= size) last.to = group + 1;
    else runs.push({ from: group, to: group + 1 });
  }
  return runs;
}
