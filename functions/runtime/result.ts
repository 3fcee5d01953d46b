/** The measurements of one stage, summed over its tasks and the turns of its loop. */
export interface StageRecord {
  readonly name: string;
  readonly tasks: number;
  /** The tasks' own durations added up, so it can exceed the time on the clock. */
  readonly taskSeconds: number;
  readonly bytesRead: number;
  readonly bytesWritten: number;
  /** Calls to the store. */
  readonly requests: number;
  /** The highest resident size sampled in any task. */
  readonly peakMemoryBytes: number;
}

/** `result.json`. It is written last, so a run without it is unfinished. */
export interface Result<Options = object, Summary = object> {
  readonly formatVersion: 1;
  /** The command that made it. */
  readonly job: string;
  /** As the stages saw them, with defaults filled in. */
  readonly options: Options;
  readonly summary: Summary;
  /** A sentence for each guess, with the flag that changes it. */
  readonly assumed: readonly string[];
  readonly warnings: readonly string[];
  readonly stages: readonly StageRecord[];
}
