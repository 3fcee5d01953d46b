/** One turn of `--batch auto`: two tasks embed the reference points, each with a sample of its own. */

import { batchOf, type CurvePoint, plateauOf, SAMPLE_SIZES } from "../../../../lib/isomap/embed/curve.ts";
import { momentsOf, procrustesError } from "../../../../lib/isomap/embed/procrustes.ts";
import { embedReference, halfSample } from "../../../../lib/isomap/embed/transition.ts";
import { formatCount, formatNumber } from "../../../../lib/units.ts";
import type { FanOut } from "../../../runtime/stage.ts";
import { loadAbout, loadPoints } from "../../points/sets.ts";
import { batchFrom } from "../batch.ts";
import type { IsomapOptions } from "../options.ts";
import { neighborsOf } from "../sizes.ts";
import type { Survey } from "../state.ts";
import { loadInOrder, seededOrder } from "../stream.ts";

const transition: FanOut<IsomapOptions, Survey, number, Float64Array, Survey> = {
  plan: async () => [0, 1],

  async each(half, { input, curve, isSorted }, task) {
    const { options, scratch } = task;
    const rows = batchOf(SAMPLE_SIZES[curve.length]);
    task.requireMemory(
      rows ** 2 + 24 * rows * input.dimensions,
      "Looking for the transition point",
      "Give --batch a number.",
    );
    const { space } = await loadAbout(scratch, input);
    const points = isSorted
      ? loadInOrder(scratch, input, seededOrder(input.points, rows, options.seed))
      : loadPoints(scratch, input, 0, rows);
    const sample = halfSample(await points, half);
    return embedReference(sample, space, neighborsOf(options), options.dims);
  },

  async gather([first, second], state, task) {
    const { dims, stable } = task.options;
    const size = SAMPLE_SIZES[state.curve.length];
    const error = procrustesError(momentsOf(first, second, dims)) ?? 1;
    const curve = [...state.curve, { size, error }];
    if (error <= stable) return { ...state, ...(await batchFrom(state, batchOf(size), task)), curve, seeking: false };
    const seeking = curve.length < SAMPLE_SIZES.length && batchOf(SAMPLE_SIZES[curve.length]) <= state.input.points;
    if (!seeking) task.warn(unstable(curve, stable, state.batch));
    return { ...state, curve, seeking };
  },
};
export default transition;

function unstable(curve: readonly CurvePoint[], stable: number, batch: number): string {
  const { size, error } = curve[curve.length - 1];
  const plateau = plateauOf(curve);
  return [
    `No transition point was found: samples of ${formatCount(size)} still differ by ${formatNumber(error, 2)}, above --stable ${stable}.`,
    `${formatCount(batch)} points are fitted.`,
    ...(plateau === null
      ? []
      : [`The error first levels off at ${formatCount(plateau)}, which is --batch ${batchOf(plateau)}.`]),
  ].join(" ");
}
