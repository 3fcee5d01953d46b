/** Stands in for EventBridge. */
import { json } from "node:stream/consumers";
import { PutBucketNotificationConfigurationCommand } from "@aws-sdk/client-s3";
import { type IngestEvent, OBJECT_CREATED } from "../../functions/ingest/events.ts";
import { s3Client } from "../../lib/store/s3-client.ts";
import type { Listener } from "./http.ts";
import { WEBHOOK_ARN } from "./minio.ts";

/** What MinIO posts: the shape of S3's older notifications. */
interface Notification {
  readonly Records?: readonly {
    readonly s3: {
      readonly bucket: { readonly name: string };
      readonly object: { readonly key: string; readonly eTag: string; readonly sequencer: string };
    };
  }[];
}

/** Has MinIO post to its webhook for each object that arrives under one of the prefixes. */
export async function watchPrefixes(endpoint: string, Bucket: string, prefixes: readonly string[]): Promise<void> {
  const QueueConfigurations = prefixes.map((Value) => ({
    QueueArn: WEBHOOK_ARN,
    Events: ["s3:ObjectCreated:*" as const],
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
    for (const { bucket, object } of Records.map(({ s3 }) => s3)) {
      // MinIO encodes slashes too, which S3 does not.
      const key = object.key.replaceAll("%2F", "/");
      const detail = { bucket: { name: bucket.name }, object: { key, etag: object.eTag, sequencer: object.sequencer } };
      deliver({ "detail-type": OBJECT_CREATED, detail });
    }
  };
}
