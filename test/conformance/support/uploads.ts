/**
 * `useCloud`, with the events of MinIO and moto going by the synthesized rules to the ingest function.
 *
 *   const { cloud, watch, upload, resultOf } = useUploads();
 *   test("…", async () => {
 *     await watch({ "points/": { job: "project", options: { model: `s3://${cloud.bucket}/results/model` } } });
 *     const { out } = await upload("points/new.csv", bytes);
 *     const result = await resultOf(out);
 *   });
 */
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, beforeAll } from "vitest";
import { EXECUTION_CHANGED, OBJECT_CREATED, OBJECT_DELETED } from "../../../functions/ingest/events.ts";
import { resolveTriggers, watchedPrefixes } from "../../../functions/ingest/triggers.ts";
import { INGEST_VARIABLE } from "../../../functions/runtime/deployment.ts";
import { latestLaunch } from "../../../functions/runtime/launch.ts";
import { Random } from "../../../lib/random.ts";
import { readJson } from "../../../lib/store/objects.ts";
import { watchPrefixes, webhook } from "../../../local/emulator/events.ts";
import { serve } from "../../../local/emulator/http.ts";
import { invokeFunction } from "../../../local/emulator/lambda.ts";
import { until } from "../../support/cli.ts";
import { useCloud } from "./cloud.ts";

/** Call it at the top of a test file, in place of `useCloud`. If `isUnruly`, each event comes twice, and late. */
export function useUploads({ isUnruly = false } = {}) {
  const minioSettings = {};
  /** What came of each event, with the `event` itself. */
  const outcomes = [];
  const random = new Random(1);
  let hook = { stop() {} };
  let isWatching = true;
  let watching = Promise.resolve();

  const take = async (event) => {
    for (const _ of isUnruly ? [1, 2] : [1]) {
      if (isUnruly) await sleep(random.below(500));
      if (isWatching) outcomes.push({ ...(await deliver(event).catch((error) => ({ error }))), event });
    }
  };
  beforeAll(async () => {
    hook = await serve(webhook(take));
    minioSettings.webhook = hook.endpoint;
  });
  const cloud = useCloud(minioSettings);
  beforeAll(async () => {
    const [created, deleted] = [OBJECT_CREATED, OBJECT_DELETED].map((type) =>
      ruleFor(type).pattern.detail.object.key.map(({ prefix }) => prefix),
    );
    await watchPrefixes(cloud.minio.endpoint, cloud.bucket, { created, deleted });
    watching = watchExecutions();
  });
  afterAll(async () => {
    isWatching = false;
    await Promise.all([watching, hook.stop()]);
  });

  const ruleFor = (type) => cloud.stack.rules.find(({ pattern }) => pattern["detail-type"].includes(type));
  const bucket = () => cloud.minio.open(`s3://${cloud.bucket}`);

  /** moto sends no events. */
  async function watchExecutions() {
    const wanted = ruleFor(EXECUTION_CHANGED).pattern.detail;
    for (const sent = new Set(); isWatching; await sleep(200)) {
      for (const { executionArn, stateMachineArn, status } of await cloud.executions()) {
        if (
          sent.has(executionArn) ||
          !wanted.status.includes(status) ||
          !wanted.stateMachineArn.includes(stateMachineArn)
        )
          continue;
        sent.add(executionArn);
        void take({ "detail-type": EXECUTION_CHANGED, detail: { executionArn } });
      }
    }
  }

  /** Hands an event to its rule's target, and gives the function's answer. */
  async function deliver(event) {
    const answer = await invokeFunction(cloud.services.lambda, ruleFor(event["detail-type"]).target, event);
    if ("errorType" in answer) throw new Error(`${answer.errorType}: ${answer.errorMessage}`);
    return answer.payload;
  }

  /** Waits for a run's event, and gives its detail. */
  const endOf = async (name) =>
    (await until(() => cloud.events.find(({ detail }) => detail.name === name), 300)).detail;

  return {
    cloud,
    outcomes,
    bucket,
    deliver,
    endOf,

    /** From now on the ingest function acts as if the construct had been given these `triggers` and other `props`. */
    async watch(table, props = {}) {
      const config = JSON.parse(cloud.stack.functions.map((f) => f.environment?.[INGEST_VARIABLE]).find(Boolean));
      const triggers = table ? resolveTriggers(table, config) : config.triggers;
      await cloud.restartFunctions({ [INGEST_VARIABLE]: JSON.stringify({ ...config, triggers, ...props }) });
      await watchPrefixes(cloud.minio.endpoint, cloud.bucket, watchedPrefixes(triggers));
    },

    /** Puts bytes or text under a watched prefix, and gives what the ingest function made of MinIO's event. */
    async upload(key, content) {
      const seen = outcomes.length;
      await (await bucket()).write(key, Buffer.from(content));
      const isOfUpload = (one) => one.event.detail.object && (one.error || one.key === key);
      const outcome = await until(() => outcomes.slice(seen).find(isOfUpload));
      cloud.check();
      if (outcome.error) throw outcome.error;
      return outcome;
    },

    /** Waits for the run that was last started for an output, which must finish. */
    async resultOf(out) {
      const store = await cloud.minio.open(out);
      const { state, error } = await endOf(await latestLaunch(store));
      cloud.check();
      if (state !== "finished") throw new Error(`The run for ${out} ended as ${state}: ${error}`);
      return readJson(store, "result.json");
    },
  };
}
