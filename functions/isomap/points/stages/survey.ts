/** Chooses the columns, and cuts the inputs into the blocks of the set. Only text has to be counted. */

import { ranges } from "../../../../lib/arrays.ts";
import { FILES_AT_ONCE, packSmall } from "../../../../lib/batches.ts";
import { mapConcurrently } from "../../../../lib/concurrent.ts";
import { InputError } from "../../../../lib/errors.ts";
import { checkEntries } from "../../../../lib/formats/matrix-market.ts";
import { type IndexRange, joinRanges, NO_INDICES, withIndices } from "../../../../lib/formats/table/libsvm.ts";
import type { Table } from "../../../../lib/formats/table/table.ts";
import { chooseColumns, describeChoice, locateColumns, type Positions } from "../../../../lib/isomap/points/columns.ts";
import { tableSchema } from "../../../../lib/isomap/points/schema.ts";
import type { ColumnChoice } from "../../../../lib/isomap/points/types.ts";
import { formatCount } from "../../../../lib/units.ts";
import type { FanOut, Task } from "../../../runtime/stage.ts";
import {
  type CutTable,
  cutTables,
  planTables,
  scanTables,
  type TableFile,
  type TablePart,
} from "../../../shared/read-tables.ts";
import type { ScanResult, TextPart, TextScan } from "../../../shared/text.ts";
import { joinScans, planScans } from "../../../shared/text.ts";
import {
  holdsDistances,
  type Opened,
  openPoints,
  requireFewRows,
  type Sparse,
  schemaOfOpened,
  wishesFor,
} from "../files.ts";
import type { PointOptions } from "../options.ts";
import { loadIndex } from "../sets.ts";
import { RUN_ENTRIES, rowsPerPart, smallPiecesRows, TEXT_PART_BYTES, textBytesPerPart } from "../sizes.ts";
import { keys, type Reading, type Surveyed } from "../state.ts";
import type { EntryRun } from "./sort-entries.ts";

/** Rows of one input, and where the chosen columns are in it. A block is one piece, or those of many small files. */
export type Piece = { readonly rows: number; readonly positions: Positions } & (
  | { readonly table: Table; readonly part: TablePart }
  | {
      readonly table?: undefined;
      readonly input: number;
      readonly from: number;
      readonly to: number;
      readonly reducer?: number;
    }
);

const survey: FanOut<PointOptions, { reading: Reading }, TextScan[], ScanResult[], Surveyed> = {
  async plan({ reading }, task) {
    const { key, option } = reading;
    const like = await likeOf(reading, task);
    const opened = await openPoints(task, reading, like);
    // A wrong name is refused before any text is counted, if the first rows show all columns.
    if (opened.length === 1 && !opened[0].table?.layout?.questions?.fields.length) {
      chooseColumns(schemaOfOpened(opened[0]), wishesFor(task.options, option), like);
    }
    await task.scratch.save(keys.opened(key), opened);
    const tables = planTables(tablesAmong(opened, key), ({ bytes, rows, columns }) =>
      textBytesPerPart(bytes, bytes / rows, columns.length, task.options),
    );
    const markets = opened.flatMap((one) => {
      const market = one.table ? undefined : one.sparse?.market;
      return market ? planScans(idOf(key, one), market.file, market.layout, TEXT_PART_BYTES) : [];
    });
    return [...tables, ...markets.map((scan) => [scan])];
  },

  each: (scans, _state, task) => scanTables(scans, task),

  async gather(results, { reading }, task) {
    const { key, option } = reading;
    const { options, scratch } = task;
    const opened = await scratch.load(keys.opened(key));
    const like = await likeOf(reading, task);
    const scansOf = (one: Opened): ScanResult[] => results.flat().filter(({ scan }) => scan.id === idOf(key, one));
    const tables = await cutTables(tablesAmong(opened, key), results.flat(), task, ({ rows, columns }) =>
      rowsPerPart(rows, columns.length, options),
    );
    for (const { table } of tables) checkDeclaredRows(table);
    const cut = withCommonIndices(tables, like);
    const [lead] = opened;
    const first = schemaOfOpened(
      lead,
      cut.map(({ table }) => table),
    );
    const isMatrix = reading.matrix === "given" || holdsDistances(lead);
    const choice = chooseColumns(first, wishesFor(options, option), like);
    if (lead.table && !isMatrix && !like && !option && !options.columns) task.assume(describeChoice(choice));
    await scratch.save(keys.choice(key), choice);

    let next = 0;
    let pieceCount = 0;
    const runs: EntryRun[] = [];
    const pieces = opened.flatMap((one): Piece[] => {
      if (one.table) {
        const { table, parts } = cut[next++];
        const positions = parts.length > 0 && locateColumns(choice, first, tableSchema([table]));
        return positions ? parts.map((part) => ({ table, part, positions, rows: part.rows })) : [];
      }
      const positions = locateColumns(choice, first, one.schema);
      const size = rowsPerPart(one.rows, one.schema.names.length, options);
      // Parts keep to the array's chunks where they can, so that each is decoded once.
      const spans = ranges(one.rows, size - (size % one.chunkRows) || size);
      const { input, sparse } = one;
      if (sparse) runs.push(...runsOf(sparse, scansOf(one)).map((run) => ({ ...run, input, size, first: pieceCount })));
      return spans.map(({ from, to }) => ({
        input,
        positions,
        from,
        to,
        rows: to - from,
        reducer: sparse && pieceCount++,
      }));
    });
    if (pieceCount > 0) await scratch.save(keys.runs(key), runs);
    requireFewRows(first.file, pieces);
    const rows = pieces.reduce((sum, piece) => sum + piece.rows, 0);
    const blocks = packSmall(pieces, (piece) => piece.rows, smallPiecesRows(rows, first.names.length, options));
    await mapConcurrently(blocks, FILES_AT_ONCE, (block, number) => scratch.save(keys.pieces(key, number), block));
    return { blockCount: blocks.length, pieceCount, isSparse: pieceCount > 0, isMatrix, markers: [] };
  },
};
export default survey;

