import type { BlockFigures } from "./output.ts";
import type { BlockSolver } from "./state.ts";

export interface ApspSummary extends Partial<BlockFigures> {
  readonly vertices: number;
  /** Distinct, and without loops. */
  readonly edges: number;
  readonly directed: boolean;
  /** With directions ignored. */
  readonly components: number;
  readonly solver: "dijkstra" | BlockSolver;
  /** The largest finite entry of the distances. Without those it is the graph's, if `centrality` was computed. */
  readonly diameter?: number;
  /** How many of those entries are infinite. */
  readonly unreachable?: number;
  /** Rows of `pairs/`. */
  readonly pairs?: number;
  /** Pairs in `routes/`. */
  readonly routes?: number;
  /** Vertices in `nearest/` that have no source. */
  readonly unreached?: number;
}
