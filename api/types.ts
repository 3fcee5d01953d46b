import type { CommandName, commands } from "../functions/commands.ts";
import type { Values } from "../functions/runtime/options.ts";
import type { Progress } from "../functions/runtime/progress.ts";
import type { Result } from "../functions/runtime/result.ts";

export type JobName = CommandName;

/** A job's options: its flags in camel case. */
export type JobOptions<Job extends JobName> = Partial<Values<(typeof commands)[Job]["options"]>>;

/** The content of `result.json`. */
export type JobResult<Job extends JobName> = Result<JobOptions<Job>, NonNullable<(typeof commands)[Job]["summary"]>>;

export interface JobRequest<Job extends JobName> {
  /** Files, folders, globs, and `s3://` objects or prefixes. */
  readonly inputs: readonly string[];
  readonly options?: JobOptions<Job>;
  /**
   * The memory budget of one task, in MiB. In the cloud the stack sets it.
   * @default 1769
   */
  readonly taskMemory?: number;
  /**
   * The URL of MinIO, LocalStack or another stand-in for AWS.
   * @default - AWS, or what the SDK's `AWS_ENDPOINT_URL*` variables say
   */
  readonly endpoint?: string;
}

export interface RunRequest<Job extends JobName> extends JobRequest<Job> {
  /** A folder or an `s3://bucket/prefix`. */
  readonly out: string;
  /** Replace what another run has left there. */
  readonly overwrite?: boolean;
  /**
   * Tasks at once on this machine. It never changes the result.
   * @default - the lesser of the cores and the free memory over the budget
   */
  readonly workers?: number;
  /** Run on Step Functions. Local input is uploaded, and the result is brought down if `out` is a folder. */
  readonly cloud?: boolean;
  /**
   * With `cloud`, the CloudFormation stack that holds Sheaf.
   * @default "Sheaf"
   */
  readonly stack?: string;
  /**
   * With `cloud`, the most that the run may cost, in dollars.
   * @default - the stack's `maxCost`
   */
  readonly maxCost?: number;
  /** With `cloud`, told the run's name once it is under way. `status` and `stop` take that name. */
  onStart?(name: string): void;
  /** Stops the run. Making the same request again resumes it. */
  readonly signal?: AbortSignal;
  onProgress?(progress: Progress): void;
  /** Told things worth knowing that are no part of the result, such as that a run is being resumed. */
  onNotice?(message: string): void;
}

/** Where to look for a cloud run. */
export type StackRequest = Pick<RunRequest<JobName>, "stack" | "endpoint">;

export type { RunStatus } from "../functions/runs/status.ts";
