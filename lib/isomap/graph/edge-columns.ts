/** Which columns of a table hold the edges' ends, weights and directions. */
import { InputError } from "../../errors.ts";
import { isNumeric, type Table, type TableHints } from "../../formats/table/table.ts";
import { looksNumeric, quote } from "../../formats/text/cells.ts";
import { listNames } from "../../formats/variables.ts";

export interface Ends {
  readonly source: number;
  readonly target: number;
}

export interface EdgeColumns extends Ends {
  readonly weight?: number;
  /** Says of each row whether it is one-way. */
  readonly way?: number;
  /** pgRouting's. A negative cost closes its direction. */
  readonly costs?: { readonly forward: number; readonly reverse: number; readonly reverseWeight?: number };
  /** The two ends are numbered apart. */
  readonly isBipartite?: boolean;
}

/** The user's word. */
export interface ColumnFlags {
  readonly sourceColumn?: string;
  readonly targetColumn?: string;
  readonly weightColumn?: string;
  readonly unweighted?: boolean;
}

/** What the first rows show of the columns, by their names. */
export interface Clues {
  readonly unixTimes: readonly string[];
  /** Those that hold only "directed" and "undirected". */
  readonly directions: readonly string[];
}

const SURE_ENDS = [
  ["source", "target"],
  ["from", "to"],
  ["src", "dst"],
  ["origin", "destination"],
];
const ENDS = [...SURE_ENDS, ["u", "v"], ["start", "end"], ["origin", "dest"]];
const LAST_MARKS = [
  ["1", "2"],
  ["a", "b"],
];
/** What an edge may have at each end, besides a vertex. */
const NO_VERTEX = /(time|date|timestamp|year|latitude|longitude|^_?(x|y|z|lat|lon|lng|long|port|type|at))_?$/;
const LIKE_A_HEADER = /^(origin|src|start|head|parent|(from|source|node|vertex|id)[ _]?(id|node|name|[1a])?)$/i;
const INDEX = /^(|unnamed_\d+|index_level_\d+|index|1)$/;
const EDGE_ID = /^(id|fid|gid|objectid|(edge|link|row|way|osm)_?id|key)$/;
const NO_WEIGHT = /(^|_)(id|osmid|key|count|year|date|timestamp|type|label|class)$/;
const WEIGHTS = ["weight", "cost", "distance", "length", "travel_time"];
/** The greater these are, the closer the ends. */
const CLOSENESS = /(^|_)(score|similarity)(_|$)/;
const WAYS = ["oneway", "one_way", "directed"];
const UNIX_TIMES = { least: 5e8, most: 4e9 };

/** In lower case, with one `_` between words. */
function wordsOf(name: string): string {
  const words = name.replace(/(?<=\p{Ll})(?=\p{Lu})/gu, "_").match(/[\p{L}\p{N}]+/gu) ?? [];
  return words.join("_").toLowerCase();
}

/** Two names that differ in a pair of words such as from and to, or else in a last mark. Ids count before names. */
function namedEnds(names: readonly string[], pairs = ENDS, marks = LAST_MARKS): Ends | undefined {
  const places = new Map(names.map((name, field) => [name, field]));
  const partners = (pattern: RegExp, word: string): Ends[] => {
    const found = names.flatMap((name, source) => {
      const target = pattern.test(name) ? places.get(name.replace(pattern, word)) : undefined;
      const rest = name.replace(pattern, "");
      if (target === undefined || NO_VERTEX.test(rest)) return [];
      return { source, target, rank: rest === "" ? 0 : rest.includes("id") ? 1 : 2 };
    });
    return found.sort((a, b) => a.rank - b.rank).map(({ source, target }) => ({ source, target }));
  };
  return [
    ...pairs.flatMap(([from, to]) => partners(new RegExp(`^${from}|(?<=_)${from}$`), to)),
    ...marks.flatMap(([first, second]) => partners(new RegExp(`(?<=.)${first}$`), second)),
  ][0];
}

const stemOf = (cell: string): string => cell.replace(/(\d+|(?<=[ _])\w|(?<=[a-z])[A-Z])$/, "");

export function edgeHints({ sourceColumn, targetColumn, weightColumn }: ColumnFlags): TableHints {
  const given = [sourceColumn, targetColumn, weightColumn].flatMap((name) => name?.toLowerCase() ?? []);
  return {
    comments: "#%",
    isHeader: (names) =>
      !names.some(looksNumeric) &&
      (namedEnds(names.map(wordsOf), SURE_ENDS, []) !== undefined ||
        (given.length > 0 && names.length > 1 && given.every((name) => names.includes(name)))),
    // A name that is a vertex further down, or is numbered like one, is a vertex here too.
    readsAsHeader(first, below) {
      const ends = namedEnds(first.map(wordsOf)) ?? (LIKE_A_HEADER.test(first[0]) && { source: 0, target: 1 });
      if (!ends || first.some(looksNumeric)) return false;
      const stemsIn = (row: readonly string[]): string[] =>
        [row[ends.source] ?? "", row[ends.target] ?? ""].map(stemOf);
      const stems = stemsIn(first);
      return !below.some((row) => stemsIn(row).some((stem) => stems.includes(stem)));
    },
  };
}

