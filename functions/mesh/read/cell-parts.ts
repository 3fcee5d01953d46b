/** Cells in scratch, until they are split. Plain tets are tet parts from the start, and most never change. */
import { bytesOf, ranges, viewAs } from "../../../lib/arrays.ts";
import { mapConcurrently } from "../../../lib/concurrent.ts";
import { type Cells, countCells, PLAIN_CELLS } from "../../../lib/mesh/cells/cells.ts";
import { POLYHEDRON, TET } from "../../../lib/mesh/cells/shapes.ts";
import type { TetPart } from "../../../lib/mesh/parts.ts";
import { packing } from "../../../lib/packed.ts";
import type { Task } from "../../runtime/stage.ts";
import type { MeshOptions } from "../options.ts";
import { type PartEntry, readTetPart, rowsPerPart, writeTetPart } from "../parts.ts";
import { readKeys } from "./state.ts";

export interface CellEntry extends PartEntry {
  /** Left out for a tet part. */
  readonly stored?: { readonly shape?: number; readonly isWide: boolean };
  readonly corners: number;
  readonly hasPolyhedra?: boolean;
}

const CELL_PART = packing({
  ids: Float64Array,
  shapes: Uint8Array,
  corners: Uint8Array,
  faces: Uint32Array,
  samples: Float64Array,
});

/** `name` is any text that no other part has. */
export async function writeCells(name: string, cells: Cells, task: Task<MeshOptions>): Promise<CellEntry[]> {
  const { ids, shapes, corners, faces, samples } = cells;
  if (shapes === TET && samples.length === 0) {
    return (await writeTets(name, { corners, cells: ids }, task)).map((entry) => ({
      ...entry,
      corners: 4 * entry.rows,
    }));
  }
  const key = `${readKeys.cells}/${name}`;
  const [shape, each] = typeof shapes === "number" ? [shapes, new Uint8Array(0)] : [undefined, shapes];
  const listed = typeof ids === "number" ? Float64Array.of(ids) : ids;
  await task.scratch.write(
    key,
    CELL_PART.pack({ ids: listed, shapes: each, corners: bytesOf(corners), faces, samples }),
  );
  const stored = { shape, isWide: corners instanceof Float64Array };
  return [{ key, rows: countCells(cells), corners: corners.length, stored, hasPolyhedra: each.includes(POLYHEDRON) }];
}

export async function readCellPart(entry: CellEntry, { scratch }: Task<unknown>): Promise<Cells> {
  if (!entry.stored) {
    const { corners, cells } = await readTetPart(scratch, entry);
    return { ...PLAIN_CELLS, ids: cells, shapes: TET, corners };
  }
  const { ids, shapes, corners, ...rest } = CELL_PART.unpack(await scratch.read(entry.key));
  return {
    ids: ids.length === 1 ? ids[0] : ids,
    shapes: entry.stored.shape ?? shapes,
    corners: entry.stored.isWide ? viewAs(Float64Array, corners) : viewAs(Uint32Array, corners),
    ...rest,
  };
}

/** In parts of even size. */
export function writeTets(name: string, { corners, cells }: TetPart, task: Task<MeshOptions>): Promise<PartEntry[]> {
  const count = corners.length / 4;
  const parts = Math.ceil(count / (1.5 * rowsPerPart(task.options, task.memoryBytes)));
  return mapConcurrently(ranges(count, Math.ceil(count / parts) || 1), 1, ({ from, to }, number) =>
    writeTetPart(task.scratch, `${name}-${number}`, {
      corners: corners.subarray(4 * from, 4 * to),
      cells: typeof cells === "number" ? cells + from : cells.subarray(from, to),
    }),
  );
}
