/** The edges of a part: from its file, and later from scratch. */
import { bytesOf, viewAs } from "../../../../lib/arrays.ts";
import { FILES_AT_ONCE } from "../../../../lib/batches.ts";
import { mapConcurrently } from "../../../../lib/concurrent.ts";
import type { SparseMatrix } from "../../../../lib/formats/sparse.ts";
import type { Rows } from "../../../../lib/formats/table/table.ts";
import { AttributeRows, networkxEdges } from "../../../../lib/isomap/graph/attributes.ts";
import { reversed } from "../../../../lib/isomap/graph/direction.ts";
import { EdgeBuffer } from "../../../../lib/isomap/graph/edge-buffer.ts";
import { EdgeListReader, fieldsOf, type ListedEdges } from "../../../../lib/isomap/graph/edge-list.ts";
import { readMatrixEdges } from "../../../../lib/isomap/graph/matrix.ts";
import { readDimacs, readMarketEdges, readSparseEdges } from "../../../../lib/isomap/graph/numbered.ts";
import type { Edges } from "../../../../lib/isomap/graph/types.ts";
import { packing } from "../../../../lib/packed.ts";
import type { Scratch, Task } from "../../../runtime/stage.ts";
import { readRows } from "../../../shared/read-tables.ts";
import { readPart } from "../../../shared/text.ts";
import type { ApspOptions } from "../options.ts";
import { openSparse } from "./files.ts";
import { openSquare } from "./square.ts";
import { type Counted, type GraphPart, keys, type ListPiece, type Parsed, type Scanned } from "./state.ts";

const EDGES = packing({ sources: Uint32Array, targets: Uint32Array, weights: Float64Array });
const NO_EDGES = new EdgeBuffer().edges();
/** The two-way edges come last. */
const PART = packing({ sources: Uint32Array, targets: Uint32Array, weights: Float64Array, firstTwoWay: Uint32Array });

/** Of an id in the table that merges them, with its text. */
export const BYTES_PER_ID = 200;

export async function parsePart(
  part: Exclude<GraphPart, { parsed: Counted }>,
  { zerosAreEdges }: Pick<Scanned, "zerosAreEdges">,
  task: Task<ApspOptions>,
): Promise<ListedEdges> {
  const { options } = task;
  if ("strip" in part) {
    return { edges: await readMatrixEdges(await openSquare(task), part.strip, { ...options, zerosAreEdges }) };
  }
  if ("entries" in part) {
    return { edges: await readSparseEdges((await openSparse(task)) as SparseMatrix, part.entries, options) };
  }
  if ("text" in part) {
    const records = await readPart(part.text, task);
    if (part.format.kind === "dimacs") return { edges: readDimacs(records, part.format.vertices, options) };
    return { edges: readMarketEdges(records, part.format, options, options.directed) };
  }
  const cursors = await mapConcurrently(part.pieces, FILES_AT_ONCE, (piece) => openPiece(piece, task));
  const reader = new EdgeListReader(options);
  for (const [i, { columns, isTwoWay }] of part.pieces.entries()) reader.add(cursors[i], columns, isTwoWay);
  return reader.finish();
}

async function openPiece({ kind, table, part, columns }: ListPiece, task: Task<ApspOptions>): Promise<Rows> {
  if ("groups" in part) {
    const advice = "Write the file with smaller row groups.";
    task.requireMemory(BYTES_PER_ID * part.rows, `A row group of ${table.name}`, advice);
  } else if (kind === "networkx") {
    const weight = columns.weight === undefined ? undefined : table.columns[columns.weight].name;
    return new AttributeRows(table, networkxEdges(await readPart(part, task), weight));
  }
  return readRows(table, part, fieldsOf(columns), task);
}

export async function savePart(
  scratch: Scratch,
  part: number,
  { edges, twoWay = NO_EDGES, ids }: ListedEdges,
): Promise<Counted> {
  const all = twoWay.sources.length > 0 ? EDGES.join([edges, twoWay]) : edges;
  await scratch.write(keys.edges(part), PART.pack({ ...all, firstTwoWay: Uint32Array.of(edges.sources.length) }));
  if (ids) await scratch.save(keys.partIds(part), ids);
  return { entries: all.sources.length, twoWay: twoWay.sources.length, isSaved: true };
}

export function savePartVertices(scratch: Scratch, part: number, vertices: Uint32Array): Promise<void> {
  return scratch.write(keys.partVertices(part), bytesOf(vertices));
}

/** A part's rows between vertices of the whole graph: all of them, and those that are two-way. */
export async function loadRows(
  scratch: Scratch,
  part: number,
  isListed: boolean,
): Promise<{ all: Edges; twoWay: Edges }> {
  const { sources, targets, weights, firstTwoWay } = PART.unpack(await scratch.read(keys.edges(part)));
  if (isListed) {
    const vertices = viewAs(Uint32Array, await scratch.read(keys.partVertices(part)));
    for (const ends of [sources, targets]) for (let e = 0; e < ends.length; e++) ends[e] = vertices[ends[e]];
  }
  const [first] = firstTwoWay;
  return {
    all: { sources, targets, weights },
    twoWay: { sources: sources.subarray(first), targets: targets.subarray(first), weights: weights.subarray(first) },
  };
}

export async function loadEdges(
  scratch: Scratch,
  part: number,
  state: Pick<Parsed, "isListed" | "addsReverses">,
): Promise<Edges> {
  const { all, twoWay } = await loadRows(scratch, part, state.isListed);
  return state.addsReverses ? EDGES.join([all, reversed(twoWay)]) : all;
}
