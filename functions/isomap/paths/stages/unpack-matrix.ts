/** Turns a dense matrix that is stored as a table or as text into plain values, which can be read by range. */
import { bytesOf } from "../../../../lib/arrays.ts";
import { InputError } from "../../../../lib/errors.ts";
import { readMatrixMarket } from "../../../../lib/formats/matrix-market.ts";
import type { Rows } from "../../../../lib/formats/table/table.ts";
import { quote } from "../../../../lib/formats/text/cells.ts";
import { type Id, idOf } from "../../../../lib/isomap/graph/ids.ts";
import { isSameName } from "../../../../lib/isomap/graph/square-table.ts";
import { isWeight, WEIGHT_RANGES, type WeightRule, weightProblem } from "../../../../lib/isomap/graph/weights.ts";
import type { FanOut } from "../../../runtime/stage.ts";
import { readRows } from "../../../shared/read-tables.ts";
import { readPart } from "../../../shared/text.ts";
import { keys, type Scanned, type SquareTable } from "../graph/state.ts";
import type { ApspOptions } from "../options.ts";

const unpackMatrix: FanOut<ApspOptions, Scanned, number, Id[], object> = {
  plan: async (_state, { scratch }) => [...(await scratch.load(keys.matrixPieces)).keys()],

  async each(index, _state, task) {
    const piece = (await task.scratch.load(keys.matrixPieces))[index];
    const values = new Float64Array(piece.count);
    let names: Id[] = [];
    if ("part" in piece) {
      const { table } = piece.format;
      const rows = await readRows(table, piece.part, [...table.columns.keys()], task);
      names = readTable(rows, piece.format, piece.part.firstRow, values, task.options);
    } else {
      const records = await readPart(piece.text, task);
      let at = 0;
      readMatrixMarket(records, piece.format, piece.first, (row, column, value) => {
        if (isFaulty(value, task.options)) throw records.error(weightProblem(value));
        if (row >= column || !piece.format.isSymmetric) values[at++] = value;
      });
    }
    await task.scratch.write(`${keys.unpacked}/${index}`, bytesOf(values));
    return names;
  },

  async gather(results, _state, { scratch }) {
    const names = results.flat();
    const seen = new Set<Id>();
    const repeated = names.find((name) => seen.size === seen.add(name).size);
    if (repeated !== undefined) {
      const [{ file }] = await scratch.load(keys.files);
      throw new InputError(file.name, `has two rows named ${quote(String(repeated))}. Give each vertex its own name.`);
    }
    if (names.length > 0) await scratch.save(keys.ids, names);
    return {};
  },
};
export default unpackMatrix;

function isFaulty(value: number, { unweighted, precision }: WeightRule): boolean {
  return !unweighted && Number.isFinite(value) && !isWeight(value, WEIGHT_RANGES[precision]);
}

/** Fills `values`, and returns the rows' names if the table has any. */
function readTable(
  rows: Rows,
  { table, labels }: SquareTable,
  firstRow: number,
  values: Float64Array,
  rule: WeightRule,
): Id[] {
  const fields = [...table.columns.keys()].filter((field) => field !== labels);
  const names: Id[] = [];
  for (let row = firstRow, at = 0; rows.next(); row++) {
    const across = table.columns[fields[row]].name;
    const down = labels === undefined ? across : (rows.text(labels) ?? "");
    if (!isSameName(across, down)) {
      throw rows.error(`the row is named ${quote(down)}, and its column ${quote(across)}. Put both in one order.`);
    }
    if (table.isNamed) names.push(idOf(down.trim()));
    for (const field of fields) {
      const value = rows.number(field);
      if (isFaulty(value, rule)) throw rows.error(weightProblem(value), field);
      values[at++] = value;
    }
  }
  return names;
}
