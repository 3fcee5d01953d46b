import { options } from "../../functions/mesh/options.ts";
import { loadCatalog, readTetPart, readVertexPart } from "../../functions/mesh/parts.ts";
import { inputs } from "../../functions/mesh/read/inputs.ts";
import { readStages } from "../../functions/mesh/read/stages.ts";
import { resolveOptions } from "../../functions/runtime/options.ts";
import { idAt } from "../../lib/mesh/parts.ts";
import { readMesh as flow } from "../../workflows/mesh-read.ts";
import { runFlow } from "../support/flow.ts";
import { memoryTask } from "../support/task.ts";

/**
 * Runs the read stages in memory. `files` maps names to contents, and `names` are the arguments: the first file by
 * default, and a list for a table in parts. Vertices are `[id, x, y, z, value]`, and tets `[cell, ...sorted corners]`.
 * Partitions go by id, so that a volume too becomes tets.
 */
export async function readMesh(files, given = {}, names = Object.keys(files).slice(0, 1)) {
  const task = memoryTask(files, {
    options: resolveOptions(options, { compute: ["critical", "TV"], partitionBy: "id", ...given }),
  });
  const fileOf = (name, argument) => ({ name, argument, relative: "", size: Buffer.byteLength(files[name]) });
  const found = names.flatMap((parts, argument) => [parts].flat().map((name) => fileOf(name, argument)));
  for (const file of found) {
    const beside = [...inputs.companions(file.name), ...(await inputs.references(task.open(file)))];
    file.companions = beside.filter((name) => name in files).map((name) => fileOf(name, 0));
  }
  task.inputs = async () => found;
  const { state, tasks } = await runFlow(flow.nodes, readStages, task);
  const catalog = await loadCatalog(task.scratch);
  const [vertices, tets] = [[], []];
  for (const entry of catalog.vertices) {
    const { ids, points, values } = await readVertexPart(task.scratch, entry);
    for (const [i, value] of values.entries())
      vertices.push([idAt(ids, i), ...points.subarray(3 * i, 3 * i + 3), value]);
  }
  for (const entry of catalog.tets) {
    const { corners, cells } = await readTetPart(task.scratch, entry);
    for (let i = 0; i < entry.rows; i++) tets.push([idAt(cells, i), ...corners.slice(4 * i, 4 * i + 4).sort()]);
  }
  return {
    vertices,
    tets,
    state,
    catalog,
    tasks,
    warnings: [...new Set(task.warnings)],
    assumed: task.assumed,
    keys: [...task.objects.keys()],
  };
}

/** Of what `readMesh` gives: the vertices in use, the Euler characteristics of the body and its surface, and its volume. */
export function shapeOfBody({ vertices, tets }) {
  const placeOf = new Map(vertices.map(([id, ...place]) => [id, place]));
  const corners = tets.map(([, ...ids]) => ids.sort((a, b) => a - b));
  const facetsOf = (simplices) => simplices.flatMap((ids) => ids.map((_, k) => ids.toSpliced(k, 1)));
  const distinct = (simplices) => [...new Map(simplices.map((ids) => [String(ids), ids])).values()];
  const eulerOf = (simplices) =>
    simplices[0].length === 0
      ? 0
      : (-1) ** (simplices[0].length - 1) * simplices.length + eulerOf(distinct(facetsOf(simplices)));
  const surface = new Map();
  for (const ids of facetsOf(corners)) if (!surface.delete(String(ids))) surface.set(String(ids), ids);
  const volumeOf = ([first, ...others]) => {
    const [a, b, c] = others.map((id) => [0, 1, 2].map((axis) => placeOf.get(id)[axis] - placeOf.get(first)[axis]));
    return (
      Math.abs(
        a.reduce((sum, x, k) => sum + x * (b[(k + 1) % 3] * c[(k + 2) % 3] - b[(k + 2) % 3] * c[(k + 1) % 3]), 0),
      ) / 6
    );
  };
  return {
    vertices: new Set(corners.flat()).size,
    euler: eulerOf(corners),
    surfaceEuler: eulerOf([...surface.values()]),
    volume: corners.reduce((sum, ids) => sum + volumeOf(ids), 0),
  };
}
