/** Tells a wide table, with a column for each point, from a long one, with a row for each point and time. */
import { InputError } from "../../errors.ts";
import { isNumeric, type Rows, type Table } from "../../formats/table/table.ts";
import { quote } from "../../formats/text/cells.ts";
import { listNames } from "../../formats/variables.ts";
import { parseDate } from "../time/calendar.ts";

/** Columns, by name. A long table has `keys` and `value`. */
export interface TableForm {
  readonly time: readonly string[];
  readonly long?: { readonly keys: readonly string[]; readonly value: string };
}

export interface FormOptions {
  readonly point?: readonly string[];
  readonly time?: readonly string[];
  readonly value?: string;
  readonly runDim?: readonly string[];
}

/** Some rows' cells, by column, and the table that each row is from. */
export interface Sample {
  readonly cells: ReadonlyMap<string, readonly string[]>;
  readonly tables: readonly number[];
}

/** In the order in which they make a date. */
const TIME_NAMES = ["year", "month", "day", "date", "datetime", "timestamp", "time"];
const KEY_NAME = /^(station|id|(station|site|gauge|gage)[_ ]?(id|no))$/i;
const STATION_NAME = /^(id|name|(station|site|gauge|gage|location)([_ ]?(id|no|name|code))?)$/i;
const PAIRS = [/^(lat|lon|latitude|longitude)$/i, /^[xy]$/i];
const INDEX_NAME = /^(|__index_level_\d+__)$/;
const MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");
export const TABLE_CALENDAR = "proleptic_gregorian";

export const isCoordinateName = (name: string): boolean => PAIRS.some((pair) => pair.test(name));
const timeRank = (name: string): number => TIME_NAMES.indexOf(name.toLowerCase());

export const isTimeName = (name: string): boolean => timeRank(name) >= 0;

/** Whether it only counts the rows, as pandas and R write. */
export function isRowNumbers({ isNamed, columns }: Table, column: number): boolean {
  const { name, kind } = columns[column];
  return isNamed && INDEX_NAME.test(name) && kind === "integer" && (column === 0 || name !== "");
}

export function columnNamed(table: Table, name: string): number {
  const column = table.columns.findIndex((one) => one.name === name);
  if (column >= 0) return column;
  const names = listNames(table.columns.map((one) => quote(one.name)));
  throw new InputError(table.name, `has no column ${quote(name)}. Its columns are: ${names}.`);
}

/** The columns whose cells decide the form. */
export function tellingColumns(table: Table, { time = [] }: FormOptions): string[] {
  const tells = ({ name, kind }: Table["columns"][number]): boolean =>
    kind === "text" ||
    kind === "other" ||
    time.includes(name) ||
    timeRank(name) >= 0 ||
    KEY_NAME.test(name) ||
    isCoordinateName(name);
  return table.columns.filter(tells).map(({ name }) => name);
}

export function formOf(table: Table, sample: Sample, options: FormOptions): TableForm {
  for (const name of [options.point, options.time, options.value].flat())
    if (name !== undefined) columnNamed(table, name);
  const telling = tellingColumns(table, options).filter((name) => name !== options.value);
  const time =
    options.time ??
    timeColumns(
      telling.filter((name) => !options.point?.includes(name)),
      sample,
    );
  const numbers = table.columns
    .filter((column, i) => isNumeric(column) && !isRowNumbers(table, i) && !telling.includes(column.name))
    .map(({ name }) => name)
    .filter((name) => !options.point?.includes(name));
  // Remarks and flags follow the readings, and tell no points apart.
  const others = telling.filter((name) => !time.includes(name));
  const leading = others.filter(
    (name) => numbers.length === 0 || columnNamed(table, name) < columnNamed(table, numbers[numbers.length - 1]),
  );
  const candidates = leading.length > 0 ? leading : others;

  const isAsked = options.point !== undefined || options.value !== undefined;
  if (!isAsked && options.runDim?.includes("row")) return { time };
  const rows = sample.tables.length;
  let keys = options.point;
  if (time.length > 0) {
    keys ??= fewestKeys(candidates, time, sample);
    // Stations that date their own floods need not share a time.
    const [first] = candidates;
    const isStation = numbers.length === 1 && STATION_NAME.test(first ?? "") && countDistinct([first], sample) < rows;
    if (keys.length === 0 && isStation) keys = [first];
    const repeatsInOneTable = countDistinct(time, sample, true) < rows;
    if (!isAsked && keys.length === 0 && repeatsInOneTable) {
      throw new InputError(
        table.name,
        `its times in ${listNames(time.map(quote))} repeat, and no column tells points apart. Name those with --point, all columns of time with --time, or give --run-dim row to fit each column.`,
      );
    }
  } else {
    const [first] = candidates;
    const pair = PAIRS.find((names) => names.test(first ?? ""));
    const labels = pair ? candidates.filter((name) => pair.test(name)) : candidates.slice(0, 1);
    const isFirst =
      first !== undefined && table.columns.slice(0, columnNamed(table, first)).every((_, i) => isRowNumbers(table, i));
    const repeats = isFirst && numbers.length === 1 && countDistinct(labels, sample, true) < rows;
    keys ??= repeats || isAsked ? labels : [];
  }
  if (!isAsked && keys.length === 0) return { time };
  const value = options.value ?? numbers[0];
  if (options.value === undefined && numbers.length !== 1) {
    throw new InputError(
      table.name,
      `has a row for each point and time. Name the column of samples with --value. Those of numbers are: ${listNames(numbers.map(quote))}.`,
    );
  }
  return { time, long: { keys, value } };
}

