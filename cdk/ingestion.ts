/** Upload → EventBridge → the ingest function → an execution. An event that is not handled ends in a queue. */
import { Duration, Stack, Tokenization, Validations } from "aws-cdk-lib";
import { type Alarm, ComparisonOperator, TreatMissingData } from "aws-cdk-lib/aws-cloudwatch";
import { Match, Rule } from "aws-cdk-lib/aws-events";
import { LambdaFunction } from "aws-cdk-lib/aws-events-targets";
import { SqsDestination } from "aws-cdk-lib/aws-lambda-destinations";
import { Queue, QueueEncryption } from "aws-cdk-lib/aws-sqs";
import type { StateMachine } from "aws-cdk-lib/aws-stepfunctions";
import { Construct } from "constructs";
import { type Deployment, ERRORS_PREFIX, INGEST_VARIABLE, type IngestConfig } from "../functions/runtime/deployment.ts";
import { InputError } from "../lib/errors.ts";
import { createFunction } from "./function.ts";
import { allowExecutions, allowOnObjects, allowRunData } from "./grants.ts";
import type { StackSettings } from "./settings.ts";

/** Lambda's limit on all of a function's variables, which it measures as a JSON object. */
const ENVIRONMENT_BYTES = 4096;
const LONGEST_BUCKET_NAME = 63;
const LONGEST_MACHINE_ARN = "arn:aws-us-gov:states:ap-southeast-1:123456789012:stateMachine:".length + 80;

interface IngestionProps {
  readonly settings: StackSettings;
  readonly deployment: Deployment;
  readonly machines: readonly StateMachine[];
}

export class Ingestion extends Construct {
  readonly deadLetterQueue: Queue;
  readonly alarm: Alarm;

  constructor(scope: Construct, id: string, { settings, deployment, machines }: IngestionProps) {
    super(scope, id);
    const { bucket, watched, logRetention } = settings;
    this.deadLetterQueue = createQueue(this);
    this.alarm = this.deadLetterQueue.metricApproximateNumberOfMessagesVisible().createAlarm(this, "Alarm", {
      alarmDescription: "An upload to Sheaf's bucket was not handled. Its event is in the dead-letter queue.",
      comparisonOperator: ComparisonOperator.GREATER_THAN_THRESHOLD,
      threshold: 0,
      evaluationPeriods: 1,
      treatMissingData: TreatMissingData.NOT_BREACHING,
    });

    const ingest = createFunction(this, "Ingest", {
      folder: "ingest",
      description: "Starts a Sheaf run for an upload",
      memorySize: 1024,
      // A request may list very many files. No longer than this, though: an older lock is taken for dead.
      timeout: Duration.minutes(5),
      environment: { [INGEST_VARIABLE]: Stack.of(this).toJsonString(configOf(deployment, settings)) },
      logRetention,
    });
    allowRunData(ingest, settings);
    allowOnObjects(ingest, ["s3:PutObject", "s3:DeleteObject"], [{ bucket, prefix: ERRORS_PREFIX }]);
    allowExecutions(ingest, machines, ["states:DescribeExecution"]);
    // The rule's queue takes only what Lambda would not accept. This takes what the function then failed on.
    ingest.configureAsyncInvoke({ onFailure: new SqsDestination(this.deadLetterQueue) });

    const targets = [new LambdaFunction(ingest, { deadLetterQueue: this.deadLetterQueue })];
    new Rule(this, "Uploads", {
      description: "Sends uploads under Sheaf's inbox and trigger prefixes to its ingest function",
      eventPattern: {
        source: ["aws.s3"],
        detailType: ["Object Created"],
        detail: { bucket: { name: [bucket.bucketName] }, object: { key: Match.anyOf(...watched.map(Match.prefix)) } },
      },
      targets,
    });
    new Rule(this, "Failures", {
      description: "Tells Sheaf's ingest function of failed runs, so that one started by upload leaves an error object",
      eventPattern: {
        source: ["aws.states"],
        detailType: ["Step Functions Execution Status Change"],
        detail: { status: ["FAILED"], stateMachineArn: machines.map((machine) => machine.stateMachineArn) },
      },
      targets,
    });
  }
}

function createQueue(scope: Construct): Queue {
  const queue = new Queue(scope, "DeadLetters", {
    encryption: QueueEncryption.SQS_MANAGED,
    enforceSSL: true,
    retentionPeriod: Duration.days(14),
  });
  Validations.of(queue).acknowledge({ id: "AwsSolutions-SQS3", reason: "This is the dead-letter queue." });
  return queue;
}

function configOf(deployment: Deployment, { triggers, webPlaces }: StackSettings): IngestConfig {
  const config = { ...deployment, readable: [...deployment.readable, ...webPlaces], triggers };
  const bytes = largestSize(config);
  if (bytes <= ENVIRONMENT_BYTES) return config;
  throw new InputError(
    "readFrom, writeTo and triggers",
    `these may take ${bytes} bytes of the ingest function's environment, and Lambda allows ${ENVIRONMENT_BYTES}. ` +
      "Grant fewer, wider places, or use request files in place of some triggers.",
  );
}

/** The size of the JSON once deployed, if every name that is not yet known is as long as it can be. */
function largestSize(config: IngestConfig): number {
  const machines = Object.keys(config.stateMachines).map((name) => [name, "x".repeat(LONGEST_MACHINE_ARN)]);
  const parts = Tokenization.reverseString(JSON.stringify({ ...config, stateMachines: Object.fromEntries(machines) }));
  const longest = parts.mapTokens({ mapToken: () => "x".repeat(LONGEST_BUCKET_NAME) });
  return Buffer.byteLength(
    JSON.stringify({ [INGEST_VARIABLE]: longest.join({ join: (left, right) => left + right }) }),
  );
}