/** By the flags, by name, or else the first two columns that are no index, edge id or weight. */
export function chooseEnds(table: Table, flags: ColumnFlags): Ends {
  const { columns } = table;
  const names = columns.map(({ name }) => wordsOf(name));
  const weight = findColumn(table, flags.weightColumn, "--weight-column");
  const usable = [...names.keys()].filter(
    (field) => field !== weight && !INDEX.test(names[field]) && !WEIGHTS.includes(names[field]),
  );
  const others = usable.filter((field) => !EDGE_ID.test(names[field]));
  // In `id,parent,minutes` the id is an end.
  const areAlike = others.length > 1 && columns[others[0]].kind === columns[others[1]].kind;
  const named = table.isNamed ? namedEnds(names) : undefined;
  const guess = named ? [named.source, named.target] : areAlike || others.length > 2 ? others : usable;
  const givenSource = findColumn(table, flags.sourceColumn, "--source-column");
  const givenTarget = findColumn(table, flags.targetColumn, "--target-column");
  const source = givenSource ?? guess.find((field) => field !== givenTarget);
  const target = givenTarget ?? [guess[1], guess[0]].find((field) => field !== source);
  if (source === undefined || target === undefined || source === target) {
    throw new InputError(
      table.name,
      "has one column of vertices, but each row needs a source and a target. If they are there, name the --delimiter.",
    );
  }
  return { source, target };
}

export function chooseEdgeColumns(
  table: Table,
  clues: Clues,
  flags: ColumnFlags,
  ends = chooseEnds(table, flags),
): EdgeColumns {
  const names = table.columns.map(({ name }) => wordsOf(name));
  const others = [...names.keys()].filter((field) => field !== ends.source && field !== ends.target);
  const named = (name: string): number | undefined => others.find((field) => names[field] === name);
  const way =
    WAYS.map(named).find((field) => field !== undefined) ??
    others.find((field) => names[field] === "type" && clues.directions.includes(table.columns[field].name));
  const candidates = others.filter((field) => !WAYS.includes(names[field]));
  const weight = flags.unweighted ? undefined : chooseWeight(table, candidates, clues, flags);
  const forward = named("cost");
  const reverse = named("reverse_cost");
  if (forward === undefined || reverse === undefined) return { ...ends, weight, way };
  const reverseWeight = weight === undefined ? undefined : (named(`reverse_${names[weight]}`) ?? weight);
  return { ...ends, weight, costs: { forward, reverse, reverseWeight } };
}

function chooseWeight(table: Table, fields: readonly number[], clues: Clues, flags: ColumnFlags): number | undefined {
  const { columns } = table;
  const names = columns.map(({ name }) => wordsOf(name));
  const numeric = fields.filter(
    (field) => isNumeric(columns[field]) && ![INDEX, EDGE_ID, NO_WEIGHT].some((kind) => kind.test(names[field])),
  );
  const [named] = WEIGHTS.flatMap((word) => [
    ...fields.filter((field) => names[field] === word),
    ...numeric.filter((field) => names[field].startsWith(`${word}_`)),
  ]);
  const weight = findColumn(table, flags.weightColumn, "--weight-column") ?? named;
  if (weight !== undefined) {
    if (isNumeric(columns[weight]) || columns[weight].kind === "empty") return weight;
    throw new InputError(
      table.name,
      `column ${quote(columns[weight].name)} would be the weights, but does not hold numbers. Name another with --weight-column, or use --unweighted.`,
    );
  }
  const left = numeric.filter((field) => !clues.unixTimes.includes(columns[field].name));
  if (left.length <= 1 && !left.some((field) => CLOSENESS.test(names[field]))) return left[0];
  const list = listNames(left.map((field) => quote(columns[field].name)));
  const problem =
    left.length > 1
      ? `the weights may be any of ${list}`
      : `column ${list} grows with closeness, and a weight is a length`;
  throw new InputError(table.name, `${problem}. Name the lengths with --weight-column, or use --unweighted.`);
}

function findColumn({ name: file, columns }: Table, wanted: string | undefined, flag: string): number | undefined {
  if (wanted === undefined) return undefined;
  const names = columns.map(({ name }) => name);
  const field = names.includes(wanted)
    ? names.indexOf(wanted)
    : names.findIndex((name) => name.toLowerCase() === wanted.toLowerCase());
  if (field >= 0) return field;
  throw new InputError(
    file,
    `has no column ${quote(wanted)} for ${flag}. Its columns are ${listNames(names.map(quote))}.`,
  );
}

/** The columns whose cells may change what `chooseEdgeColumns` finds. */
export function columnsToSample({ columns }: Table): number[] {
  const names = columns.map(({ name }) => wordsOf(name));
  const needsWeight = columns.length > 2 && !names.some((name) => WEIGHTS.includes(name));
  return [...names.keys()].filter(
    (field) => names[field] === "type" || (needsWeight && columns[field].kind === "integer"),
  );
}

/** `samples` has the first cells of some columns, by their names. */
export function cluesIn(samples: ReadonlyMap<string, readonly string[]>): Clues {
  const holding = (test: (cell: string) => boolean): string[] =>
    [...samples].flatMap(([name, cells]) => (cells.length > 0 && cells.every(test) ? name : []));
  const isTime = (value: number): boolean =>
    Number.isInteger(value) && value >= UNIX_TIMES.least && value <= UNIX_TIMES.most;
  return {
    unixTimes: holding((cell) => isTime(Number(cell))),
    directions: holding((cell) => /^((un)?directed|mutual)$/i.test(cell.trim())),
  };
}

/** The sentence that tells the user which columns were taken for what. */
export function describeEdgeColumns({ columns }: Table, { source, target, weight }: EdgeColumns): string {
  const ends = `The edges' ends are the columns ${quote(columns[source].name)} and ${quote(columns[target].name)}`;
  const weights = weight === undefined ? "each counts 1" : `their weights are ${quote(columns[weight].name)}`;
  return `${ends}, and ${weights}. --source-column, --target-column and --weight-column change that.`;
}
