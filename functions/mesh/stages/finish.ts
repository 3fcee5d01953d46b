/** Sums the run up, and gives each table without rows its empty part. */

import { indices } from "../../../lib/arrays.ts";
import { CRITICAL_TYPES, type CriticalType } from "../../../lib/mesh/names.ts";
import { mergeSketches, type Sketch } from "../../../lib/mesh/sketch.ts";
import type { Finish, Task } from "../../runtime/stage.ts";
import { writeEmptyTable } from "../../shared/tables.ts";
import { type MeshOptions, wantedBy } from "../options.ts";
import { buildReport } from "../report.ts";
import type { Wanted } from "../results.ts";
import type { MeshState } from "../state.ts";
import type { MeshSummary } from "../summary.ts";
import { relationTable, tables, wantedTables } from "../tables.ts";
import { loadTallies, type Tally } from "../tally.ts";

const LEADING_FEATURES = 10;

const finish: Finish<MeshOptions, MeshState> = {
  async conclude(state, task) {
    const wanted = wantedBy(task.options);
    const { counts, sketches } = await loadTallies(task.scratch, state);
    for (const table of wantedTables(wanted)) if (!counts[table.name]) await writeEmptyTable(task.out, table);
    const sketch = mergeSketches(sketches);
    const summary = { ...censusOf(counts, state), ...resultsOf(counts, wanted, sketch) };
    warnOfFlaws(summary, state, task);
    const { nan, minValue, maxValue } = task.options;
    if (summary.filteredTets > 0 && (nan ?? minValue ?? maxValue) === undefined)
      task.assume("The volume's missing values lie outside the body, and are left out. --nan error refuses them.");
    return { summary, report: buildReport(summary, sketch, state, task.options) };
  },
};
export default finish;

/** The tasks count a simplex at each of its corners. */
function censusOf(counts: Tally["counts"], { ignoredCells, pointsRead, addedVertices }: MeshState): MeshSummary {
  const [vertices, edges, triangles, tets] = [counts.vertices, counts.edges / 2, counts.triangles / 3, counts.tets / 4];
  return {
    vertices,
    edges,
    triangles,
    tets,
    eulerCharacteristic: vertices - edges + triangles - tets,
    boundaryTriangles: counts.boundaryTriangles / 3,
    nonManifoldTriangles: counts.nonManifoldTriangles / 3,
    ignoredCells,
    degenerateTets: counts.degenerateTets,
    duplicateTets: counts.duplicateTets,
    filteredTets: counts.filteredTets,
    addedVertices,
    unusedVertices: pointsRead + addedVertices - vertices,
  };
}

function resultsOf(counts: Tally["counts"], wanted: Wanted, { features = [] }: Sketch): Partial<MeshSummary> {
  const leadingFeatures = features
    .slice(0, LEADING_FEATURES)
    .map(({ kind, vertex, value, persistence, volume, x, y, z }) => ({
      kind,
      vertex,
      value,
      persistence,
      volume,
      x,
      y,
      z,
    }));
  const byDimension = (prefix: string): number[] => indices(4).map((dim) => counts[prefix + dim]);
  const relations = wanted.relations.map((relation) => [relation, counts[relationTable(relation).name]]);
  const types = CRITICAL_TYPES.map((type, code) => [type, counts[`criticalPoints${code}`]]);
  return {
    ...(relations.length > 0 && { relations: Object.fromEntries(relations) }),
    ...(wanted.critical && { criticalPoints: Object.fromEntries(types) as Record<CriticalType, number> }),
    ...(wanted.gradient && { criticalCells: byDimension("criticalCells") }),
    ...(wanted.features && { features: { minimum: counts.features0, maximum: counts.features1 }, leadingFeatures }),
    ...(wanted.persistence && { persistencePairs: counts[tables.persistence.name], betti: byDimension("betti") }),
  };
}

function warnOfFlaws(summary: MeshSummary, { cellFile }: MeshState, task: Task<unknown>): void {
  const flaws = [
    [summary.degenerateTets, "tetrahedra that repeat a vertex were left out"],
    [summary.duplicateTets, "tetrahedra that repeat another were left out"],
    [summary.nonManifoldTriangles, "the results are exact, but triangles lie in more than two tetrahedra"],
  ] as const;
  for (const [count, flaw] of flaws) if (count > 0) task.warn(`${cellFile}: ${flaw} (${count.toLocaleString("en")}).`);
}
