/** Edge lists, as delimited text or as Parquet. */
import { InputError } from "../../errors.ts";
import type { ParquetFile } from "../../formats/parquet/read.ts";
import { quote } from "../../formats/text/cells.ts";
import { isNumeric } from "../../formats/text/columns.ts";
import type { Head } from "../../formats/text/head.ts";
import type { TextLayout } from "../../formats/text/parts.ts";
import { Records } from "../../formats/text/records.ts";
import { sniffTable, type TableHints } from "../../formats/text/table.ts";
import { EdgeBuffer, readWeight } from "./edge-buffer.ts";
import { type Id, IdTable, idOf, plainId } from "./ids.ts";
import type { Edges } from "./types.ts";
import type { WeightRule } from "./weights.ts";

/** Which of the columns hold the edges. */
export interface EdgeColumns {
  readonly names: readonly string[];
  readonly source: number;
  readonly target: number;
  readonly weight?: number;
}

export interface TextList {
  readonly kind: "text";
  readonly layout: TextLayout;
  readonly columns: EdgeColumns;
}

/** Edges whose ends are places in `ids`. */
export interface NamedEdges {
  readonly edges: Edges;
  readonly ids: readonly Id[];
}

export type Warn = (message: string) => void;

const END_NAMES = [
  ["source", "target"],
  ["from", "to"],
];
const WEIGHT_NAMES = ["weight", "distance"];
const INDEX_NAMES = ["", "unnamed: 0", "__index_level_0__"];
const LIKE_A_HEADER = /^(origin|src|start|head|parent|(from|source|node|vertex|id)[ _]?\w{0,4})$/i;

const endsIn = (names: readonly string[]): string[] | undefined =>
  END_NAMES.find((ends) => ends.every((end) => names.includes(end)));

/** Undefined if the file has no rows. */
export function describeTextList(head: Head, hints: TableHints, rule: WeightRule, warn: Warn): TextList | undefined {
  const table = sniffTable(head, { ...hints, comments: "#%", isHeader: (names) => endsIn(names) !== undefined });
  for (const warning of table.warnings) warn(warning);
  const { layout, kinds } = table;
  const first = new Records(head.name, head.bytes, layout.dialect, layout.start, layout.line);
  if (!first.next() && head.isWhole) return undefined;
  if (!table.names && hints.header === undefined && LIKE_A_HEADER.test(first.text(0))) {
    warn(
      `${head.name}: line ${first.line} was read as an edge from ${quote(first.text(0))}. If it is a header, give --header yes.`,
    );
  }
  const names = table.names ?? kinds.map((_, field) => `c${field}`);
  return { kind: "text", layout, columns: chooseColumns(head.name, names, kinds.map(isNumeric), rule, warn) };
}

export function describeParquetList(name: string, { columns }: ParquetFile, rule: WeightRule, warn: Warn): EdgeColumns {
  const areNumeric = columns.map(({ kind }) => kind === "integer" || kind === "real");
  return chooseColumns(
    name,
    columns.map((column) => column.name),
    areNumeric,
    rule,
    warn,
  );
}

/** By name, or else the first two or three after pandas' index. */
function chooseColumns(
  file: string,
  names: readonly string[],
  areNumeric: readonly boolean[],
  rule: WeightRule,
  warn: Warn,
): EdgeColumns {
  const lower = names.map((name) => name.trim().toLowerCase());
  const usable = [...lower.keys()].filter((field) => !INDEX_NAMES.includes(lower[field]));
  const named = endsIn(lower);
  const [source, target] =
    named?.map((end) => lower.indexOf(end)) ?? usable.filter((field) => !WEIGHT_NAMES.includes(lower[field]));
  if (target === undefined) {
    throw new InputError(
      file,
      "has one column of vertices, but an edge needs a source and a target. If they are there, name the --delimiter.",
    );
  }
  if (rule.unweighted) return { names, source, target };
  const others = usable.filter((field) => field !== source && field !== target);
  const [byName] = WEIGHT_NAMES.flatMap((name) => others.filter((field) => lower[field] === name));
  const weight = byName ?? (named === END_NAMES[0] ? undefined : others[0]);
  if (weight !== undefined && !areNumeric[weight]) {
    throw new InputError(
      file,
      `column ${quote(names[weight])} would be the weights, but does not hold numbers. Remove it, or use --unweighted.`,
    );
  }
  const unused = others.find((field) => areNumeric[field] && field !== weight);
  if (byName === undefined && unused !== undefined) {
    const chosen = weight === undefined ? "every edge counts 1" : `the weights are column ${quote(names[weight])}`;
    warn(`${file}: ${chosen}. To use column ${quote(names[unused])}, name it weight.`);
  }
  return { names, source, target, weight };
}

export function readTextList(
  records: Records,
  { names, source, target, weight }: EdgeColumns,
  rule: WeightRule,
): NamedEdges {
  const [table, buffer] = [new IdTable(), new EdgeBuffer()];
  const vertexAt = (field: number): number => {
    const plain = plainId(records.bytes, records.starts[field], records.ends[field]);
    if (plain >= 0) return table.numberOf(plain);
    const text = records.text(field).trim();
    if (text === "") throw records.error("the vertex is missing. Name it, or remove the line.", names[field]);
    return table.numberOf(idOf(text));
  };
  while (records.next()) {
    records.expect(names.length);
    buffer.add(
      vertexAt(source),
      vertexAt(target),
      weight === undefined ? 1 : readWeight(records, weight, names[weight], rule),
    );
  }
  return { edges: buffer.edges(), ids: table.ids };
}
