/** What the tasks of a window report, and how it is carried into the next. */
import { type Exemplar, mergeExemplars } from "../../lib/fit/exemplars.ts";
import type { Coordinator } from "../runtime/stage.ts";
import type { FitOptions } from "./options.ts";
import { type Copies, keys, type State } from "./state.ts";
import { Windows } from "./windows.ts";

export interface Progress {
  readonly representatives: number;
  readonly copies: Copies;
  readonly exemplars: readonly Exemplar[];
}

export function combineProgress(parts: readonly Progress[]): Progress {
  const sum = (figure: (part: Progress) => number): number => parts.reduce((total, part) => total + figure(part), 0);
  return {
    representatives: sum((part) => part.representatives),
    copies: { measured: sum((part) => part.copies.measured), extraErrorSum: sum((part) => part.copies.extraErrorSum) },
    exemplars: mergeExemplars(parts.map((part) => part.exemplars)),
  };
}

export type NextWindow = Pick<State, "window" | "moreWindows" | "representatives" | "copies">;

export async function closeWindow(
  parts: readonly Progress[],
  state: State,
  task: Coordinator<FitOptions>,
): Promise<NextWindow> {
  const { window } = state;
  const earlier = window > 0 ? await task.scratch.load(keys.exemplars(window - 1)) : [];
  const { exemplars, ...totals } = combineProgress([{ ...state, exemplars: earlier }, ...parts]);
  await task.scratch.save(keys.exemplars(window), exemplars);
  if (window > 0) task.release(keys.exemplars(window - 1));
  return { ...totals, window: window + 1, moreWindows: window + 1 < new Windows(state.ensemble, task).count };
}
