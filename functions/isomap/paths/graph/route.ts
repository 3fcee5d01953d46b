import { type GraphSize, isSparse } from "../choose.ts";
import type { ApspOptions } from "../options.ts";
import { wantsTables } from "../wishes.ts";

export function mustSearch({ solver, sources, sourcesFrom, compute }: ApspOptions): boolean {
  return solver === "dijkstra" || (sources ?? sourcesFrom) !== undefined || !compute.includes("distances");
}

export const mustBuild = (options: ApspOptions): boolean => mustSearch(options) || wantsTables(options);

/** Whether a graph with at least so many arcs may go to Dijkstra, which needs its edges in one task. */
export function needsEdges(size: GraphSize, options: ApspOptions): boolean {
  return mustBuild(options) || (options.solver === "auto" && isSparse(size));
}

/** The edges as they were parsed, their arcs before repeats are merged, and the vertices' ids. */
export function buildBytes(vertices: number, entries: number, directed: boolean): number {
  return (directed ? 28 : 40) * entries + 100 * vertices;
}
