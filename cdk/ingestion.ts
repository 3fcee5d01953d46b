/** Upload → EventBridge → the ingest function → an execution. An event that is not handled ends in a queue. */

import { ArnFormat, Duration, Names, Stack, Tokenization, Validations } from "aws-cdk-lib";
import { type Alarm, ComparisonOperator, TreatMissingData } from "aws-cdk-lib/aws-cloudwatch";
import { Match, Rule } from "aws-cdk-lib/aws-events";
import { LambdaFunction } from "aws-cdk-lib/aws-events-targets";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import { SqsDestination } from "aws-cdk-lib/aws-lambda-destinations";
import type { ILogGroup } from "aws-cdk-lib/aws-logs";
import { Queue, QueueEncryption } from "aws-cdk-lib/aws-sqs";
import { DefinitionBody, LogLevel, StateMachine } from "aws-cdk-lib/aws-stepfunctions";
import { Construct } from "constructs";
import { OBJECT_CREATED, OBJECT_DELETED } from "../functions/ingest/events.ts";
import { watchedPrefixes } from "../functions/ingest/triggers.ts";
import {
  type Deployment,
  ERRORS_PREFIX,
  INBOX_PREFIX,
  INGEST_VARIABLE,
  type IngestConfig,
} from "../functions/runtime/deployment.ts";
import { InputError } from "../lib/errors.ts";
import { FUNCTION_VARIABLE } from "../workflows/builder/compile.ts";
import { timer } from "../workflows/timer.ts";
import { createFunction } from "./function.ts";
import { allow, allowExecutions, allowOnObjects, allowRunData } from "./grants.ts";
import type { StackSettings } from "./settings.ts";

/** Lambda's limit on all of a function's variables, which it measures as a JSON object. */
const ENVIRONMENT_BYTES = 4096;
const LONGEST_BUCKET_NAME = 63;
const LONGEST_MACHINE_ARN = "arn:aws-us-gov:states:ap-southeast-1:123456789012:stateMachine:".length + 80;

interface IngestionProps {
  readonly settings: StackSettings;
  readonly deployment: Deployment;
  readonly machines: readonly StateMachine[];
  readonly logs: ILogGroup;
}

export class Ingestion extends Construct {
  readonly deadLetterQueue: Queue;
  readonly alarm: Alarm;
  readonly handler: IFunction;

  constructor(scope: Construct, id: string, { settings, deployment, machines, logs }: IngestionProps) {
    super(scope, id);
    const { bucket, logRetention } = settings;
    const stack = Stack.of(this);
    const watched = watchedPrefixes(settings.triggers);
    // The timer calls the function, which starts the timer, so the function knows it by name.
    const timerName = `${Names.uniqueResourceName(this, { maxLength: 74 })}-timer`;
    const timerArn =
      watched.deleted.length === 0
        ? undefined
        : stack.formatArn({
            service: "states",
            resource: "stateMachine",
            resourceName: timerName,
            arnFormat: ArnFormat.COLON_RESOURCE_NAME,
          });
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
      description: "Starts a Sheaf run for an upload, and tells of each run's end",
      memorySize: 1024,
      // A request may list very many files. No longer than this, though: an older lock is taken for dead.
      timeout: Duration.minutes(5),
      environment: {
        [INGEST_VARIABLE]: stack.toJsonString(
          configOf({ ...deployment, stack: stack.stackName, timer: timerArn }, settings),
        ),
      },
      logRetention,
    });
    this.handler = ingest;
    allowRunData(ingest, settings);
    allowOnObjects(ingest, ["s3:GetObjectVersion"], [{ bucket, prefix: INBOX_PREFIX }]);
    allow(
      ingest,
      ["events:PutEvents"],
      [stack.formatArn({ service: "events", resource: "event-bus", resourceName: "default" })],
    );
    if (timerArn) {
      createTimer(this, timerName, ingest, logs);
      allow(ingest, ["states:StartExecution"], [timerArn]);
    }
    allowOnObjects(ingest, ["s3:PutObject", "s3:DeleteObject"], [{ bucket, prefix: ERRORS_PREFIX }]);
    allowExecutions(ingest, machines, ["states:DescribeExecution"]);
    // The rule's queue takes only what Lambda would not accept. This takes what the function then failed on.
    ingest.configureAsyncInvoke({ onFailure: new SqsDestination(this.deadLetterQueue) });

    const targets = [new LambdaFunction(ingest, { deadLetterQueue: this.deadLetterQueue })];
    const watch = (id: string, detailType: string, prefixes: readonly string[]): Rule =>
      new Rule(this, id, {
        description: `Sends each "${detailType}" under Sheaf's watched prefixes to its ingest function`,
        eventPattern: {
          source: ["aws.s3"],
          detailType: [detailType],
          detail: {
            bucket: { name: [bucket.bucketName] },
            object: { key: Match.anyOf(...prefixes.map(Match.prefix)) },
          },
        },
        targets,
      });
    watch("Uploads", OBJECT_CREATED, watched.created);
    if (watched.deleted.length > 0) watch("Deletions", OBJECT_DELETED, watched.deleted);
    new Rule(this, "Endings", {
      description: "Tells Sheaf's ingest function that an execution has ended",
      eventPattern: {
        source: ["aws.states"],
        detailType: ["Step Functions Execution Status Change"],
        detail: {
          status: ["SUCCEEDED", "FAILED", "TIMED_OUT", "ABORTED"],
          stateMachineArn: machines.map((machine) => machine.stateMachineArn),
        },
      },
      targets,
    });
  }
}

function createTimer(scope: Construct, stateMachineName: string, ingest: IFunction, logs: ILogGroup): void {
  const machine = new StateMachine(scope, "Timer", {
    stateMachineName,
    definitionBody: DefinitionBody.fromString(JSON.stringify(timer)),
    definitionSubstitutions: { [FUNCTION_VARIABLE]: ingest.functionArn },
    logs: { destination: logs, level: LogLevel.ERROR },
  });
  allow(machine, ["lambda:InvokeFunction"], [ingest.functionArn]);
  Validations.of(machine).acknowledge(
    { id: "AwsSolutions-IAM5", reason: "Log delivery actions take no resource." },
    { id: "AwsSolutions-SF1", reason: "Errors are logged, and the ingest function logs what came of each wait." },
    { id: "AwsSolutions-SF2", reason: "It only waits." },
  );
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

function configOf(deployment: Omit<IngestConfig, "triggers">, { triggers, webPlaces }: StackSettings): IngestConfig {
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
