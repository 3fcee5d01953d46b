/** AWS's limits, on a stack with the real commands and enough large made-up ones to have twelve. */
import { statSync } from "node:fs";
import { Role, ServicePrincipal, User } from "aws-cdk-lib/aws-iam";
import { Bucket } from "aws-cdk-lib/aws-s3";
import { expect, test, vi } from "vitest";
import { Sheaf } from "../../cdk/index.ts";
import { commandNames } from "../../functions/commands.ts";
import { flatten, newStack, policiesOf, synthesize } from "./synthesize.ts";

vi.mock("../../functions/commands.ts", async (original) => {
  const { commands: real } = await original();
  const commands = { ...real };
  for (let i = Object.keys(real).length; i < 12; i++) commands[`command${i}`] = { ...real.terrain, job: `job${i % 4}` };
  return { commands, commandNames: Object.keys(commands), findCommand: (name) => commands[name] };
});

vi.mock("../../workflows/index.ts", async (original) => {
  const { definitionOf } = await original();
  const { compile } = await import("../../workflows/builder/compile.ts");
  const main = Array.from({ length: 60 }, (_, i) => ({ kind: "fanOut", stage: `neighbours.stage${i}` }));
  return { definitionOf: (name) => (name.startsWith("command") ? compile({ main }) : definitionOf(name)) };
});

const placesIn = (scope, count) =>
  Array.from({ length: count }, (_, i) => ({
    bucket: Bucket.fromBucketName(scope, `Data${i}`, `a-department-s-survey-data-${i}`),
    prefix: "projects/2026/",
  }));

const scope = newStack();
const places = placesIn(scope, 5);
const sheaf = new Sheaf(scope, "Sheaf", {
  readFrom: places.slice(0, 3),
  writeTo: places.slice(3),
  triggers: { "dem/alps/": { job: "terrain", options: { maxZoom: 12, geoid: "results/geoids/alps.tif" } } },
});
sheaf.grantRun(new Role(scope, "Runner", { assumedBy: new ServicePrincipal("ec2.amazonaws.com") }));
sheaf.grantRun(new User(scope, "Person"));
const stack = synthesize(scope);

/** The bytes of a value once deployed, with each name that CloudFormation makes as long as it may be. */
function sizeOf(value) {
  const longest = (id, attribute) => {
    const type = stack.template.Resources[id]?.Type;
    if (type === "AWS::S3::Bucket") return attribute ? 76 : 63;
    if (type === "AWS::StepFunctions::StateMachine") return attribute === "Name" ? 80 : 143;
    return type || id === "AWS::StackId" ? 256 : 14;
  };
  const flat = flatten(value, (id, attribute) => "x".repeat(longest(id, attribute)));
  return Buffer.byteLength(typeof flat === "string" ? flat : JSON.stringify(flat));
}
const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);

test("the template leaves over half of its 500 resources and 1 MB to the user", () => {
  expect(Object.keys(stack.template.Resources).length).toBeLessThan(250);
  expect(statSync(stack.templateFile).size).toBeLessThan(500_000);
});

test("each definition is within 1 MB, and each state's name within 80 characters", () => {
  const machines = stack.resources("AWS::StepFunctions::StateMachine");
  expect(machines).toHaveLength(commandNames.length);
  const namesIn = ({ States }) =>
    Object.entries(States).flatMap(([name, state]) => [name, ...namesIn(state.ItemProcessor ?? { States: {} })]);
  for (const [id, machine] of machines) {
    const definition = stack.definitionOf(machine);
    expect(Buffer.byteLength(definition.replaceAll(/\$\{\w+\}/g, "x".repeat(140))), id).toBeLessThan(2 ** 20);
    expect(namesIn(JSON.parse(definition)).filter((name) => name.length > 80)).toEqual([]);
  }
});

test("each function's environment is within 4 KB", () => {
  for (const [id, { Properties }] of stack.resources("AWS::Lambda::Function"))
    expect(sizeOf(Properties.Environment?.Variables ?? {}), id).toBeLessThanOrEqual(4096);
});

test("each event pattern is within 2,048 characters", () => {
  for (const [id, { Properties }] of stack.resources("AWS::Events::Rule"))
    expect(sizeOf(Properties.EventPattern), id).toBeLessThanOrEqual(2048);
});

test.each([
  ["AWS::IAM::Role", 10_240],
  ["AWS::IAM::User", 2048],
])("the inline policies of an %s are within %i characters in all", (type, limit) => {
  for (const [id] of stack.resources(type)) {
    const policies = policiesOf(stack, id);
    expect(policies, id).not.toEqual([]);
    const inline = policies.filter(({ Type }) => Type === "AWS::IAM::Policy");
    expect(sum(inline.map(({ Properties }) => sizeOf(Properties.PolicyDocument))), id).toBeLessThanOrEqual(limit);
  }
});

test("each managed policy is within 6,144 characters", () => {
  for (const [id, { Properties }] of stack.resources("AWS::IAM::ManagedPolicy"))
    expect(sizeOf(Properties.PolicyDocument), id).toBeLessThanOrEqual(6144);
});

test("more places than the ingest function's environment holds are refused at synthesis", () => {
  const scope = newStack();
  expect(() => new Sheaf(scope, "Sheaf", { readFrom: placesIn(scope, 60) })).toThrow(/Lambda allows 4096/);
});
