import { InputError } from "../../../../lib/errors.ts";
import { batchOf, LARGEST_BATCH, SAMPLE_SIZES } from "../../../../lib/isomap/embed/curve.ts";
import { formatCount } from "../../../../lib/units.ts";
import type { Step, Task } from "../../../runtime/stage.ts";
import type { PointSet, Reading } from "../../points/state.ts";
import { batchFrom } from "../batch.ts";
import type { IsomapOptions } from "../options.ts";
import { routeOf } from "../sizes.ts";
import { keys, type Survey } from "../state.ts";

export type Surveyed = Survey & { readonly reading: Reading };

const survey: Step<IsomapOptions, { readonly read: PointSet }, Surveyed> = {
  run: ({ read }, task) => surveyOf(read, task),
};
export default survey;

export async function surveyOf(input: PointSet, task: Task<IsomapOptions>): Promise<Surveyed> {
  const { options } = task;
  if (input.points === 0) throw new InputError(undefined, `None of the ${formatCount(input.rows)} rows is usable.`);
  const isAuto = options.method === "streaming" && options.batch === "auto";
  const seeking = isAuto && input.points >= batchOf(SAMPLE_SIZES[0]);
  if (isAuto && !seeking)
    task.warn(`${input.points} points are too few to look for a transition point, so all are fitted.`);
  const streamed = options.batch === "auto" ? LARGEST_BATCH : options.batch;
  return {
    ...(await batchFrom(input, options.method === "streaming" ? streamed : input.points, task)),
    input,
    route: routeOf(options),
    seeking,
    curve: [],
    reading: { key: keys.truth, option: "truth" },
  };
}
