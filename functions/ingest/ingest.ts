/** Hands each event to what it is about: an upload, a mosaic, or the end of a run. */
import type { Store } from "../../lib/store/store.ts";
import { arnOf, chainOf } from "../runs/chain.ts";
import { bucketOf } from "../runs/cloud.ts";
import { endRun, recordOf } from "../runs/queue.ts";
import { type RunRecord, readRecord } from "../runs/records.ts";
import { NOTICES_PREFIX } from "../runtime/deployment.ts";
import { nextExecutionName } from "../runtime/executions.ts";
import { announce, explainFailure } from "./endings.ts";
import { type ExecutionChanged, type IngestEvent, OBJECT_DELETED } from "./events.ts";
import { advanceMosaic, endQuietTime, mosaicOf, noteChange } from "./mosaic.ts";
import { ignored, type Outcome, type Services } from "./services.ts";
import { takeUpload } from "./upload.ts";

/** Throws only what a later try may mend. Lambda then tries again, and at last hands the event to the dead-letter queue. */
export async function ingest({ "detail-type": type, detail }: IngestEvent, services: Services): Promise<Outcome> {
  const bucket = await bucketOf(services);
  if ("executionArn" in detail) return takeEnd(detail, bucket, services);
  if ("change" in detail) return endQuietTime(detail, bucket, services);
  if (detail.bucket.name !== services.bucket) return ignored("It lies in another bucket.");
  const { key } = detail.object;
  const mosaic = mosaicOf(key, services);
  if (mosaic) return noteChange(mosaic, detail.object, bucket, services);
  if (type === OBJECT_DELETED) return ignored("Only a mosaic follows deletions.");
  if (!key.startsWith(NOTICES_PREFIX)) return takeUpload(detail.object, bucket, services);
  const record = await readRecord(bucket, key.slice(NOTICES_PREFIX.length));
  if (!record?.endedAt) return ignored("No run of that name has ended.");
  await explainFailure(record, bucket);
  return concluded(record, bucket, services);
}

async function takeEnd(event: ExecutionChanged, bucket: Store, services: Services): Promise<Outcome> {
  const { executionArn } = event;
  const name = executionArn.slice(executionArn.lastIndexOf(":") + 1);
  const isWhole = event.input && (event.status !== "SUCCEEDED" || event.output);
  const execution = isWhole ? event : await services.executions.describe(executionArn);
  if (execution?.status === "RUNNING") throw new Error(`Step Functions does not show the end of ${name} yet`);
  const chain = execution && chainOf(name, execution);
  if (!chain?.run || chain.state === "running") return ignored("It is not the end of a run.");
  const successor = chain.state === "stopped" && arnOf(services, nextExecutionName(name));
  if (successor && (await services.executions.describe(successor))) return ignored("It was stopped as it handed over.");
  await explainFailure(recordOf(services, chain), bucket);
  return concluded(await endRun(services, chain), bucket, services);
}

async function concluded(record: RunRecord, bucket: Store, services: Services): Promise<Outcome> {
  const key = record.upload?.slice(bucket.url.length + 1);
  const mosaic = key && mosaicOf(`${key}/`, services);
  if (mosaic) await advanceMosaic(mosaic, bucket, services);
  await announce(record, bucket, services);
  return { outcome: "ended", key, message: record.error, execution: record.name };
}
