/** Chooses the columns, and cuts the inputs into the blocks of the set. Only text has to be counted. */
import { ranges } from "../../../../lib/arrays.ts";
import { FILES_AT_ONCE, packSmall } from "../../../../lib/batches.ts";
import { mapConcurrently } from "../../../../lib/concurrent.ts";
import type { Table } from "../../../../lib/formats/table/table.ts";
import { chooseColumns, describeChoice, locateColumns, type Positions } from "../../../../lib/isomap/points/columns.ts";
import { tableSchema } from "../../../../lib/isomap/points/schema.ts";
import type { ColumnChoice } from "../../../../lib/isomap/points/types.ts";
import type { FanOut, Task } from "../../../runtime/stage.ts";
import { cutTables, planTables, scanTables, type TableFile, type TablePart } from "../../../shared/read-tables.ts";
import type { ScanResult, TextScan } from "../../../shared/text.ts";
import { type Opened, openPoints, requireFewRows, schemaOfOpened, wishesFor } from "../files.ts";
import type { PointOptions } from "../options.ts";
import { loadIndex } from "../sets.ts";
import { rowsPerPart, smallPiecesRows, textBytesPerPart } from "../sizes.ts";
import { keys, type Reading, type Surveyed } from "../state.ts";

/** Rows of one input, and where the chosen columns are in it. A block is one piece, or those of many small files. */
export type Piece = { readonly rows: number; readonly positions: Positions } & (
  | { readonly table: Table; readonly part: TablePart }
  | { readonly table?: undefined; readonly input: number; readonly from: number; readonly to: number }
);

const survey: FanOut<PointOptions, { reading: Reading }, TextScan[], ScanResult[], Surveyed> = {
  async plan({ reading }, task) {
    const { key, option } = reading;
    const like = await likeOf(reading, task);
    const opened = await openPoints(task, option, like);
    // A wrong name is refused before any text is counted, if the first rows show all columns.
    if (opened.length === 1 && !opened[0].table?.layout?.questions?.fields.length) {
      chooseColumns(schemaOfOpened(opened[0]), wishesFor(task.options, option), like);
    }
    await task.scratch.save(keys.opened(key), opened);
    return planTables(tablesAmong(opened, key), ({ bytes, rows, columns }) =>
      textBytesPerPart(bytes, bytes / rows, columns.length, task.options),
    );
  },

  each: (scans, _state, task) => scanTables(scans, task),

  async gather(results, { reading }, task) {
    const { key, option } = reading;
    const { options, scratch } = task;
    const opened = await scratch.load(keys.opened(key));
    const cut = await cutTables(tablesAmong(opened, key), results.flat(), task, ({ rows, columns }) =>
      rowsPerPart(rows, columns.length, options),
    );
    const [lead] = opened;
    const first = lead.table ? tableSchema(cut.map(({ table }) => table)) : lead.schema;
    const like = await likeOf(reading, task);
    const choice = chooseColumns(first, wishesFor(options, option), like);
    if (lead.table && !like && !option && !options.columns) task.assume(describeChoice(choice));
    await scratch.save(keys.choice(key), choice);

    let next = 0;
    const pieces = opened.flatMap((one): Piece[] => {
      if (one.table) {
        const { table, parts } = cut[next++];
        const positions = parts.length > 0 && locateColumns(choice, first, tableSchema([table]));
        return positions ? parts.map((part) => ({ table, part, positions, rows: part.rows })) : [];
      }
      const positions = locateColumns(choice, first, one.schema);
      const size = rowsPerPart(one.rows, one.schema.names.length, options);
      // Parts keep to the array's chunks where they can, so that each is decoded once.
      return ranges(one.rows, size - (size % one.chunkRows) || size).map(({ from, to }) => ({
        input: one.input,
        positions,
        from,
        to,
        rows: to - from,
      }));
    });
    requireFewRows(first.file, pieces);
    const rows = pieces.reduce((sum, piece) => sum + piece.rows, 0);
    const blocks = packSmall(pieces, (piece) => piece.rows, smallPiecesRows(rows, first.names.length, options));
    await mapConcurrently(blocks, FILES_AT_ONCE, (block, number) => scratch.save(keys.pieces(key, number), block));
    return { blockCount: blocks.length };
  },
};
export default survey;

async function likeOf({ like }: Reading, task: Task<PointOptions>): Promise<ColumnChoice | undefined> {
  return like === undefined ? undefined : (await loadIndex(task.scratch, like)).columns;
}

function tablesAmong(opened: readonly Opened[], key: string): TableFile[] {
  return opened.flatMap((one) => (one.table ? { id: `${key}/${one.input}`, file: one.file, table: one.table } : []));
}
