/** A unit of cells becomes cell parts. */
import { InputError } from "../../../lib/errors.ts";
import { type Cells, countCells, joinCells } from "../../../lib/mesh/cells/cells.ts";
import { TET } from "../../../lib/mesh/cells/shapes.ts";
import { IdTable } from "../../../lib/mesh/id-table.ts";
import { idAt, spanOf } from "../../../lib/mesh/parts.ts";
import { addCounts, type Batch, type CellCounts, NO_CELLS } from "../../../lib/mesh/read/cell-list.ts";
import { readElementData } from "../../../lib/mesh/read/gmsh-data.ts";
import type { CellReading } from "../../../lib/mesh/read/layout.ts";
import { tetsFrom } from "../../../lib/mesh/read/rows.ts";
import { readCells } from "../../../lib/mesh/read/runs.ts";
import { formatCount } from "../../../lib/units.ts";
import type { Task } from "../../runtime/stage.ts";
import type { MeshOptions } from "../options.ts";
import { rowsPerPart } from "../parts.ts";
import { writesCells } from "../sizes.ts";
import { type CellEntry, writeCells } from "./cell-parts.ts";
import { type Reading, readKeys } from "./state.ts";
import { openFiles } from "./stored.ts";
import { readColumns } from "./table-runs.ts";
import { batchRowsFor, type CellUnit } from "./work.ts";

export interface CellsRead {
  readonly cells: readonly CellEntry[];
  readonly counts: CellCounts;
  /** The lowest and highest vertex that they name, if the vertices are numbered by row. */
  readonly span: readonly [number, number];
}

/** For each corner of other cells than tets, about as for a hexahedron. */
const TETS_PER_CORNER = 6 / 8;

export async function readCellUnit(unit: CellUnit, state: Reading, task: Task<MeshOptions>): Promise<CellsRead> {
  const rows = rowsPerPart(task.options, task.memoryBytes);
  const plain = { batchRows: batchRowsFor(rows), usesCorners: state.usesCorners };
  const reading = { ...plain, valueAt: state.isCellField ? await elementValues(unit, plain, task) : undefined };
  const parts: CellEntry[] = [];
  let [held, heldTets, counts, span] = [[] as Cells[], 0, NO_CELLS, spanOf([])];
  const flush = async (): Promise<void> => {
    const cells = joinCells(held, writesCells(task.options));
    [held, heldTets] = [[], 0];
    parts.push(...(await writeCells(`${unit.number}-${parts.length}`, cells, task)));
  };
  for await (const { cells, counts: more } of batchesOf(unit, reading, task)) {
    counts = addCounts(counts, more);
    if (cells.corners.length === 0) continue;
    if (state.usesIndexBase) span = spanOf([...spanOf(cells.corners), ...span].filter(Number.isFinite));
    held.push(cells);
    heldTets += cells.corners.length * (cells.shapes === TET ? 1 / 4 : TETS_PER_CORNER);
    if (heldTets > 1.25 * rows) await flush();
  }
  if (heldTets > 0) await flush();
  return { cells: parts, counts, span };
}

/** Gmsh's values come by tag, so the unit's elements are read once for their tags alone. */
async function elementValues(
  unit: CellUnit,
  reading: CellReading,
  task: Task<MeshOptions>,
): Promise<CellReading["valueAt"]> {
  const { elementData, files } = await task.scratch.load(readKeys.work);
  if (!elementData) return undefined;
  const tags = new IdTable();
  for await (const { cells } of batchesOf(unit, { ...reading, usesCorners: true }, task)) {
    for (let cell = countCells(cells) - 1; cell >= 0; cell--) tags.add(idAt(cells.ids, cell));
  }
  return readElementData(openFiles(files, task), elementData, tags);
}

/** The parts of all units, and the cells that they left out. */
export function sumCells(
  results: readonly CellsRead[],
  state: Reading,
  task: Task<MeshOptions>,
): Pick<Reading, "ignoredCells" | "leftOutNodes"> & { cells: CellEntry[] } {
  const { solids, ignored, hidden, higherOrder, leftOutNodes } = results
    .map(({ counts }) => counts)
    .reduce(addCounts, NO_CELLS);
  const cellsOf = (count: number): string => `${formatCount(count)} ${count === 1 ? "cell" : "cells"}`;
  if (solids + ignored !== (state.declaredCells ?? solids + ignored)) {
    const problem = `announces ${state.declaredCells} elements, but has ${solids + ignored}`;
    throw new InputError(state.cellFile, `${problem}. Mend the count, or export the file again.`);
  }
  if (solids === 0 && hidden > 0)
    throw new InputError(state.cellFile, "has only hidden cells and ghosts. Export the body itself.");
  if (solids === 0) {
    const found = ignored > 0 ? `only ${cellsOf(ignored)} below three dimensions` : "no cells";
    throw new InputError(state.cellFile, `has no tetrahedra: it has ${found}. Give a volume mesh, not a surface.`);
  }
  if (hidden > 0) task.assume(`Left out as hidden, or as another piece's: ${cellsOf(hidden)}.`);
  if (higherOrder > 0 && !task.options.corners) {
    task.assume(
      state.usesCorners
        ? "The field has values only at the corners of the higher-order cells, so their other nodes are left out."
        : `Every node of ${cellsOf(higherOrder)} of higher order is a vertex. --corners uses their corners alone.`,
    );
  }
  return { cells: results.flatMap(({ cells }) => cells), ignoredCells: ignored + hidden, leftOutNodes };
}

async function* batchesOf(unit: CellUnit, reading: CellReading, task: Task<MeshOptions>): AsyncGenerator<Batch> {
  const files = openFiles(unit.files, task);
  for (const run of unit.runs) {
    if (run.kind !== "table") yield* readCells(files, run, reading);
    else yield tetsFrom(run.input.name, await readColumns(run, task), run.selection, run.from, reading.usesCorners);
  }
}
