/** What the commands report: `summary` in `result.json`. */
import type { Family, Status } from "../../lib/fit/families.ts";
import type { TreeSummary } from "../../lib/fit/tree/learn.ts";

export interface FitSummary {
  readonly points: number;
  readonly runs: number;
  /** The points of each status. */
  readonly status: Readonly<Record<Status, number>>;
  /** The points of each candidate family. */
  readonly types: Readonly<Partial<Record<Family, number>>>;
  /** The paper's Eq. 6. Averages are over the fitted points, and null if there are none. */
  readonly averageError: number | null;
  readonly averageMean: number | null;
  readonly averageSd: number | null;
  /** The groups or, without grouping, the fitted points. */
  readonly representatives: number;
  readonly windows: number;
  /** Whether `averageError` is at most `maxError`. Null without either. */
  readonly withinBound: boolean | null;
  /** With a tree. */
  readonly model?: TreeSummary;
  /** When grouping by moments. */
  readonly grouping?: {
    /** The points that took another's fit and were also given the full search. */
    readonly measuredPoints: number;
    /** What taking fits adds to `averageError`, estimated from those. Null if some took one and none was measured. */
    readonly extraError: number | null;
  };
}

export interface SurveySummary {
  readonly slices: number;
  readonly points: number;
  readonly sampled: number;
  /** Null when classifying by the full search. */
  readonly model: TreeSummary | null;
}
