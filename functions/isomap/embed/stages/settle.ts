import { InputError } from "../../../../lib/errors.ts";
import { groupStores } from "../../../../lib/formats/open-dataset.ts";
import { batchOf, LARGEST_BATCH, SAMPLE_SIZES } from "../../../../lib/isomap/embed/curve.ts";
import { formatCount } from "../../../../lib/units.ts";
import type { Coordinator, Step } from "../../../runtime/stage.ts";
import type { PointSet, Reading } from "../../points/state.ts";
import { batchFrom } from "../batch.ts";
import type { IsomapOptions } from "../options.ts";
import { MATRIX_METHODS } from "../options.ts";
import { routeOf } from "../sizes.ts";
import { keys, type Survey } from "../state.ts";
import { looksSorted } from "../stream.ts";

export type Surveyed = Survey & { readonly reading: Reading };

const survey: Step<IsomapOptions, { readonly read: PointSet; readonly isMatrix: boolean }, Surveyed> = {
  run: ({ read, isMatrix }, task) => surveyOf(read, isMatrix, task),
};
export default survey;

export async function surveyOf(
  input: PointSet,
  precomputed: boolean,
  task: Coordinator<IsomapOptions>,
): Promise<Surveyed> {
  const { options } = task;
  if (precomputed) await checkMatrix(input, task);
  await task.foresee({ rows: input.points, dimensions: input.dimensions });
  if (input.points === 0) throw new InputError(undefined, `None of the ${formatCount(input.rows)} rows is usable.`);
  const isAuto = options.method === "streaming" && options.batch === "auto";
  const seeking = isAuto && input.points >= batchOf(SAMPLE_SIZES[0]);
  if (isAuto && !seeking)
    task.warn(`${input.points} points are too few to look for a transition point, so all are fitted.`);
  const streamed = options.batch === "auto" ? LARGEST_BATCH : options.batch;
  const mayStream = options.method === "streaming" && (seeking || streamed < input.points);
  const isSorted = mayStream && (await looksSorted(task, input));
  if (isSorted)
    task.assume("The first rows are no fair sample, so the batch is drawn from all rows. --seed changes the draw.");
  const known = { input, precomputed, isSorted, route: routeOf({ ...options, precomputed }) };
  return {
    ...known,
    ...(await batchFrom(known, options.method === "streaming" ? streamed : input.points, task)),
    seeking,
    curve: [],
    reading: { key: keys.truth, option: "truth" },
  };
}

async function checkMatrix({ rows, dimensions }: PointSet, task: Coordinator<IsomapOptions>): Promise<void> {
  const { method, precomputed } = task.options;
  const [{ name }] = groupStores(await task.inputs());
  const asPoints = precomputed ? "leave out --precomputed" : "name their features with --columns";
  if (rows !== dimensions) {
    const size = `has ${formatCount(rows)} rows and ${formatCount(dimensions)} columns`;
    throw new InputError(name, `${size}, so it is no square matrix of distances. If its rows are points, ${asPoints}.`);
  }
  if (precomputed) return;
  if (!MATRIX_METHODS.includes(method)) {
    throw new InputError(
      name,
      `is a table of distances, and ${method} needs points. Use --method exact, landmark or mds. If its rows are points, ${asPoints}.`,
    );
  }
  task.assume(
    `The table is symmetric, with the same names across and down, so it was taken for distances. If its rows are points, ${asPoints}.`,
  );
}
