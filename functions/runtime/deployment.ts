/** What the stack, the CLI and the ingest function agree on. */

import { S3_SCRATCH_PREFIX } from "./layout.ts";

export const DEFAULT_STACK_NAME = "Sheaf";
/** How long scratch is kept: a failed run can be resumed, and a run is listed. */
export const SCRATCH_DAYS = 14;
/** In dollars. */
export const DEFAULT_MAX_COST = 50;
export const DEFAULT_MAX_RUNS = 10;
export const DEFAULT_QUIET_SECONDS = 60;

/** The event that each run sends as it ends. */
export const RUN_EVENT = { source: "sheaf", finished: "Run Finished", failed: "Run Failed" };

/** The logical id of one stack output starts with this. Its value is a `Deployment` as JSON. */
export const DEPLOYMENT_OUTPUT = "SheafDeployment";

/** The ingest function's environment variable. Its value is an `IngestConfig` as JSON. */
export const INGEST_VARIABLE = "SHEAF_INGEST";

/** In the stack's bucket: request files, each of which starts a run. */
export const INBOX_PREFIX = "inbox/";
/** In a bucket that the stack made: users' own files. They start nothing, and are kept. */
export const DATA_PREFIX = "data/";
/** In the stack's bucket: local input that `--cloud` sent. */
export const COPIES_PREFIX = `${S3_SCRATCH_PREFIX}copies/`;
/** In the stack's bucket: an object here asks the ingest function to announce a run that no execution carried. */
export const NOTICES_PREFIX = `${S3_SCRATCH_PREFIX}notices/`;
/** In the stack's bucket: the default place for the results of runs started by upload. */
export const RESULTS_PREFIX = "results/";
/** In the stack's bucket: results that are bound for a local folder, until `--cloud` has brought them down. */
export const DOWNLOADS_PREFIX = `${RESULTS_PREFIX}_downloads/`;
/** In the stack's bucket: why an upload started no run. */
export const ERRORS_PREFIX = "errors/";

export interface Deployment {
  /** The build that was deployed: its version and hash. */
  readonly version: string;
  /** The name of the stack's bucket, which holds the scratch of every cloud run. */
  readonly bucket: string;
  /** In MiB. */
  readonly taskMemory: number;
  /** The ceiling of a run that sets none, in dollars. */
  readonly maxCost: number;
  /** The most runs at once. */
  readonly maxRuns: number;
  /** ARNs, by command. */
  readonly stateMachines: Readonly<Record<string, string>>;
  /** Where inputs may lie, each as `s3://bucket/` or `s3://bucket/prefix/`. */
  readonly readable: readonly string[];
  /** Where results may go, in the same form. */
  readonly writable: readonly string[];
}

/** A file that arrives under `prefix` in the stack's bucket is the one input of a run, unless there is an `out`. */
export interface Trigger {
  /** Ends in a slash. */
  readonly prefix: string;
  /** A command's name. */
  readonly job: string;
  readonly options?: Readonly<Record<string, unknown>>;
  /** Makes the whole prefix one mosaic, whose result at this address is updated as files come and go. */
  readonly out?: string;
  readonly quietSeconds?: number;
}

export interface IngestConfig extends Deployment {
  /** The stack's name. */
  readonly stack: string;
  readonly triggers: readonly Trigger[];
  /** The ARN of the state machine that waits out a mosaic's quiet time. */
  readonly timer?: string;
}

/** Whether a run's output is only on its way to a local folder. */
export function isDownloaded(out: string): boolean {
  return out.replace(/^s3:\/\/[^/]+\//, "").startsWith(DOWNLOADS_PREFIX);
}
