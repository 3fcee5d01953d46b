/** Compiled by `flow-types.test.ts`: each line marked as an error must be one, and no other. */
import type { FanOut, Finish, Step } from "../../functions/runtime/stage.ts";
import { workflow } from "../../workflows/builder/flow.ts";

type Table<Stages> = { [Name in keyof Stages]: () => Promise<{ default: Stages[Name] }> };
type Stages = Table<{
  begin: Step<{ factor: number }, object, { count: number; more: boolean; method: "fast" | "exact" }>;
  spread: FanOut<object, { count: number }, number, string, { total: number }>;
  rename: Step<object, { count: number }, { count: string }>;
  end: Finish<object, { total: number }>;
}>;
const start = workflow<Stages>();
const begun = start.step("begin");
const part = workflow<Stages, { count: number }>().fanOut("spread");

begun.fanOut("spread").finish("end");
begun.include("part", part).finish("end");
begun.loop("again", "more", (turn) => turn.fanOut("spread").step("begin"));
begun
  .branch("how", "method", { fast: (arm) => arm.fanOut("spread"), exact: (arm) => arm.include("part", part) })
  .finish("end");
begun.branch("more?", "more", { true: (arm) => arm.fanOut("spread"), false: (arm) => arm }).fanOut("spread");

// @ts-expect-error Nothing has given `count` yet.
start.fanOut("spread");
// @ts-expect-error `count` has become a string.
begun.step("rename").fanOut("spread");
// @ts-expect-error A fan-out is not a step.
begun.step("spread");
// @ts-expect-error There is no such stage.
begun.step("absent");
// @ts-expect-error The part needs `count`.
start.include("part", part);
// @ts-expect-error A loop needs a boolean.
begun.loop("again", "count", (turn) => turn);
// @ts-expect-error The next turn would get a string.
begun.loop("again", "more", (turn) => turn.step("rename"));
const looped = begun.loop("again", "more", (turn) => turn.fanOut("spread"));
// @ts-expect-error The loop may not have run.
looped.finish("end");
// @ts-expect-error An arm is missing.
begun.branch("how", "method", { fast: (arm) => arm });
const branched = begun.branch("how", "method", { fast: (arm) => arm.fanOut("spread"), exact: (arm) => arm });
// @ts-expect-error Only one arm gives `total`.
branched.finish("end");
