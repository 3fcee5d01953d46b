/** Exactly the calls that Sheaf makes. CDK's own `grantRead` and `grantWrite` allow many more. */
import { ArnFormat, Stack } from "aws-cdk-lib";
import { Grant, type IGrantable } from "aws-cdk-lib/aws-iam";
import type { StateMachine } from "aws-cdk-lib/aws-stepfunctions";
import { S3_SCRATCH_PREFIX } from "../functions/runtime/layout.ts";
import type { Place } from "./places.ts";
import type { StackSettings } from "./settings.ts";

export function allow(grantee: IGrantable, actions: string[], resourceArns: string[]): Grant {
  return Grant.addToPrincipal({ grantee, actions, resourceArns: [...new Set(resourceArns)] });
}

export function allowOnObjects(grantee: IGrantable, actions: string[], places: readonly Place[]): Grant {
  for (const { bucket } of places) {
    // A multipart upload decrypts too.
    if (actions.includes("s3:PutObject")) bucket.encryptionKey?.grant(grantee, "kms:Decrypt", "kms:GenerateDataKey");
    else bucket.encryptionKey?.grantDecrypt(grantee);
  }
  const arns = places.map(({ bucket, prefix = "" }) => bucket.arnForObjects(`${prefix}*`));
  return allow(grantee, actions, arns);
}

/** All that the store does for a run, from claiming its output to removing its scratch. */
export function allowRunData(grantee: IGrantable, { bucket, readable, writable }: StackSettings): void {
  // Listing is not narrowed to prefixes: without it on the whole bucket, S3 answers 403 for a key that is missing.
  const buckets = readable.map((place) => place.bucket.bucketArn);
  allow(grantee, ["s3:ListBucket"], buckets);
  allowOnObjects(grantee, ["s3:GetObject"], readable);
  allowOnObjects(grantee, ["s3:PutObject", "s3:DeleteObject"], [...writable, { bucket, prefix: S3_SCRATCH_PREFIX }]);
}

/** Starting the machines, and `actions` on the executions so started. */
export function allowExecutions(grantee: IGrantable, machines: readonly StateMachine[], actions: string[]): Grant {
  const arns = machines.map(({ stateMachineArn }) => stateMachineArn);
  const executions = machines.map((machine) => executionArn(machine, ":*"));
  return allow(grantee, ["states:StartExecution"], arns).combine(allow(grantee, actions, executions));
}

/** `:*` matches a machine's own executions, and `/*` the children of its Maps. */
export function executionArn(machine: StateMachine, pattern: ":*" | "/*"): string {
  return Stack.of(machine).formatArn({
    service: "states",
    resource: "execution",
    resourceName: machine.stateMachineName + pattern,
    arnFormat: ArnFormat.COLON_RESOURCE_NAME,
  });
}
