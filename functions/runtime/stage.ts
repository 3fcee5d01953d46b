/** What a job writes its stages against. */

import type { Source } from "../../lib/source.ts";
import type { Body, Part, Upload, WriteOptions } from "../../lib/store/store.ts";
import type { InputFile } from "./input-file.ts";
import type { Slot } from "./slots.ts";

export type { InputFile };

/** Reading the inputs, which is all that planning may do. */
export interface InputAccess<Options> {
  readonly options: Options;
  /** The memory budget of one task in bytes, Node's own 100 MB or so included. */
  readonly memoryBytes: number;
  /** The files of the command's arguments, or of a path option: in the order given, a folder's by name. */
  inputs(option?: keyof Options & string): Promise<readonly InputFile[]>;
  /** Reading from it throws `InputError` if the file has changed since the run began. */
  open(file: InputFile): Source;
}

/** Data for later stages. Keys are deterministic and are written once: put a loop's turn in them. */
export interface Scratch {
  write(key: string, body: Body): Promise<void>;
  /** The caller owns the array, which starts 8-byte aligned. Or it is the start of `into`, if that is large enough. */
  read(key: string, start?: number, end?: number, into?: Uint8Array): Promise<Uint8Array>;
  /** Stores what `structuredClone` can copy: typed arrays, infinities and maps too. */
  save<Value>(slot: Slot<Value>, value: NoInfer<Value>): Promise<void>;
  /** Typed arrays in the value may be views into one buffer, so mind their `byteOffset`. */
  load<Value>(slot: Slot<Value>): Promise<Value>;
}

export interface Output {
  /** The key must match one of the command's `outputs`, and the stage must set `writesOutput`. */
  write(key: string, body: Body | string, options?: WriteOptions): Promise<void>;
  /** Reads back what an earlier stage wrote. */
  read(key: string, start?: number, end?: number): Promise<Uint8Array>;
  /** Begins a file that many tasks write side by side. */
  beginParts(key: string, options?: WriteOptions): Promise<Upload>;
  /** Returns the part's receipt. */
  writePart(upload: Upload, part: Part): Promise<string>;
  /** Makes the file appear. `receipts` are in order, and `head` is its first 256 bytes or more. */
  endParts(upload: Upload, receipts: readonly string[], size: number, head: Uint8Array): Promise<void>;
}

/** What a command with `updates` keeps in its output, so that a later `--update` can tell what still holds. */
export interface Notes {
  /** The stage must set `writesOutput`. */
  save<Value>(slot: Slot<Value>, value: NoInfer<Value>): Promise<void>;
  /**
   * The note of the result that is being updated, all of whose files are still there. Undefined if there is no such
   * result or note, and once this run has saved its own.
   */
  find<Value>(slot: Slot<Value>): Promise<Value | undefined>;
}

/** What an update does with the earlier result's files and notes that it has not written again. The rest are removed. */
export interface Retention {
  keeps(key: string): boolean;
  keepsNote(key: string): boolean;
  /** Whether the file counts in `summary.update`. */
  counts(key: string): boolean;
}

export interface Task<Options> extends InputAccess<Options> {
  readonly scratch: Scratch;
  readonly out: Output;
  readonly notes: Notes;
  /** A short hash that is the same in a later run if the file and its side files are unchanged. */
  identify(file: InputFile): Promise<string>;
  /** Whether Lambda's time limit applies. It may change what is refused, never what is computed. */
  readonly inCloud: boolean;
  /** Adds a line to the result's warnings. Equal lines count once. */
  warn(message: string): void;
  /** Adds a sentence to the result's `assumed`: what was guessed, and the flag that changes it. Equal ones count once. */
  assume(sentence: string): void;
  /** Says that an input was not read after all. The result lists it as skipped. `reason` is a phrase. */
  skip(file: InputFile, reason: string): void;
  /** Refuses the run if `bytes` of data do not fit the budget. `advice` names the flag to change. */
  requireMemory(bytes: number, what: string, advice: string): void;
  /** Free bytes on the disk that holds scratch, or `Infinity` on S3. */
  freeScratchBytes(): Promise<number>;
}

/** A task that runs alone and is followed by a checkpoint. */
export interface Coordinator<Options> extends Task<Options> {
  /** Has the runtime delete these scratch keys, and all under `KEY/`, after the checkpoint. */
  release(...keys: string[]): void;
  /**
   * Corrects figures of the planner's description, once the input has been read. A cloud run stops here if it would
   * now pass its ceiling on cost.
   */
  foresee(figures: object): Promise<void>;
}

interface StageBase {
  /** Set by stages that call `out.write`. A result being overwritten stays whole until the first of them starts. */
  readonly writesOutput?: boolean;
}

/**
 * One task. The state is a small JSON object: `Needs` is the part that the stage reads, and `Gives` the
 * fields that it adds or replaces. JSON has no infinities and no typed arrays, and the runtime refuses them.
 */
export interface Step<Options, Needs, Gives> extends StageBase {
  readonly run: (state: Needs, task: Coordinator<Options>) => Promise<Gives>;
}

/** Many tasks side by side, each of which may run twice or die halfway. */
export interface FanOut<Options, Needs, Item, Result, Gives> extends StageBase {
  /** The most tasks at once, if more would pass the request rate that S3 allows a prefix. */
  readonly concurrency?: number;
  /** The units of work, each a small JSON value. There may be none. */
  readonly plan: (state: Needs, task: Coordinator<Options>) => Promise<readonly Item[]>;
  /** The result is small, and may hold whatever `Scratch.save` takes. */
  readonly each: (item: Item, state: Needs, task: Task<Options>) => Promise<Result>;
  /** Folds neighbouring results into one, so that many results are reduced as a tree. Must be associative. */
  readonly combine?: (results: readonly Result[], state: Needs) => Result;
  /** Gets the results in item order: one per item, or fewer if there is a `combine`. */
  readonly gather: (results: readonly Result[], state: Needs, task: Coordinator<Options>) => Promise<Gives>;
}

export interface Conclusion {
  /** `summary` in `result.json`. */
  readonly summary: object;
  /** The job's part of `report.html`. */
  readonly report: {
    /** From `generated/`. */
    readonly script: string;
    /** The JSON of bounded size that the script draws. */
    readonly data: unknown;
    /** The few figures that matter most, which open the page. One without a value is left out. */
    readonly leading?: readonly { readonly label: string; readonly value?: number | string; readonly unit?: string }[];
    /** How to word the summary's fields, by their path, such as `fit.meanError`. `items` names a list's entries. */
    readonly fields?: Readonly<
      Record<string, { readonly label?: string; readonly unit?: string; readonly items?: readonly string[] }>
    >;
  };
  readonly retention?: Retention;
}

/** The last stage. It may write output, and then the runtime writes `report.html` and `result.json`. */
export interface Finish<Options, Needs> {
  readonly conclude: (state: Needs, task: Task<Options>) => Promise<Conclusion>;
}

/** A job's stages by name, each the default export of a file that is imported when first called. */
export type StageTable = Readonly<Record<string, () => Promise<{ readonly default: object }>>>;
