/** Reads the sampled points of each partition, names their families, and writes the table `samples`. */

import { FAMILIES } from "../../../lib/fit/families.ts";
import { COLUMN, ROW } from "../../../lib/fit/rows.ts";
import { addPoint, emptySums, mergeSums, type SliceSums, type Slicing } from "../../../lib/fit/slices.ts";
import type { Column } from "../../../lib/formats/parquet/write.ts";
import type { FanOut, Task } from "../../runtime/stage.ts";
import { readDoubles } from "../../shared/shuffle.ts";
import { openEnded, writePart } from "../../shared/tables.ts";
import type { SurveyOptions } from "../options.ts";
import { PICKERS_AT_ONCE } from "../sizes.ts";
import type { State } from "../state.ts";
import { CHOICE, layOut, surveyKeys } from "../survey/layout.ts";
import { loadTree, withPoints } from "../tools.ts";
import type { Partition } from "../windows.ts";

interface Sample {
  /** Ascending. */
  readonly points: Float64Array;
  readonly weights: Float64Array;
}

const classify: FanOut<SurveyOptions, State, Partition, SliceSums, object> = {
  concurrency: PICKERS_AT_ONCE,
  writesOutput: true,

  plan: async ({ ensemble }, task) => layOut(ensemble, task).partitions,

  async each(partition, state, task) {
    const { slicing } = layOut(state.ensemble, task);
    const sample = state.clusters
      ? await clusterSample(partition, task)
      : randomSample(partition, slicing, task.options);
    // The first part is written even if empty, so that the table always has its columns.
    if (sample.points.length === 0 && partition.index > 0) return emptySums(0, 0);
    const rows = await classifyPoints(sample.points, state, task);
    const slices = sample.points.map((point) => slicing.sliceOf(point));
    await writePart(task.out, openEnded("samples"), [partition.index], columnsOf(sample, slices, rows));
    if (slices.length === 0) return emptySums(0, 0);
    const sums = emptySums(
      slices.reduce((a, b) => Math.min(a, b)),
      slices.reduce((a, b) => Math.max(a, b)) + 1,
    );
    for (let i = 0; i < slices.length; i++) addPoint(sums, slices[i], sample.weights[i], rows, i * ROW);
    return sums;
  },

  combine: mergeSums,

  async gather(results, { ensemble }, task) {
    await task.scratch.save(
      surveyKeys.sums,
      mergeSums([emptySums(0, layOut(ensemble, task).slicing.slices), ...results]),
    );
    return {};
  },
};
export default classify;

function randomSample(partition: Partition, slicing: Slicing, { rate, seed }: SurveyOptions): Sample {
  const points = slicing.draw(partition, rate, seed);
  return { points, weights: new Float64Array(points.length).fill(slicing.pointsOfSlice / slicing.quota(rate)) };
}

async function clusterSample({ index, start, end }: Partition, task: Task<unknown>): Promise<Sample> {
  const choices = await readDoubles(task, surveyKeys.choices, index);
  const weightOf = new Float64Array(end - start);
  for (let at = 0; at < choices.length; at += CHOICE) weightOf[choices[at] - start] = choices[at + 1];
  const points = choices.filter((_, at) => at % CHOICE === 0).sort();
  return { points, weights: points.map((point) => weightOf[point - start]) };
}

/** The tree's family is taken on its word if it is eligible: no parameters are wanted here. */
async function classifyPoints(points: Float64Array, state: State, task: Task<SurveyOptions>): Promise<Float64Array> {
  const tree = await loadTree(state, task);
  const rows = new Float64Array(points.length * ROW);
  await withPoints(points, state, task, (samples, fitter) => {
    fitter.forEach(samples, (i) => {
      if (fitter.describe()) {
        const named = tree?.classifyRow(fitter.row);
        if (named !== undefined && fitter.isCandidate(named)) fitter.row[COLUMN.type] = named;
        else fitter.search();
      }
      rows.set(fitter.row, i * ROW);
    });
  });
  return rows;
}

function columnsOf({ points, weights }: Sample, slices: Float64Array, rows: Float64Array): Column[] {
  const column = (at: number): Float64Array => points.map((_, i) => rows[i * ROW + at]);
  return [
    { name: "point", type: "int64", values: points },
    { name: "slice", type: "int64", values: slices },
    { name: "weight", type: "float64", values: weights },
    { name: "mean", type: "float64", values: column(COLUMN.mean), nullValue: Number.NaN },
    { name: "sd", type: "float64", values: column(COLUMN.sd), nullValue: Number.NaN },
    { name: "type", type: "enum", labels: FAMILIES, values: column(COLUMN.type), nullValue: -1 },
  ];
}
