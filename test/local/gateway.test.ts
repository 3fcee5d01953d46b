import { DescribeExecutionCommand, StartExecutionCommand, StopExecutionCommand } from "@aws-sdk/client-sfn";
import { afterAll, expect, test } from "vitest";
import { sfnClient } from "../../functions/runtime/launch.ts";
import { gateway } from "../../local/emulator/gateway.ts";
import { serve } from "../../local/emulator/http.ts";
import { StepFunctions } from "../../local/emulator/step-functions.ts";
import { definitionOf } from "../../workflows/index.ts";

const stateMachineArn = "arn:aws:states:us-east-1:000000000000:stateMachine:terrain";
const hanging = { definition: definitionOf("terrain"), invoke: () => new Promise(() => undefined) };
const stepFunctions = new StepFunctions({ machines: new Map([[stateMachineArn, hanging]]), onEnd: () => undefined });
const s3 = await serve(async (request, response) => void response.end(request.url));
const server = await serve(gateway({}, stepFunctions, s3.endpoint));
afterAll(() => Promise.all([server.stop(), s3.stop()]));

const sfn = sfnClient(server.endpoint);
const start = (run) =>
  sfn.send(new StartExecutionCommand({ stateMachineArn, name: "a", input: JSON.stringify({ run }) }));

test("an execution's name is taken, but for the same input while it runs", async () => {
  const { executionArn } = await start({ key: 1 });
  expect(await start({ key: 1 })).toMatchObject({ executionArn });
  await expect(start({ key: 2 })).rejects.toMatchObject({ name: "ExecutionAlreadyExists" });
  await sfn.send(new StopExecutionCommand({ executionArn }));
  expect(await sfn.send(new DescribeExecutionCommand({ executionArn }))).toMatchObject({ status: "ABORTED" });
  await expect(start({ key: 1 })).rejects.toMatchObject({ name: "ExecutionAlreadyExists" });
});

test("other requests reach S3 with their paths unchanged, unless a web page would write", async () => {
  const path = "/sheaf/a%20b%2B%25.tif";
  expect(await (await fetch(server.endpoint + path, { method: "PUT" })).text()).toBe(path);
  const fromPage = await fetch(server.endpoint + path, { method: "PUT", headers: { origin: s3.endpoint } });
  expect(fromPage.status).toBe(403);
});
