/** The whole stack on loopback: MinIO, the bundles that CDK would upload, the state machines and the upload rule. */
import { fileURLToPath } from "node:url";
import { CreateBucketCommand } from "@aws-sdk/client-s3";
import { commandNames, findCommand } from "../../functions/commands.ts";
import { EXECUTION_CHANGED, type IngestEvent } from "../../functions/ingest/events.ts";
import { resolveTriggers, type TriggerTable } from "../../functions/ingest/triggers.ts";
import { BUILD } from "../../functions/runtime/build.ts";
import {
  type Deployment,
  INBOX_PREFIX,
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
import type { Answer } from "../answer.ts";
import { watchPrefixes, webhook } from "./events.ts";
import { gateway } from "./gateway.ts";
import { type Listener, type Server, serve } from "./http.ts";
import { invokeFunction, startLambda } from "./lambda.ts";
import { DUMMY_CREDENTIALS, startMinio } from "./minio.ts";
import type { LambdaFunction } from "./sandboxes.ts";
import { type Description, StepFunctions } from "./step-functions.ts";

export const BUCKET = "sheaf";
const INGEST = "ingest";

const deployment: Deployment = {
  version: BUILD,
  bucket: BUCKET,
  taskMemory: DEFAULT_TASK_MEBIBYTES,
  stateMachines: Object.fromEntries(
    commandNames.map((name) => [name, `arn:aws:states:us-east-1:000000000000:stateMachine:${name}`]),
  ),
  readable: [`s3://${BUCKET}/`],
  writable: [`s3://${BUCKET}/${RESULTS_PREFIX}`],
};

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
    const { folder, workers, onIngest, onEnd } = settings;
    const readable = [...deployment.readable, ...(settings.readFrom ?? []).map(webPlaceOf)];
    const triggers = resolveTriggers(settings.triggers, { ...deployment, readable });
    const endpoint = keep(await serve(async (...call) => (await opened).gateway(...call), settings.port));
    const hook = keep(await serve(async (...call) => (await opened).webhook(...call)));
    const s3 = keep(await startMinio({ folder, program: settings.minio, webhook: hook }));
    const lambda = keep(
      await startLambda({ functions: functionsAt(endpoint, s3, { ...deployment, readable, triggers }), workers }),
    );

    const deliver = async (event: IngestEvent): Promise<Answer> => {
      const answer = await invokeFunction(lambda, INGEST, event);
      onIngest(answer, event);
      return answer;
    };
    const stepFunctions = new StepFunctions({
      machines: new Map(
        commandNames.map((name) => [
          deployment.stateMachines[name],
          { definition: definitionOf(name), invoke: (event) => invokeFunction(lambda, findCommand(name).job, event) },
        ]),
      ),
      openStore: openStoreAt(s3),
      concurrency: workers,
      onEnd(execution) {
        onEnd(execution);
        if (execution.status === "FAILED") void deliver({ "detail-type": EXECUTION_CHANGED, detail: execution });
      },
    });
    stops.push(() => stepFunctions.stopAll());
    open({ gateway: gateway(deployment, stepFunctions, s3), webhook: webhook(deliver) });
    await makeBucket(s3, triggers);
    return { endpoint, deliver, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

function functionsAt(endpoint: string, s3Endpoint: string, config: IngestConfig): Record<string, LambdaFunction> {
  const environment = {
    ...DUMMY_CREDENTIALS,
    AWS_ENDPOINT_URL: endpoint,
    AWS_ENDPOINT_URL_S3: s3Endpoint,
    [INGEST_VARIABLE]: JSON.stringify(config),
  };
  return Object.fromEntries(
    [INGEST, ...commandNames.map((name) => findCommand(name).job)].map((name) => [
      name,
      { bundle: fileURLToPath(new URL(`../../dist/lambda/${name}/index.mjs`, import.meta.url)), environment },
    ]),
  );
}

async function makeBucket(endpoint: string, triggers: readonly Trigger[]): Promise<void> {
  await s3Client(endpoint)
    .send(new CreateBucketCommand({ Bucket: BUCKET }))
    .catch((error: Error) => {
      if (error.name !== "BucketAlreadyOwnedByYou") throw error;
    });
  await watchPrefixes(endpoint, BUCKET, [INBOX_PREFIX, ...triggers.map(({ prefix }) => prefix)]);
}
