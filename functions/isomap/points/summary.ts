export interface PointSummary {
  /** Input rows. */
  readonly points: number;
  /** Those left out for a missing value. */
  readonly dropped: number;
  readonly dimensions: number;
  /** The features' names. */
  readonly columns: readonly string[];
  /** The column that names the rows. */
  readonly id?: string;
  readonly labels?: readonly string[];
}
