/** The synthesized stack, with its references resolved as CloudFormation would resolve them. */
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { readAssembly } from "../../../support/assembly.ts";
import { start } from "../../../support/cli.ts";

const ROOT = fileURLToPath(new URL("../../../../", import.meta.url));
const APP = fileURLToPath(new URL("app.mjs", import.meta.url));
const CACHE = join(ROOT, "generated/synth");

/** moto's own. */
const [REGION, ACCOUNT] = ["us-east-1", "123456789012"];
const arn = (service, resource) => `arn:aws:${service}:${REGION}:${ACCOUNT}:${resource}`;
export const stackArn = (name) => arn("cloudformation", `stack/${name}/id`);
export const EVENT_BUS = arn("events", "event-bus/default");

const PSEUDO_PARAMETERS = {
  "AWS::Partition": "aws",
  "AWS::Region": REGION,
  "AWS::AccountId": ACCOUNT,
  "AWS::StackName": "Sheaf",
  "AWS::StackId": stackArn("Sheaf"),
};

const ARNS = {
  "AWS::S3::Bucket": (id) => `arn:aws:s3:::${id.toLowerCase()}`,
  "AWS::IAM::Role": (id) => `arn:aws:iam::${ACCOUNT}:role/${id}`,
  "AWS::Lambda::Function": (id) => arn("lambda", `function:${id}`),
  "AWS::StepFunctions::StateMachine": (id, { StateMachineName = id }) =>
    arn("states", `stateMachine:${StateMachineName}`),
};

/** The folder of a cloud assembly. One synthesis serves every test file until the build changes. */
async function synthesize() {
  const built = readdirSync(join(ROOT, "dist/lambda"), { recursive: true }).filter((name) => name.endsWith(".mjs"));
  const hash = createHash("sha256").update(readFileSync(APP));
  for (const name of ["../../package.json", "../cdk/index.cjs", ...built.sort()])
    hash.update(readFileSync(join(ROOT, "dist/lambda", name)));
  const key = hash.digest("hex").slice(0, 16);
  const folder = join(CACHE, key);
  if (existsSync(folder)) return folder;

  mkdirSync(CACHE, { recursive: true });
  for (const stale of readdirSync(CACHE).filter((name) => !name.startsWith(key)))
    rmSync(join(CACHE, stale), { recursive: true, force: true });
  const draft = mkdtempSync(`${folder}-`);
  const { code, stderr } = await start(process.execPath, [APP, draft]).done;
  if (code !== 0) throw new Error(`Synthesis failed:\n${stderr}`);
  // Another test file may have got there first.
  if (existsSync(folder)) rmSync(draft, { recursive: true });
  else renameSync(draft, folder);
  return folder;
}

const substitute = (text, values) => text.replace(/\$\{([\w:]+)\}/g, (_, name) => values[name]);

function resolverOf(resources) {
  const arnOf = (id) => ARNS[resources[id].Type]?.(id, resources[id].Properties) ?? arn("other", id);
  const intrinsics = {
    Ref: (id) => PSEUDO_PARAMETERS[id] ?? (resources[id].Type === "AWS::S3::Bucket" ? id.toLowerCase() : arnOf(id)),
    "Fn::GetAtt": ([id, attribute]) => (attribute === "Arn" ? arnOf(id) : id),
    "Fn::Sub": (text) => substitute(text, PSEUDO_PARAMETERS),
    "Fn::Join": ([separator, parts]) => parts.join(separator),
  };
  return function resolve(value) {
    if (Array.isArray(value)) return value.map(resolve);
    if (typeof value !== "object" || value === null) return value;
    const entries = Object.entries(value).map(([key, member]) => [key, resolve(member)]);
    const [[name, argument] = []] = entries;
    if (name in intrinsics) return intrinsics[name](argument);
    if (name?.startsWith("Fn::")) throw new Error(`The tests cannot resolve ${name}`);
    return Object.fromEntries(entries);
  };
}

export async function readStack() {
  const { template, resources, codeOf, definitionOf } = readAssembly(await synthesize());
  const { Resources, Outputs } = template;
  const resolve = resolverOf(Resources);
  // CDK's own function for the bucket's notifications runs only during deployment.
  const all = (type) =>
    resources(type)
      .filter(([id]) => !id.startsWith("BucketNotificationsHandler"))
      .map(([id, resource]) => ({ id, resource, ...resolve(resource.Properties) }));
  return {
    outputs: Object.fromEntries(Object.entries(Outputs).map(([key, { Value }]) => [key, resolve(Value)])),
    functions: all("AWS::Lambda::Function").map(({ id, resource, Handler, Role, Environment }) => ({
      name: id,
      role: Role,
      bundle: join(codeOf(resource), Handler.replace(/\.handler$/, ".mjs")),
      environment: Environment?.Variables,
    })),
    machines: all("AWS::StepFunctions::StateMachine").map((machine) => ({
      name: machine.StateMachineName ?? machine.id,
      arn: resolve({ Ref: machine.id }),
      role: machine.RoleArn,
      definition: substitute(
        machine.DefinitionString ?? definitionOf(machine.resource),
        machine.DefinitionSubstitutions,
      ),
    })),
    rules: all("AWS::Events::Rule").map(({ EventPattern, Targets }) => ({
      pattern: EventPattern,
      target: Targets[0].Arn,
    })),
    /** Each with the `role` that it is attached to. */
    statements: all("AWS::IAM::Policy").flatMap(({ Roles, PolicyDocument }) =>
      Roles.flatMap((role) => PolicyDocument.Statement.map((statement) => ({ role, ...statement }))),
    ),
  };
}
