import { App, Stack, Validations } from "aws-cdk-lib";
import { AwsSolutionsChecks } from "cdk-nag";
import { readAssembly } from "../support/assembly.ts";
import { temporaryFolder } from "../support/files.ts";

// CDK's own check of a template takes seconds to load. The conformance tier's synthesis has it on.
process.env.CDK_VALIDATION = "false";

export function newStack() {
  return new Stack(new App({ outdir: temporaryFolder() }), "Sheaf");
}

/** `named` gives the logical id and properties of the one resource of a type whose id matches. */
export function synthesize(stack) {
  const assembly = readAssembly(stack.node.root.synth().directory);
  const named = (type, pattern = /./) => {
    const found = assembly.resources(type).filter(([id]) => pattern.test(id));
    if (found.length !== 1) throw new Error(`${found.length} resources of ${type} match ${pattern}`);
    return { id: found[0][0], ...found[0][1], ...found[0][1].Properties };
  };
  return { ...assembly, named };
}

/** Makes synthesis throw on any finding of cdk-nag that has no acknowledged reason. */
export function withNag(stack) {
  const app = stack.node.root;
  Validations.of(app).addPlugins(new AwsSolutionsChecks(app));
  return stack;
}

const PSEUDO = {
  "AWS::Partition": "aws",
  "AWS::Region": "REGION",
  "AWS::AccountId": "ACCOUNT",
  "AWS::StackId": "STACK",
};

/** A template's value with each reference replaced by `nameOf(logical id, attribute)`: by default `<id>`, less its hash. */
export function flatten(value, nameOf = (id) => PSEUDO[id] ?? `<${id.replace(/[0-9A-F]{8}$/, "")}>`) {
  const again = (part) => flatten(part, nameOf);
  if (Array.isArray(value)) return value.map(again);
  if (typeof value !== "object" || value === null) return value;
  if (value.Ref) return nameOf(value.Ref);
  if (value["Fn::GetAtt"]) return nameOf(...value["Fn::GetAtt"]);
  if (value["Fn::Join"]) return again(value["Fn::Join"][1]).join(value["Fn::Join"][0]);
  return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, again(part)]));
}

/** The inline and managed policies that are attached to a role or user. */
export function policiesOf({ resources }, id) {
  return [...resources("AWS::IAM::Policy"), ...resources("AWS::IAM::ManagedPolicy")]
    .map(([, policy]) => policy)
    .filter(({ Properties: { Roles = [], Users = [] } }) => [...Roles, ...Users].some(({ Ref }) => Ref === id));
}

/** Action → resources, over all the policies of a role or user. */
export function permissionsOf(assembly, id) {
  const allowed = {};
  for (const { Properties } of policiesOf(assembly, id)) {
    for (const { Action, Resource } of flatten(Properties.PolicyDocument.Statement)) {
      for (const action of [Action].flat())
        allowed[action] = [...new Set([...(allowed[action] ?? []), ...[Resource].flat()])].sort();
    }
  }
  return allowed;
}
