/** Edges that carry their attributes by name, as NetworkX's lists and GraphML do, seen as a table. */
import { type Column, Rows, type Table } from "../../formats/table/table.ts";
import { isMissing, parseCell, quote } from "../../formats/text/cells.ts";
import type { Records } from "../../formats/text/records.ts";

export interface AttributedEdge {
  readonly line: number;
  readonly source: string;
  readonly target: string;
  readonly attributes: ReadonlyMap<string, string>;
}

/** They come before the attributes. */
export const END_COLUMNS = { source: 0, target: 1 };

const VERTEX = String.raw`(\([^()]*\)|[^\s,;]+)`;
const NETWORKX_LINE = new RegExp(String.raw`^${VERTEX}[\s,;]+${VERTEX}[\s,;]+\{(.*)\}$`);
const TABBED_LINE = /^([^\t]+)\t([^\t]+)\t\{(.*)\}$/;
/** A key, and a string, a bracketed value or a bare one. NumPy's scalars are written as `np.float64(2.5)`. */
const ATTRIBUTE =
  /['"]([^'"]*)['"]:\s*(?:'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)"|np\.\w+\(([^()]*)\)|(\[[^[\]]*\]|\{[^{}]*\}|[^,]*))/g;

/** Undefined unless the line is like `a b {'weight': 4}`. */
export function networkxEdge(records: Records): AttributedEdge | undefined {
  const text = records.text(0);
  const [, source, target, dictionary] = TABBED_LINE.exec(text) ?? NETWORKX_LINE.exec(text) ?? [];
  if (dictionary === undefined) return undefined;
  const pairs = [...dictionary.matchAll(ATTRIBUTE)].map(([, key, ...forms]) => [key, forms.join("")] as const);
  return { line: records.line, source, target, attributes: new Map(pairs) };
}

/** As in NetworkX, an edge that lacks the attribute `weight` counts 1. */
export function* networkxEdges(records: Records, weight?: string): Generator<AttributedEdge> {
  while (records.next()) {
    const edge = networkxEdge(records);
    if (!edge) throw records.error(`${quote(records.text(0))} should be "SOURCE TARGET {…}", with no space in an id.`);
    const isWhole = weight === undefined || edge.attributes.has(weight);
    yield isWhole ? edge : { ...edge, attributes: new Map([...edge.attributes, [weight, "1"]]) };
  }
}

/** The values of each attribute that are not missing. */
export function samplesOf(edges: readonly AttributedEdge[], names: Iterable<string> = []): Map<string, string[]> {
  const samples = new Map<string, string[]>([...names].map((name) => [name, []]));
  for (const { attributes } of edges) {
    for (const [name, value] of attributes) {
      if (!isMissing(value) && !samples.get(name)?.push(value)) samples.set(name, [value]);
    }
  }
  return samples;
}

export function columnsOf(samples: ReadonlyMap<string, readonly string[]>): Column[] {
  const ends = Object.keys(END_COLUMNS).map((name): Column => ({ name, kind: "text" }));
  const attributes = [...samples].map(([name, values]): Column => {
    const numbers = values.filter((value) => !Number.isNaN(parseCell(value, ".", false)));
    return { name, kind: values.length === 0 ? "empty" : 2 * numbers.length > values.length ? "real" : "text" };
  });
  return [...ends, ...attributes];
}

export class AttributeRows extends Rows {
  private edge!: AttributedEdge;

  constructor(
    table: Table,
    private readonly edges: Iterator<AttributedEdge>,
  ) {
    super(table);
  }

  next(): boolean {
    const { done, value } = this.edges.next();
    this.edge = value;
    return !done;
  }

  get position(): number {
    return this.edge.line;
  }

  text(column: number): string | null {
    if (column === END_COLUMNS.source) return this.edge.source;
    if (column === END_COLUMNS.target) return this.edge.target;
    return this.edge.attributes.get(this.table.columns[column].name) ?? null;
  }

  tryNumber(column: number): number {
    return parseCell(this.text(column) ?? "", ".", false);
  }

  number(column: number): number {
    const value = this.tryNumber(column);
    const text = this.text(column) ?? "";
    if (!Number.isNaN(value) || isMissing(text)) return value;
    throw this.error(`${quote(text)} is not a number. Mend it, or remove the edge.`, column);
  }

  plainId(): number {
    return -1;
  }
}
