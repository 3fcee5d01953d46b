import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import validate from "asl-validator";
import { expect, test } from "vitest";
import { commandNames } from "../../functions/commands.ts";
import { RunError } from "../../lib/errors.ts";
import { openStore } from "../../lib/store/open.ts";
import { compile } from "../../workflows/builder/compile.ts";
import { definitionOf } from "../../workflows/index.ts";
import { dataHashes, temporaryFolder } from "../support/files.ts";
import { Killed, killAt, runToy } from "./run-toy.ts";
import { expectedSums, toyStages, toyWorkflow } from "./toy-job.ts";

const SMALL = { "in/a.txt": "4 2", "in/b.txt": "8", "in/c.txt": "" };
const SMALL_SUMS = expectedSums([4, 2, 8]);
const filesIn = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
const namesIn = (folder) =>
  filesIn(folder)
    .map((entry) => entry.name)
    .sort();

async function cleanRun(settings) {
  const folder = temporaryFolder(SMALL);
  const calls = [];
  const around = (event, call) => calls.push(event) && call();
  const result = await runToy(folder, { workers: 1, around, ...settings });
  return { calls, result, hashes: await dataHashes(join(folder, "out")), names: namesIn(join(folder, "out")) };
}

async function expectToFinishLike(clean, folder, settings) {
  const result = await runToy(folder, settings);
  expect(result.summary.sums).toEqual(SMALL_SUMS);
  expect(result.warnings).toEqual(["in/c.txt is empty."]);
  expect(result.stages.map(({ name, tasks }) => [name, tasks])).toEqual(
    clean.result.stages.map(({ name, tasks }) => [name, tasks]),
  );
  expect(await dataHashes(join(folder, "out"))).toEqual(clean.hashes);
  return result;
}

test("every definition is valid States Language to an outside validator", () => {
  for (const definition of [compile(toyWorkflow), ...commandNames.map(definitionOf)]) {
    const deployed = JSON.stringify(definition).replace(
      /\$\{\w+\}/g,
      "arn:aws:lambda:us-east-1:123456789012:function:job",
    );
    expect(validate(JSON.parse(deployed)).errors).toEqual([]);
  }
  expect(validate({ ...compile(toyWorkflow), StartAt: "nowhere" }).isValid).toBe(false);
});

test("nested loops end on the data, and success leaves no scratch", async () => {
  const { result, names } = await cleanRun();
  expect(result.summary.sums).toEqual([7, 3, 1]);
  expect(result.stages.map(({ name, tasks }) => `${name} ${tasks}`)).toEqual([
    "read 3",
    "advance 6",
    "sum.pair 4",
    "record 3",
    "stop 1",
    "finish 1",
  ]);
  expect(names.join(" ")).toBe(
    "claim-copy.json claim.json files-0.json report.html result.json round-0.txt round-1.txt round-2.txt",
  );
});

test("a loop may run zero times", async () => {
  const result = await runToy(temporaryFolder({ "in/a.txt": "" }));
  expect([result.summary.sums, result.stages.map((stage) => stage.name)]).toEqual([[], ["read", "finish"]]);
});

test("scratch is released as the run goes", async () => {
  const folder = temporaryFolder({ "in/a.txt": "27 9 7 6" });
  let most = 0;
  const around = (_event, call) => {
    most = Math.max(
      most,
      filesIn(join(folder, "out/.sheaf")).filter((file) => !file.parentPath.includes("/record/")).length,
    );
    return call();
  };
  const { summary } = await runToy(folder, { around });
  expect(summary.sums).toEqual(expectedSums([27, 9, 7, 6]));
  expect(summary.sums.length).toBeGreaterThan(100);
  expect(most).toBeLessThan(16);
});

test.each([
  ["plainly", {}],
  ["with trees of records and a history limit of 200 events", { fanIn: 2, historyLimit: 200 }],
])("killed before or after any call, %s, it resumes to the same result", async (_name, settings) => {
  const clean = await cleanRun(settings);
  for (const [at] of clean.calls.entries()) {
    for (const side of ["before", "after"]) {
      const folder = temporaryFolder(SMALL);
      let count = 0;
      await expect(
        runToy(folder, { ...settings, workers: 1, around: killAt(() => count++ === at, side) }),
      ).rejects.toThrow(Killed);
      const redone = [];
      const around = (event, call) => (event.op === "resume" || redone.push(event)) && call();
      await expectToFinishLike(clean, folder, { ...settings, around });
      // Only the tasks of the interrupted Map are called again, and those that are done return at once.
      expect(redone.length).toBeLessThanOrEqual(clean.calls.length - at + 3);
      expect(namesIn(join(folder, "out"))).toEqual(clean.names);
    }
  }
});

test("killed at any change to the store, it resumes to the same result", async () => {
  const clean = await cleanRun();
  for (let allowed = 0, wasKilled = true; wasKilled; allowed++) {
    const folder = temporaryFolder(SMALL);
    let left = allowed;
    const dying = async (url, settings) => {
      const store = await openStore(url, settings);
      for (const method of ["write", "create", "delete"]) {
        const change = store[method].bind(store);
        store[method] = (...args) => (left-- > 0 ? change(...args) : Promise.reject(new Killed()));
      }
      return store;
    };
    await runToy(folder, { openStore: dying, around: killAt(() => left < 0) }).catch((error) =>
      expect(left, String(error)).toBeLessThan(0),
    );
    wasKilled = left < 0;
    await expectToFinishLike(clean, folder);
  }
});

