import { Duration, RemovalPolicy, Validations } from "aws-cdk-lib";
import { BlockPublicAccess, Bucket, BucketEncryption, type CfnBucket } from "aws-cdk-lib/aws-s3";
import type { Construct } from "constructs";
import { UPLOADS_PREFIX } from "../functions/runtime/deployment.ts";
import { S3_SCRATCH_PREFIX } from "../functions/runtime/layout.ts";

/** How long a failed run can be resumed. */
const SCRATCH_LIFE = Duration.days(14);

export function createBucket(scope: Construct): Bucket {
  const bucket = new Bucket(scope, "Bucket", {
    blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
    encryption: BucketEncryption.S3_MANAGED,
    enforceSSL: true,
    removalPolicy: RemovalPolicy.RETAIN,
    lifecycleRules: [
      { id: "scratch", prefix: S3_SCRATCH_PREFIX, expiration: SCRATCH_LIFE },
      { id: "uploads", prefix: UPLOADS_PREFIX, expiration: SCRATCH_LIFE },
      { id: "broken-uploads", abortIncompleteMultipartUploadAfter: Duration.days(1) },
    ],
  });
  // The `eventBridgeEnabled` prop would do this through a custom resource, with a function and a role of its own.
  (bucket.node.defaultChild as CfnBucket).notificationConfiguration = {
    eventBridgeConfiguration: { eventBridgeEnabled: true },
  };
  Validations.of(bucket).acknowledge({
    id: "AwsSolutions-S1",
    reason: "A run makes up to millions of scratch requests. To log them, pass a bucket of your own.",
  });
  return bucket;
}
