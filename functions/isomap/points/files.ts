/** Opens files of points by their heads. */

import { FILES_AT_ONCE } from "../../../lib/batches.ts";
import { mapConcurrently } from "../../../lib/concurrent.ts";
import { InputError } from "../../../lib/errors.ts";
import { formatAmong } from "../../../lib/formats/detect.ts";
import type { MatrixMarket } from "../../../lib/formats/matrix-market.ts";
import { type ArrayInput, groupStores, isArrayFormat } from "../../../lib/formats/open-dataset.ts";
import type { Table } from "../../../lib/formats/table/table.ts";
import { arraySchema } from "../../../lib/isomap/points/array.ts";
import type { Wishes } from "../../../lib/isomap/points/columns.ts";
import { asMatrix } from "../../../lib/isomap/points/columns.ts";
import { type Schema, tableSchema } from "../../../lib/isomap/points/schema.ts";
import { pointHints } from "../../../lib/isomap/points/table.ts";
import type { ColumnChoice } from "../../../lib/isomap/points/types.ts";
import { formatCount } from "../../../lib/units.ts";
import type { InputAccess, InputFile } from "../../runtime/stage.ts";
import { openInputTable } from "../../shared/read-tables.ts";
import { type Access, openPointArray } from "./arrays.ts";
import { type Traits, traitsOf } from "./first-rows.ts";
import { type PointOptions, pointInputs } from "./options.ts";
import type { Reading } from "./state.ts";

/** A table or an array. Its `rows` and `bytes` are estimates for text. */
export type Opened = { readonly input: number; readonly rows: number; readonly bytes: number } & (
  | { readonly file: InputFile; readonly table: Table; readonly traits?: Traits }
  | { readonly table?: undefined; readonly schema: Schema; readonly chunkRows: number; readonly sparse?: Sparse }
);

/** Its entries must be sorted into blocks before they are read. */
export interface Sparse {
  readonly entries: number;
  readonly market?: { readonly file: InputFile; readonly layout: MatrixMarket["layout"]; readonly sizeLine: number };
}

const MOST_ROWS = 2 ** 31 - 2;

export function filesOf(access: InputAccess<PointOptions>, option: Reading["option"]): Promise<readonly InputFile[]> {
  return (access as InputAccess<PointOptions & { query: string; truth: string }>).inputs(option);
}

/** The options that choose columns speak of the command's own input. A query takes after that input. */
export function wishesFor(options: PointOptions, option: Reading["option"]): Wishes {
  return option ? {} : options;
}

/** `tables` are all that are read together, once they are settled. */
export function schemaOfOpened(opened: Opened, tables?: readonly Table[]): Schema {
  if (!opened.table) return opened.schema;
  const schema = tableSchema(tables ?? [opened.table]);
  const { matrix, hasCounter } = opened.traits ?? {};
  return matrix ? asMatrix(schema, matrix.id) : { ...schema, hasCounter };
}

export const holdsDistances = (opened: Opened): boolean =>
  opened.table !== undefined && opened.traits?.matrix !== undefined;

/** The inputs that have rows. `like` is the choice made for the points that these will be compared with. */
export async function openPoints(
  access: Access,
  { option, matrix }: Pick<Reading, "option" | "matrix">,
  like?: ColumnChoice,
): Promise<Opened[]> {
  const inputs = groupStores(await filesOf(access, option));
  const open = (input: number, names: readonly string[]): Promise<Opened> =>
    openOne(inputs[input], input, access, option, names);
  let first: Opened | undefined;
  for (let input = 0; input < inputs.length && !first?.rows; input++)
    first = await open(input, like?.named ? like.features : []);
  if (!first?.rows) {
    const others = inputs.length > 1 ? ", and nor has any other input" : "";
    throw new InputError(inputs[0].name, `has no rows${others}. Give a table with a row for each point.`);
  }
  if (first.table) first = { ...first, traits: await traitsOf(access.open(first.file), first.table, matrix) };
  const { named, names, isNumeric } = schemaOfOpened(first);
  const known = named && first.table ? names.filter((_, column) => isNumeric[column]) : [];
  const rest = [...inputs.keys()].slice(first.input + 1);
  const all = [first, ...(await mapConcurrently(rest, FILES_AT_ONCE, (input) => open(input, known)))];
  requireFewRows(
    inputs[0].name,
    all.filter(({ table }) => !table?.layout),
  );
  return all.filter(({ rows }) => rows > 0);
}

async function openOne(
  input: ArrayInput<InputFile>,
  index: number,
  access: Access,
  option: Reading["option"],
  knownNames: readonly string[],
): Promise<Opened> {
  const format = input.store ? undefined : await formatAmong(access.open(input.file), pointInputs.formats);
  if (input.store || isArrayFormat(format) || format === "matrixMarket" || format === "annData") {
    const array = await openPointArray(input, access, option);
    const schema = await arraySchema(array);
    const bytes = input.store ? [...input.store.values()].reduce((sum, { size }) => sum + size, 0) : input.file.size;
    const { rows, dense, market } = array;
    const text =
      market && !input.store ? { file: input.file, layout: market.layout, sizeLine: market.sizeLine } : undefined;
    const sparse = dense ? undefined : { entries: (market ?? array.sparse)?.entries ?? 0, market: text };
    return { input: index, schema, rows, bytes, chunkRows: dense?.chunkShape?.[0] ?? 1, sparse };
  }
  const options = option === "truth" ? {} : access.options;
  const { columns, id, label, trajectory }: Wishes = options;
  const hints = pointHints({ any: [columns, id, label, trajectory].flatMap((names) => names ?? []), all: knownNames });
  const table = await openInputTable(input.file, format, { ...access, options }, hints);
  return { input: index, file: input.file, table, rows: table.rows, bytes: table.bytes };
}

export function requireFewRows(name: string, inputs: readonly { readonly rows: number }[]): void {
  const rows = inputs.reduce((sum, input) => sum + input.rows, 0);
  if (rows > MOST_ROWS)
    throw new InputError(name, `there are ${formatCount(rows)} rows, and the limit is 2^31. Take a sample.`);
}
