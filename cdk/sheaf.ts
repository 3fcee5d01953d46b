import { CfnOutput, Stack } from "aws-cdk-lib";
import type { Alarm } from "aws-cdk-lib/aws-cloudwatch";
import { type Grant, Group, type IGrantable, ManagedPolicy, User } from "aws-cdk-lib/aws-iam";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import type { IQueue } from "aws-cdk-lib/aws-sqs";
import type { IStateMachine, StateMachine } from "aws-cdk-lib/aws-stepfunctions";
import { Construct } from "constructs";
import { type CommandName, findCommand } from "../functions/commands.ts";
import { BUILD } from "../functions/runtime/build.ts";
import {
  DEPLOYMENT_OUTPUT,
  type Deployment,
  INBOX_PREFIX,
  RESULTS_PREFIX,
  UPLOADS_PREFIX,
} from "../functions/runtime/deployment.ts";
import { InputError } from "../lib/errors.ts";
import { createBucket } from "./bucket.ts";
import { allow, allowExecutions, allowOnObjects, allowRunData } from "./grants.ts";
import { Ingestion } from "./ingestion.ts";
import { createJobs } from "./jobs.ts";
import { urlOf } from "./places.ts";
import type { SheafProps } from "./props.ts";
import { resolveSettings, type StackSettings } from "./settings.ts";

/** Every Sheaf job on Step Functions, Lambda and S3, started by `sheaf --cloud` or by an upload. */
export class Sheaf extends Construct {
  /** Holds the inbox, uploads, scratch and results. */
  readonly bucket: IBucket;
  /** Holds the events of uploads that could not be handled. */
  readonly deadLetterQueue: IQueue;
  /** Goes off while that queue holds any. It has no action until you add one. */
  readonly alarm: Alarm;

  private readonly settings: StackSettings;
  private readonly machines: Readonly<Record<CommandName, StateMachine>>;

  constructor(scope: Construct, id: string, props: SheafProps = {}) {
    super(scope, id);
    this.refuseTwin();
    props.bucket?.enableEventBridgeNotification();
    this.bucket = props.bucket ?? createBucket(this);
    this.settings = resolveSettings(this.bucket, props);
    this.machines = createJobs(this, this.settings);

    const arns = Object.entries(this.machines).map(([name, machine]) => [name, machine.stateMachineArn]);
    const deployment: Deployment = {
      version: BUILD,
      bucket: this.bucket.bucketName,
      taskMemory: this.settings.taskMemory,
      stateMachines: Object.fromEntries(arns),
      readable: this.settings.readable.map(urlOf),
      writable: this.settings.writable.map(urlOf),
    };
    const machines = Object.values(this.machines);
    const ingestion = new Ingestion(this, "Ingestion", { settings: this.settings, deployment, machines });
    this.deadLetterQueue = ingestion.deadLetterQueue;
    this.alarm = ingestion.alarm;

    this.output(DEPLOYMENT_OUTPUT, "What the sheaf command reads", Stack.of(this).toJsonString(deployment));
    this.output("SheafBucket", "Holds the inbox, uploads, scratch and results", this.bucket.bucketName);
    this.output("SheafInbox", "A request file put here starts a run", this.bucket.s3UrlForObject(INBOX_PREFIX));
    this.output("SheafResults", "Where runs may write", this.bucket.s3UrlForObject(RESULTS_PREFIX));
    this.output("SheafDeadLetters", "Uploads that could not be handled", this.deadLetterQueue.queueUrl);
  }

  /** For metrics and event rules. Start runs with the CLI, the API or an upload, which prepare an execution's input. */
  stateMachineFor(job: CommandName): IStateMachine {
    findCommand(job);
    return this.machines[job];
  }

  /** Allows `sheaf --cloud`, `sheaf status`, `sheaf stop`, starting runs by upload, and reading results. */
  grantRun(grantee: IGrantable): Grant {
    const { bucket, watched } = this.settings;
    const [data, runs] = ["Data", "Runs"].map((part) => this.policyHolder(grantee, part));
    const uploads = [UPLOADS_PREFIX, ...watched].map((prefix) => ({ bucket, prefix }));
    allowRunData(data, this.settings);
    allowOnObjects(data, ["s3:PutObject", "s3:AbortMultipartUpload"], uploads);
    allow(runs, ["cloudformation:DescribeStacks"], [Stack.of(this).stackId]);
    return allowExecutions(runs, Object.values(this.machines), ["states:DescribeExecution", "states:StopExecution"]);
  }

  /** A user's inline policies may have only 2,048 characters in all, and a group's 5,120, so these get managed ones. */
  private policyHolder(grantee: IGrantable, part: string): IGrantable {
    if (!(grantee instanceof User || grantee instanceof Group)) return grantee;
    const id = `Sheaf${part}${this.node.addr}`;
    const earlier = grantee.node.tryFindChild(id) as ManagedPolicy | undefined;
    return (
      earlier ?? new ManagedPolicy(grantee, id, grantee instanceof User ? { users: [grantee] } : { groups: [grantee] })
    );
  }

  private output(key: string, description: string, value: string): void {
    new CfnOutput(this, key, { key, description, value });
  }

  private refuseTwin(): void {
    const stack = Stack.of(this);
    const twin = stack.node
      .findAll()
      .find((other) => other instanceof Sheaf && other !== this && Stack.of(other) === stack);
    if (!twin) return;
    throw new InputError(
      this.node.path,
      `its stack already has ${twin.node.path}, and the CLI finds Sheaf by the stack's name. Give each its own stack.`,
    );
  }
}
