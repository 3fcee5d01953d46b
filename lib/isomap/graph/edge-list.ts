/** Edge lists, in any table. */
import { InputError } from "../../errors.ts";
import { isNumeric, type Rows, type Table, type TableHints } from "../../formats/table/table.ts";
import { quote } from "../../formats/text/cells.ts";
import { EdgeBuffer } from "./edge-buffer.ts";
import { type Id, IdTable, idOf } from "./ids.ts";
import type { Edges } from "./types.ts";
import { isListedWeight, type WeightRule, weightProblem } from "./weights.ts";

/** Which of the columns hold the edges. */
export interface EdgeColumns {
  readonly source: number;
  readonly target: number;
  readonly weight?: number;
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
const LIKE_A_HEADER = /^(origin|src|start|head|parent|(from|source|node|vertex|id)[ _]?(id|node|name|[1a])?)$/i;

const endsIn = (names: readonly string[]): string[] | undefined =>
  END_NAMES.find((ends) => ends.every((end) => names.includes(end)));

const stemOf = (cell: string): string => cell.replace(/(\d+|(?<=[ _])\w|(?<=[a-z])[A-Z])$/, "");

export const EDGE_HINTS: TableHints = {
  comments: "#%",
  isHeader: (names) => endsIn(names) !== undefined,
  // A name that is a vertex further down, or is numbered like one, is a vertex here too.
  readsAsHeader: (first, below) => {
    const stems = first.slice(0, 2).map(stemOf);
    return (
      LIKE_A_HEADER.test(first[0]) && !below.some((row) => row.slice(0, 2).some((cell) => stems.includes(stemOf(cell))))
    );
  },
};

/** By name, or else the first two or three after pandas' index. */
export function chooseEdgeColumns({ name: file, columns }: Table, rule: WeightRule, warn: Warn): EdgeColumns {
  const names = columns.map(({ name }) => name);
  const areNumeric = columns.map(isNumeric);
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
  if (rule.unweighted) return { source, target };
  const others = usable.filter((field) => field !== source && field !== target);
  const [byName] = WEIGHT_NAMES.flatMap((name) => others.filter((field) => lower[field] === name));
  // A column of remarks is passed over.
  const weight = byName ?? (named === END_NAMES[0] ? undefined : others.find((field) => areNumeric[field]));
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
  return { source, target, weight };
}

/** The sentence that tells the user which columns were taken for what. */
export function describeEdgeColumns({ columns }: Table, { source, target, weight }: EdgeColumns): string {
  const ends = `The edges' ends are the columns ${quote(columns[source].name)} and ${quote(columns[target].name)}`;
  const weights = weight === undefined ? "each counts 1" : `their weights are ${quote(columns[weight].name)}`;
  return `${ends}, and ${weights}. A header with source, target and weight changes that, as does --unweighted.`;
}

/** Numbers the vertices of one or more lists as they come. */
export class EdgeListReader {
  private readonly table = new IdTable();
  private readonly buffer = new EdgeBuffer();

  constructor(private readonly rule: WeightRule) {}

  add(rows: Rows, { source, target, weight }: EdgeColumns): void {
    while (rows.next()) {
      const from = this.vertexAt(rows, source);
      const to = this.vertexAt(rows, target);
      const value = weight === undefined ? 1 : rows.number(weight);
      if (!isListedWeight(value, this.rule)) throw rows.error(weightProblem(value), weight);
      this.buffer.add(from, to, value);
    }
  }

  finish(): NamedEdges {
    return { edges: this.buffer.edges(), ids: this.table.ids };
  }

  private vertexAt(rows: Rows, column: number): number {
    const plain = rows.plainId(column);
    if (plain >= 0) return this.table.numberOf(plain);
    const text = rows.text(column)?.trim();
    if (!text) throw rows.error("the vertex is missing. Name it, or remove the row.", column);
    return this.table.numberOf(idOf(text));
  }
}
