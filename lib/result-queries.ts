/** What a report may ask `sheaf view` about its result. The page and the server share these types. */

/** Under the result's address. The question follows as JSON, in the parameter `q`. */
export const QUERY_PATH = "_query/";
export const MOST_ROWS = 20_000;
export const MOST_WINDOW_VALUES = 2 ** 20;

export type Box = readonly [xmin: number, ymin: number, xmax: number, ymax: number];

/** Equal to a value, within a closed range, one of a list, or holding a text in any case. */
export type Condition =
  | string
  | number
  | boolean
  | { readonly min?: number; readonly max?: number }
  | { readonly oneOf: readonly (string | number)[] }
  | { readonly contains: string };

export interface RowQuery {
  readonly name: string;
  /** Default: all. */
  readonly columns?: readonly string[];
  /** By column. A row must meet every one. */
  readonly where?: Readonly<Record<string, Condition>>;
  /** Rows whose geometry's bounds meet this box. */
  readonly box?: Box;
  /** The table's row at which to start. */
  readonly from?: number;
  /** Default: 100. */
  readonly limit?: number;
}

/** A geometry is GeoJSON in the table's own coordinates. What JSON has no number for, such as `Infinity`, is text. */
export interface RowAnswer<Row = Readonly<Record<string, unknown>>> {
  readonly rows: readonly Row[];
  /** The `from` that goes on, if the answer stopped before the table's end. */
  readonly next?: number;
}

/** The answer is the values as doubles, in C order. */
export interface WindowQuery {
  readonly name: string;
  readonly start: readonly number[];
  readonly lengths: readonly number[];
}

/** The answer is a list of the texts in an array of strings. */
export interface LabelQuery {
  readonly name: string;
  readonly from?: number;
  readonly limit?: number;
}
