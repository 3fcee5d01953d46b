import { SFNClient } from "@aws-sdk/client-sfn";
import { encodeJson, findJson } from "../../lib/store/objects.ts";
import type { Store } from "../../lib/store/store.ts";
import { PRIVATE_PREFIX } from "./layout.ts";

/** Leads from an output to its execution. It is not in scratch, which goes when a run meets bad input. */
export const LAUNCH_KEY = `${PRIVATE_PREFIX}launch.json`;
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

export function noteLaunch(out: Store, name: string): Promise<void> {
  return out.write(LAUNCH_KEY, encodeJson({ name }));
}

/** The name of the last execution that was launched for an output. */
export async function latestLaunch(out: Store): Promise<string | undefined> {
  return (await findJson<{ name: string }>(out, LAUNCH_KEY))?.name;
}
