/** The JSON that passes between a state machine and its function. It holds references and small state, never data. */
import type { Remarks } from "./remarks.ts";
import type { StageRecord } from "./result.ts";

/** Names one attempt at a run. An execution's input is `{ run }`. */
export interface RunRef {
  readonly command: string;
  readonly job: string;
  /** Hashes all that decides the result. */
  readonly key: string;
  /** Tells this claim on the output from earlier ones with the same key. Resuming keeps it. */
  readonly attempt: string;
  /** The output's folder or `s3://` prefix. */
  readonly out: string;
  /** The store that holds scratch: the output's folder, or a bucket. */
  readonly scratch: string;
  /** The object in the stack's bucket whose upload started the run, if one did. */
  readonly upload?: { readonly key: string; readonly version: string };
  /** For such a run: the only web addresses that it may read. */
  readonly webPlaces?: readonly string[];
  /** Of a run on Step Functions. */
  readonly ceiling?: Ceiling;
}

export interface Ceiling {
  readonly dollars: number;
  /** The planner's figures for the input, from headers and samples. */
  readonly description?: object;
}

/** Where a run stands. */
export interface Checkpoint {
  /** Counts up from 0, so the latest is the highest. */
  readonly sequence: number;
  /** The state to enter next. */
  readonly at: string;
  /** The stage that wrote it. */
  readonly last?: string;
  /** The job's own state. */
  readonly state: object;
  readonly stages: readonly StageRecord[];
  readonly remarks: Remarks;
  /** Set when `at` is a Map. */
  readonly map?: MapWork;
}

export interface MapWork {
  /** The stage, as the result names it. */
  readonly name: string;
  /** Where the manifest is. For a folder, `bucket` is its path. */
  readonly bucket: string;
  readonly key: string;
  readonly count: number;
  /** The most tasks at once. */
  readonly concurrency: number;
  /** Set if the items merge the records of an earlier pass: that pass, and how many it left. */
  readonly merges?: { readonly sequence: number; readonly count: number };
}

/** An item of a manifest: units of the job's work, or a run of task records to merge. */
export type MapItem =
  | { readonly units: readonly unknown[] }
  | { readonly merge: { readonly sequence: number; readonly from: number; readonly to: number } };

/** One execution of the chain that carries a run. */
export interface Execution {
  readonly name: string;
  /** Takes over once `full` is set. */
  readonly nextName: string;
  /** An estimate of the history's length. */
  readonly events: number;
  readonly full: boolean;
}

/** What a `Catch` hands on. */
export interface Failure {
  readonly Error: string;
  readonly Cause?: string;
}

/** The input and output of every state outside a Map. */
export interface Cursor {
  readonly run: RunRef;
  readonly execution: Execution;
  readonly checkpoint: Checkpoint;
  readonly failure?: Failure;
}

/** The input of a Map's child. */
export interface Assignment {
  readonly run: RunRef;
  readonly execution: string;
  readonly sequence: number;
  readonly state: object;
  readonly index: number;
  readonly item: MapItem;
  readonly failure?: Failure;
}

export interface StageCall {
  /** The key in the job's table of stages. */
  readonly stage: string;
  /** The stage's name in the result, with the prefix under which it was included. */
  readonly name: string;
  /** The stage seals a shuffle, or the call is for the second level of the shuffle that it sealed. */
  readonly role?: "seals" | "relays";
}

export interface ControlCall extends StageCall {
  readonly op: "step" | "plan" | "gather" | "finish";
  readonly input: Cursor;
  /** The state that follows. */
  readonly next: string;
  readonly retries: number;
}

export interface ResumeCall {
  readonly op: "resume";
  readonly input: Pick<Cursor, "run"> & Partial<Cursor>;
  readonly execution: string;
  /** Where a run with no checkpoint begins, and where a finished one goes. */
  readonly first: string;
  /** Comes before `first` if an input must be unpacked. */
  readonly unpack: string;
  readonly done: string;
}

export type Invocation =
  | ResumeCall
  | ControlCall
  | (StageCall & { readonly op: "task"; readonly input: Assignment })
  | { readonly op: "recordFailure"; readonly input: Assignment };
