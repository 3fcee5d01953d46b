/**
 * Points in scratch. A *row* counts the input's data rows from 0, dropped ones included. A *point* counts the usable
 * rows from 0, in the same order.
 */

/** What the flow `readPoints` needs in the state, as `reading`. It leaves a `PointSet` as `read`. */
export interface Reading {
  /** The scratch folder of the new set. */
  readonly key: string;
  /** The path option that names the files. Without it they are the command's arguments. */
  readonly option?: "query" | "truth";
  /**
   * The key of a set whose features and `Space` the new one must share.
   * A `truth` has none, and ignores the options that choose columns, scale and drop rows: NaN stays NaN.
   */
  readonly like?: string;
}

/** A few figures. The columns, the space and the index of blocks are in scratch, under `key`. */
export interface PointSet {
  readonly key: string;
  readonly rows: number;
  /** Usable rows. */
  readonly points: number;
  readonly dimensions: number;
}
