import type { Step } from "../../../runtime/stage.ts";
import type { Reading } from "../../points/state.ts";
import type { IsomapOptions } from "../options.ts";
import { keys } from "../state.ts";

export interface Begun {
  readonly precomputed: boolean;
  readonly hasTruth: boolean;
  readonly reading: Reading;
}

/** Puts into the state the options that the state machine branches on. */
const begin: Step<IsomapOptions, object, Begun> = {
  async run(_state, { options }) {
    return { precomputed: options.precomputed, hasTruth: options.truth !== undefined, reading: { key: keys.input } };
  },
};
export default begin;
