/** What the stack, the CLI and the ingest function agree on. */

export const DEFAULT_STACK_NAME = "Sheaf";

/** The logical id of one stack output starts with this. Its value is a `Deployment` as JSON. */
export const DEPLOYMENT_OUTPUT = "SheafDeployment";

/** The ingest function's environment variable. Its value is an `IngestConfig` as JSON. */
export const INGEST_VARIABLE = "SHEAF_INGEST";

/** In the stack's bucket: request files, each of which starts a run. */
export const INBOX_PREFIX = "inbox/";
/** In the stack's bucket: local input that `--cloud` sent. It expires. */
export const UPLOADS_PREFIX = "uploads/";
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
  /** ARNs, by command. */
  readonly stateMachines: Readonly<Record<string, string>>;
  /** Where inputs may lie, each as `s3://bucket/` or `s3://bucket/prefix/`. */
  readonly readable: readonly string[];
  /** Where results may go, in the same form. */
  readonly writable: readonly string[];
}

/** A file that arrives under `prefix` in the stack's bucket is the one input of a run. */
export interface Trigger {
  /** Ends in a slash. */
  readonly prefix: string;
  /** A command's name. */
  readonly job: string;
  readonly options?: Readonly<Record<string, unknown>>;
}

export interface IngestConfig extends Deployment {
  readonly triggers: readonly Trigger[];
}
