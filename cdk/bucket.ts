import { Duration, RemovalPolicy, Stack, Validations } from "aws-cdk-lib";
import { BlockPublicAccess, Bucket, BucketEncryption, type IBucket } from "aws-cdk-lib/aws-s3";
import type { Construct } from "constructs";
import { SCRATCH_DAYS } from "../functions/runtime/deployment.ts";
import { S3_SCRATCH_PREFIX } from "../functions/runtime/layout.ts";

const ONE_DAY = Duration.days(1);

/** The stack's bucket, with its events turned on and, if the app defines it, the rule that expires scratch. */
export function prepareBucket(scope: Construct, given: IBucket | undefined): IBucket {
  const bucket = given ?? createBucket(scope);
  // Set on the bucket's own resource, this would be lost as soon as the app added a notification.
  bucket.enableEventBridgeNotification();
  const notifier = Stack.of(bucket).node.children.find(({ node }) => node.id.startsWith("BucketNotificationsHandler"));
  if (notifier) {
    const reason = "This is CDK's own function, which sets a bucket's notifications during deployment.";
    Validations.of(notifier).acknowledge({ id: "AwsSolutions-IAM4", reason }, { id: "AwsSolutions-IAM5", reason });
  }
  if (bucket instanceof Bucket) {
    const prefix = S3_SCRATCH_PREFIX;
    const expiry = { expiration: Duration.days(SCRATCH_DAYS), noncurrentVersionExpiration: ONE_DAY };
    bucket.addLifecycleRule({ prefix, ...expiry, abortIncompleteMultipartUploadAfter: ONE_DAY });
    bucket.addLifecycleRule({ prefix, expiredObjectDeleteMarker: true });
  }
  return bucket;
}

function createBucket(scope: Construct): Bucket {
  const bucket = new Bucket(scope, "Bucket", {
    blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
    encryption: BucketEncryption.S3_MANAGED,
    enforceSSL: true,
    removalPolicy: RemovalPolicy.RETAIN,
    lifecycleRules: [{ id: "broken-uploads", abortIncompleteMultipartUploadAfter: ONE_DAY }],
  });
  Validations.of(bucket).acknowledge({
    id: "AwsSolutions-S1",
    reason: "A run makes up to millions of scratch requests. To log them, pass a bucket of your own.",
  });
  return bucket;
}
