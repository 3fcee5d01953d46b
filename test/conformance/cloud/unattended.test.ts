/** The synthesized stack under its own policies, with each event delivered twice and out of order. */
import { beforeEach } from "vitest";
import { CLOUD } from "../support/cloud.ts";
import { needing } from "../support/peers.ts";
import { useUploads } from "../support/uploads.ts";
import { stackScenarios } from "./scenarios.ts";

const { cloud, bucket, watch } = useUploads({ isUnruly: true });
beforeEach(() => watch(undefined, { maxRuns: 2 }));
stackScenarios(needing(...CLOUD), {
  bucket,
  s3: () => cloud.minio.endpoint,
  events: () => cloud.events,
  sheaf: cloud.sheaf,
});
