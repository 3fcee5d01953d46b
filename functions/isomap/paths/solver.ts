/** The panel solver of a stored graph: prepared once, and opened by each task. */

import type { Graph } from "../../../lib/isomap/graph/types.ts";
import { contract, type Hierarchy } from "../../../lib/isomap/paths/hierarchy.ts";
import { hierarchySolver, type KernelSolver, panelSolver } from "../../../lib/isomap/paths/panels.ts";
import { BASE_MEMORY_BYTES } from "../../runtime/settings.ts";
import { type Slot, slot } from "../../runtime/slots.ts";
import type { Scratch, Task } from "../../runtime/stage.ts";
import { loadGraph } from "./graph/stored.ts";
import type { StoredGraph } from "./state.ts";

/** Ordering the vertices costs about as much as this many searches, and so do sweeps that are given up. */
const FEWEST_SOURCES_TO_SWEEP = 32;

const hierarchyOf = ({ key }: Pick<StoredGraph, "key">): Slot<Hierarchy> => slot(`${key}/hierarchy`);

/** Stores a hierarchy beside the graph, if one pays for so many sources. */
export async function prepareSolver(
  task: Task<unknown>,
  stored: StoredGraph,
  graph: Graph,
  sources: number,
): Promise<StoredGraph> {
  const room = task.memoryBytes - BASE_MEMORY_BYTES - 64 * (stored.vertices + stored.arcs);
  const hierarchy = contract(graph, stored.directed, sources, room);
  if (hierarchy) await task.scratch.save(hierarchyOf(stored), hierarchy);
  return { ...stored, hasHierarchy: hierarchy !== undefined, isSwept: sources >= FEWEST_SOURCES_TO_SWEEP };
}

export async function loadSolver(scratch: Scratch, stored: StoredGraph): Promise<KernelSolver> {
  return stored.hasHierarchy
    ? hierarchySolver(await scratch.load(hierarchyOf(stored)))
    : panelSolver(await loadGraph(scratch, stored), stored.isSwept);
}
