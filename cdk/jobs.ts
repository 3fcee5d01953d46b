/** A function for each job, and a state machine for each of its commands. */
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Duration, RemovalPolicy, Stack, Stage, Validations } from "aws-cdk-lib";
import { Policy, PolicyStatement } from "aws-cdk-lib/aws-iam";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import { type ILogGroup, LogGroup } from "aws-cdk-lib/aws-logs";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import { DefinitionBody, LogLevel, StateMachine } from "aws-cdk-lib/aws-stepfunctions";
import { Construct } from "constructs";
import { type CommandName, commandNames, findCommand } from "../functions/commands.ts";
import { S3_SCRATCH_PREFIX } from "../functions/runtime/layout.ts";
import { FUNCTION_VARIABLE } from "../workflows/builder/compile.ts";
import { definitionOf } from "../workflows/index.ts";
import { createFunction } from "./function.ts";
import { allow, allowOnObjects, allowRunData, executionArn } from "./grants.ts";
import type { StackSettings } from "./settings.ts";

export interface Jobs {
  readonly machines: Readonly<Record<CommandName, StateMachine>>;
  /** By job. */
  readonly functions: Readonly<Record<string, IFunction>>;
  /** Of all state machines. */
  readonly logs: ILogGroup;
}

export function createJobs(scope: Construct, settings: StackSettings): Jobs {
  const logs = new LogGroup(scope, "WorkflowLogs", {
    // Groups under this prefix share one line of the account's log resource policy, whose size is limited.
    logGroupName: `/aws/vendedlogs/states/${Stack.of(scope).stackName}-sheaf`,
    retention: settings.logRetention,
    removalPolicy: RemovalPolicy.DESTROY,
  });
  const functions = new Map<string, IFunction>();
  const machines = commandNames.map((name) => {
    const { job } = findCommand(name);
    const handler = functions.get(job) ?? createJobFunction(scope, job, settings);
    functions.set(job, handler);
    return [name, createMachine(scope, name, { handler, logs, bucket: settings.bucket })];
  });
  return { machines: Object.fromEntries(machines), functions: Object.fromEntries(functions), logs };
}

function createJobFunction(scope: Construct, job: string, settings: StackSettings): IFunction {
  const handler = createFunction(scope, `${capitalize(job)}Tasks`, {
    folder: job,
    description: `Runs the stages of Sheaf's ${job} job`,
    memorySize: settings.taskMemory,
    timeout: Duration.minutes(15),
    environment: { SHEAF_MAX_CONCURRENCY: String(settings.maxConcurrency) },
    logRetention: settings.logRetention,
  });
  allowRunData(handler, settings);
  return handler;
}

interface MachineParts {
  readonly handler: IFunction;
  readonly logs: ILogGroup;
  readonly bucket: IBucket;
}

function createMachine(parent: Construct, name: CommandName, { handler, logs, bucket }: MachineParts): StateMachine {
  const scope = new Construct(parent, capitalize(name));
  const machine = new StateMachine(scope, "Workflow", {
    definitionBody: definitionAsset(scope, name),
    definitionSubstitutions: { [FUNCTION_VARIABLE]: handler.functionArn },
    logs: { destination: logs, level: LogLevel.ERROR },
  });
  allow(machine, ["lambda:InvokeFunction"], [handler.functionArn]);
  allowOnObjects(machine, ["s3:GetObject"], [{ bucket, prefix: S3_SCRATCH_PREFIX }]);
  // A machine starts itself, for a Map's children and to go on in a new execution. It waits for its role's default
  // policy, so naming it there would be circular.
  new Policy(scope, "OwnExecutions", {
    roles: [machine.role],
    statements: [
      new PolicyStatement({ actions: ["states:StartExecution"], resources: [machine.stateMachineArn] }),
      new PolicyStatement({
        actions: ["states:DescribeExecution", "states:StopExecution", "states:RedriveExecution"],
        resources: [executionArn(machine, ":*"), executionArn(machine, "/*")],
      }),
    ],
  });
  Validations.of(scope).acknowledge(
    {
      id: "AwsSolutions-IAM5",
      reason: "Manifests and executions are named at run time, and log delivery actions take no resource.",
    },
    {
      id: "AwsSolutions-SF1",
      reason: "Errors are logged. Every other event is in the execution's history, and a run has up to millions.",
    },
    {
      id: "AwsSolutions-SF2",
      reason: "X-Ray does not trace the children of a Distributed Map. Each run measures its stages in result.json.",
    },
  );
  return machine;
}

/** Each fan-out takes some 5 KB, so written into the template, the workflows would fill most of the 1 MB that it may have. */
function definitionAsset(scope: Construct, name: CommandName): DefinitionBody {
  const folder = join((Stage.of(scope) as Stage).outdir, "sheaf-workflows");
  const file = join(folder, `${name}.asl.json`);
  mkdirSync(folder, { recursive: true });
  writeFileSync(file, JSON.stringify(definitionOf(name)));
  return DefinitionBody.fromFile(file);
}

function capitalize(name: string): string {
  return name[0].toUpperCase() + name.slice(1);
}
