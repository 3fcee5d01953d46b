/** Starts both commands: reads the headers, and sets the state that chooses among the workflow's arms. */
import type { FanOut } from "../../runtime/stage.ts";
import { groups, usesTree } from "../methods.ts";
import type { FitOptions, SurveyOptions } from "../options.ts";
import headers from "../read/inspect.ts";
import { NO_COPIES, type State } from "../state.ts";
import { layOut } from "../survey/layout.ts";

type Item = Parameters<typeof headers.each>[0];
type Result = Awaited<ReturnType<typeof headers.each>>;

const inspect: FanOut<FitOptions | SurveyOptions, { readonly isLong: boolean }, Item, Result, State> = {
  ...headers,

  async gather(results, state, task) {
    const { options, memoryBytes } = task;
    const inspected = await headers.gather(results, state, task);
    // A wrong `--slice-dim` is refused before any work is done.
    if ("sampler" in options) layOut(inspected.ensemble, { options, memoryBytes });
    return {
      ...inspected,
      usesTree: usesTree(options),
      groups: "method" in options && groups(options),
      clusters: "sampler" in options && options.sampler === "kmeans",
      resamples: "method" in options && options.confidence !== undefined,
      standardizes: "method" in options && options.standardize,
      model: null,
      window: 0,
      moreWindows: true,
      representatives: 0,
      copies: NO_COPIES,
    };
  },
};
export default inspect;
