/** Gives every point its leader's fit. Where their samples may differ, the fit is scored on the point's own. */

import { bytesOf } from "../../../lib/arrays.ts";
import { findExemplars } from "../../../lib/fit/exemplars.ts";
import { DELIVERY } from "../../../lib/fit/groups.ts";
import { COLUMN, ROW } from "../../../lib/fit/rows.ts";
import type { FanOut, Task } from "../../runtime/stage.ts";
import { readDoubles } from "../../shared/shuffle.ts";
import { isSampled } from "../examples.ts";
import { groupKeys, type LeadersFitted, layOut } from "../groups/layout.ts";
import type { FitOptions } from "../options.ts";
import { closeWindow, combineProgress, type NextWindow, type Progress } from "../progress.ts";
import { keys, NO_COPIES, type State } from "../state.ts";
import { withPoints } from "../tools.ts";
import type { Partition } from "../windows.ts";

/** If every point were a copy, about this many would be measured against the full search. */
const MEASURED_POINTS = 2000;

const spread: FanOut<FitOptions, State, Partition, Progress, NextWindow> = {
  plan: async (state, task) => layOut(state, task).partitions,

  async each({ index, start }, state, task) {
    const fitted = await task.scratch.load(groupKeys.fitted(state.window, index));
    const followers = copyFits(fitted, await readDoubles(task, groupKeys.deliveries(state.window), index), start);
    const toScore = task.options.groupBy === "moments" ? followers : new Float64Array();
    const progress = await scoreCopies(toScore, fitted.rows, start, state, task);
    await task.scratch.write(keys.rows(start), bytesOf(fitted.rows));
    return progress;
  },

  combine: combineProgress,

  async gather(results, state, task) {
    const ofLeaders = await task.scratch.load(groupKeys.progress(state.window));
    task.release(groupKeys.window(state.window));
    return closeWindow([ofLeaders, ...results], state, task);
  },
};
export default spread;

/** Returns the points that follow another. */
function copyFits({ rows, firsts, leaders }: LeadersFitted, deliveries: Float64Array, start: number): Float64Array {
  for (let at = 0; at < deliveries.length; at += DELIVERY) {
    rows.set(deliveries.subarray(at + 1, at + DELIVERY), (deliveries[at] - start) * ROW);
  }
  const followers: number[] = [];
  for (let point = 0, leader = 0; point < firsts.length; point++) {
    if (start + point === leaders[leader]) leader++;
    else if (firsts[point] >= 0) {
      rows.copyWithin(point * ROW, firsts[point] * ROW, (firsts[point] + 1) * ROW);
      followers.push(start + point);
    }
  }
  return Float64Array.from(followers);
}

async function scoreCopies(
  points: Float64Array,
  rows: Float64Array,
  start: number,
  state: State,
  task: Task<FitOptions>,
): Promise<Progress> {
  if (points.length === 0) return { representatives: 0, copies: NO_COPIES, exemplars: [] };
  const { maxError = Infinity, seed } = task.options;
  return withPoints(points, state, task, (samples, fitter) => {
    const copies = { ...NO_COPIES };
    fitter.forEach(samples, (i) => {
      const at = (points[i] - start) * ROW;
      fitter.describe();
      if (rows[at + COLUMN.type] >= 0) fitter.adopt(rows.subarray(at + COLUMN.type, at + ROW));
      if (!(fitter.row[COLUMN.error] <= maxError)) fitter.search();
      rows.set(fitter.row, at);
      if (rows[at + COLUMN.type] < 0 || !isSampled(points[i], MEASURED_POINTS / state.ensemble.points, seed)) return;
      fitter.search();
      copies.measured++;
      copies.extraErrorSum += rows[at + COLUMN.error] - fitter.row[COLUMN.error] || 0;
    });
    return { representatives: 0, copies, exemplars: findExemplars(fitter, samples, rows, start, points) };
  });
}
