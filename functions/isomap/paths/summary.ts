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
  /** The largest finite entry. */
  readonly diameter: number;
  /** How many entries are infinite. */
  readonly unreachable: number;
}
