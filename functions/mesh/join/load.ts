/** Puts a partition together from what the join delivered or, if it is the only one, from the parts, and cleans it. */
import { concat, viewAs } from "../../../lib/arrays.ts";
import { mapConcurrently } from "../../../lib/concurrent.ts";
import { type Cleaned, clean, firstNonFinite } from "../../../lib/mesh/clean.ts";
import { Locator } from "../../../lib/mesh/locator.ts";
import { type Partition, withOwnTets } from "../../../lib/mesh/partition.ts";
import { idAt, type TetPart, type VertexPart } from "../../../lib/mesh/parts.ts";
import { packing } from "../../../lib/packed.ts";
import type { Scratch, Task } from "../../runtime/stage.ts";
import { readShuffle } from "../../shared/shuffle.ts";
import { missingVertex, nonFiniteValue } from "../errors.ts";
import { loadGridTets } from "../grid.ts";
import type { MeshOptions } from "../options.ts";
import { loadCatalog, readTetPart, readVertexPart } from "../parts.ts";
import { writesCells } from "../sizes.ts";
import { keys, type MeshState } from "../state.ts";

const VERTICES = { ids: Float64Array, points: Float64Array, values: Float64Array, owners: Uint32Array };
export const DELIVERED_VERTICES = packing(VERTICES);
/** The corners are doubles if the mesh has wide ids, and else 32-bit. */
export const DELIVERED_TETS = packing({ corners: Uint8Array, cells: Float64Array });
const TABLE = packing({ ...VERTICES, tets: Int32Array, cells: Float64Array });

interface Pieces {
  readonly vertices: readonly (VertexPart & { readonly owners: Uint32Array })[];
  readonly tets: readonly TetPart[];
}

const READS_AT_ONCE = 16;

export async function loadPartition(index: number, state: MeshState, task: Task<MeshOptions>): Promise<Cleaned> {
  const cleaned = await (state.isGrid ? loadGridTets : loadTets)(index, state, task);
  const { ids, values } = cleaned.partition;
  const vertex = firstNonFinite(cleaned.partition);
  if (vertex >= 0) throw nonFiniteValue(ids[vertex], values[vertex], state);
  return cleaned;
}

/** Keeps the partition with only its own tets, and returns how many they are. */
export async function saveTable(scratch: Scratch, partition: Partition): Promise<number> {
  const own = withOwnTets(partition);
  await scratch.write(keys.table(own.index), TABLE.pack(own));
  return own.tets.length / 4;
}

export async function loadTable(scratch: Scratch, index: number): Promise<Partition> {
  return { index, ...TABLE.unpack(await scratch.read(keys.table(index))) };
}

async function loadTets(index: number, state: MeshState, task: Task<MeshOptions>): Promise<Cleaned> {
  const pieces = await (state.isSplit ? readDelivered(index, state, task) : readParts(task.scratch));
  return clean(assemble(index, pieces, state, task.options), { ...task.options, nan: state.nan });
}

async function readParts(scratch: Scratch): Promise<Pieces> {
  const catalog = await loadCatalog(scratch);
  const vertices = await mapConcurrently(catalog.vertices, READS_AT_ONCE, (entry) => readVertexPart(scratch, entry));
  return {
    vertices: vertices.map((part) => ({ ...part, owners: new Uint32Array(part.values.length) })),
    tets: await mapConcurrently(catalog.tets, READS_AT_ONCE, (entry) => readTetPart(scratch, entry)),
  };
}

async function readDelivered(index: number, { hasWideIds }: MeshState, task: Task<unknown>): Promise<Pieces> {
  const vertices = (await readShuffle(task, keys.deliveredVertices, index)).map(({ bytes }) =>
    DELIVERED_VERTICES.unpack(bytes),
  );
  const tets = (await readShuffle(task, keys.deliveredTets, index)).map(({ bytes }): TetPart => {
    const { corners, cells } = DELIVERED_TETS.unpack(bytes);
    return { corners: hasWideIds ? viewAs(Float64Array, corners) : viewAs(Uint32Array, corners), cells };
  });
  return { vertices, tets };
}

function assemble(index: number, { vertices, tets: parts }: Pieces, state: MeshState, options: MeshOptions): Partition {
  const joined = (arrays: Float64Array[]): Float64Array =>
    arrays.length === 1 ? arrays[0] : concat(Float64Array, arrays);
  const ids = joined(vertices.map((part) => listed(part.ids, part.values.length)));
  const locator = new Locator(ids, ids.length);
  const tets = new Int32Array(parts.reduce((sum, { corners }) => sum + corners.length, 0));
  let at = 0;
  for (const { corners } of parts) {
    const missing = locator.locate(corners, tets.subarray(at, at + corners.length)).indexOf(-1);
    if (missing >= 0) throw missingVertex(corners[missing], state);
    at += corners.length;
  }
  return {
    index,
    ids,
    points: joined(vertices.map((part) => part.points)),
    values: joined(vertices.map((part) => part.values)),
    owners: concat(
      Uint32Array,
      vertices.map((part) => part.owners),
    ),
    tets,
    cells: joined(writesCells(options) ? parts.map((part) => listed(part.cells, part.corners.length / 4)) : []),
  };
}

function listed(ids: Float64Array | number, count: number): Float64Array {
  if (typeof ids !== "number") return ids;
  const list = new Float64Array(count);
  for (let i = 0; i < count; i++) list[i] = idAt(ids, i);
  return list;
}
