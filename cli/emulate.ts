/** `sheaf emulate` */
import { appendFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import type { Outcome } from "../functions/ingest/services.ts";
import type { TriggerTable } from "../functions/ingest/triggers.ts";
import { errorOf } from "../functions/runtime/failures.ts";
import { isObject } from "../functions/runtime/json.ts";
import { DEFAULT_TASK_MEBIBYTES, MEBIBYTE } from "../functions/runtime/settings.ts";
import { InputError, messageOf } from "../lib/errors.ts";
import type { Answer } from "../local/answer.ts";
import { BUCKET, type EmulatorSettings, startEmulator } from "../local/emulator/emulator.ts";
import { DUMMY_CREDENTIALS } from "../local/emulator/minio.ts";
import type { Description } from "../local/emulator/step-functions.ts";
import { defaultWorkers } from "../local/pool.ts";
import { commandLine } from "./summary.ts";
import { print } from "./terminal.ts";

interface EmulateFlags
  extends Pick<EmulatorSettings, "port" | "minio" | "maxRuns" | "maxCost" | "readFrom" | "verbose"> {
  readonly data?: string;
  readonly workers?: number;
  readonly triggers?: string;
  readonly events?: string;
}

export async function emulate(flags: EmulateFlags): Promise<void> {
  const { data, events, workers = defaultWorkers(DEFAULT_TASK_MEBIBYTES * MEBIBYTE) } = flags;
  const triggers = flags.triggers === undefined ? undefined : parseTriggers(flags.triggers);
  if (events !== undefined) append(events, "");
  for (const name of Object.keys(process.env)) if (name.startsWith("AWS_")) delete process.env[name];
  Object.assign(process.env, DUMMY_CREDENTIALS);
  const interrupted = new Promise((done) => {
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, done);
  });
  const folder = data ? resolve(data) : mkdtempSync(join(tmpdir(), "sheaf-emulator-"));
  const onEvent = (event: object): void => {
    if (events !== undefined) append(events, `${JSON.stringify(event)}\n`);
  };
  try {
    const emulator = await startEmulator({
      ...flags,
      folder,
      workers,
      triggers,
      onIngest: printIngest,
      onEnd: printEnd,
      onEvent,
    });
    print(welcome(emulator.endpoint, data !== undefined));
    await interrupted;
    await emulator.stop();
  } finally {
    if (!data) rmSync(folder, { recursive: true, force: true });
  }
}

function append(file: string, text: string): void {
  try {
    appendFileSync(file, text);
  } catch (error) {
    throw new InputError("--events", `cannot write to ${file} (${messageOf(error)}). Name another file.`);
  }
}

function parseTriggers(typed: string): TriggerTable {
  try {
    const table = JSON.parse(typed);
    if (isObject(table) && Object.values(table).every((to) => to === false || (isObject(to) && to.job)))
      return table as TriggerTable;
  } catch {
    // The example says more than the parser would.
  }
  throw new InputError(
    "--triggers",
    `must be JSON such as '{"dem/": {"job": "terrain", "options": {"maxZoom": 12}}}'.`,
  );
}

function welcome(endpoint: string, keepsData: boolean): string {
  const { AWS_ACCESS_KEY_ID: key, AWS_SECRET_ACCESS_KEY: secret, AWS_REGION: region } = DUMMY_CREDENTIALS;
  return `Sheaf's stack is up at ${endpoint}, with the bucket s3://${BUCKET}. In another terminal:

  unset AWS_PROFILE AWS_SESSION_TOKEN
  export AWS_ACCESS_KEY_ID=${key} AWS_SECRET_ACCESS_KEY=${secret} AWS_REGION=${region}
  export AWS_ENDPOINT_URL=${endpoint}

Run a job as you would on AWS:

  ${commandLine("demo", "terrain", "--cloud")}

Then start one by upload, with any S3 client:

  aws s3 cp sheaf-demo/terrain/input/mountains_0_0.tif s3://${BUCKET}/terrain/peaks.tif
  aws s3 ls s3://${BUCKET}/results/terrain/peaks.tif/

Ctrl-C stops it${keepsData ? "" : " and removes the bucket"}.`;
}

function printIngest(answer: Answer): void {
  if ("errorType" in answer) print(`An event was dropped: ${answer.errorMessage}`);
  else {
    const { key, outcome, execution, out, message } = answer.payload as Outcome;
    if (outcome === "started") print(`${key}: started ${execution}, which writes to ${out}`);
    else if (key && outcome !== "ended") print(`${key}: ${outcome}. ${message ?? ""}`.trim());
  }
}

function printEnd({ name, status, error = "", cause }: Description): void {
  const why = status === "FAILED" ? ` ${errorOf({ Error: error, Cause: cause }).message}` : "";
  print(`${name}: ${status.toLowerCase()}.${why}`);
}
