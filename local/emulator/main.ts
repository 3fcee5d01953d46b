/** `npm run emulate` */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { Command, InvalidArgumentError } from "commander";
import type { Outcome } from "../../functions/ingest/services.ts";
import type { TriggerTable } from "../../functions/ingest/triggers.ts";
import { errorOf } from "../../functions/runtime/failures.ts";
import { DEFAULT_TASK_MEBIBYTES, MEBIBYTE } from "../../functions/runtime/settings.ts";
import { InputError, RunError } from "../../lib/errors.ts";
import type { Answer } from "../answer.ts";
import { defaultWorkers } from "../pool.ts";
import { BUCKET, startEmulator } from "./emulator.ts";
import { DUMMY_CREDENTIALS } from "./minio.ts";
import type { Description } from "./step-functions.ts";

const wholeNumber = (min: number, max: number) => (typed: string) => {
  if (/^\d+$/.test(typed) && Number(typed) >= min && Number(typed) <= max) return Number(typed);
  throw new InvalidArgumentError(`It must be a whole number from ${min} to ${max}.`);
};

function triggerTable(typed: string): TriggerTable {
  try {
    const table = JSON.parse(typed);
    if (
      table?.constructor === Object &&
      Object.values<{ job?: unknown } | false>(table).every((to) => to === false || to.job)
    )
      return table;
  } catch {
    // The example says more than the parser would.
  }
  throw new InvalidArgumentError(`It must be JSON such as '{"dem/": {"job": "terrain", "options": {"maxZoom": 12}}}'.`);
}

const flags = new Command("npm run emulate --")
  .description("Run Sheaf's stack on this machine, with MinIO for S3")
  .option("--port <N>", "The port on 127.0.0.1. 0 takes a free one.", wholeNumber(0, 65535), 4567)
  .option("--data <FOLDER>", "Keep the bucket here. By default it is removed at the end.")
  .option("--minio <FILE>", "The MinIO program, if it is not on the PATH.")
  .option("--workers <N>", "The most processes of one function.", wholeNumber(1, 1024))
  .option("--triggers <JSON>", "What a file uploaded under each prefix starts, as in the construct.", triggerTable)
  .option("--read-from <URL...>", "The web folders that a run started by upload may read.")
  .parse()
  .opts<{
    port: number;
    data?: string;
    minio?: string;
    workers?: number;
    triggers?: TriggerTable;
    readFrom?: string[];
  }>();

function welcome(endpoint: string): string {
  const { AWS_ACCESS_KEY_ID: key, AWS_SECRET_ACCESS_KEY: secret, AWS_REGION: region } = DUMMY_CREDENTIALS;
  return `Sheaf's stack is up at ${endpoint}, with the bucket s3://${BUCKET}. In another terminal:

  unset AWS_PROFILE AWS_SESSION_TOKEN
  export AWS_ACCESS_KEY_ID=${key} AWS_SECRET_ACCESS_KEY=${secret} AWS_REGION=${region}
  export AWS_ENDPOINT_URL=${endpoint}

Run a job as you would on AWS:

  node dist/cli.js demo terrain --cloud

Then start one by upload, with any S3 client:

  aws s3 cp sheaf-demo/terrain/input/mountains_0_0.tif s3://${BUCKET}/terrain/peaks.tif
  aws s3 ls s3://${BUCKET}/results/terrain/peaks.tif/

Ctrl-C stops it${flags.data ? "" : " and removes the bucket"}.`;
}

function printIngest(answer: Answer): void {
  if ("errorType" in answer) console.log(`An event was dropped: ${answer.errorMessage}`);
  else {
    const { key, outcome, execution, out, message } = answer.payload as Outcome;
    if (outcome === "started") console.log(`${key}: started ${execution}, which writes to ${out}`);
    else if (key && outcome !== "failed") console.log(`${key}: ${outcome}. ${message ?? ""}`.trim());
  }
}

function printEnd({ name, status, error = "", cause }: Description): void {
  const why = status === "FAILED" ? ` ${errorOf({ Error: error, Cause: cause }).message}` : "";
  console.log(`${name}: ${status.toLowerCase()}.${why}`);
}

for (const name of Object.keys(process.env)) if (name.startsWith("AWS_")) delete process.env[name];
Object.assign(process.env, DUMMY_CREDENTIALS);
const interrupted = new Promise((done) => {
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, done);
});
const folder = flags.data ? resolve(flags.data) : mkdtempSync(join(tmpdir(), "sheaf-emulator-"));
try {
  const workers = flags.workers ?? defaultWorkers(DEFAULT_TASK_MEBIBYTES * MEBIBYTE);
  const emulator = await startEmulator({ ...flags, folder, workers, onIngest: printIngest, onEnd: printEnd });
  console.log(welcome(emulator.endpoint));
  await interrupted;
  await emulator.stop();
} catch (error) {
  if (!(error instanceof InputError || error instanceof RunError)) throw error;
  console.error(error.message);
  process.exitCode = error instanceof InputError ? 2 : 1;
} finally {
  if (!flags.data) rmSync(folder, { recursive: true, force: true });
}
