import type { Route } from "../embed/state.ts";
import type { Search } from "../knn/state.ts";
import type { StoredGraph } from "../paths/state.ts";
import type { PointSet, Reading } from "../points/state.ts";

/** The model, once it is in scratch in the form that `isomap` had it. */
export interface Opened {
  readonly precomputed: boolean;
  /** Whether the new distances are a table, which is read into scratch first. */
  readonly readsTable: boolean;
  readonly route: Route;
  readonly extends: boolean;
  readonly fitted: number;
  readonly eigenvalues: readonly number[];
  /** Neighbours that a new point needs. Without a graph it is one, for the column `nearest`. */
  readonly k: number;
  readonly base: PointSet;
  /** Empty for a model that has none. */
  readonly graph: StoredGraph;
  readonly reading: Reading;
}

export interface Aimed {
  readonly input: PointSet;
  readonly search: Search;
}
