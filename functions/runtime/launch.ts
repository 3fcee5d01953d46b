/** Starts the execution that carries a submitted run. The CLI and ingestion both come here. */
import { randomBytes } from "node:crypto";
import { SFNClient, StartExecutionCommand } from "@aws-sdk/client-sfn";
import { encodeJson, findJson } from "../../lib/store/objects.ts";
import type { OpenStore } from "../../lib/store/open.ts";
import type { Store } from "../../lib/store/store.ts";
import { PRIVATE_PREFIX } from "./layout.ts";
import type { RunRef } from "./protocol.ts";

export interface Launch {
  readonly stateMachineArn: string;
  /**
   * Ends the execution's name, so that launching twice with one id starts one execution: up to 40 letters and digits.
   * Names stay taken for 90 days, so resuming needs a new id. Default: a random one.
   */
  readonly id?: string;
  /** Of a stand-in for Step Functions. The SDK's own `AWS_ENDPOINT_URL*` variables work too. */
  readonly endpoint?: string;
}

/** Leads from an output to its execution. It is not in scratch, which goes when a run meets bad input. */
export const LAUNCH_KEY = `${PRIVATE_PREFIX}launch.json`;
/** With the command before it, this leaves room for `-partN` in the 80 characters that a name may have. */
const ID = /^[A-Za-z0-9]{1,40}$/;

const clients = new Map<string | undefined, SFNClient>();

interface ClientSettings {
  readonly endpoint?: string;
  readonly region?: string;
  readonly maxAttempts: number;
  readonly requestHandler: { connectionTimeout: number; socketTimeout: number };
}

export function clientSettings(endpoint: string | undefined): ClientSettings {
  const { env } = process;
  env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";
  // On AWS the region is never guessed: without these variables the SDK takes the profile's.
  const region = env.AWS_REGION ?? env.AWS_DEFAULT_REGION ?? ((endpoint ?? env.AWS_ENDPOINT_URL) && "us-east-1");
  return { endpoint, region, maxAttempts: 6, requestHandler: { connectionTimeout: 10_000, socketTimeout: 60_000 } };
}

export function sfnClient(endpoint?: string): SFNClient {
  const client = clients.get(endpoint) ?? new SFNClient(clientSettings(endpoint));
  clients.set(endpoint, client);
  return client;
}

/** The execution is named `COMMAND-ID`. `started` is false if Step Functions says that the name is taken. */
export async function launch(
  run: RunRef,
  { stateMachineArn, id = randomBytes(6).toString("hex"), endpoint }: Launch,
  open: OpenStore,
): Promise<{ name: string; started: boolean }> {
  if (!ID.test(id)) throw new Error(`"${id}" cannot end an execution's name`);
  const name = `${run.command}-${id}`;
  try {
    await sfnClient(endpoint).send(
      new StartExecutionCommand({ stateMachineArn, name, input: JSON.stringify({ run }) }),
    );
  } catch (error) {
    if ((error as Error).name === "ExecutionAlreadyExists") return { name, started: false };
    throw error;
  }
  await noteLaunch(await open(run.out), name);
  return { name, started: true };
}

export function noteLaunch(out: Store, name: string): Promise<void> {
  return out.write(LAUNCH_KEY, encodeJson({ name }));
}

/** The name of the last execution that was launched for an output. */
export async function latestLaunch(out: Store): Promise<string | undefined> {
  return (await findJson<{ name: string }>(out, LAUNCH_KEY))?.name;
}
