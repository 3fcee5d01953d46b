/** The whole stack on loopback: MinIO, the bundles that CDK would upload, the state machines and the upload rule. */

import { createRequire } from "node:module";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath, pathToFileURL } from "node:url";
import { CreateBucketCommand } from "@aws-sdk/client-s3";
import { commandNames, findCommand } from "../../functions/commands.ts";
import { EXECUTION_CHANGED, type IngestEvent } from "../../functions/ingest/events.ts";
import { resolveTriggers, type TriggerTable, watchedPrefixes } from "../../functions/ingest/triggers.ts";
import { PLACES_KEY } from "../../functions/runs/queue.ts";
import { BUILD } from "../../functions/runtime/build.ts";
import {
  DEFAULT_STACK_NAME,
  type Deployment,
  INGEST_VARIABLE,
  type IngestConfig,
  RESULTS_PREFIX,
  type Trigger,
} from "../../functions/runtime/deployment.ts";
import { DEFAULT_TASK_MEBIBYTES } from "../../functions/runtime/settings.ts";
import { openStoreAt } from "../../lib/store/open.ts";
import { s3Client } from "../../lib/store/s3-client.ts";
import { webPlaceOf } from "../../lib/store/url.ts";
import { definitionOf } from "../../workflows/index.ts";
import { timer } from "../../workflows/timer.ts";
import type { Answer } from "../answer.ts";
import { watchPrefixes, webhook } from "./events.ts";
import { gateway } from "./gateway.ts";
import { type Listener, type Server, serve } from "./http.ts";
import { invokeFunction, startLambda } from "./lambda.ts";
import { DUMMY_CREDENTIALS, startMinio } from "./minio.ts";
import type { LambdaFunction } from "./sandboxes.ts";
import type { Machine } from "./step-functions.ts";
import { type Description, StepFunctions } from "./step-functions.ts";

export const BUCKET = "sheaf";
const INGEST = "ingest";
const PACKAGE = pathToFileURL(createRequire(import.meta.url).resolve("sheaf/package.json"));
const arnOf = (machine: string): string => `arn:aws:states:us-east-1:000000000000:stateMachine:${machine}`;
const TIMER = arnOf("timer");
/** Lambda tries a failed event twice more, after one minute and after two. Here it waits seconds. */
const RETRY_SECONDS = [1, 2];

export interface EmulatorSettings {
  /** Holds the bucket. */
  readonly folder: string;
  /** Default: `minio` on the PATH. */
  readonly minio?: string;
  /** Default: a free one. */
  readonly port?: number;
  /** The most processes of one function. */
  readonly workers: number;
  /** As the construct takes them. */
  readonly triggers?: TriggerTable;
  /** The web folders that a run started by upload may read. */
  readonly readFrom?: readonly string[];
  readonly maxRuns: number;
  readonly maxCost: number;
  /** Functions print to this process's output. */
  readonly verbose?: boolean;
  /** Gets each event that Sheaf sends, as EventBridge would deliver it. */
  onEvent(event: object): void;
  onIngest(answer: Answer, event: IngestEvent): void;
  onEnd(execution: Description): void;
}

export interface Emulator extends Server {
  /** Hands an event to the ingest function, as EventBridge does. */
  deliver(event: IngestEvent): Promise<Answer>;
}

