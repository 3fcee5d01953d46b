import { existsSync } from "node:fs";
import { join } from "node:path";
import { Validations } from "aws-cdk-lib";
import { Role, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import { describe, expect, test } from "vitest";
import { Sheaf } from "../../cdk/index.ts";
import { commandNames, findCommand } from "../../functions/commands.ts";
import { definitionOf } from "../../workflows/index.ts";
import { flatten, newStack, permissionsOf, synthesize, withNag } from "./synthesize.ts";

const BUCKET = "<SheafBucket>";
const capitalize = (name) => name[0].toUpperCase() + name.slice(1);
const machineOf = (command) => `<Sheaf${capitalize(command)}Workflow>`;
const executionsOf = (command, end = ":*") => `arn:aws:states:REGION:ACCOUNT:execution:${machineOf(command)}${end}`;
const under = (...prefixes) => prefixes.map((prefix) => `${BUCKET}/${prefix}*`).sort();
const jobs = [...new Set(commandNames.map((name) => findCommand(name).job))];

const scope = withNag(newStack());
const runner = new Role(scope, "Runner", { assumedBy: new ServicePrincipal("ec2.amazonaws.com") });
Validations.of(runner).acknowledge({ id: "AwsSolutions-IAM5", reason: "Its wildcards are asserted below." });
new Sheaf(scope, "Sheaf").grantRun(runner);
const stack = synthesize(scope);
/** Leaves out the function with which CDK sets the bucket's notifications. */
const ownOf = (type) => stack.resources(type).filter(([id]) => !id.startsWith("BucketNotificationsHandler"));
const config = JSON.parse(flatten(stack.named("AWS::Lambda::Function", /Ingest/).Environment.Variables.SHEAF_INGEST));

test("the bucket is private, encrypted, TLS only and kept, and only scratch expires", () => {
  const bucket = stack.named("AWS::S3::Bucket");
  expect(Object.values(bucket.PublicAccessBlockConfiguration)).toEqual([true, true, true, true]);
  expect(JSON.stringify(bucket.BucketEncryption)).toContain("AES256");
  expect([bucket.DeletionPolicy, bucket.UpdateReplacePolicy]).toEqual(["Retain", "Retain"]);
  expect(bucket.LifecycleConfiguration.Rules).toMatchObject([
    { AbortIncompleteMultipartUpload: { DaysAfterInitiation: 1 } },
    { Prefix: "sheaf-scratch/", ExpirationInDays: 14, NoncurrentVersionExpiration: { NoncurrentDays: 1 } },
    { Prefix: "sheaf-scratch/", ExpiredObjectDeleteMarker: true },
  ]);
  expect(bucket.id).toBe("SheafBucket7805C1F2");
  expect(stack.named("AWS::S3::BucketPolicy").PolicyDocument.Statement).toMatchObject([
    { Effect: "Deny", Action: "s3:*", Condition: { Bool: { "aws:SecureTransport": "false" } } },
  ]);
});

test.each(commandNames)("%s deploys the definition that runs locally, over its job's function", (command) => {
  const machine = stack.named("AWS::StepFunctions::StateMachine", RegExp(`^Sheaf${capitalize(command)}Workflow`));
  expect(JSON.parse(stack.definitionOf(machine))).toEqual(definitionOf(command));
  const job = capitalize(findCommand(command).job);
  expect(flatten(machine.DefinitionSubstitutions)).toEqual({ FunctionArn: `<Sheaf${job}TasksFunction>` });
});

test.each(jobs)("the handler of %s is in the uploaded code", (job) => {
  const lambda = stack.named("AWS::Lambda::Function", RegExp(`^Sheaf${capitalize(job)}Tasks`));
  expect(lambda).toMatchObject({ Handler: `${job}/index.handler`, MemorySize: 1769, Timeout: 900 });
  expect(lambda.ReservedConcurrentExecutions).toBeUndefined();
  expect(existsSync(join(stack.codeOf(lambda), job, "index.mjs"))).toBe(true);
});

test("every function and state machine logs to a group that expires", () => {
  const groups = Object.fromEntries(stack.resources("AWS::Logs::LogGroup"));
  const used = [
    ...ownOf("AWS::Lambda::Function").map(([, { Properties }]) => Properties.LoggingConfig.LogGroup),
    ...stack
      .resources("AWS::StepFunctions::StateMachine")
      .map(([, { Properties }]) => Properties.LoggingConfiguration.Destinations[0].CloudWatchLogsLogGroup.LogGroupArn),
  ];
  expect(used).toHaveLength(jobs.length + 1 + commandNames.length);
  for (const id of flatten(used, (id) => id)) expect(groups[id].Properties.RetentionInDays).toBe(30);
});

test("only uploads under the inbox and the triggers reach the ingest function", () => {
  expect(stack.named("Custom::S3BucketNotifications").NotificationConfiguration).toEqual({
    EventBridgeConfiguration: {},
  });
  expect(config.triggers).toContainEqual({ prefix: "terrain/", job: "terrain" });
  expect(flatten(stack.named("AWS::Events::Rule", /Uploads/).EventPattern)).toEqual({
    source: ["aws.s3"],
    "detail-type": ["Object Created"],
    detail: {
      bucket: { name: [BUCKET] },
      object: {
        key: [
          { prefix: "inbox/" },
          { prefix: "sheaf-scratch/notices/" },
          ...config.triggers.map(({ prefix }) => ({ prefix })),
        ],
      },
    },
  });
});

test("an event that is not delivered, or not handled, ends in a queue with an alarm", () => {
  const queue = "<SheafIngestionDeadLetters>";
  for (const rule of [/Uploads/, /Endings/]) {
    expect(flatten(stack.named("AWS::Events::Rule", rule).Targets)).toMatchObject([
      { Arn: "<SheafIngestionIngestFunction>", DeadLetterConfig: { Arn: queue } },
    ]);
  }
  expect(flatten(stack.named("AWS::Lambda::EventInvokeConfig").DestinationConfig.OnFailure.Destination)).toBe(queue);
  expect(flatten(stack.named("AWS::CloudWatch::Alarm"))).toMatchObject({
    Dimensions: [{ Value: queue }],
    ComparisonOperator: "GreaterThanThreshold",
    Threshold: 0,
  });
});

test("an idle stack polls nothing", () => {
  for (const [, { Properties }] of stack.resources("AWS::Events::Rule"))
    expect(Properties.ScheduleExpression).toBeUndefined();
  expect(stack.resources("AWS::Lambda::EventSourceMapping")).toEqual([]);
});

test("one output tells the CLI what the ingest function is told", () => {
  const deployment = JSON.parse(flatten(stack.template.Outputs.SheafDeployment.Value));
  expect(deployment).toEqual({
    version: expect.stringMatching(/^\d+\.\d+\.\d+/),
    bucket: BUCKET,
    taskMemory: 1769,
    maxCost: 50,
    maxRuns: 10,
    stateMachines: Object.fromEntries(commandNames.map((name) => [name, machineOf(name)])),
    readable: [`s3://${BUCKET}/`],
    writable: [`s3://${BUCKET}/results/`],
  });
  expect(config).toEqual({ ...deployment, stack: "Sheaf", triggers: config.triggers });
});

describe("may do this and no more:", () => {
  const permissions = (pattern) => permissionsOf(stack, stack.named("AWS::IAM::Role", pattern).id);
  const logging = (group) => ({ "logs:CreateLogStream": [group], "logs:PutLogEvents": [group] });
  const data = (...more) => ({
    "s3:ListBucket": [BUCKET],
    "s3:GetObject": under(""),
    "s3:PutObject": under("results/", "sheaf-scratch/", ...more),
    "s3:DeleteObject": under("results/", "sheaf-scratch/", ...more),
  });
  const starting = {
    "states:StartExecution": commandNames.map(machineOf).sort(),
    "states:DescribeExecution": commandNames.map((name) => executionsOf(name)).sort(),
  };

  test.each(jobs)("the tasks of %s", (job) => {
    const name = `Sheaf${capitalize(job)}Tasks`;
    expect(permissions(RegExp(`^${name}`))).toEqual({ ...logging(`<${name}Logs>`), ...data() });
  });

  // CDK derives no permission from a definition that it did not build, and says nothing.
  test.each(commandNames)("the state machine of %s", (command) => {
    const all = Object.entries(permissions(RegExp(`^Sheaf${capitalize(command)}WorkflowRole`)));
    const own = [executionsOf(command, "/*"), executionsOf(command)];
    const isLogDelivery = ([action]) =>
      /^logs:(\w+LogDeliver(y|ies)|\w+ResourcePolic\w+|DescribeLogGroups)$/.test(action);
    expect(Object.fromEntries(all.filter((entry) => !isLogDelivery(entry)))).toEqual({
      "lambda:InvokeFunction": [`<Sheaf${capitalize(findCommand(command).job)}TasksFunction>`],
      "s3:GetObject": under("sheaf-scratch/"),
      "states:StartExecution": [machineOf(command)],
      "states:DescribeExecution": own,
      "states:StopExecution": own,
      "states:RedriveExecution": own,
    });
  });

  test("the ingest function", () => {
    const queue = ["<SheafIngestionDeadLetters>"];
    expect(permissions(/Ingest/)).toEqual({
      ...logging("<SheafIngestionIngestLogs>"),
      ...data("errors/"),
      ...starting,
      "s3:GetObjectVersion": under("inbox/"),
      "events:PutEvents": ["arn:aws:events:REGION:ACCOUNT:event-bus/default"],
      "sqs:SendMessage": queue,
      "sqs:GetQueueAttributes": queue,
      "sqs:GetQueueUrl": queue,
    });
  });

  test("whoever is granted runs", () => {
    const uploads = ["sheaf-scratch/copies/", "data/", "inbox/", ...config.triggers.map(({ prefix }) => prefix)];
    expect(permissions(/Runner/)).toEqual({
      ...data(),
      ...starting,
      "s3:PutObject": data(...uploads)["s3:PutObject"],
      "s3:AbortMultipartUpload": under(...uploads),
      "states:StopExecution": starting["states:DescribeExecution"],
      "cloudformation:DescribeStacks": ["STACK"],
    });
  });

  test("no role has a managed policy besides", () => {
    for (const [, { Properties }] of ownOf("AWS::IAM::Role"))
      expect(Object.keys(Properties)).toEqual(["AssumeRolePolicyDocument"]);
  });
});
