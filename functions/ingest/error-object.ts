/** Nobody watches a terminal when an upload comes to nothing, so the message is left in the bucket. */
import { encodeJson } from "../../lib/store/objects.ts";
import type { Store } from "../../lib/store/store.ts";
import { ERRORS_PREFIX } from "../runtime/deployment.ts";

export function errorKey(uploadKey: string): string {
  return `${ERRORS_PREFIX}${uploadKey}.error.json`;
}

export function writeError(bucket: Store, uploadKey: string, message: string, execution?: string): Promise<void> {
  const time = new Date().toISOString();
  const error = { formatVersion: 1, upload: `${bucket.url}/${uploadKey}`, message, execution, time };
  return bucket.write(errorKey(uploadKey), encodeJson(error, 2), { contentType: "application/json" });
}
