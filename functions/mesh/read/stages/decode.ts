/** Turns byte ranges, blocks and row groups into vertex parts and, unless points are to be welded first, tet parts. */
import type { FanOut } from "../../../runtime/stage.ts";
import { readAhead } from "../../../shared/small-files.ts";
import type { MeshOptions } from "../../options.ts";
import { rowsPerPart } from "../../parts.ts";
import { type CellsRead, readCellUnit, sumCells } from "../read-cells.ts";
import { readVertexUnit, type SampledEntry } from "../read-vertices.ts";
import { handOn, type Reading, readKeys } from "../state.ts";
import { type CellUnit, inputsOf, type VertexUnit } from "../work.ts";

type Item = { readonly vertices: VertexUnit } | { readonly cells: CellUnit };
type Result = { readonly vertices: readonly SampledEntry[] } | CellsRead;

const decode: FanOut<MeshOptions, Reading, Item, Result, Reading> = {
  async plan({ needsWeld }, task) {
    const work = await task.scratch.load(readKeys.work);
    return [
      ...work.vertices.map((vertices) => ({ vertices })),
      ...(needsWeld ? [] : work.cells).map((cells) => ({ cells })),
    ];
  },

  async each(item, state, plainTask) {
    const task = await readAhead(plainTask, inputsOf("cells" in item ? item.cells : item.vertices));
    if ("cells" in item) return readCellUnit(item.cells, state, task);
    return { vertices: await readVertexUnit(item.vertices, state.vertexFile, task) };
  },

  async gather(results, state, task) {
    const sampled = results.flatMap((result) => ("vertices" in result ? result.vertices : []));
    const vertices = sampled.map(({ entry }) => entry).sort((a, b) => a.firstId - b.firstId);
    const { tets, ignoredCells } = state.needsWeld
      ? { tets: [], ignoredCells: 0 }
      : sumCells(
          results.filter((result) => "tets" in result),
          state,
        );
    const { values } = await task.scratch.load(readKeys.work);
    const needsSort = values !== null || vertices.some(({ firstId }, i) => i > 0 && firstId <= vertices[i - 1].lastId);
    if (needsSort)
      await task.scratch.save(readKeys.splitters, splitters(sampled, rowsPerPart(task.options, task.memoryBytes)));
    const pointsRead = vertices.reduce((sum, { rows }) => sum + rows, 0);
    return handOn("decode", { ...state, pointsRead, ignoredCells, needsSort }, { vertices, tets }, task);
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
