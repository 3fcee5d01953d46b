/** The edges of a part: from its file, and later from scratch. */

import { bytesOf, viewAs } from "../../../../lib/arrays.ts";
import { type NamedEdges, readTextList } from "../../../../lib/isomap/graph/edge-list.ts";
import { readMatrixEdges, type Span } from "../../../../lib/isomap/graph/matrix.ts";
import { readNumbered } from "../../../../lib/isomap/graph/numbered.ts";
import type { Edges } from "../../../../lib/isomap/graph/types.ts";
import { packing } from "../../../../lib/packed.ts";
import type { Scratch, Task } from "../../../runtime/stage.ts";
import { readPart, type TextPart } from "../../../shared/text.ts";
import type { ApspOptions } from "../../options.ts";
import { type GraphPart, keys } from "./state.ts";

const EDGES = packing({ sources: Uint32Array, targets: Uint32Array, weights: Float64Array });

/** Of an id in the table that merges them, with its text. */
export const BYTES_PER_ID = 200;

/** Only an edge list has `ids`. */
export async function parsePart(
  part: GraphPart,
  task: Task<ApspOptions>,
): Promise<Pick<NamedEdges, "edges"> & Partial<NamedEdges>> {
  const { format, file } = part;
  const { options } = task;
  if (format.kind === "matrix")
    return { edges: await readMatrixEdges(task.open(file), format, part.strip as Span, options) };
  if (format.kind === "parquet") {
    const group = part.group as number;
    task.requireMemory(
      BYTES_PER_ID * format.groups[group],
      `A row group of ${file.name}`,
      "Write the file with smaller row groups.",
    );
    const { openParquet } = await import("../../../../lib/formats/parquet/read.ts");
    const { readParquetList } = await import("../../../../lib/isomap/graph/parquet-list.ts");
    return readParquetList(file.name, await openParquet(task.open(file), task), group, format.columns, options);
  }
  const records = await readPart(part.text as TextPart, task);
  return format.kind === "text"
    ? readTextList(records, format.columns, options)
    : { edges: readNumbered(records, format, options) };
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