async function likeOf({ like }: Reading, task: Task<PointOptions>): Promise<ColumnChoice | undefined> {
  return like === undefined ? undefined : (await loadIndex(task.scratch, like)).columns;
}

function tablesAmong(opened: readonly Opened[], key: string): TableFile[] {
  return opened.flatMap((one) => (one.table ? { id: idOf(key, one), file: one.file, table: one.table } : []));
}

const idOf = (key: string, { input }: Opened): string => `${key}/${input}`;

function runsOf(
  { entries, market }: Sparse,
  scans: readonly ScanResult[],
): ({ part: TextPart } | { from: number; to: number })[] {
  if (!market) return ranges(entries, RUN_ENTRIES);
  const parts = joinScans(scans);
  checkEntries(
    market.file.name,
    { entries, sizeLine: market.sizeLine },
    parts.reduce((sum, { rows }) => sum + rows, 0),
  );
  return parts.map((part) => ({ part }));
}

function checkDeclaredRows({ name, rows, declaredRows = rows }: Table): void {
  if (declaredRows === rows) return;
  const counts = `line 1 declares ${formatCount(declaredRows)} vectors, but ${formatCount(rows)} follow`;
  throw new InputError(name, `${counts}. Fetch the file again if it was cut short, or else remove that line.`);
}

/** A LIBSVM file need not mention its last features, so each takes the width of all that it is compared with. */
function withCommonIndices(cut: readonly CutTable[], like: ColumnChoice | undefined): readonly CutTable[] {
  const sparse = cut.map(({ table }) => table).filter(({ format }) => format === "libsvm");
  if (sparse.length === 0) return cut;
  const rangeOf = (names: readonly string[]): IndexRange =>
    names.length > 0 && names.every((name) => /^\d+$/.test(name))
      ? [Number(names[0]), Number(names.at(-1))]
      : NO_INDICES;
  const own = sparse.map(({ columns }) => rangeOf(columns.slice(1).map(({ name }) => name))).reduce(joinRanges);
  const known = like?.named ? rangeOf(like.features) : ([own[0], own[0] + (like?.features.length ?? 0) - 1] as const);
  if (like && known !== NO_INDICES && (own[0] < known[0] || own[1] > known[1])) {
    const ranges = `has the indices ${own.join(" to ")}, but the points that it is compared with have ${known.join(" to ")}`;
    throw new InputError(sparse[0].name, `${ranges}. Remove the others.`);
  }
  return cut.map((one) =>
    one.table.format === "libsvm" ? { ...one, table: withIndices(one.table, joinRanges(own, known)) } : one,
  );
}
