import { formatBytes, formatCount } from "../../lib/units.ts";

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
  /** Those of them that S3 prices as writes. Results of the first release lack it. */
  readonly writes?: number;
  /** The highest resident size sampled in any task. */
  readonly peakMemoryBytes: number;
}

/** How many of the inputs, and of the skipped files, a result names. */
export const MOST_NAMES = 50;

/** What a run read, side files and the files of options included. A name runs from its argument down. */
export interface ResultInputs {
  readonly files: number;
  readonly bytes: number;
  /** The first 50. */
  readonly names: readonly string[];
  /** The first 50 files of a folder, an archive or a glob that were not read. */
  readonly skipped: readonly { readonly name: string; readonly reason: string }[];
}

/** `result.json`. It is written last, so a run without it is unfinished. */
export interface Result<Options = object, Summary = object> {
  readonly formatVersion: 1;
  /** The command that made it. */
  readonly job: string;
  /** As the stages saw them, with defaults filled in and paths cut to their last name. */
  readonly options: Options;
  readonly summary: Summary;
  readonly inputs: ResultInputs;
  /** A sentence for each guess, with the flag that changes it. */
  readonly assumed: readonly string[];
  readonly warnings: readonly string[];
  readonly stages: readonly StageRecord[];
}

/** `3 files (1.2 MB): a.csv, b.csv and 1 more`. */
export function describeRead({ files, bytes, names }: ResultInputs, mostNames: number): string {
  const shown = names.slice(0, mostNames);
  const rest = files > shown.length ? ` and ${formatCount(files - shown.length)} more` : "";
  return `${formatCount(files)} ${files === 1 ? "file" : "files"} (${formatBytes(bytes)}): ${shown.join(", ")}${rest}`;
}
