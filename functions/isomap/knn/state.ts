import type { Edges } from "../../../lib/isomap/graph/types.ts";
import type { Box } from "../../../lib/isomap/knn/boxes.ts";
import type { Labels } from "../../../lib/isomap/knn/bridges.ts";
import type { Cuts } from "../../../lib/isomap/knn/cells.ts";
import type { Profile } from "../../../lib/isomap/knn/profile.ts";
import type { Slot } from "../../runtime/slots.ts";
import { slot } from "../../runtime/slots.ts";
import type { PointSet } from "../points/state.ts";

/** The points of a set from `from` up to `to`. */
export interface PointRange {
  readonly set: PointSet;
  readonly from: number;
  readonly to: number;
}

/** What the flow `findNeighbors` needs in the state, as `search`. It leaves `NeighborLists` as `neighbors`. */
export interface Search {
  /** The scratch folder of the lists. */
  readonly key: string;
  readonly k: number;
  /** It always starts at point 0. Its set's `Space` measures the distances. */
  readonly base: PointRange;
  /** Without queries, each point of the base gets its neighbours but itself. With them, nothing is excluded. */
  readonly queries?: PointRange;
}

/** List i belongs to the i-th query. Block j holds those from `j * blockSize`, as `lists.ts` writes them. */
export interface NeighborLists {
  readonly key: string;
  readonly k: number;
  readonly count: number;
  readonly blockSize: number;
}

/**
 * What the flow `findBridges` needs in the state, as `bridging`. It saves the minimum spanning tree of the
 * components as `Edges` under `key`, each with its lower point as the source.
 */
export interface Bridging {
  readonly key: Slot<Edges>;
  readonly base: PointRange;
  readonly labels: Slot<Labels>;
}

export const keys = {
  /** The `Profile` of the distances, for the report. */
  profile: (search: string): Slot<Profile> => slot(`${search}/profile`),
  /** What only the search itself needs. */
  work: (search: string): string => `${search}/work`,
  /** The `Cuts` between cells. */
  cuts: (search: string): Slot<Cuts> => slot(`${search}/work/cuts`),
  /** The `Box` of each cell's share of the base. */
  boxes: (search: string): Slot<readonly Box[]> => slot(`${search}/work/boxes`),
  /** The shuffle of points to cells. Reducer 2c gets the base of cell c, and 2c + 1 its queries. */
  cells: (search: string): string => `${search}/work/cells`,
  /** The shuffle of lists to their blocks. */
  found: (search: string): string => `${search}/work/found`,
};