test("a finished task is not done again", async () => {
  const folder = temporaryFolder(SMALL);
  const read = [];
  const stages = {
    read: {
      ...toyStages.read,
      each: (file, ...rest) => read.push(file.relative) && toyStages.read.each(file, ...rest),
    },
  };
  const around = killAt((event) => event.op === "task" && event.input.index === 2);
  await expect(runToy(folder, { stages, around, workers: 1 })).rejects.toThrow(Killed);
  expect((await runToy(folder, { stages })).status).toBe("resumed");
  expect(read).toEqual(["a.txt", "b.txt", "c.txt"]);
});

test("a long loop goes on in new executions under a history limit of 200 events", async () => {
  const result = await runToy(temporaryFolder({ "in/a.txt": "7 9 3 12 5" }), { historyLimit: 200 });
  expect(result.summary.sums).toEqual(expectedSums([7, 9, 3, 12, 5]));
  expect(result.executions).toBeGreaterThan(10);
});

test("packed manifests and trees of records keep the results in item order", async () => {
  const numbers = Array.from({ length: 23 }, (_, i) => 2 ** (1 + (i % 3)));
  const folder = temporaryFolder(Object.fromEntries(numbers.map((n, i) => [`in/${100 + i}.txt`, String(n)])));
  const seen = [];
  const around = (event, call) => seen.push(event) && call();
  const result = await runToy(folder, { manifestItems: 10, fanIn: 2, around });
  expect(result.summary.sums).toEqual(expectedSums(numbers));
  const stateAt = (name) => seen.find((event) => event.op === "plan" && event.name === name).input.checkpoint.state;
  expect(stateAt("advance").numbers).toEqual(numbers);
  expect(stateAt("sum.pair").numbers).toEqual(numbers.map((n) => n / 2));
  expect(Math.max(...seen.filter((event) => event.op === "task").map((event) => event.input.index))).toBeLessThan(10);
});

test("every call may run twice, one after the other or side by side", async () => {
  const clean = await cleanRun();
  const twice = async (_event, call) => (await call()) && call();
  const together = async (_event, call) => (await Promise.all([call(), call()]))[1];
  for (const around of [twice, together]) await expectToFinishLike(clean, temporaryFolder(SMALL), { around });
});

test("two executions of one run join, however they interleave", async () => {
  const clean = await cleanRun();
  for (let seed = 1; seed <= 25; seed++) {
    const folder = temporaryFolder(SMALL);
    let random = seed;
    const around = async (_event, call) => {
      random = (random * 48271) % 2147483647;
      for (let turns = random % 7 === 0 ? 40 : random % 3; turns > 0; turns--) await new Promise(setImmediate);
      return call();
    };
    await Promise.all([1, 2].map(() => expectToFinishLike(clean, folder, { around })));
  }
});

test("a run whose scratch is gone starts afresh", async () => {
  const folder = temporaryFolder(SMALL);
  await expect(runToy(folder, { around: killAt((event) => event.name === "stop") })).rejects.toThrow(Killed);
  for (const name of readdirSync(join(folder, "out/.sheaf")))
    if (name !== "claim.json") rmSync(join(folder, "out/.sheaf", name), { recursive: true });
  expect((await expectToFinishLike(await cleanRun(), folder)).status).toBe("restarted");
});

test("a state past Step Functions' payload limit fails here too", async () => {
  const stop = { run: async () => ({ moreRounds: false, ballast: "x".repeat(256 * 1024) }) };
  await expect(runToy(temporaryFolder(SMALL), { stages: { stop } })).rejects.toThrow(
    /States.DataLimitExceeded.*"stop"/,
  );
});

test("a state that JSON would change is refused", async () => {
  const stop = { run: async () => ({ moreRounds: false, range: [0, Infinity] }) };
  await expect(runToy(temporaryFolder(SMALL), { stages: { stop } })).rejects.toThrow("state.range.1 is Infinity");
});

test.each(["Lambda.TooManyRequestsException", "TransientError", "Runtime.ExitError"])(
  "%s is retried",
  async (errorType) => {
    let count = 0;
    const around = (_event, call) => (count++ % 2 === 0 ? { errorType, errorMessage: "" } : call());
    expect((await runToy(temporaryFolder(SMALL), { around, workers: 1 })).summary.sums).toEqual(SMALL_SUMS);
  },
);

test.each([
  ["task", "advance"],
  ["step", "record"],
])("a %s that keeps running out of memory names its stage and the flag, and the run resumes", async (op, name) => {
  const folder = temporaryFolder(SMALL);
  const around = (event, call) =>
    event.op === op && event.name === name ? { errorType: "Runtime.OutOfMemory", errorMessage: "" } : call();
  const failure = await runToy(folder, { around }).catch((error) => error);
  expect(failure).toBeInstanceOf(RunError);
  expect(failure.message).toContain(`"${name}" ran out of memory. Lower --partition-size`);
  expect(await runToy(folder)).toMatchObject({ status: "resumed", summary: { sums: SMALL_SUMS } });
});

test("a fan-out that limits its tasks at once is held to that", async () => {
  const mostAtOnce = async (stages) => {
    let [running, most] = [0, 0];
    const around = async (event, call) => {
      if (event.op !== "task" || event.stage !== "read") return call();
      most = Math.max(most, ++running);
      return call().finally(() => running--);
    };
    await runToy(temporaryFolder(SMALL), { workers: 3, around, stages });
    return most;
  };
  expect(await mostAtOnce({})).toBe(3);
  expect(await mostAtOnce({ read: { ...toyStages.read, concurrency: 2 } })).toBe(2);
});
