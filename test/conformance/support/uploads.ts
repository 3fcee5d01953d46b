/**
 * `useCloud`, with MinIO's events going by the synthesized rules to the ingest function.
 *
 *   const { cloud, watch, upload, resultOf } = useUploads();
 *   test("…", async () => {
 *     await watch({ "points/": { job: "project", options: { model: `s3://${cloud.bucket}/results/model` } } });
 *     const { out } = await upload("points/new.csv", bytes);
 *     const result = await resultOf(out);
 *   });
 */
import { afterAll, beforeAll } from "vitest";
import { EXECUTION_CHANGED } from "../../../functions/ingest/events.ts";
import { resolveTriggers } from "../../../functions/ingest/triggers.ts";
import { INBOX_PREFIX, INGEST_VARIABLE } from "../../../functions/runtime/deployment.ts";
import { executionArn } from "../../../functions/runtime/executions.ts";
import { latestLaunch } from "../../../functions/runtime/launch.ts";
import { readJson } from "../../../lib/store/objects.ts";
import { watchPrefixes, webhook } from "../../../local/emulator/events.ts";
import { serve } from "../../../local/emulator/http.ts";
import { invokeFunction } from "../../../local/emulator/lambda.ts";
import { until } from "../../support/cli.ts";
import { useCloud } from "./cloud.ts";

/** Call it at the top of a test file, in place of `useCloud`. */
export function useUploads() {
  const minioSettings = {};
  /** What came of each event that MinIO sent, with the `event` itself. */
  const outcomes = [];
  const servers = [];

  beforeAll(async () => {
    const take = (event) =>
      deliver(event).then(
        (outcome) => outcomes.push({ ...outcome, event }),
        (error) => outcomes.push({ error, event }),
      );
    servers.push(await serve(webhook(take)));
    minioSettings.webhook = servers[0].endpoint;
  });
  afterAll(() => Promise.all(servers.map((server) => server.stop())));
  const cloud = useCloud(minioSettings);
  beforeAll(() => {
    const prefixes = ruleFor("Object Created").pattern.detail.object.key.map(({ prefix }) => prefix);
    return watchPrefixes(cloud.minio.endpoint, cloud.bucket, prefixes);
  });

  const ruleFor = (type) => cloud.stack.rules.find(({ pattern }) => pattern["detail-type"].includes(type));
  const bucket = () => cloud.minio.open(`s3://${cloud.bucket}`);

  /** Hands an event to its rule's target, and gives the function's answer. */
  async function deliver(event) {
    const answer = await invokeFunction(cloud.services.lambda, ruleFor(event["detail-type"]).target, event);
    if ("errorType" in answer) throw new Error(`${answer.errorType}: ${answer.errorMessage}`);
    return answer.payload;
  }

  /** Waits for an execution to end. moto sends no events, so this sends that of a failure. */
  async function endOf(name) {
    const machine = cloud.stateMachines[name.split("-")[0]];
    const ended = await until(async () => {
      await new Promise((resolve) => setTimeout(resolve, 250));
      return (await cloud.moto.executions(machine)).find((one) => one.name === name && one.status !== "RUNNING");
    }, 300);
    if (ended.status === "FAILED")
      await deliver({ "detail-type": EXECUTION_CHANGED, detail: { executionArn: executionArn(machine, name) } });
    return ended.status;
  }

  return {
    cloud,
    outcomes,
    bucket,
    deliver,
    endOf,

    /** From now on: as if the construct had been given these `triggers`. */
    async watch(table) {
      const triggers = resolveTriggers(table, { bucket: cloud.bucket, readable: [`s3://${cloud.bucket}/`] });
      const config = JSON.parse(cloud.stack.functions.map((f) => f.environment?.[INGEST_VARIABLE]).find(Boolean));
      await cloud.restartFunctions({ [INGEST_VARIABLE]: JSON.stringify({ ...config, triggers }) });
      await watchPrefixes(cloud.minio.endpoint, cloud.bucket, [INBOX_PREFIX, ...triggers.map(({ prefix }) => prefix)]);
    },

    /** Puts bytes or text under a watched prefix, and gives what the ingest function made of MinIO's event. */
    async upload(key, content) {
      const seen = outcomes.length;
      await (await bucket()).write(key, Buffer.from(content));
      const outcome = await until(() => outcomes.slice(seen).find((one) => one.error || one.key === key));
      cloud.check();
      if (outcome.error) throw outcome.error;
      return outcome;
    },

    /** Waits for the run that was last started for an output, which must succeed in one execution. */
    async resultOf(out) {
      const store = await cloud.minio.open(out);
      const status = await endOf(await latestLaunch(store));
      cloud.check();
      if (status !== "SUCCEEDED") throw new Error(`The run for ${out} ended as ${status}`);
      return readJson(store, "result.json");
    },
  };
}
