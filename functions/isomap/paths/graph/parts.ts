/** The edges of a part: from its file, and later from scratch. */
import { bytesOf, viewAs } from "../../../../lib/arrays.ts";
import { FILES_AT_ONCE } from "../../../../lib/batches.ts";
import { mapConcurrently } from "../../../../lib/concurrent.ts";
import { EdgeListReader, type NamedEdges } from "../../../../lib/isomap/graph/edge-list.ts";
import { readMatrixEdges } from "../../../../lib/isomap/graph/matrix.ts";
import { readNumbered } from "../../../../lib/isomap/graph/numbered.ts";
import type { Edges } from "../../../../lib/isomap/graph/types.ts";
import { packing } from "../../../../lib/packed.ts";
import type { Scratch, Task } from "../../../runtime/stage.ts";
import { readRows } from "../../../shared/read-tables.ts";
import { readPart } from "../../../shared/text.ts";
import type { ApspOptions } from "../options.ts";
import { openSquare } from "./files.ts";
import { type GraphPart, keys } from "./state.ts";

const EDGES = packing({ sources: Uint32Array, targets: Uint32Array, weights: Float64Array });

/** Of an id in the table that merges them, with its text. */
export const BYTES_PER_ID = 200;

/** Only an edge list has `ids`. */
export async function parsePart(
  part: GraphPart,
  task: Task<ApspOptions>,
): Promise<Pick<NamedEdges, "edges"> & Partial<NamedEdges>> {
  const { options } = task;
  if ("strip" in part) return { edges: await readMatrixEdges(await openSquare(task), part.strip, options) };
  if ("text" in part) return { edges: readNumbered(await readPart(part.text, task), part.format, options) };
  const cursors = await mapConcurrently(part.pieces, FILES_AT_ONCE, ({ table, part, columns }) => {
    const { source, target, weight = [] } = columns;
    if ("groups" in part) {
      task.requireMemory(
        BYTES_PER_ID * part.rows,
        `A row group of ${table.name}`,
        "Write the file with smaller row groups.",
      );
    }
    return readRows(table, part, [source, target, weight].flat(), task);
  });
  const reader = new EdgeListReader(options);
  for (const [i, rows] of cursors.entries()) reader.add(rows, part.pieces[i].columns);
  return reader.finish();
}

export function saveEdges(scratch: Scratch, part: number, { sources, targets, weights }: Edges): Promise<void> {
  return scratch.write(keys.edges(part), EDGES.pack({ sources, targets, weights }));
}

export function savePartVertices(scratch: Scratch, part: number, vertices: Uint32Array): Promise<void> {
  return scratch.write(keys.partVertices(part), bytesOf(vertices));
}

/** Between vertices of the whole graph. */
export async function loadEdges(scratch: Scratch, part: number, hasIds: boolean): Promise<Edges> {
  const { sources, targets, weights } = EDGES.unpack(await scratch.read(keys.edges(part)));
  if (hasIds) {
    const vertices = viewAs(Uint32Array, await scratch.read(keys.partVertices(part)));
    for (const ends of [sources, targets]) for (let e = 0; e < ends.length; e++) ends[e] = vertices[ends[e]];
  }
  return { sources, targets, weights };
}
