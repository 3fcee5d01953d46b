import { expect, test } from "vitest";
import { execute } from "../../local/interpreter/interpreter.ts";
import { StatesError } from "../../local/interpreter/paths.ts";
import { INVOKE_LAMBDA } from "../../workflows/builder/language.ts";

const task = (fields) => ({
  Type: "Task",
  Resource: INVOKE_LAMBDA,
  Parameters: { "Payload.$": "$" },
  OutputPath: "$.Payload",
  ...fields,
});
const run = async (States, services, input = {}) =>
  execute({ StartAt: "A", States }, "name", input, {
    historyLimit: 200,
    concurrency: 1,
    sleep: async () => {},
    invoke: async (payload) => payload,
    ...services,
  });

test("a field that it would pass over is refused", async () => {
  await expect(run({ A: task({ ResultSelector: {}, End: true }) })).rejects.toThrow("ResultSelector");
  await expect(run({ A: { Type: "Wait", Seconds: 1, End: true } })).rejects.toThrow("Seconds");
});

test("an execution ends at the history limit", async () => {
  let calls = 0;
  await expect(run({ A: task({ Next: "A" }) }, { invoke: async () => ++calls })).rejects.toThrow(
    "history has passed 200 events",
  );
  expect(calls).toBe(39);
});

test("States.ALL catches neither a payload past the limit nor a path that selects nothing", async () => {
  const guarded = { Catch: [{ ErrorEquals: ["States.ALL"], ResultPath: "$.failure", Next: "B" }], End: true };
  const B = { Type: "Succeed" };
  await expect(run({ A: task(guarded), B }, { invoke: async () => "é".repeat(2 ** 17) })).rejects.toMatchObject({
    name: "States.DataLimitExceeded",
  });
  await expect(run({ A: task({ ...guarded, OutputPath: "$.absent" }), B })).rejects.toMatchObject({
    name: "States.Runtime",
  });
  const invoke = () => Promise.reject(new StatesError("Odd", "why"));
  expect(await run({ A: task(guarded), B }, { invoke }, { kept: 1 })).toEqual({
    kept: 1,
    failure: { Error: "Odd", Cause: "why" },
  });
});

test("retries back off up to their ceiling, and then give up", async () => {
  const Retry = [
    {
      ErrorEquals: ["Busy"],
      IntervalSeconds: 1,
      BackoffRate: 2,
      MaxAttempts: 5,
      MaxDelaySeconds: 6,
      JitterStrategy: "FULL",
    },
  ];
  const waits = [];
  const services = {
    invoke: () => Promise.reject(new StatesError("Busy")),
    sleep: async (seconds) => waits.push(seconds),
  };
  await expect(run({ A: task({ Retry, End: true }) }, services)).rejects.toMatchObject({ name: "Busy" });
  expect(waits.map((wait, i) => wait >= 0 && wait <= [1, 2, 4, 6, 6][i])).toEqual([true, true, true, true, true]);
});
