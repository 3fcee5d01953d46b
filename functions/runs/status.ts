import type { Progress } from "../runtime/progress.ts";

/** Where a cloud run stands. */
export interface RunStatus {
  /** The name of the first of the executions that carry it. */
  readonly name: string;
  readonly job: string;
  readonly state: "queued" | "running" | "finished" | "failed" | "stopped" | "refused";
  /** Where the functions write. For a run into a folder, a prefix of the stack's bucket that is emptied on download. */
  readonly out: string;
  /** The `s3://` address of the upload that asked for it, if one did. */
  readonly upload?: string;
  /** When it left the queue, in ISO 8601. */
  readonly startedAt?: string;
  readonly endedAt?: string;
  /** How many executions have carried it so far. */
  readonly executions: number;
  /** The latest of them. Empty if there is none. */
  readonly executionArn: string;
  /** While it is unfinished and has a checkpoint. */
  readonly progress?: Progress;
  /** Why it failed or was refused, in the words of a local run. */
  readonly error?: string;
}