/** This process must have `DUMMY_CREDENTIALS` in its environment. */
export async function startEmulator(settings: EmulatorSettings): Promise<Emulator> {
  const stops: (() => unknown)[] = [];
  const stop = async (): Promise<void> => {
    while (stops.length > 0) await stops.pop()?.();
  };
  const keep = (server: Server): string => {
    stops.push(server.stop);
    return server.endpoint;
  };
  // Each part needs another's address, so the two that we serve listen first, and answer once all is up.
  let open: (listeners: { gateway: Listener; webhook: Listener }) => void = () => undefined;
  const opened = new Promise<Parameters<typeof open>[0]>((resolve) => {
    open = resolve;
  });

  try {
    const { folder, workers, maxRuns, maxCost, onIngest, onEnd } = settings;
    const deployment: Deployment = {
      version: BUILD,
      bucket: BUCKET,
      taskMemory: DEFAULT_TASK_MEBIBYTES,
      maxCost,
      maxRuns,
      stateMachines: Object.fromEntries(commandNames.map((name) => [name, arnOf(name)])),
      readable: [`s3://${BUCKET}/`],
      writable: [`s3://${BUCKET}/${RESULTS_PREFIX}`],
    };
    const readable = [...deployment.readable, ...(settings.readFrom ?? []).map(webPlaceOf)];
    const triggers = resolveTriggers(settings.triggers, { ...deployment, readable });
    const endpoint = keep(await serve(async (...call) => (await opened).gateway(...call), settings.port));
    const hook = keep(await serve(async (...call) => (await opened).webhook(...call)));
    const s3 = keep(await startMinio({ folder, program: settings.minio, webhook: hook }));
    const config = { ...deployment, stack: DEFAULT_STACK_NAME, timer: TIMER, readable, triggers };
    const lambda = keep(await startLambda({ functions: functionsAt(endpoint, s3, config, settings.verbose), workers }));

    const deliver = async (event: IngestEvent): Promise<Answer> => {
      let answer = await invokeFunction(lambda, INGEST, event);
      for (const seconds of RETRY_SECONDS) {
        if ("payload" in answer) break;
        await sleep(1000 * seconds, undefined, { ref: false });
        answer = await invokeFunction(lambda, INGEST, event);
      }
      onIngest(answer, event);
      return answer;
    };
    const stepFunctions = new StepFunctions({
      machines: new Map<string, Machine>([
        ...commandNames.map((name): [string, Machine] => [
          arnOf(name),
          { definition: definitionOf(name), invoke: (event) => invokeFunction(lambda, findCommand(name).job, event) },
        ]),
        [TIMER, { definition: timer, invoke: (event) => deliver(event as IngestEvent) }],
      ]),
      openStore: openStoreAt(s3),
      concurrency: workers,
      onEnd(execution) {
        if (execution.stateMachineArn === TIMER) return;
        onEnd(execution);
        void deliver({ "detail-type": EXECUTION_CHANGED, detail: execution });
      },
    });
    stops.push(() => stepFunctions.stopAll());
    open({ gateway: gateway(deployment, stepFunctions, s3, settings.onEvent), webhook: webhook(deliver) });
    await makeBucket(s3, triggers);
    // The executions of an earlier start are gone, so their places are given up.
    await (await openStoreAt(s3)(`s3://${BUCKET}`)).delete([PLACES_KEY]);
    return { endpoint, deliver, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

function functionsAt(
  endpoint: string,
  s3Endpoint: string,
  config: IngestConfig,
  logs?: boolean,
): Record<string, LambdaFunction> {
  const environment = {
    ...DUMMY_CREDENTIALS,
    AWS_ENDPOINT_URL: endpoint,
    AWS_ENDPOINT_URL_S3: s3Endpoint,
    [INGEST_VARIABLE]: JSON.stringify(config),
  };
  return Object.fromEntries(
    [INGEST, ...commandNames.map((name) => findCommand(name).job)].map((name) => [
      name,
      {
        bundle: fileURLToPath(new URL(`dist/lambda/${name}/index.mjs`, PACKAGE)),
        environment: { ...environment, AWS_LAMBDA_FUNCTION_NAME: name },
        logs,
      },
    ]),
  );
}

async function makeBucket(endpoint: string, triggers: readonly Trigger[]): Promise<void> {
  await s3Client(endpoint)
    .send(new CreateBucketCommand({ Bucket: BUCKET }))
    .catch((error: Error) => {
      if (error.name !== "BucketAlreadyOwnedByYou") throw error;
    });
  await watchPrefixes(endpoint, BUCKET, watchedPrefixes(triggers));
}
