/** A unit of cells becomes tet parts. */
import { type ArrayType, concat } from "../../../lib/arrays.ts";
import { InputError } from "../../../lib/errors.ts";
import { type Ids, idAt, type TetPart } from "../../../lib/mesh/parts.ts";
import { type Cells, countCells } from "../../../lib/mesh/read/cells.ts";
import { tetsFrom } from "../../../lib/mesh/read/rows.ts";
import { readCells } from "../../../lib/mesh/read/runs.ts";
import { splitCells } from "../../../lib/mesh/read/split.ts";
import type { Task } from "../../runtime/stage.ts";
import { type MeshOptions, wantedBy } from "../options.ts";
import { type PartEntry, rowsPerPart, writeTetPart } from "../parts.ts";
import type { Reading } from "./state.ts";
import { openFiles } from "./stored.ts";
import { readColumns } from "./table-runs.ts";
import { batchRowsFor, type CellUnit } from "./work.ts";

export interface CellsRead {
  readonly tets: readonly PartEntry[];
  readonly solids: number;
  readonly ignored: number;
}

/** `weld` changes the corners in place. */
export async function readCellUnit(
  unit: CellUnit,
  { cellFile }: Reading,
  task: Task<MeshOptions>,
  weld?: (corners: Ids) => Promise<void>,
): Promise<CellsRead> {
  const rows = rowsPerPart(task.options, task.memoryBytes);
  const keepsCells = wantedBy(task.options).relations.includes("TV");
  const tets: PartEntry[] = [];
  let [held, heldRows, solids, ignored] = [[] as TetPart[], 0, 0, 0];
  const flush = async (): Promise<void> => {
    const { corners, cells } = joinTets(held, keepsCells);
    const size = Math.ceil(heldRows / Math.ceil(heldRows / (1.5 * rows)));
    for (let from = 0; from < heldRows; from += size) {
      const part = {
        corners: corners.subarray(4 * from, 4 * (from + size)),
        cells: typeof cells === "number" ? cells + from : cells.subarray(from, from + size),
      };
      tets.push(await writeTetPart(task.scratch, `${unit.number}-${tets.length}`, part));
    }
    [held, heldRows] = [[], 0];
  };
  for await (const cells of batchesOf(unit, batchRowsFor(rows), task)) {
    if (cells.isHigherOrder)
      task.warn(`${cellFile}: it has cells of second or higher order. Only their corners are used.`);
    solids += countCells(cells);
    ignored += cells.ignored;
    await weld?.(cells.corners);
    const part = splitCells(cells);
    held.push(keepsCells ? part : { ...part, cells: 0 });
    heldRows += part.corners.length / 4;
    if (heldRows > 1.25 * rows) await flush();
  }
  if (heldRows > 0) await flush();
  return { tets, solids, ignored };
}

/** The tet parts of all units, and the cells that they ignored. */
export function sumCells(results: readonly CellsRead[], state: Reading): { tets: PartEntry[]; ignoredCells: number } {
  const ignoredCells = results.reduce((sum, { ignored }) => sum + ignored, 0);
  const found = results.reduce((sum, { solids }) => sum + solids, ignoredCells);
  if (found !== (state.declaredCells ?? found)) {
    const problem = `announces ${state.declaredCells} elements, but has ${found}`;
    throw new InputError(state.cellFile, `${problem}. Mend the count, or export the file again.`);
  }
  return { tets: results.flatMap(({ tets }) => tets), ignoredCells };
}

async function* batchesOf(unit: CellUnit, batchRows: number, task: Task<MeshOptions>): AsyncGenerator<Cells> {
  const files = openFiles(unit.files, task);
  for (const run of unit.runs) {
    if (run.kind !== "table") yield* readCells(files, run, batchRows);
    else {
      const tets = tetsFrom(run.input.name, await readColumns(run, task), run.selection, run.from);
      yield { ...tets, isHigherOrder: run.isHigherOrder === true };
    }
  }
}

function joinTets(parts: readonly TetPart[], keepsCells: boolean): TetPart {
  if (parts.length === 1) return parts[0];
  const type: ArrayType<Ids> = parts.every(({ corners }) => corners instanceof Uint32Array)
    ? Uint32Array
    : Float64Array;
  const listed = ({ corners, cells }: TetPart): Float64Array =>
    new Float64Array(corners.length / 4).map((_, i) => idAt(cells, i));
  return {
    corners: concat(
      type,
      parts.map(({ corners }) => corners),
    ),
    cells: keepsCells ? concat(Float64Array, parts.map(listed)) : 0,
  };
}
