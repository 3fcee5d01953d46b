import { Stack } from "aws-cdk-lib";
import { CfnBucket, type IBucket } from "aws-cdk-lib/aws-s3";

/** A bucket, or a folder in one. */
export interface Place {
  readonly bucket: IBucket;
  /**
   * Ends in a slash.
   * @default - the whole bucket
   */
  readonly prefix?: string;
}

export function urlOf({ bucket, prefix = "" }: Place): string {
  return `s3://${bucket.bucketName}/${prefix}`;
}

export function spellingsOf({ bucket, prefix = "" }: Place): string[] {
  return namesOf(bucket).map((name) => `s3://${name}/${prefix}`);
}

export function isSameBucket(a: IBucket, b: IBucket): boolean {
  return namesOf(a).some((name) => namesOf(b).includes(name));
}

/** A bucket may be known by reference in one prop and by its name in another. */
function namesOf(bucket: IBucket): string[] {
  const resource = bucket.node.defaultChild;
  const given = CfnBucket.isCfnBucket(resource) ? Stack.of(resource).resolve(resource.bucketName) : undefined;
  return typeof given === "string" ? [bucket.bucketName, given] : [bucket.bucketName];
}
