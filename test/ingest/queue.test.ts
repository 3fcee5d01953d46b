import { expect, test, vi } from "vitest";
import { advanceQueue, withdraw } from "../../functions/runs/queue.ts";
import { NOTICES_PREFIX } from "../../functions/runtime/deployment.ts";
import { Random } from "../../lib/random.ts";
import { fakeStack } from "./fake-stack.ts";

const keys = (count) => Array.from({ length: count }, (_, i) => `terrain/${i}.tif`);
const running = ({ executions }) => executions.filter(({ status }) => status === "RUNNING");
const uploadsOf = ({ executions }) => executions.map(({ run }) => run.upload.key);

async function uploadInTurn(stack, names) {
  for (const name of names) {
    await stack.upload(name);
    await new Promise((later) => setTimeout(later, 2));
  }
}

test("runs wait in order, and each way of ending frees a place", async () => {
  const stack = fakeStack({ maxRuns: 1 });
  await uploadInTurn(stack, keys(5));
  expect(await stack.statusOf("terrain/4.tif")).toMatchObject({ state: "queued" });
  for (const status of ["SUCCEEDED", "FAILED", "ABORTED", "TIMED_OUT", "SUCCEEDED"]) {
    expect(running(stack)).toHaveLength(1);
    await stack.deliver(await stack.end(running(stack)[0], status));
  }
  expect(uploadsOf(stack)).toEqual(keys(5));
  expect(stack.events.map(({ type, state }) => `${type}: ${state}`)).toEqual([
    "Run Finished: finished",
    "Run Failed: failed",
    "Run Failed: stopped",
    "Run Failed: failed",
    "Run Finished: finished",
  ]);
  const time = expect.stringMatching(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$/);
  const upload = "s3://own/terrain/0.tif";
  expect(stack.events[0]).toMatchObject({
    stack: "Sheaf",
    upload,
    startedAt: time,
    endedAt: time,
    summary: { tiles: 1 },
  });
});

test.each([1, 2])(
  "events that are repeated and come in any order lose no run and double none (seed %i)",
  async (seed) => {
    const stack = fakeStack({ maxRuns: 2 });
    const random = new Random(seed);
    const pending = [];
    for (const key of keys(12)) pending.push(...Array(2).fill(await stack.put(key)));
    const takeAny = () => pending.splice(random.below(pending.length), 1);
    while (pending.length > 0) {
      await Promise.all([...takeAny(), ...takeAny(), ...takeAny()].map(stack.deliver));
      expect(running(stack).length).toBeLessThanOrEqual(2);
      for (const execution of running(stack)) pending.push(...Array(2).fill(await stack.end(execution, "SUCCEEDED")));
    }
    expect(uploadsOf(stack).sort()).toEqual(keys(12).sort());
    expect(stack.events.map(({ name }) => name).sort()).toEqual(stack.executions.map(({ name }) => name).sort());
  },
);

test("a run that is stopped in the queue never starts, and is announced", async () => {
  const stack = fakeStack({ maxRuns: 1 });
  await uploadInTurn(stack, keys(3));
  const { name } = await stack.statusOf("terrain/1.tif");
  await withdraw(stack.services, name);
  await stack.upload(NOTICES_PREFIX + name, "");
  await stack.succeed(stack.executions[0]);
  expect(uploadsOf(stack)).toEqual(["terrain/0.tif", "terrain/2.tif"]);
  expect(stack.events[0]).toMatchObject({ type: "Run Failed", name, state: "stopped", executions: 0 });
  expect((await stack.errorOf("terrain/1.tif")).message).toMatch(/was stopped/);
});

test("a place whose event was lost is found free", async () => {
  const stack = fakeStack({ maxRuns: 1 });
  await uploadInTurn(stack, keys(2));
  await stack.end(stack.executions[0], "SUCCEEDED");
  const clock = vi.spyOn(Date, "now").mockReturnValue(Date.now() + 61_000);
  await advanceQueue(stack.services).finally(() => clock.mockRestore());
  expect(uploadsOf(stack)).toEqual(keys(2));
});

test("a run that goes on in another execution keeps its place, and has one event", async () => {
  const stack = fakeStack({ maxRuns: 1 });
  await uploadInTurn(stack, keys(2));
  const [first] = stack.executions;
  await stack.services.executions.start(stack.services.stateMachines.terrain, `${first.name}-part2`, {
    run: first.run,
  });
  const second = stack.executions[1];
  Object.assign(first, { status: "SUCCEEDED", output: JSON.stringify({ ExecutionArn: second.executionArn }) });
  await stack.deliver({ detail: { executionArn: first.executionArn } });
  expect([stack.executions.length, stack.events]).toEqual([2, []]);
  await stack.succeed(second);
  expect(stack.events).toMatchObject([{ name: first.name, executions: 2 }]);
  expect(stack.executions).toHaveLength(3);
});
