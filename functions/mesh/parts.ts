/** What reading leaves for the later stages: vertex parts, tet parts, their catalog, and the state `MeshInput`. */

import { bytesOf, viewAs } from "../../lib/arrays.ts";
import { boundsOf, uniteBounds } from "../../lib/bounds.ts";
import { type Bounds, idAt, type TetPart, type VertexPart } from "../../lib/mesh/parts.ts";
import type { Grid } from "../../lib/mesh/read/layout.ts";
import { packing } from "../../lib/packed.ts";
import { slot } from "../runtime/slots.ts";
import type { Scratch } from "../runtime/stage.ts";
import type { MeshOptions } from "./options.ts";

/** One id, or one cell, stands for a run that counts up from it. The corners are 32-bit if every id fits. */
const VERTEX_PART = packing({ ids: Float64Array, points: Float64Array, values: Float64Array, ghosts: Uint8Array });
const TET_PART = packing({ cells: Float64Array, corners: Uint8Array });

/** The state after reading. */
export interface MeshInput extends PartTotals {
  /** The user's names for the files that define the vertices and the cells, for messages. */
  readonly vertexFile: string;
  readonly cellFile: string;
  /** The field's name, or null if the run uses none. */
  readonly field: string | null;
  /** Points in the input, before welding. */
  readonly pointsRead: number;
  readonly addedVertices: number;
  /** Whether it is a volume that is worked in blocks. Its vertex parts then hold only values, and it has no tet parts. */
  readonly isGrid: boolean;
  /** `--nan`, or its default for this input. */
  readonly nan: "error" | "drop";
  /** Cells below three dimensions, and hidden ones. */
  readonly ignoredCells: number;
  /** Whether the vertex ids are row numbers that start at `indexBase`. */
  readonly usesIndexBase: boolean;
  readonly indexBase: number;
}

export interface PartTotals {
  /** In the parts. Neither is 0. */
  readonly vertexRows: number;
  readonly tetRows: number;
  readonly bounds: Bounds;
}

export interface PartEntry {
  /** The part's scratch key, under `partKeys.vertices` or `partKeys.tets`. */
  readonly key: string;
  readonly rows: number;
}

export interface VertexEntry extends PartEntry {
  readonly firstId: number;
  readonly lastId: number;
  readonly bounds: Bounds;
}

export interface Catalog {
  /** By ascending id. Their ranges do not overlap, and none is empty. */
  readonly vertices: readonly VertexEntry[];
  readonly tets: readonly PartEntry[];
}

export const partKeys = {
  all: "parts",
  vertices: "parts/vertices",
  tets: "parts/tets",
  catalog: slot<Catalog>("parts/catalog"),
  grid: slot<Grid>("parts/grid"),
};

/** The rows that a part of either kind should have. Up to twice as many are safe, and any fewer. */
export function rowsPerPart({ partitionSize }: MeshOptions, memoryBytes: number): number {
  return Math.max(256, Math.min(partitionSize ?? Infinity, 2 ** 22, Math.floor(memoryBytes / 600)));
}

/** `name` is any text that no other vertex part has. */
export async function writeVertexPart(scratch: Scratch, name: string | number, part: VertexPart): Promise<VertexEntry> {
  const { ids, points, values, ghosts = new Uint8Array(0) } = part;
  const [key, rows] = [`${partKeys.vertices}/${name}`, values.length];
  const [firstId, lastId] = [idAt(ids, 0), idAt(ids, rows - 1)];
  const listed = typeof ids === "number" || lastId - firstId === rows - 1 ? Float64Array.of(firstId) : ids;
  if (rows > 0) await scratch.write(key, VERTEX_PART.pack({ ids: listed, points, values, ghosts }));
  return { key, rows, firstId, lastId, bounds: boundsOf(points, 3) };
}

export async function readVertexPart(scratch: Scratch, { key, firstId }: VertexEntry): Promise<VertexPart> {
  const { ids, ...rest } = VERTEX_PART.unpack(await scratch.read(key));
  return { ids: ids.length === 1 ? firstId : ids, ...rest };
}

/** `name` is any text that no other tet part has. */
export async function writeTetPart(scratch: Scratch, name: string | number, part: TetPart): Promise<PartEntry> {
  const { corners, cells } = part;
  const [key, rows] = [`${partKeys.tets}/${name}`, corners.length / 4];
  if (rows > 0)
    await scratch.write(
      key,
      TET_PART.pack({ cells: typeof cells === "number" ? Float64Array.of(cells) : cells, corners: bytesOf(corners) }),
    );
  return { key, rows };
}

export async function readTetPart(scratch: Scratch, { key, rows }: PartEntry): Promise<TetPart> {
  const { cells, corners: bytes } = TET_PART.unpack(await scratch.read(key));
  const corners = bytes.length === 16 * rows ? viewAs(Uint32Array, bytes) : viewAs(Float64Array, bytes);
  return { corners, cells: cells.length === 1 ? cells[0] : cells };
}

/** Saves the catalog, without the empty parts. There must be a vertex. */
export async function sealParts(scratch: Scratch, parts: Catalog): Promise<PartTotals> {
  const vertices = parts.vertices.filter(({ rows }) => rows > 0).sort((a, b) => a.firstId - b.firstId);
  const tets = parts.tets.filter(({ rows }) => rows > 0);
  if (vertices.some((entry, i) => i > 0 && entry.firstId <= vertices[i - 1].lastId)) {
    throw new Error("The id ranges of two vertex parts overlap");
  }
  await scratch.save(partKeys.catalog, { vertices, tets });
  const rowsOf = (entries: readonly PartEntry[]): number => entries.reduce((sum, { rows }) => sum + rows, 0);
  const bounds = vertices.map((entry) => entry.bounds).reduce(uniteBounds);
  return { vertexRows: rowsOf(vertices), tetRows: rowsOf(tets), bounds };
}

export function loadCatalog(scratch: Scratch): Promise<Catalog> {
  return scratch.load(partKeys.catalog);
}
