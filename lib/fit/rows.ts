/** What is known of a point is one row of doubles. The kernel writes the same layout. */
import { STATUSES } from "./families.ts";

export const COLUMN = {
  status: 0,
  /** These three are of all valid samples. */
  n: 1,
  mean: 2,
  sd: 3,
  /** 0 without zero mass. */
  zeroShare: 4,
  /** These four are of the samples being fitted. */
  fittedMean: 5,
  fittedSd: 6,
  skewness: 7,
  kurtosis: 8,
  /** The samples that were dropped as undeclared markers. */
  marked: 9,
  /** From here to the row's end is the fit. */
  type: 10,
  p1: 11,
  p2: 12,
  p3: 13,
  error: 14,
  loglik: 15,
  score: 16,
} as const;
export const ROW = 17;

/** The rows of consecutive points, from the point `start` on. */
export interface RowRun {
  readonly start: number;
  readonly rows: Float64Array;
}

export const FITTED = STATUSES.indexOf("fitted");
export const CONSTANT = STATUSES.indexOf("constant");
