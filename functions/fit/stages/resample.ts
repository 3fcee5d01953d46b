/** Finds every point's confidence bands. The bootstrap draws from the fits, so it reads no samples. */
import { bytesOf, ranges } from "../../../lib/arrays.ts";
import { Bootstrap } from "../../../lib/fit/bootstrap.ts";
import type { FanOut } from "../../runtime/stage.ts";
import type { FitOptions } from "../options.ts";
import { joinRows, readRows } from "../results.ts";
import { bandedProbabilities, resampledPoints } from "../sizes.ts";
import { keys, type State } from "../state.ts";

const resample: FanOut<FitOptions, State, { from: number; to: number }, null, object> = {
  plan: async ({ ensemble }, task) => ranges(ensemble.points, resampledPoints(ensemble, task.options)),

  async each({ from, to }, { ensemble }, task) {
    const { options } = task;
    const rows = joinRows(await readRows({ start: from, end: to }, ensemble, task));
    const settings = { ...options, confidence: options.confidence as number };
    const bootstrap = new Bootstrap(settings, ensemble.runs, bandedProbabilities(options));
    await task.scratch.write(keys.bands(from), bytesOf(bootstrap.bands({ start: from, rows })));
    return null;
  },

  combine: () => null,
  gather: async () => ({}),
};
export default resample;
