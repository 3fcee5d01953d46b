/** What the stages hand to each other: the small state, and the objects in scratch. */

import type { Exemplar } from "../../lib/fit/exemplars.ts";
import type { TreeSummary } from "../../lib/fit/tree/learn.ts";
import type { TreeNode } from "../../lib/fit/tree/model.ts";
import type { Slot } from "../runtime/slots.ts";
import { slot } from "../runtime/slots.ts";
import type { Inspected } from "./ensemble.ts";

/** How the points that copy another's fit have fared. A seeded few also get the full search, to measure it. */
export interface Copies {
  readonly measured: number;
  readonly extraErrorSum: number;
}

export const NO_COPIES: Copies = { measured: 0, extraErrorSum: 0 };

export interface State extends Inspected {
  /** Which arms of the workflow the options choose. */
  readonly usesTree: boolean;
  readonly groups: boolean;
  readonly clusters: boolean;
  readonly resamples: boolean;
  readonly standardizes: boolean;
  /** Set by `train`. */
  readonly model: TreeSummary | null;
  /** The one being fitted. */
  readonly window: number;
  readonly moreWindows: boolean;
  /** So far, the points that were given a fit of their own. */
  readonly representatives: number;
  readonly copies: Copies;
}

export const keys = {
  /** The ascending points that `train` searches, as doubles. */
  trainingPoints: "training",
  /** The `TreeNode[]`. */
  tree: slot<TreeNode[]>("tree"),
  allRows: "rows",
  /** The finished rows of the partition that starts at this point. */
  rows: (start: number): string => `rows/${start}`,
  allBands: "bands",
  /** The confidence bands of the task that starts at this point. */
  bands: (start: number): string => `bands/${start}`,
  /** The `Exemplar[]` found up to this window's end. */
  exemplars: (window: number): Slot<readonly Exemplar[]> => slot(`exemplars/${window}`),
};

/** Set by `write`. */
export interface Totals {
  /** The points of each status, and the fitted ones in each band of error. */
  readonly statuses: readonly number[];
  readonly bands: readonly number[];
  /** Over the whole grid, laid out as `SUM`. */
  readonly sums: readonly number[];
}
