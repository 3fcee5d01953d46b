import { InputError } from "../../errors.ts";
import { type ParquetFile, toNumbers, toTexts } from "../../formats/parquet/read.ts";
import { quote } from "../../formats/text/cells.ts";
import { EdgeBuffer } from "./edge-buffer.ts";
import type { EdgeColumns, NamedEdges } from "./edge-list.ts";
import { IdTable, idOf } from "./ids.ts";
import { isWeight, WEIGHT_RANGES, type WeightRule, weightProblem } from "./weights.ts";

/** The edges of one row group. */
export async function readParquetList(
  name: string,
  file: ParquetFile,
  group: number,
  columns: EdgeColumns,
  rule: WeightRule,
): Promise<NamedEdges> {
  const names = [columns.source, columns.target, columns.weight].flatMap((field) =>
    field === undefined ? [] : columns.names[field],
  );
  const pieces = await file.read(group, names);
  const refuse = (row: number, column: number, problem: string): InputError =>
    new InputError(name, `row ${file.groups[group].firstRow + row + 1}, column ${quote(names[column])}: ${problem}`);
  const [table, buffer] = [new IdTable(), new EdgeBuffer()];
  const [sources, targets] = [0, 1].map((column) =>
    Uint32Array.from(toTexts(pieces[column]), (text, row) => {
      if (text === null || text === "") throw refuse(row, column, "the vertex is missing. Name it, or remove the row.");
      return table.numberOf(idOf(text));
    }),
  );
  const weights = pieces.length > 2 ? toNumbers(pieces[2]) : undefined;
  for (let row = 0; row < sources.length; row++) {
    const weight = weights ? weights[row] : 1;
    if (!isWeight(weight, WEIGHT_RANGES[rule.precision]) && weight !== Infinity)
      throw refuse(row, 2, weightProblem(weight));
    buffer.add(sources[row], targets[row], weight);
  }
  return { edges: buffer.edges(), ids: table.ids };
}
