import type { Step } from "../../../runtime/stage.ts";
import type { Reading } from "../../points/state.ts";
import { isArrayInput, matrixWish } from "../matrix/read.ts";
import type { IsomapOptions } from "../options.ts";
import { keys } from "../state.ts";

export interface Begun {
  /** Whether the input is an array of distances, which is read in place. */
  readonly isInFile: boolean;
  readonly hasTruth: boolean;
  readonly reading: Reading;
}

/** Puts into the state the options that the state machine branches on. */
const begin: Step<IsomapOptions, object, Begun> = {
  async run(_state, task) {
    const { options } = task;
    return {
      isInFile: options.precomputed && (await isArrayInput(task)),
      hasTruth: options.truth !== undefined,
      reading: { key: keys.input, matrix: matrixWish(options) },
    };
  },
};
export default begin;