/** Those with the name of a time or, if there are none, the first that holds only dates. */
function timeColumns(names: readonly string[], { cells, tables }: Sample): string[] {
  const named = names.filter((name) => timeRank(name) >= 0).sort((a, b) => timeRank(a) - timeRank(b));
  if (named.length > 0) return named;
  const holdsDates = (name: string): boolean =>
    tables.length > 0 &&
    (cells.get(name)?.every((cell) => /^(\d{4}[-/]\d\d?[-/]\d|\d\d?\/\d\d?\/\d{4})/.test(withYearFirst(cell))) ??
      false);
  return names.filter(holdsDates).slice(0, 1);
}

function countDistinct(names: readonly string[], { cells, tables }: Sample, byTable = false): number {
  const columns = names.map((name) => cells.get(name) ?? []);
  return new Set(
    tables.map((table, row) => `${byTable ? table : ""}\0${columns.map((column) => column[row]).join("\0")}`),
  ).size;
}

/** The fewest leading candidates that tell as many rows apart as all do. A pair of coordinates goes together. */
function fewestKeys(candidates: readonly string[], time: readonly string[], sample: Sample): string[] {
  const most = countDistinct([...time, ...candidates], sample);
  let count = 0;
  while (count < candidates.length && countDistinct([...time, ...candidates.slice(0, count)], sample) < most) count++;
  const pairs = PAIRS.filter((pair) => candidates.slice(0, count).some((name) => pair.test(name)));
  return candidates.filter((name, i) => i < count || pairs.some((pair) => pair.test(name)));
}

/** The cells of some columns as one text, which `CELL_BREAK` parts. */
export const CELL_BREAK = "\u001f";

export function joinCells(rows: Rows, columns: readonly number[]): string {
  let text = columns.length > 0 ? (rows.text(columns[0]) ?? "") : "";
  for (let i = 1; i < columns.length; i++) text += CELL_BREAK + (rows.text(columns[i]) ?? "");
  return text;
}

const monthNamed = (name: string): number => MONTHS.indexOf(name.slice(0, 3).toLowerCase()) + 1;

/** Rewrites the other spellings that leave no doubt: `31.12.1990`, `31 Dec 1990`, `Dec 31, 1990` and `1990.0`. */
function withYearFirst(cell: string): string {
  return cell
    .trim()
    .replace(/^(\d+)\.0$/, "$1")
    .replace(/^(\d\d?)\.(\d\d?)\.(\d{4})\b/, "$3-$2-$1")
    .replace(/^([a-z]{3,})\.? (\d\d?),? (?=\d{4}\b)/i, "$2 $1 ")
    .replace(
      /^(\d\d?)[ -]([a-z]{3,})\.?[ -](\d{4})\b/i,
      (_, day, month, year) => `${year}-${monthNamed(month)}-${day}`,
    );
}

/** The time that the joined cells of the columns `names` give, by the local clock, or NaN. */
export function timeOfCells(names: readonly string[], joined: string): number {
  const cells = joined.split(CELL_BREAK).map(withYearFirst);
  const parse = (text: string): number => (/^\d{4}/.test(text) ? parseDate(TABLE_CALENDAR, text, true) : Number.NaN);
  const whole = cells.findIndex((cell) => /^\d{4}([-/.]\d\d?[-/.]\d|\d{4})/.test(cell));
  if (whole >= 0) {
    const clock = cells.slice(whole + 1).find((cell) => /^\d\d?:\d\d/.test(cell));
    return parse(clock && !cells[whole].includes(":") ? `${cells[whole]} ${clock}` : cells[whole]);
  }
  if (cells.length === 1) {
    // A count of steps under the name `time` is no year.
    if (/^year$/i.test(names[0]) && /^\d{1,4}$/.test(cells[0])) return parse(cells[0].padStart(4, "0"));
    return /^([12]\d{3}$|\d{4}[-/]\d\d?$)/.test(cells[0]) ? parse(cells[0]) : Number.NaN;
  }
  const [year, month, day = "1", clock = "0"] = cells;
  if (/^(day|doy)$/i.test(names[1])) return parse(year.padStart(4, "0")) + Number(month || Number.NaN) - 1;
  return parse(`${year.padStart(4, "0")}-${monthNamed(month) || month}-${day} ${clock}`);
}

/** Whether text that is no date may stand for one. Plain counts, and years alone, do not. */
export function dateProblemOf(names: readonly string[], joined: string): string | undefined {
  if (names.length === 1 && /^time$/i.test(names[0]) && Number.isFinite(Number(joined || Number.NaN))) return undefined;
  const cells = quote(joined.replaceAll(CELL_BREAK, ", "));
  return `${cells} in ${listNames(names.map(quote))} is no date. Write dates with the year first, as in 1990-12-31, or name the columns of year, month and day with --time.`;
}
