/** What a job declares about each of its commands. Loading a declaration loads no kernel. */

import type { ZodMiniType } from "zod/mini";
import type { FormatName } from "../../lib/formats/detect.ts";
import type { Source } from "../../lib/source.ts";
import type { WriteOptions } from "../../lib/store/store.ts";
import type { Forecaster } from "../shared/forecast.ts";
import type { OptionTable, Values } from "./options.ts";
import type { InputAccess } from "./stage.ts";

export interface Command<Table extends OptionTable = OptionTable, Summary = unknown> {
  /** The folder in `functions/` whose `stages.ts` serves it. */
  readonly job: string;
  /** One line for `--help`. */
  readonly description: string;
  /** `taking` in lib/formats/detect.ts makes this from the formats that the command takes. */
  readonly inputs: {
    readonly formats?: readonly FormatName[];
    /** What the arguments are, for `--help`. */
    readonly description: string;
    /** Whether a file found in a folder or prefix is an input. A file that is named is always one. */
    accepts(path: string): boolean;
    /** Looks into a file that was accepted but not named, and gives the reason if it is no input after all. */
    reasonToSkip?(file: Source): Promise<string | undefined>;
    /** The names of files that go with this one and may lie beside it, such as a shapefile's `.shx`. */
    companions?(fileName: string): readonly string[];
    /** Further companions that the file itself names, as paths inside its folder. It must refuse any that lead out. */
    references?(file: Source): Promise<readonly string[]>;
    /**
     * If the file is a list of other inputs: groups of arguments, relative to it. Their files follow it among the
     * inputs, and have `groups`.
     */
    lists?(file: Source): Promise<readonly (readonly string[])[] | undefined>;
    /**
     * Whether this file is a whole input, so that uploading it under a watched prefix may start a run.
     * Default: unless it may have companions, or lies in a `.zarr` folder.
     * A command that declares this has the prefix `COMMAND/` watched, if it needs no option.
     */
    standsAlone?(path: string): boolean;
    /** `false` leaves that prefix unwatched. */
    readonly isWatched?: boolean;
  };
  readonly options: Table;
  /** Throws `InputError` for options that contradict each other. */
  check?(options: Values<Table>): void;
  /** Globs of the paths to leave out of the inputs. */
  excludes?(options: Values<Table>): readonly string[];
  /**
   * Set if the command has a switch `update`, which replaces an earlier result in place. Its stages may then keep
   * `notes`, and its conclusion has a `retention`. `mayDiffer` names the options that need not be the earlier run's.
   */
  readonly updates?: { readonly mayDiffer: readonly string[] };
  /** Globs of all that it may write besides `result.json` and `report.html`. Keep them narrow. */
  outputs(options: Values<Table>): readonly string[];
  /** A field of the summary whose rows the terminal prints as a table. */
  readonly listing?: string;
  /** What `sheaf view` adds to the report and the files. */
  viewer?(options: Values<Table>): Viewer;
  planner(): Promise<{ readonly default: Planner<Values<Table>, object> }>;
  demo?(): Promise<{ readonly default: () => Promise<Demo> }>;
  /** Never set. It carries the type of the result's `summary`. */
  readonly summary?: Summary;
}

export interface Viewer {
  /** A page that ships in `dist/FOLDER/`. It is served under `_FOLDER/`, and opens in place of the report. */
  readonly page?: { readonly title: string; readonly folder: string };
  /** Further addresses to print, by their path in the result. */
  readonly links?: readonly { readonly title: string; readonly path: string; readonly use: string }[];
  readonly notice?: string;
  /** Whether a page of another origin that knows the address may read this file. */
  isShared?(key: string): boolean;
  /** For a file whose ending does not tell them. */
  headers?(key: string): WriteOptions | undefined;
}

/** Forecasts a run in two steps, so that an input too large to have at hand can be described instead. */
export interface Planner<Options, Description> {
  /** Reads headers and samples only, and returns a few JSON figures. */
  describe(access: InputAccess<Options>): Promise<Description>;
  /**
   * Checks a description that a user wrote. Its objects are strict, so that a misspelled figure is refused.
   * @internal The package's types would otherwise need zod.
   */
  readonly schema: ZodMiniType<Description>;
  /** @internal */
  forecast(description: Description, options: Options, plan: Forecaster): void;
}

/** A stage's work, summed over the turns of its loop. The runtime adds its own requests. */
export interface StageForecast {
  /** As in the result's `stages`. */
  readonly name: string;
  readonly kind: "step" | "fanOut";
  /** How often the stage runs. */
  readonly turns: number;
  readonly tasks: number;
  /** As the fan-out declares it. */
  readonly concurrency?: number;
  readonly taskSeconds: number;
  readonly longestTaskSeconds: number;
  /** Of the largest task, Node's own included. */
  readonly peakMemoryBytes: number;
  readonly reads: number;
  readonly writes: number;
  readonly bytesRead: number;
  readonly bytesWritten: number;
  /** Those of them that stay, as the result. */
  readonly resultBytes?: number;
}

export interface Demo {
  /** Made input, by file name. */
  readonly files: Readonly<Record<string, Uint8Array | string>>;
  /** The files that are the command's arguments. Default: all of them. */
  readonly inputs?: readonly string[];
  /** A path option's value is one of `files`. */
  readonly options?: Readonly<Record<string, unknown>>;
}
