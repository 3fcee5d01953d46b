/** Opens files of points by their heads. */
import { FILES_AT_ONCE } from "../../../lib/batches.ts";
import { mapConcurrently } from "../../../lib/concurrent.ts";
import { InputError } from "../../../lib/errors.ts";
import { formatAmong } from "../../../lib/formats/detect.ts";
import {
  type ArrayInput,
  groupStores,
  isArrayFormat,
  type OpenArray,
  openArray,
} from "../../../lib/formats/open-dataset.ts";
import type { Table } from "../../../lib/formats/table/table.ts";
import { arraySchema } from "../../../lib/isomap/points/array.ts";
import type { Wishes } from "../../../lib/isomap/points/columns.ts";
import { type Schema, tableSchema } from "../../../lib/isomap/points/schema.ts";
import { pointHints } from "../../../lib/isomap/points/table.ts";
import type { ColumnChoice } from "../../../lib/isomap/points/types.ts";
import { formatCount } from "../../../lib/units.ts";
import type { InputAccess, InputFile } from "../../runtime/stage.ts";
import { openInputTable } from "../../shared/read-tables.ts";
import { type PointOptions, pointInputs } from "./options.ts";
import type { Reading } from "./state.ts";

type Access = InputAccess<PointOptions> & { assume?(sentence: string): void };

/** A table or an array. Its `rows` and `bytes` are estimates for text. */
export type Opened = { readonly input: number; readonly rows: number; readonly bytes: number } & (
  | { readonly file: InputFile; readonly table: Table }
  | { readonly table?: undefined; readonly schema: Schema; readonly chunkRows: number }
);

const MOST_ROWS = 2 ** 31 - 2;

export function filesOf(access: InputAccess<PointOptions>, option: Reading["option"]): Promise<readonly InputFile[]> {
  return (access as InputAccess<PointOptions & { query: string; truth: string }>).inputs(option);
}

/** The options that choose columns speak of the command's own input. A query takes after that input. */
export function wishesFor(options: PointOptions, option: Reading["option"]): Wishes {
  return option ? {} : options;
}

export function schemaOfOpened(opened: Opened): Schema {
  return opened.table ? tableSchema([opened.table]) : opened.schema;
}

/** The inputs that have rows. `like` is the choice made for the points that these will be compared with. */
export async function openPoints(access: Access, option: Reading["option"], like?: ColumnChoice): Promise<Opened[]> {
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
  const { named, names, isNumeric } = schemaOfOpened(first);
  const known = named ? names.filter((_, column) => isNumeric[column]) : [];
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
  if (input.store || isArrayFormat(format)) {
    const array = await openPointArray(input, access, option);
    const schema = arraySchema(array);
    const bytes = input.store ? [...input.store.values()].reduce((sum, { size }) => sum + size, 0) : input.file.size;
    return { input: index, schema, rows: array.shape[0], bytes, chunkRows: array.chunkShape?.[0] ?? 1 };
  }
  const options = option === "truth" ? {} : access.options;
  const { columns, id, label, trajectory }: Wishes = options;
  const hints = pointHints({ any: [columns, id, label, trajectory].flatMap((names) => names ?? []), all: knownNames });
  const table = await openInputTable(input.file, format, { ...access, options }, hints);
  return { input: index, file: input.file, table, rows: table.rows, bytes: table.bytes };
}

export function openPointArray(
  input: ArrayInput<InputFile>,
  access: Access,
  option: Reading["option"],
): Promise<OpenArray> {
  const name = option === "truth" ? undefined : access.options.array;
  return openArray(input, (file) => access.open(file), { name, assume: access.assume });
}

export function requireFewRows(name: string, inputs: readonly { readonly rows: number }[]): void {
  const rows = inputs.reduce((sum, input) => sum + input.rows, 0);
  if (rows > MOST_ROWS)
    throw new InputError(name, `there are ${formatCount(rows)} rows, and the limit is 2^31. Take a sample.`);
}
