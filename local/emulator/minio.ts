/** Runs a MinIO server on loopback. */
import { spawn } from "node:child_process";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError, RunError } from "../../lib/errors.ts";
import { type Server, serve } from "./http.ts";

/** The variables with which an AWS client reaches an emulator and never looks for real credentials. */
export const DUMMY_CREDENTIALS = {
  AWS_ACCESS_KEY_ID: "minioadmin",
  AWS_SECRET_ACCESS_KEY: "minioadmin",
  AWS_REGION: "us-east-1",
  AWS_EC2_METADATA_DISABLED: "true",
} as const;

/** What a bucket's notification names to have its events sent to the webhook. */
export const WEBHOOK_ARN = "arn:minio:sqs::SHEAF:webhook";

const START_LIMIT_MS = 60_000;
const HOW_TO_GET =
  "was not found. Install MinIO with `conda install -c conda-forge minio-server`, or give its path with --minio.";

export interface MinioSettings {
  /** Holds the buckets. */
  readonly folder: string;
  /** Default: `minio` on the PATH. */
  readonly program?: string;
  /** Default: a free one. */
  readonly port?: number;
  /** The URL to which events are posted. */
  readonly webhook?: string;
}

/** Resolves once the server takes requests. */
export async function startMinio({ folder, program = "minio", port, webhook }: MinioSettings): Promise<Server> {
  const endpoint = await freeEndpoint(port);
  const address = new URL(endpoint).host;
  const certificates = join(folder, "certificates");
  const child = spawn(
    program,
    ["server", join(folder, "buckets"), "--address", address, "--certs-dir", certificates, "--quiet"],
    { env: environment(folder, webhook), stdio: ["ignore", "pipe", "pipe"] },
  );
  let log = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.on("data", (text) => {
      log = `${log}${text}`.slice(-2000);
    });
  }
  // MinIO writes objects by rename, so it needs no time to shut down.
  const kill = (): void => void child.kill("SIGKILL");
  process.once("exit", kill);
  let failure: Error | undefined;
  const ended = new Promise<void>((resolve) => {
    child.on("error", (error: NodeJS.ErrnoException) => {
      failure = new InputError(program, error.code === "ENOENT" ? HOW_TO_GET : `cannot be run (${error.code}).`);
    });
    child.on("close", () => {
      failure ??= new RunError(`MinIO stopped while starting:\n${log}`);
      process.off("exit", kill);
      resolve();
    });
  });
  const stop = async (): Promise<void> => {
    if (!failure) kill();
    await ended;
  };

  for (const deadline = Date.now() + START_LIMIT_MS; !(await isReady(endpoint)); await sleep(50)) {
    if (failure || Date.now() > deadline) {
      const error = failure ?? new RunError(`MinIO did not start in ${START_LIMIT_MS / 1000} s:\n${log}`);
      await stop();
      throw error;
    }
  }
  return { endpoint, stop };
}

async function freeEndpoint(port?: number): Promise<string> {
  const probe = await serve(async () => undefined, port);
  await probe.stop();
  return probe.endpoint;
}

function environment(folder: string, webhook: string | undefined): NodeJS.ProcessEnv {
  return {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("MINIO_"))),
    MINIO_ROOT_USER: DUMMY_CREDENTIALS.AWS_ACCESS_KEY_ID,
    MINIO_ROOT_PASSWORD: DUMMY_CREDENTIALS.AWS_SECRET_ACCESS_KEY,
    MINIO_UPDATE: "off",
    MINIO_BROWSER: "off",
    ...(webhook && {
      MINIO_NOTIFY_WEBHOOK_ENABLE_SHEAF: "on",
      MINIO_NOTIFY_WEBHOOK_ENDPOINT_SHEAF: webhook,
      MINIO_NOTIFY_WEBHOOK_QUEUE_DIR_SHEAF: join(folder, "events"),
    }),
  };
}

/** The `live` and `ready` probes answer before the disks are mounted. This one waits until writes work. */
function isReady(endpoint: string): Promise<boolean> {
  return fetch(`${endpoint}/minio/health/cluster`, { signal: AbortSignal.timeout(2000) }).then(
    ({ ok }) => ok,
    () => false,
  );
}
