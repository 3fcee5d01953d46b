/** GloVe's, word2vec's and fastText's text: a token and its numbers on each line, with no quotes and no comments. */
import { looksNumeric } from "../text/cells.ts";
import { estimateRows, type Head, layoutOf } from "../text/head.ts";
import { Records } from "../text/records.ts";
import type { Column, Table } from "./table.ts";

const DIALECT = { delimiter: " " };
const SAMPLED_ROWS = 100;
const FEWEST_WAVELENGTHS = 8;

/** Undefined unless the text looks like them. A file that `isDeclared` so by its ending is taken at its word. */
export function sniffWordVectors(head: Head, isDeclared: boolean): Table | undefined {
  const records = new Records(head.name, head.bytes, DIALECT, head.start);
  if (!records.next()) return undefined;
  const top = records.cells();
  const body = layoutOf(head, DIALECT, records.position, records.nextLine);
  const rows: string[][] = [];
  while (rows.length < SAMPLED_ROWS && records.next()) rows.push(records.cells());
  const isSize = top.length === 2 && top.every((cell) => /^\d+$/.test(cell));
  const hasSize = isSize && Number(top[1]) > 1 && rows[0]?.length === Number(top[1]) + 1;
  const hasTabs = head.bytes.subarray(0, records.position).includes("\t");
  if (!hasSize && !isDeclared && (hasTabs || !areWordVectors([top, ...rows]))) return undefined;
  const layout = hasSize ? body : layoutOf(head, DIALECT);
  const columns = (hasSize ? rows[0] : top).map(
    (_, field): Column =>
      field === 0 ? { name: "c0", kind: "text", isIndex: true } : { name: `c${field}`, kind: "real" },
  );
  return {
    name: head.name,
    format: "text",
    isNamed: false,
    columns,
    layout,
    ...estimateRows(head, layout),
    declaredRows: hasSize ? Number(top[0]) : undefined,
    assumed: ["Each line was taken for a token and its vector. --header or --delimiter makes it a plain table."],
  };
}

/** A table has a header, a comment, quoted names or a class that repeats in their place. */
function areWordVectors(rows: readonly (readonly string[])[]): boolean {
  const [first] = rows;
  const tokens = rows.map(([token]) => token);
  const isVector = (row: readonly string[]): boolean =>
    row.length === first.length && row.every((cell, field) => field === 0 || Number.isFinite(Number(cell)));
  if (first.length < 3 || rows.length < 2 || !rows.every(isVector) || new Set(tokens).size < rows.length) return false;
  const isWord = (token: string): boolean => !looksNumeric(token) && !/^".+"$|\d[,;]$/.test(token);
  const values = first.slice(1).map(Number);
  const steps = new Set(values.slice(1).map((value, i) => Math.sign(value - values[i])));
  const mayBeHeader = values.every(Number.isInteger) || (values.length >= FEWEST_WAVELENGTHS && steps.size === 1);
  return !mayBeHeader && 2 * tokens.filter(isWord).length > rows.length;
}
