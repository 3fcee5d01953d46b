import { beforeEach, expect, test } from "vitest";
import { fakeStack } from "./fake-stack.ts";

let stack = fakeStack();
beforeEach(() => {
  stack = fakeStack();
});

const ringTimers = async () => {
  for (const { event } of stack.timers.splice(0)) await stack.deliver(event);
};
const filesOf = async (execution) => (await stack.scratchOf(execution, "inputs"))[""].map(({ relative }) => relative);

test("a delivery starts one update, once it is quiet", async () => {
  const first = await stack.put("survey/a.csv");
  await stack.deliver(first);
  const [early] = stack.timers.splice(0);
  await stack.upload("survey/b.csv");
  await stack.deliver(early.event);
  await stack.deliver(first);
  expect([early.seconds, stack.timers.length, stack.executions]).toEqual([5, 1, []]);
  expect(await stack.statusOf("survey/a.csv")).toMatchObject({ state: "queued", out: "s3://own/results/mosaic" });
  await Promise.all([1, 2].map(() => stack.deliver(stack.timers[0].event)));
  expect(stack.executions).toMatchObject([{ run: { out: "s3://own/results/mosaic" } }]);
  expect(await filesOf(stack.executions[0])).toEqual(["a.csv", "b.csv"]);
  expect(await stack.statusOf("survey/a.csv")).toMatchObject({ state: "running", name: stack.executions[0].name });
});

test("what comes and goes during an update starts the next, as that one ends", async () => {
  await stack.upload("survey/a.csv");
  await ringTimers();
  await stack.upload("survey/b.csv");
  await stack.remove("survey/a.csv");
  await ringTimers();
  expect(stack.executions).toHaveLength(1);
  await stack.fail(stack.executions[0], "a.csv is gone.");
  expect(await filesOf(stack.executions[1])).toEqual(["b.csv"]);
  await stack.succeed(stack.executions[1]);
  expect([stack.executions.length, await stack.errorOf("survey")]).toEqual([2, undefined]);
});

test("an update that is refused says why, and does not block the next", async () => {
  await stack.upload("survey/a.csv", "1".repeat(1000));
  await ringTimers();
  expect((await stack.errorOf("survey")).message).toMatch(/ceiling/);
  await stack.upload("survey/a.csv", "1");
  await ringTimers();
  expect(stack.executions).toHaveLength(1);
});

test("a deletion under another trigger starts nothing", async () => {
  expect(await stack.remove("terrain/a.tif")).toMatchObject({ outcome: "ignored" });
});
