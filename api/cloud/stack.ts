/** Finds a deployed stack, and holds a request to what that stack can do. */

import { CloudFormationClient, DescribeStacksCommand } from "@aws-sdk/client-cloudformation";
import { type Cloud, stepFunctions } from "../../functions/runs/cloud.ts";
import { BUILD } from "../../functions/runtime/build.ts";
import { DEFAULT_STACK_NAME, DEPLOYMENT_OUTPUT, type Deployment } from "../../functions/runtime/deployment.ts";
import { urlOf } from "../../functions/runtime/inputs.ts";
import { clientSettings } from "../../functions/runtime/launch.ts";
import { resolveOptions } from "../../functions/runtime/options.ts";
import type { InputFile } from "../../functions/runtime/stage.ts";
import { InputError } from "../../lib/errors.ts";
import { openStoreAt } from "../../lib/store/open.ts";
import { isS3, normalizeUrl } from "../../lib/store/url.ts";
import { stackOptions } from "../settings.ts";
import type { StackRequest } from "../types.ts";
import { explainAws } from "./errors.ts";

export interface Stack extends Deployment, Cloud {
  readonly name: string;
  readonly endpoint?: string;
}

export async function findStack(request: StackRequest): Promise<Stack> {
  const given = { stack: request.stack, endpoint: request.endpoint };
  const { stack: name = DEFAULT_STACK_NAME, endpoint } = resolveOptions(stackOptions, given);
  const client = new CloudFormationClient(clientSettings(endpoint));
  const { Stacks = [] } = await client.send(new DescribeStacksCommand({ StackName: name })).catch(async (error) => {
    if (error.name !== "ValidationError") throw explainAws(error, `Cannot look up the stack ${name}`);
    throw new InputError(
      `Stack ${name}`,
      `there is none of that name in ${await client.config.region()}. Deploy it with \`npm run deploy\`, or check --stack and the region.`,
    );
  });
  const outputs = (Stacks[0]?.Outputs ?? []).filter(({ OutputKey }) => OutputKey?.startsWith(DEPLOYMENT_OUTPUT));
  if (outputs.length !== 1) {
    const problem =
      outputs.length === 0
        ? "holds no Sheaf, or is still being deployed. Check --stack."
        : "holds more than one Sheaf. Give each a stack of its own.";
    throw new InputError(`Stack ${name}`, problem);
  }
  const deployment: Deployment = JSON.parse(outputs[0].OutputValue ?? "{}");
  return {
    ...deployment,
    name,
    endpoint,
    open: openStoreAt(endpoint),
    executions: stepFunctions(endpoint, explainAws),
  };
}

/** Refuses a command that the stack would not run as this Sheaf does. */
export function checkStack(stack: Stack, command: string, taskMemory: number | undefined): void {
  if (stack.version !== BUILD) {
    throw new InputError(
      `Stack ${stack.name}`,
      `runs Sheaf ${stack.version}, and this is ${BUILD}. Deploy this build, or use that one.`,
    );
  }
  if (!Object.hasOwn(stack.stateMachines, command))
    throw new InputError(`Stack ${stack.name}`, `has no state machine for ${command}. Deploy it again with that job.`);
  if (taskMemory !== undefined && taskMemory !== stack.taskMemory) {
    throw new InputError(
      "--task-memory",
      `the tasks of stack ${stack.name} have ${stack.taskMemory} MiB. Leave the flag out, or deploy with another taskMemory.`,
    );
  }
}

/** The user may well reach places that the functions cannot, which would otherwise show only once they run. */
export function checkGrants({ name, readable, writable }: Stack, files: readonly InputFile[], out: string): void {
  const lies = (url: string, places: readonly string[]): boolean =>
    !isS3(url) || places.some((place) => url.startsWith(place));
  if (!lies(`${normalizeUrl(out)}/`, writable)) {
    throw new InputError(
      out,
      `stack ${name} may write only under ${writable.join(", ")}. Choose an --out there or a local folder, or grant the stack this place.`,
    );
  }
  const outside = files.find((file) => !lies(urlOf(file), readable));
  if (outside) {
    throw new InputError(
      outside.name,
      `stack ${name} may read only under ${readable.join(", ")}. Copy the input there, or grant the stack this place.`,
    );
  }
}
