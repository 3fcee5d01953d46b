/** How `survey` slices the grid and cuts it into tasks. */

import { InputError } from "../../../lib/errors.ts";
import type { SliceSums } from "../../../lib/fit/slices.ts";
import { Slicing } from "../../../lib/fit/slices.ts";
import { slot } from "../../runtime/slots.ts";
import type { InputAccess } from "../../runtime/stage.ts";
import type { Ensemble } from "../ensemble.ts";
import type { SurveyOptions } from "../options.ts";
import { cutPoints } from "../read/partitions.ts";
import { slicesPerClusterTask } from "../sizes.ts";
import { numbered, type Partition } from "../windows.ts";

/** The sums of all slices meet in one task. */
const MOST_SLICES = 2 ** 19;

/** What clustering holds for each point of a slice. */
export const CLUSTER_BYTES = 160;

/** A point, its mean and its sd. */
export const MOMENTS = 3;
/** A point and its weight. */
export const CHOICE = 2;

export const surveyKeys = { moments: "moments", choices: "choices", sums: slot<SliceSums>("sums") };

export interface SurveyLayout {
  readonly axis: number;
  readonly slicing: Slicing;
  readonly partitions: readonly Partition[];
  readonly slicesPerTask: number;
  readonly clusterTasks: number;
}

export function layOut(
  ensemble: Ensemble,
  { options, memoryBytes }: Pick<InputAccess<SurveyOptions>, "options" | "memoryBytes">,
): SurveyLayout {
  const { dimensions, shape, points } = ensemble;
  const axis = dimensions.indexOf(options.sliceDim ?? dimensions[0]);
  if (axis < 0) {
    throw new InputError(
      "--slice-dim",
      `the grid has no dimension ${options.sliceDim}. It has ${dimensions.join(", ")}.`,
    );
  }
  if (shape[axis] > MOST_SLICES) {
    throw new InputError(
      "--slice-dim",
      `${dimensions[axis]} has ${shape[axis]} slices, and a survey takes ${MOST_SLICES}. Slice another dimension, or --select a part.`,
    );
  }
  const slicing = new Slicing(shape, axis);
  const slicesPerTask = slicesPerClusterTask(slicing.pointsOfSlice, options);
  const partitions = numbered(cutPoints(ensemble, { start: 0, end: points }, options, memoryBytes));
  return { axis, slicing, partitions, slicesPerTask, clusterTasks: Math.ceil(slicing.slices / slicesPerTask) };
}
