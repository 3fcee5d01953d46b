/** Which solver runs, and on what blocks. The planner asks the same questions. */
import { InputError } from "../../../lib/errors.ts";
import { type Grid, MOST_BLOCKS_A_SIDE } from "../../../lib/isomap/paths/layout.ts";
import { bytesPer } from "../../../lib/isomap/paths/lengths.ts";
import { panelSolverBytes } from "../../../lib/isomap/paths/panels.ts";
import { formatCount } from "../../../lib/units.ts";
import { BASE_MEMORY_BYTES } from "../../runtime/settings.ts";
import type { InputAccess } from "../../runtime/stage.ts";
import type { SolverOptions } from "./options.ts";
import type { BlockSolver } from "./state.ts";

export type Budget = Pick<InputAccess<SolverOptions>, "options" | "memoryBytes">;

export interface GraphSize {
  readonly vertices: number;
  readonly arcs: number;
}

const FLOYD_WARSHALL_VERTICES = 2000;
/** Three blocks in the kernel's memory, each once more as it was read, and two that wait to be freed or sent. */
export const BLOCKS_HELD = 8;
/** Up to this size one block is fastest: it is solved in less time than sharing it out would take. */
const LONE_BLOCK = 2048;
const BLOCK_SIZES = { least: 1024, most: 4096 };
export const WASM_BYTES = 4e9;

/** What a task needs to search the graph, which it holds twice while the solver copies it. */
export function searchBytes({ vertices, arcs }: GraphSize): number {
  return panelSolverBytes(vertices, arcs) + 12 * (vertices + arcs);
}

export function fitsTask(size: GraphSize, memoryBytes: number): boolean {
  return searchBytes(size) <= Math.min(WASM_BYTES, memoryBytes - BASE_MEMORY_BYTES);
}

export const isSparse = ({ vertices, arcs }: GraphSize): boolean => arcs < vertices ** 2 / 16;

/** Resolves `auto`, and refuses a block solver that cannot take the graph. */
export function chooseSolver(size: GraphSize, budget: Budget): "dijkstra" | BlockSolver {
  const { solver } = budget.options;
  if (solver === "dijkstra" || (solver === "auto" && isSparse(size) && fitsTask(size, budget.memoryBytes)))
    return "dijkstra";
  const vertices = formatCount(size.vertices);
  if (solver === "floyd-warshall" && size.vertices > FLOYD_WARSHALL_VERTICES) {
    throw new InputError(
      "--solver",
      `floyd-warshall takes a turn for each vertex, so it stops at ${formatCount(FLOYD_WARSHALL_VERTICES)}, and the graph has ${vertices}. Use blocked-cb.`,
    );
  }
  const [blockSize, least] = [blockSizeOf(size.vertices, budget), Math.ceil(size.vertices / MOST_BLOCKS_A_SIDE)];
  if (blockSize < least) {
    throw new InputError(
      "--partition-size",
      `${blockSize} cuts ${vertices} vertices into more than ${MOST_BLOCKS_A_SIDE} blocks a side. Give at least ${least}.`,
    );
  }
  return solver === "auto" ? "blocked-cb" : solver;
}

export function gridOf({ vertices, directed }: Pick<Grid, "vertices" | "directed">, budget: Budget): Grid {
  const { precision, partitioner } = budget.options;
  return { vertices, blockSize: blockSizeOf(vertices, budget), directed, precision, partitioner };
}

/** By default blocks are equal, eight a side where that leaves them large enough to be worth their reading. */
function blockSizeOf(vertices: number, { options, memoryBytes }: Budget): number {
  if (options.partitionSize !== undefined) return Math.min(vertices, options.partitionSize);
  const fitting = 0.9 * Math.sqrt((memoryBytes - BASE_MEMORY_BYTES) / (BLOCKS_HELD * bytesPer(options.precision)));
  const wanted = vertices <= LONE_BLOCK ? vertices : Math.max(BLOCK_SIZES.least, vertices / 8);
  return Math.ceil(vertices / Math.ceil(vertices / Math.min(wanted, fitting, BLOCK_SIZES.most)));
}

export function mostTurns(solver: BlockSolver, { vertices, blockSize }: Grid): number {
  if (solver === "squaring") return Math.max(1, Math.ceil(Math.log2(vertices)));
  return solver === "floyd-warshall" ? vertices : Math.ceil(vertices / blockSize);
}
