/** The graph's vertices and their ids. */
import { ranges } from "../../../../lib/arrays.ts";
import { mapConcurrently } from "../../../../lib/concurrent.ts";
import { InputError } from "../../../../lib/errors.ts";
import { quote } from "../../../../lib/formats/text/cells.ts";
import { findTwins, type Id, IdTable, sortIds } from "../../../../lib/isomap/graph/ids.ts";
import { MOST_VERTICES } from "../../../../lib/isomap/graph/weights.ts";
import { formatCount } from "../../../../lib/units.ts";
import type { Task } from "../../../runtime/stage.ts";
import type { ApspOptions } from "../options.ts";
import { noEdges } from "./files.ts";
import { BYTES_PER_ID, savePartVertices } from "./parts.ts";
import { type GraphFile, keys, type Parsed } from "./state.ts";

export interface Vertices extends Pick<Parsed, "vertices" | "firstId"> {
  find(id: Id): number | undefined;
}

const PARTS_AT_ONCE = 4;

export async function numberVertices(
  task: Task<ApspOptions>,
  { file, format }: GraphFile,
  partCount: number,
): Promise<Vertices> {
  if (!("vertices" in format)) return mergeIds(task, file.name, partCount);
  const { vertices } = format;
  if (format.kind === "squareTable" && format.table.isNamed) {
    const vertexOf = new Map((await task.scratch.load(keys.ids)).map((id, vertex) => [id, vertex]));
    return { vertices, firstId: null, find: (id) => vertexOf.get(id) };
  }
  const firstId = format.kind === "market" || format.kind === "dimacs" ? 1 : 0;
  return {
    vertices,
    firstId,
    find: (id) => (typeof id === "number" && id >= firstId && id - firstId < vertices ? id - firstId : undefined),
  };
}

/** Orders the ids of all parts, and tells each part which vertex each of its own has become. */
async function mergeIds(task: Task<ApspOptions>, name: string, partCount: number): Promise<Vertices> {
  const { scratch } = task;
  const eachPart = (use: (ids: readonly Id[], part: number) => unknown): Promise<unknown> =>
    mapConcurrently(ranges(partCount, 1), PARTS_AT_ONCE, async (_, part) =>
      use(await scratch.load(keys.partIds(part)), part),
    );
  const table = new IdTable();
  await eachPart((ids) => {
    for (const id of ids) {
      if (table.numberOf(id) >= MOST_VERTICES)
        throw new InputError(name, `has over ${formatCount(MOST_VERTICES)} vertices, which is the limit.`);
    }
    task.requireMemory(BYTES_PER_ID * table.ids.length, "The table of vertex ids", "Raise --task-memory.");
  });
  if (table.ids.length === 0) throw noEdges(name);
  const ids = sortIds(table.ids);
  for (let vertex = 0; vertex < ids.length; vertex++) table.assign(ids[vertex], vertex);
  const twins = findTwins(ids)?.map((id) => quote(String(id)));
  if (twins) task.warn(`The ids ${twins.join(" and ")} are two vertices. If they are one, write them alike.`);
  await scratch.save(keys.ids, ids);
  await eachPart((own, part) => savePartVertices(scratch, part, new Uint32Array(own.map((id) => table.numberOf(id)))));
  return { vertices: ids.length, firstId: null, find: (id) => table.find(id) };
}

/** Gives the id of a vertex. */
export async function loadIds({ scratch }: Task<unknown>, { firstId }: Parsed): Promise<(vertex: number) => string> {
  if (firstId !== null) return (vertex) => String(firstId + vertex);
  const ids = await scratch.load(keys.ids);
  return (vertex) => String(ids[vertex]);
}
