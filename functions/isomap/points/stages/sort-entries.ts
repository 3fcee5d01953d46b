/** Sends the entries of sparse inputs, in whatever order they are stored, to the pieces that hold their points. */
import { groupByKey, pickRows } from "../../../../lib/arrays.ts";
import { readMatrixMarket } from "../../../../lib/formats/matrix-market.ts";
import { groupStores } from "../../../../lib/formats/open-dataset.ts";
import type { SparseMatrix, Triplets } from "../../../../lib/formats/sparse.ts";
import type { PointArray } from "../../../../lib/isomap/points/array.ts";
import { packing } from "../../../../lib/packed.ts";
import type { FanOut, Task } from "../../../runtime/stage.ts";
import { type Receipt, sealShuffle, shuffleColumns } from "../../../shared/shuffle.ts";
import { readPart, type TextPart } from "../../../shared/text.ts";
import { openPointArray } from "../arrays.ts";
import { filesOf } from "../files.ts";
import type { PointOptions } from "../options.ts";
import { keys, type Reading } from "../state.ts";

/** Some entries of one input. Its pieces have `size` rows each, and are the shuffle's reducers from `first` on. */
export type EntryRun = { readonly input: number; readonly size: number; readonly first: number } & (
  | { readonly part: TextPart }
  | { readonly part?: undefined; readonly from: number; readonly to: number }
);

export const ENTRIES = packing({ rows: Uint32Array, columns: Uint32Array, values: Float64Array });

type State = { readonly reading: Reading; readonly pieceCount: number };

const sortEntries: FanOut<PointOptions, State, EntryRun & { readonly mapper: number }, Receipt, object> = {
  plan: async ({ reading }, { scratch }) =>
    (await scratch.load(keys.runs(reading.key))).map((run, mapper) => ({ ...run, mapper })),

  async each(run, { reading: { key, option } }, task) {
    const array = await openPointArray(groupStores(await filesOf(task, option))[run.input], task, option);
    const { rows, columns, values } = run.part
      ? await parseEntries(array, run.part, task)
      : await (array.sparse as SparseMatrix).read(run.from, run.to);
    const count = Math.ceil(array.rows / run.size);
    const { starts, order } = groupByKey(
      rows.map((row) => row / run.size),
      count,
    );
    const pieces = Array.from({ length: count }, (_, piece) => {
      const own = order.subarray(starts[piece], starts[piece + 1]);
      const entries = {
        rows: pickRows(rows, 1, own),
        columns: pickRows(columns, 1, own),
        values: pickRows(values, 1, own),
      };
      return [run.first + piece, entries] as const;
    });
    return shuffleColumns(task, keys.entries(key), run.mapper, ENTRIES, pieces);
  },

  async gather(receipts, { reading, pieceCount }, task) {
    await sealShuffle(task, keys.entries(reading.key), receipts, pieceCount);
    return {};
  },
};
export default sortEntries;

async function parseEntries(array: PointArray, part: TextPart, task: Task<unknown>): Promise<Triplets> {
  const market = array.market as NonNullable<PointArray["market"]>;
  const most = part.rows * (market.isSymmetric ? 2 : 1);
  const [rows, columns, values] = [new Uint32Array(most), new Uint32Array(most), new Float64Array(most)];
  let count = 0;
  readMatrixMarket(await readPart(part, task), market, part.firstRow, (row, column, value) => {
    rows[count] = market.isTransposed ? column : row;
    columns[count] = market.isTransposed ? row : column;
    values[count++] = value;
  });
  return { rows: rows.subarray(0, count), columns: columns.subarray(0, count), values: values.subarray(0, count) };
}
