import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import validate from "asl-validator";
import { expect } from "vitest";
import { commandNames } from "../../../functions/commands.ts";
import { readAssembly } from "../../support/assembly.ts";
import { start } from "../../support/cli.ts";
import { temporaryFolder } from "../../support/files.ts";
import { findPeer, needing } from "../support/peers.ts";

const test = needing("cfnlint");
const MACHINE = "AWS::StepFunctions::StateMachine";
const CONTEXT = {
  bucket: "own-bucket",
  readFrom: "s3://survey/raw,s3://grids",
  writeTo: "s3://survey/tiles/",
  taskMemory: "3008",
  maxConcurrency: "20",
  triggers: '{"dem/": {"job": "terrain", "options": {"geoid": "s3://grids/geoid.tif"}, "out": "results/dem"}}',
};

/** Through the CDK command, as `npm run deploy` does. The only endpoint that it is given is closed. */
async function synthesize(context) {
  const folder = temporaryFolder();
  const flags = Object.entries(context).flatMap(([name, value]) => ["--context", `${name}=${value}`]);
  const command = ["node_modules/aws-cdk/bin/cdk", "synth", "--strict", "--quiet", "--no-notices", "--no-lookups"];
  const env = { CDK_DISABLE_VERSION_CHECK: "true" };
  const { code, stderr } = await start(process.execPath, [...command, "--output", folder, ...flags], { env }).done;
  if (code !== 0) throw new Error(stderr);
  return readAssembly(folder);
}

/**
 * cfn-lint does not follow a definition to its asset, so it also gets a copy of the template with one written in.
 * That takes seconds for each, and fit's has every kind of state.
 */
function withDefinitions({ templateFile, definitionOf }, change = (definition) => definition) {
  const template = JSON.parse(readFileSync(templateFile, "utf8"));
  return Object.entries(template.Resources)
    .filter(([id, { Type }]) => Type === MACHINE && id.includes("Fit"))
    .map(([id, machine]) => {
      const { DefinitionS3Location: _, ...properties } = machine.Properties;
      const Properties = { ...properties, Definition: change(JSON.parse(definitionOf(machine))) };
      const file = join(temporaryFolder(), `${id}.json`);
      const Resources = { ...template.Resources, [id]: { ...machine, Properties } };
      writeFileSync(file, JSON.stringify({ ...template, Resources }));
      return file;
    });
}

async function lint(files) {
  const main = "import sys, cfnlint.runner as r; sys.exit(r.main())";
  // W3005: CDK writes a DependsOn for a role that a reference already implies.
  const args = ["-c", main, "--format", "json", "--ignore-checks", "W3005", "--template", ...files];
  const { stdout, stderr } = await start(findPeer("cfnlint"), args).done;
  if (!stdout.startsWith("[")) throw new Error(stdout + stderr);
  return JSON.parse(stdout).map(({ Rule, Message, Location }) => `${Rule.Id} ${Location.Path?.join("/")}: ${Message}`);
}

const [plain, configured] = await Promise.all([synthesize({}), synthesize(CONTEXT)]);

test("cfn-lint passes the ready app, with and without settings, and a definition", async () => {
  const definitions = withDefinitions(plain);
  expect(definitions.length).toBeGreaterThan(0);
  expect(await lint([plain.templateFile, configured.templateFile, ...definitions])).toEqual([]);
});

test("cfn-lint does read the definitions", async () => {
  const [spoiled] = withDefinitions(plain, (definition) => ({ ...definition, Colour: "red" }));
  expect((await lint([spoiled])).join()).toMatch(/E3601.*Colour/);
});

test("asl-validator passes every definition as it is uploaded", () => {
  const machines = plain.resources(MACHINE);
  expect(machines).toHaveLength(commandNames.length);
  for (const [, machine] of machines) {
    const definition = plain.definitionOf(machine).replaceAll(/\$\{FunctionArn\}/g, "tasks");
    expect(validate(JSON.parse(definition)).errors).toEqual([]);
  }
});

test("the ready app takes its props from the context", () => {
  const [, ingest] = configured.resources("AWS::Lambda::Function").find(([id]) => id.includes("IngestFunction"));
  const parts = ingest.Properties.Environment.Variables.SHEAF_INGEST["Fn::Join"][1];
  const config = JSON.parse(parts.filter((part) => typeof part === "string").join(""));
  expect(config).toMatchObject({
    bucket: "own-bucket",
    taskMemory: 3008,
    readable: expect.arrayContaining(["s3://own-bucket/dem/", "s3://survey/raw/", "s3://grids/", "s3://survey/tiles/"]),
    writable: ["s3://own-bucket/results/", "s3://survey/tiles/"],
  });
  expect(config.triggers).toContainEqual({
    prefix: "dem/",
    ...JSON.parse(CONTEXT.triggers)["dem/"],
    out: "s3://own-bucket/results/dem",
  });
  expect(JSON.stringify(configured.template)).toContain('"SHEAF_MAX_CONCURRENCY":"20"');
});
