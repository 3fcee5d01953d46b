/** `dijkstra`: each task loads the sparse graph, and writes the rows of its sources. */
import { ranges } from "../../../../lib/arrays.ts";
import { rowSolver } from "../../../../lib/isomap/paths/rows.ts";
import { latticeOf, mergeTallies, type Tally, tallyChunk } from "../../../../lib/isomap/paths/tally.ts";
import { collectGarbage } from "../../../runtime/garbage.ts";
import type { FanOut } from "../../../runtime/stage.ts";
import { keys, type Parsed } from "../graph/state.ts";
import type { SolverOptions } from "../options.ts";
import { TALLY, type Written, writeChunk } from "../output.ts";
import { loadSolver } from "../solver.ts";

const searchRows: FanOut<SolverOptions, Parsed, { from: number; to: number }, Tally, Written> = {
  writesOutput: true,

  plan: async ({ rowCount }, { scratch }) => ranges(rowCount, (await scratch.load(keys.search)).taskRows),

  async each({ from, to }, { vertices, rowCount }, { scratch, out, options }) {
    const { graph, places, chunkRows } = await scratch.load(keys.search);
    const [sources, solver] = [await scratch.load(keys.sources), await loadSolver(scratch, graph)];
    collectGarbage();
    const [lattice, rowsFrom] = [
      latticeOf(rowCount, vertices),
      rowSolver(solver, places, chunkRows, options.precision),
    ];
    const tallies: Tally[] = [];
    for (let top = from; top < to; top += chunkRows) {
      const rows = Math.min(chunkRows, to - top);
      const { values, ...extremes } = rowsFrom(sources.subarray(top, top + rows));
      tallies.push(tallyChunk({ top, left: 0, rows, columns: vertices, stride: vertices, values }, lattice, extremes));
      await writeChunk(out, top / chunkRows, 0, values);
    }
    return mergeTallies(tallies);
  },

  combine: mergeTallies,

  async gather(tallies, { vertices }, task) {
    await task.scratch.save(TALLY, mergeTallies(tallies));
    task.release(keys.sparse);
    return { chunkShape: [(await task.scratch.load(keys.search)).chunkRows, vertices], blockFigures: null };
  },
};
export default searchRows;
