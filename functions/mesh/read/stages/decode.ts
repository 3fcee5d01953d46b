/** Turns byte ranges, blocks and row groups into vertex parts and cell parts. */
import { InputError } from "../../../../lib/errors.ts";
import type { FanOut } from "../../../runtime/stage.ts";
import { readAhead } from "../../../shared/small-files.ts";
import { writeValuePart } from "../../grid.ts";
import type { MeshOptions } from "../../options.ts";
import { rowsPerPart } from "../../parts.ts";
import { type CellsRead, readCellUnit, sumCells } from "../read-cells.ts";
import { readVertexRows, readVertexUnit, type SampledEntry } from "../read-vertices.ts";
import { type Reading, readKeys, saveParts } from "../state.ts";
import { type CellUnit, inputsOf, type VertexUnit } from "../work.ts";

type Item = { readonly vertices: VertexUnit } | { readonly cells: CellUnit };
type Result = { readonly vertices: readonly SampledEntry[] } | CellsRead;

const decode: FanOut<MeshOptions, Reading, Item, Result, Reading> = {
  async plan(_state, task) {
    const work = await task.scratch.load(readKeys.work);
    return [...work.vertices.map((vertices) => ({ vertices })), ...work.cells.map((cells) => ({ cells }))];
  },

  async each(item, state, plainTask) {
    const task = await readAhead(plainTask, inputsOf("cells" in item ? item.cells : item.vertices));
    if ("cells" in item) return readCellUnit(item.cells, state, task);
    if (state.isGrid) {
      const entry = await writeValuePart(
        task.scratch,
        item.vertices.number,
        await readVertexRows(item.vertices, 0, task),
      );
      return { vertices: [{ entry, sample: new Float64Array(0) }] };
    }
    return { vertices: await readVertexUnit(item.vertices, state, task) };
  },

  async gather(results, state, task) {
    const sampled = results.flatMap((result) => ("vertices" in result ? result.vertices : []));
    const read = sampled.map(({ entry }) => entry).sort((a, b) => a.firstId - b.firstId);
    const pointsRead = read.reduce((sum, { rows }) => sum + rows, 0);
    if (pointsRead === 0) throw new InputError(state.vertexFile, "has no points. Export the mesh again.");
    if (state.isGrid)
      return { ...state, pointsRead, ...(await saveParts("decode", { vertices: read, cells: [] }, task)) };
    const units = results.filter((result) => "cells" in result);
    const { cells, ...leftOut } = sumCells(units, state, task);

    const countsFromOne =
      state.usesIndexBase &&
      task.options.indexBase === undefined &&
      units.every(({ span: [lowest, highest] }) => lowest >= 1 && highest <= pointsRead) &&
      units.some(({ span: [, highest] }) => highest === pointsRead);
    if (countsFromOne)
      task.assume("The tets count the vertices from 1, and so do the results. --index-base changes that.");
    const shift = Number(countsFromOne);
    const vertices = read.map((entry) => ({ ...entry, firstId: entry.firstId + shift, lastId: entry.lastId + shift }));

    const { values } = await task.scratch.load(readKeys.work);
    const needsSort = values !== null || vertices.some(({ firstId }, i) => i > 0 && firstId <= vertices[i - 1].lastId);
    if (needsSort)
      await task.scratch.save(readKeys.splitters, splitters(sampled, rowsPerPart(task.options, task.memoryBytes)));
    const needsCount = state.isCellField || cells.some(({ hasPolyhedra }) => hasPolyhedra);
    const found = {
      pointsRead,
      ...leftOut,
      needsSort,
      needsCount,
      revalues: state.isCellField,
      indexBase: state.indexBase + shift,
    };
    return { ...state, ...found, ...(await saveParts("decode", { vertices, cells }, task)) };
  },
};
export default decode;

/** The ids at which new parts of about `rows` start, but for the first. */
function splitters(parts: readonly SampledEntry[], rows: number): Float64Array {
  const samples = parts.flatMap(({ entry, sample }) =>
    Array.from(sample, (id) => ({ id, weight: entry.rows / sample.length })),
  );
  const starts: number[] = [];
  let held = 0;
  for (const { id, weight } of samples.sort((a, b) => a.id - b.id)) {
    if (held >= rows) {
      starts.push(id);
      held = 0;
    }
    held += weight;
  }
  return Float64Array.from(starts);
}
