/** A unit of vertices becomes vertex parts. */
import { ranges } from "../../../lib/arrays.ts";
import { mapConcurrently } from "../../../lib/concurrent.ts";
import { idAt } from "../../../lib/mesh/parts.ts";
import { verticesFrom } from "../../../lib/mesh/read/rows.ts";
import { readPoints } from "../../../lib/mesh/read/runs.ts";
import {
  checkVertices,
  joinVertices,
  sliceVertices,
  sortVertices,
  type VertexRows,
} from "../../../lib/mesh/read/vertices.ts";
import { Random } from "../../../lib/random.ts";
import type { Task } from "../../runtime/stage.ts";
import type { MeshOptions } from "../options.ts";
import { type MeshInput, rowsPerPart, type VertexEntry, writeVertexPart } from "../parts.ts";
import { openFiles } from "./stored.ts";
import { readColumns } from "./table-runs.ts";
import type { VertexUnit } from "./work.ts";

export interface SampledEntry {
  readonly entry: VertexEntry;
  /** Some of its ids, by which overlapping parts can be cut anew. */
  readonly sample: Float64Array;
}

/** The folder of the vertex parts as they were read. */
export const AS_READ = "read";
const SAMPLE_SIZE = 64;

export async function readVertexRows(
  unit: VertexUnit,
  indexBase: number,
  task: Task<MeshOptions>,
): Promise<VertexRows> {
  const files = openFiles(unit.files, task);
  const batches = await mapConcurrently(unit.runs, 1, async (run) => {
    if (run.kind === "points") return checkVertices(files(run.file).name, await readPoints(files, run));
    const columns = await readColumns(run, task);
    return checkVertices(run.input.name, verticesFrom(columns, run.selection, indexBase + run.from));
  });
  return joinVertices(batches);
}

export async function readVertexUnit(
  unit: VertexUnit,
  { vertexFile, indexBase }: MeshInput,
  task: Task<MeshOptions>,
): Promise<SampledEntry[]> {
  const vertices = sortVertices(vertexFile, await readVertexRows(unit, indexBase, task));
  const [count, rows] = [vertices.values.length, rowsPerPart(task.options, task.memoryBytes)];
  return mapConcurrently(ranges(count, count > 2 * rows ? rows : count), 1, async ({ from, to }, index) => {
    const part = sliceVertices(vertices, from, to);
    const sample = new Random(unit.number, index).sample(to - from, SAMPLE_SIZE).map((row) => idAt(part.ids, row));
    return { entry: await writeVertexPart(task.scratch, `${AS_READ}/${unit.number}-${index}`, part), sample };
  });
}
