import { CfnOutput, Stack, Validations } from "aws-cdk-lib";
import type { Alarm } from "aws-cdk-lib/aws-cloudwatch";
import { type OnEventOptions, Rule } from "aws-cdk-lib/aws-events";
import { type Grant, Group, type IGrantable, ManagedPolicy, Role, User } from "aws-cdk-lib/aws-iam";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import type { IQueue } from "aws-cdk-lib/aws-sqs";
import type { IStateMachine, StateMachine } from "aws-cdk-lib/aws-stepfunctions";
import { Construct } from "constructs";
import { type CommandName, findCommand } from "../functions/commands.ts";
import { BUILD } from "../functions/runtime/build.ts";
import {
  COPIES_PREFIX,
  DEPLOYMENT_OUTPUT,
  type Deployment,
  INBOX_PREFIX,
  RESULTS_PREFIX,
  RUN_EVENT,
} from "../functions/runtime/deployment.ts";
import { InputError } from "../lib/errors.ts";
import { prepareBucket } from "./bucket.ts";
import { allow, allowExecutions, allowOnObjects, allowRunData } from "./grants.ts";
import { Ingestion } from "./ingestion.ts";
import { createJobs } from "./jobs.ts";
import { urlOf } from "./places.ts";
import type { SheafProps } from "./props.ts";
import { resolveSettings, type StackSettings } from "./settings.ts";

/** Every Sheaf job on Step Functions, Lambda and S3, started by `sheaf --cloud` or by an upload. */
export class Sheaf extends Construct {
  /** Holds the inbox, scratch and results. */
  readonly bucket: IBucket;
  /** Holds the events of uploads that could not be handled. */
  readonly deadLetterQueue: IQueue;
  /** Goes off while that queue holds any. It has no action until you add one. */
  readonly alarm: Alarm;
  /** For their logs and metrics: one for each job, by its name, and `ingest`. */
  readonly functions: Readonly<Record<string, IFunction>>;

  private readonly settings: StackSettings;
  private readonly machines: Readonly<Record<CommandName, StateMachine>>;

  constructor(scope: Construct, id: string, props: SheafProps = {}) {
    super(scope, id);
    this.refuseTwin();
    this.bucket = prepareBucket(this, props.bucket);
    this.settings = resolveSettings(this.bucket, props);
    const jobs = createJobs(this, this.settings);
    this.machines = jobs.machines;

    const arns = Object.entries(this.machines).map(([name, machine]) => [name, machine.stateMachineArn]);
    const deployment: Deployment = {
      version: BUILD,
      bucket: this.bucket.bucketName,
      taskMemory: this.settings.taskMemory,
      maxCost: this.settings.maxCost,
      maxRuns: this.settings.maxRuns,
      stateMachines: Object.fromEntries(arns),
      readable: this.settings.readable.map(urlOf),
      writable: this.settings.writable.map(urlOf),
    };
    const machines = Object.values(this.machines);
    const ingestion = new Ingestion(this, "Ingestion", {
      settings: this.settings,
      deployment,
      machines,
      logs: jobs.logs,
    });
    this.functions = { ...jobs.functions, ingest: ingestion.handler };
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

  /** A rule for the event that each of this stack's runs sends when it has finished. */
  onRunFinished(id: string, options?: OnEventOptions): Rule {
    return this.onRun(id, RUN_EVENT.finished, options);
  }

  /** The same for a run that failed, was stopped or was refused. */
  onRunFailed(id: string, options?: OnEventOptions): Rule {
    return this.onRun(id, RUN_EVENT.failed, options);
  }

  private onRun(id: string, detailType: string, { target, ...props }: OnEventOptions = {}): Rule {
    const rule = new Rule(this, id, props);
    rule.addEventPattern({
      source: [RUN_EVENT.source],
      detailType: [detailType],
      detail: { stack: [Stack.of(this).stackName] },
    });
    rule.addTarget(target);
    return rule;
  }

  /** Allows `sheaf --cloud`, `sheaf status`, `sheaf stop`, starting runs by upload, and reading results. */
  grantRun(grantee: IGrantable): Grant {
    const [data, runs] = ["Data", "Runs"].map((part) => this.policyHolder(grantee, part));
    const uploads = [{ bucket: this.bucket, prefix: COPIES_PREFIX }, ...this.settings.uploadable];
    allowRunData(data, this.settings);
    allowOnObjects(data, ["s3:PutObject", "s3:AbortMultipartUpload"], uploads);
    allow(runs, ["cloudformation:DescribeStacks"], [Stack.of(this).stackId]);
    return allowExecutions(runs, Object.values(this.machines), ["states:DescribeExecution", "states:StopExecution"]);
  }

  /**
   * Managed policies in Sheaf's own stack. Written into a role of another stack, the grant would make a cycle as soon as
   * Sheaf used anything of that stack. And a user's inline policies may have only 2,048 characters, a group's 5,120.
   */
  private policyHolder({ grantPrincipal: holder }: IGrantable, part: string): IGrantable {
    const isForeignRole = holder instanceof Role && Stack.of(holder) !== Stack.of(this);
    if (!(holder instanceof User || holder instanceof Group || isForeignRole)) return holder;
    const id = `Grant${part}${holder.node.addr}`;
    const earlier = this.node.tryFindChild(id) as ManagedPolicy | undefined;
    if (earlier) return earlier;
    const policy = new ManagedPolicy(this, id);
    if (holder instanceof User) policy.attachToUser(holder);
    else if (holder instanceof Group) policy.attachToGroup(holder);
    else policy.attachToRole(holder);
    Validations.of(policy).acknowledge({
      id: "AwsSolutions-IAM5",
      reason: "Object keys and execution names are made at run time.",
    });
    return policy;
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
