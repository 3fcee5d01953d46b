import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { invokeFunction, startLambda } from "../../local/emulator/lambda.ts";
import { startMinio } from "../../local/emulator/minio.ts";
import { temporaryFolder } from "../support/files.ts";

const folder = temporaryFolder({
  "index.mjs": `
    let running = 0;
    export async function handler({ exit, fail }) {
      if (exit) process.exit(exit);
      if (fail) throw new RangeError(fail);
      const atOnce = ++running;
      await new Promise((resolve) => setTimeout(resolve, 5));
      running--;
      return { pid: process.pid, atOnce, colour: process.env.COLOUR, key: process.env.AWS_ACCESS_KEY_ID };
    }`,
});
const bundle = join(folder, "index.mjs");
const lambda = await startLambda({
  functions: { red: { bundle, environment: { COLOUR: "red" } }, blue: { bundle, environment: { COLOUR: "blue" } } },
  intercept: (_name, event) => event.fault,
});
afterAll(lambda.stop);
const invoke = (name, event = {}) => invokeFunction(lambda.endpoint, name, event);

test("a function sees its own variables alone, and is found by name or ARN", async () => {
  const { payload } = await invoke("arn:aws:lambda:us-east-1:123456789012:function:blue");
  expect(payload).toEqual({ pid: expect.any(Number), atOnce: 1, colour: "blue" });
  expect((await invoke("red")).payload.colour).toBe("red");
  expect((await invoke("green")).errorType).toBe("Lambda.ResourceNotFoundException");
});

test("two warm processes take one event at a time", async () => {
  const answers = await Promise.all(Array.from({ length: 12 }, () => invoke("red")));
  expect(new Set(answers.map(({ payload }) => payload.pid)).size).toBe(2);
  expect(answers.map(({ payload }) => payload.atOnce)).toEqual(Array(12).fill(1));
});

test.each([
  [{ fail: "too far" }, "RangeError", "too far"],
  [{ exit: 3 }, "Runtime.ExitError", "exit status 3"],
  [{ fault: "crash" }, "Runtime.ExitError", "SIGKILL"],
  [{ fault: "throttle" }, "Lambda.TooManyRequestsException", "Rate Exceeded"],
])("%j is reported as %s, and the function works on", async (event, errorType, words) => {
  expect(await invoke("red", event)).toEqual({ errorType, errorMessage: expect.stringContaining(words) });
  expect((await invoke("red")).payload.colour).toBe("red");
});

test("a missing MinIO is explained", async () => {
  await expect(startMinio({ folder, program: join(folder, "minio") })).rejects.toThrow(/not found. Install MinIO/);
});
