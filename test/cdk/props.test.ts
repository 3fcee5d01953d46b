import { Size, Stack } from "aws-cdk-lib";
import { SnsTopic } from "aws-cdk-lib/aws-events-targets";
import { AccountRootPrincipal, Role } from "aws-cdk-lib/aws-iam";
import { Key } from "aws-cdk-lib/aws-kms";
import { RetentionDays } from "aws-cdk-lib/aws-logs";
import { Bucket } from "aws-cdk-lib/aws-s3";
import { Topic } from "aws-cdk-lib/aws-sns";
import { AwsSolutionsChecks } from "cdk-nag";
import { describe, expect, test } from "vitest";
import { Sheaf } from "../../cdk/index.ts";
import { flatten, newStack, permissionsOf, synthesize } from "./synthesize.ts";

describe("with every prop", () => {
  const OWN = ["dem/alps/", "dem/andes/", "errors/", "inbox/", "results/", "sheaf-scratch/"];
  const scope = newStack();
  const encryptionKey = new Key(scope, "Key");
  const survey = Bucket.fromBucketName(scope, "Survey", "survey");
  new Sheaf(scope, "Sheaf", {
    bucket: Bucket.fromBucketAttributes(scope, "Own", { bucketName: "own", encryptionKey }),
    readFrom: [{ bucket: survey, prefix: "raw/" }, "https://Example.org"],
    writeTo: [{ bucket: survey, prefix: "tiles/" }],
    taskMemory: Size.gibibytes(4),
    maxConcurrency: 20,
    maxCost: 5,
    maxRuns: 3,
    logRetention: RetentionDays.ONE_WEEK,
    triggers: {
      "dem/alps/": { job: "terrain", options: { maxZoom: 9, geoid: "s3://survey/raw/geoid.tif" } },
      "dem/andes/": { job: "terrain", options: { geoid: "results/geoid.tif" } },
    },
  });
  const stack = synthesize(scope);
  const findings = new AwsSolutionsChecks().validateScope(scope).violations;

  test("no bucket is made, and the user's own keeps its other notifications", () => {
    expect(stack.resources("AWS::S3::Bucket")).toEqual([]);
    expect(stack.named("Custom::S3BucketNotifications")).toMatchObject({
      BucketName: "own",
      NotificationConfiguration: { EventBridgeConfiguration: {} },
      Managed: false,
    });
  });

  test("tasks get the memory, the ceiling, the retention, the places and the key", () => {
    expect(stack.named("AWS::Lambda::Function", /TerrainTasks/)).toMatchObject({
      MemorySize: 4096,
      Environment: { Variables: { SHEAF_MAX_CONCURRENCY: "20" } },
    });
    for (const [, group] of stack.resources("AWS::Logs::LogGroup")) expect(group.Properties.RetentionInDays).toBe(7);
    const arns = (...places) => places.map((place) => `arn:aws:s3:::${place}`);
    expect(permissionsOf(stack, stack.named("AWS::IAM::Role", /TerrainTasks/).id)).toMatchObject({
      "s3:ListBucket": arns("own", "survey"),
      "s3:GetObject": arns(...OWN.map((prefix) => `own/${prefix}*`), "survey/raw/*", "survey/tiles/*"),
      "s3:PutObject": arns("own/results/*", "own/sheaf-scratch/*", "survey/tiles/*"),
      "kms:Decrypt": ["<Key>"],
      "kms:GenerateDataKey": ["<Key>"],
    });
  });

  test("a state machine may decrypt its manifests", () => {
    const permissions = permissionsOf(stack, stack.named("AWS::IAM::Role", /TerrainWorkflow/).id);
    expect(Object.keys(permissions).filter((action) => action.startsWith("kms:"))).toEqual(["kms:Decrypt"]);
  });

  test("a bucket that is given has only the triggers that are given, with their paths in full", () => {
    const { Environment } = stack.named("AWS::Lambda::Function", /IngestFunction/);
    const { triggers, readable, writable, maxCost, maxRuns } = JSON.parse(flatten(Environment.Variables.SHEAF_INGEST));
    expect(triggers).toEqual([
      { prefix: "dem/alps/", job: "terrain", options: { maxZoom: 9, geoid: "s3://survey/raw/geoid.tif" } },
      { prefix: "dem/andes/", job: "terrain", options: { geoid: "s3://own/results/geoid.tif" } },
    ]);
    expect(readable.sort()).toEqual([
      "https://example.org/",
      ...OWN.map((prefix) => `s3://own/${prefix}`),
      "s3://survey/raw/",
      "s3://survey/tiles/",
    ]);
    expect([maxCost, maxRuns]).toEqual([5, 3]);
    expect(writable).toEqual(["s3://own/results/", "s3://survey/tiles/"]);
  });

  test("cdk-nag finds only the test's key, and the role with which CDK turns on notifications", () => {
    const paths = findings.flatMap(({ violatingResources }) => violatingResources.map((it) => it.constructPath));
    expect(paths).toContain("Sheaf/Key/Resource");
    expect(paths.filter((path) => !/^Sheaf\/(Key|BucketNotificationsHandler\w+|Own)\//.test(path))).toEqual([]);
  });
});

const terrain = (options) => ({ triggers: { "dem/": { job: "terrain", options } } });
const named = (scope, name) => Bucket.fromBucketName(scope, name, name);

test.each([
  [/taskMemory: .* 256 to 10240 MiB, not 128/, () => ({ taskMemory: Size.mebibytes(128) })],
  [/maxConcurrency: .* 1 to 10000, not 0/, () => ({ maxConcurrency: 0 })],
  [/maxRuns: /, () => ({ maxRuns: 0 })],
  [/maxCost: /, () => ({ maxCost: Number.NaN })],
  [/knn cannot update a result/, () => ({ triggers: { "dem/": { job: "knn", out: "results/all" } } })],
  [/quietSeconds has a meaning only with out/, () => ({ triggers: { "dem/": { job: "terrain", quietSeconds: 5 } } })],
  [/must be a folder on a web server/, () => ({ readFrom: ["https://example.org/data"] })],
  [/readFrom: the prefix "raw" must be a folder/, (s) => ({ readFrom: [{ bucket: named(s, "abc"), prefix: "raw" }] })],
  [/writeTo: the prefix "a\*\/"/, (s) => ({ writeTo: [{ bucket: named(s, "abc"), prefix: "a*/" }] })],
  [
    /writeTo: the whole of the stack's bucket overlaps inbox\//,
    (s) => ({ bucket: new Bucket(s, "Own", { bucketName: "abc" }), writeTo: [{ bucket: named(s, "abc") }] }),
  ],
  [/Sheaf writes under results\//, () => ({ triggers: { "results/dem/": { job: "terrain" } } })],
  [/inbox\/ is for request files/, () => ({ triggers: { "inbox/dem/": { job: "terrain" } } })],
  [/ends in a slash/, () => ({ triggers: { "my dem": { job: "terrain" } } })],
  [/overlaps the trigger "terrain\/"/, () => ({ triggers: { "terrain/alps/": { job: "terrain" } } })],
  [/terrane: there is no such job/, () => ({ triggers: { "dem/": { job: "terrane" } } })],
  [/triggers\["dem\/"\]: --max-zoom: must be/, () => terrain({ maxZoom: 99 })],
  [/--min-zoom/, () => terrain({ minZoom: 5, maxZoom: 2 })],
  [/which a function cannot read/, () => terrain({ geoid: "./geoid.tif" })],
  [
    /may not read. Add its place to readFrom/,
    (s) => ({
      ...terrain({ geoid: "s3://abc/raw-old/g.tif" }),
      readFrom: [{ bucket: named(s, "abc"), prefix: "raw/" }],
    }),
  ],
])("refuses props: %s", (message, propsIn) => {
  const scope = newStack();
  expect(() => new Sheaf(scope, "Sheaf", propsIn(scope))).toThrow(message);
});

test("a trigger's path may be in a bucket that has no name yet, and a stack holds one Sheaf", () => {
  const scope = newStack();
  const bucket = new Bucket(scope, "Grids");
  new Sheaf(scope, "First", { readFrom: [{ bucket }], ...terrain({ geoid: bucket.s3UrlForObject("geoid.tif") }) });
  expect(() => new Sheaf(scope, "Second")).toThrow(/already has Sheaf\/First/);
});

describe("in an app with a bucket and a role in another stack", () => {
  const scope = newStack();
  const other = new Stack(scope.node.root, "Data");
  const bucket = new Bucket(other, "Lake", { versioned: true });
  const sheaf = new Sheaf(scope, "Sheaf", { bucket });
  sheaf.grantRun(new Role(other, "Analyst", { assumedBy: new AccountRootPrincipal() }));
  sheaf.onRunFailed("Failed", { target: new SnsTopic(new Topic(scope, "Topic")) });
  const stack = synthesize(scope);

  test("the bucket's scratch expires, old versions too, and nothing else does", () => {
    const { Resources } = scope.node.root.synth().getStackByName("Data").template;
    const { Rules } = Resources[other.getLogicalId(bucket.node.defaultChild)].Properties.LifecycleConfiguration;
    expect(Rules).toMatchObject([
      { Prefix: "sheaf-scratch/", ExpirationInDays: 14, NoncurrentVersionExpiration: { NoncurrentDays: 1 } },
      { Prefix: "sheaf-scratch/" },
    ]);
  });

  test("a rule hears of this stack's runs alone", () => {
    expect(stack.named("AWS::Events::Rule", /Failed/)).toMatchObject({
      EventPattern: { source: ["sheaf"], "detail-type": ["Run Failed"], detail: { stack: ["Sheaf"] } },
      Targets: [{ Arn: { Ref: expect.stringMatching(/^Topic/) } }],
    });
    expect(Object.keys(sheaf.functions)).toEqual(expect.arrayContaining(["terrain", "ingest"]));
  });
});
