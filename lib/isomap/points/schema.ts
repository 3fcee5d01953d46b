/** A file's columns, and finding them by name. */
import { InputError } from "../../errors.ts";
import { type Column, isNumeric, type Table } from "../../formats/table/table.ts";
import { quote } from "../../formats/text/cells.ts";
import { formatCount } from "../../units.ts";

/** Each entry of a list column counts as one, named `list[i]`. */
export interface Schema {
  readonly file: string;
  readonly named: boolean;
  /** No two are the same. */
  readonly names: readonly string[];
  /** Booleans count as numbers. */
  readonly isNumeric: readonly boolean[];
  /** The columns that the file declares to name its rows. */
  readonly index?: readonly number[];
  readonly vectors?: readonly Vector[];
  /** Whether the first column counts the rows from 0 or 1. */
  readonly hasCounter?: boolean;
}

/** A run of columns that belong together. */
export interface Vector {
  readonly name: string;
  readonly from: number;
  readonly length: number;
}

const MOST_COLUMNS = 2 ** 20;
const LISTED_NAMES = 8;

export const foldName = (name: string): string => name.trim().toLowerCase();

/** Columns are `c0`, `c1`, … if the file has no names. A name that comes again gets `.1`, `.2`, … as in pandas. */
export function schemaOf(file: string, names: readonly string[] | undefined, areNumeric: readonly boolean[]): Schema {
  checkWidth(file, areNumeric.length);
  if (!names) return { file, named: false, names: areNumeric.map((_, column) => `c${column}`), isNumeric: areNumeric };
  const uses = new Map<string, number>();
  const distinct = names.map((given) => {
    let name = given;
    while (uses.has(name)) {
      name = `${given}.${uses.get(given)}`;
      uses.set(given, (uses.get(given) ?? 0) + 1);
    }
    uses.set(name, 1);
    return name;
  });
  return { file, named: true, names: distinct, isNumeric: areNumeric };
}

/** Whether a column is numeric goes by most of the `tables` in which it is not blank. The first gives the rest. */
export function tableSchema(tables: readonly Table[]): Schema {
  const [{ name, isNamed, columns }] = tables;
  const keyOf = (column: Column): string => foldName(column.name);
  const votes = new Map<string, number>();
  for (const column of tables.length > 1 ? tables.flatMap((table) => table.columns) : []) {
    if (column.kind !== "empty")
      votes.set(keyOf(column), (votes.get(keyOf(column)) ?? 0) + (holdsNumbers(column) ? 1 : -1));
  }
  const areNumeric = columns.map((column) => holdsNumbers(column) || (votes.get(keyOf(column)) ?? 0) > 0);
  return {
    ...schemaOf(name, isNamed ? columns.map((column) => column.name) : undefined, areNumeric),
    index: columns.flatMap(({ isIndex }, column) => (isIndex ? column : [])),
    vectors: columns.flatMap(({ entry }, from) =>
      entry?.at === 0 ? { name: entry.of, from, length: entry.length } : [],
    ),
  };
}

const holdsNumbers = (column: Column): boolean => isNumeric(column) || column.kind === "bool";

export function checkWidth(file: string, columns: number): void {
  if (columns <= MOST_COLUMNS) return;
  const sizes = `${formatCount(columns)} columns, and the limit is ${formatCount(MOST_COLUMNS)}`;
  throw new InputError(file, `has ${sizes}. Each row must be one point: transpose it, or reduce its features.`);
}

export function describe({ names }: Schema): string {
  return `${formatCount(names.length)} column${names.length === 1 ? "" : "s"} (${listNames(names)})`;
}

export function listNames(names: readonly string[]): string {
  const shown = names.slice(0, LISTED_NAMES).map(quote).join(", ");
  return names.length > LISTED_NAMES ? `${shown} … ${quote(names[names.length - 1])}` : shown;
}

/** Finds columns by their exact name, or else without regard to case. A list's name stands for all its entries. */
export class Lookup {
  private exact: Map<string, number> | undefined;
  private folded: Map<string, number[]> | undefined;

  constructor(readonly schema: Schema) {}

  find(name: string | undefined): readonly number[] {
    if (name === undefined) return [];
    if (!this.schema.named) {
      const column = Number(/^c(0|[1-9]\d*)$/.exec(foldName(name))?.[1]);
      return column < this.schema.names.length ? [column] : [];
    }
    this.exact ??= new Map(this.schema.names.map((name, column) => [name, column]));
    const column = this.exact.get(name);
    if (column !== undefined) return [column];
    this.folded ??= foldedColumns(this.schema.names);
    return this.folded.get(foldName(name)) ?? [];
  }

  require(flag: string, names: string | readonly string[] = []): number[] {
    return [names].flat().flatMap((name) => {
      const columns = this.find(name);
      if (columns.length > 0) return columns;
      const advice = this.schema.named
        ? "Name one of them"
        : "Name one of them, or give --header yes if line 1 has names";
      throw new InputError(
        this.schema.file,
        `has no column ${quote(name)} for ${flag}: it has ${describe(this.schema)}. ${advice}.`,
      );
    });
  }
}

function foldedColumns(names: readonly string[]): Map<string, number[]> {
  const folded = new Map<string, number[]>();
  for (const [column, name] of names.map(foldName).entries()) {
    if (!folded.has(name)) folded.set(name, [column]);
    const list = name.replace(/\[\d+\]$/, "");
    if (list !== name && !folded.get(list)?.push(column)) folded.set(list, [column]);
  }
  return folded;
}
