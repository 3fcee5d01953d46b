/** One window without grouping: each task reads a partition, and fits every point of it. */

import { bytesOf } from "../../../lib/arrays.ts";
import { findExemplars } from "../../../lib/fit/exemplars.ts";
import { ROW } from "../../../lib/fit/rows.ts";
import type { FanOut } from "../../runtime/stage.ts";
import type { FitOptions } from "../options.ts";
import { closeWindow, combineProgress, type NextWindow, type Progress } from "../progress.ts";
import { READERS_AT_ONCE } from "../sizes.ts";
import { keys, NO_COPIES, type State } from "../state.ts";
import { fitPoint, loadTree, withPoints } from "../tools.ts";
import { type Partition, Windows } from "../windows.ts";

const fit: FanOut<FitOptions, State, Partition, Progress, NextWindow> = {
  concurrency: READERS_AT_ONCE,

  plan: async ({ ensemble, window }, task) => new Windows(ensemble, task).partitions(window),

  async each(partition, state, task) {
    const tree = await loadTree(state, task);
    const rows = new Float64Array((partition.end - partition.start) * ROW);
    const exemplars = await withPoints(partition, state, task, (samples, fitter) => {
      fitter.forEach(samples, (point) => {
        if (fitter.describe()) fitPoint(fitter, tree, task.options.maxError);
        rows.set(fitter.row, point * ROW);
      });
      return findExemplars(fitter, samples, rows, partition.start);
    });
    await task.scratch.write(keys.rows(partition.start), bytesOf(rows));
    return { representatives: 0, copies: NO_COPIES, exemplars };
  },

  combine: combineProgress,
  gather: closeWindow,
};
export default fit;
