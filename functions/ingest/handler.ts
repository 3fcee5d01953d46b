/** The function that EventBridge calls when the stack's bucket changes, or an execution ends. */
import { EventBridgeClient, PutEventsCommand } from "@aws-sdk/client-eventbridge";
import { GetObjectCommand } from "@aws-sdk/client-s3";
import { openStore } from "../../lib/store/open.ts";
import { s3Client } from "../../lib/store/s3-client.ts";
import { findCommand } from "../commands.ts";
import { stepFunctions } from "../runs/cloud.ts";
import { INGEST_VARIABLE, type IngestConfig, RUN_EVENT } from "../runtime/deployment.ts";
import { clientSettings } from "../runtime/launch.ts";
import type { IngestEvent } from "./events.ts";
import { ingest } from "./ingest.ts";
import type { Outcome } from "./services.ts";

let events: EventBridgeClient | undefined;

export async function handler(event: IngestEvent): Promise<Outcome> {
  const text = process.env[INGEST_VARIABLE];
  if (!text) throw new Error(`${INGEST_VARIABLE} is not set. The stack sets it on this function.`);
  const config: IngestConfig = JSON.parse(text);
  const outcome = await ingest(event, {
    ...config,
    open: openStore,
    executions: stepFunctions(),
    findCommand,
    publish,
    readVersion: (key, versionId) => readVersion(config.bucket, key, versionId),
  });
  console.log(JSON.stringify(outcome));
  return outcome;
}

async function publish(DetailType: string, detail: object): Promise<void> {
  events ??= new EventBridgeClient(clientSettings(undefined));
  const entry = { Source: RUN_EVENT.source, DetailType, Detail: JSON.stringify(detail) };
  const { FailedEntryCount, Entries } = await events.send(new PutEventsCommand({ Entries: [entry] }));
  if (FailedEntryCount) throw new Error(`EventBridge did not take the event: ${Entries?.[0]?.ErrorCode}`);
}

async function readVersion(Bucket: string, Key: string, VersionId: string): Promise<Uint8Array | undefined> {
  try {
    const { Body } = await s3Client(undefined).send(new GetObjectCommand({ Bucket, Key, VersionId }));
    return await Body?.transformToByteArray();
  } catch (error) {
    if (/^NoSuch(Key|Version)$/.test((error as Error).name)) return undefined;
    throw error;
  }
}
