/** Stands in for EventBridge. */

import { json } from "node:stream/consumers";
import { PutBucketNotificationConfigurationCommand } from "@aws-sdk/client-s3";
import { type IngestEvent, OBJECT_CREATED, OBJECT_DELETED } from "../../functions/ingest/events.ts";
import type { Watched } from "../../functions/ingest/triggers.ts";
import { s3Client } from "../../lib/store/s3-client.ts";
import type { Listener } from "./http.ts";
import { sendJson } from "./http.ts";
import { WEBHOOK_ARN } from "./minio.ts";

/** What MinIO posts: the shape of S3's older notifications. */
interface Notification {
  readonly Records?: readonly {
    readonly eventName: string;
    readonly s3: {
      readonly bucket: { readonly name: string };
      readonly object: {
        readonly key: string;
        readonly eTag: string;
        readonly sequencer: string;
        readonly versionId?: string;
      };
    };
  }[];
}

/** Has MinIO post to its webhook for each object that arrives under one of the prefixes, and each that leaves one that is a mosaic. */
export async function watchPrefixes(endpoint: string, Bucket: string, { created, deleted }: Watched): Promise<void> {
  const QueueConfigurations = created.map((Value) => ({
    QueueArn: WEBHOOK_ARN,
    Events: ["s3:ObjectCreated:*" as const, ...(deleted.includes(Value) ? ["s3:ObjectRemoved:*" as const] : [])],
    Filter: { Key: { FilterRules: [{ Name: "prefix" as const, Value }] } },
  }));
  await s3Client(endpoint).send(
    new PutBucketNotificationConfigurationCommand({ Bucket, NotificationConfiguration: { QueueConfigurations } }),
  );
}

/** Takes MinIO's posts, and hands on the events that EventBridge would send. */
export function webhook(deliver: (event: IngestEvent) => void): Listener {
  return async (request, response) => {
    const { Records = [] } = request.method === "POST" ? ((await json(request)) as Notification) : {};
    response.end();
    for (const { eventName, s3 } of Records) {
      const { bucket, object } = s3;
      // MinIO encodes slashes too, which S3 does not.
      const key = object.key.replaceAll("%2F", "/");
      const detail = {
        bucket: { name: bucket.name },
        object: { key, etag: object.eTag, sequencer: object.sequencer, "version-id": object.versionId },
      };
      deliver({ "detail-type": eventName.includes("Removed") ? OBJECT_DELETED : OBJECT_CREATED, detail });
    }
  };
}

/** Answers PutEvents, and hands on each entry in the shape that a rule's target gets. */
export function eventBus(onEvent: (event: object) => void): Listener {
  return async (request, response) => {
    const { Entries } = (await json(request)) as { Entries: { Source: string; DetailType: string; Detail: string }[] };
    const accepted = Entries.map(({ Source, DetailType, Detail }) => {
      const id = crypto.randomUUID();
      const time = new Date().toISOString().replace(/\.\d+/, "");
      const origin = { source: Source, account: "000000000000", time, region: "us-east-1", resources: [] };
      onEvent({ version: "0", id, "detail-type": DetailType, ...origin, detail: JSON.parse(Detail) });
      return { EventId: id };
    });
    sendJson(
      response,
      200,
      { FailedEntryCount: 0, Entries: accepted },
      { "content-type": "application/x-amz-json-1.1" },
    );
  };
}
