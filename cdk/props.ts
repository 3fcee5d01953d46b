import type { Size } from "aws-cdk-lib";
import type { RetentionDays } from "aws-cdk-lib/aws-logs";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import type { CommandName, commands } from "../functions/commands.ts";
import type { Values } from "../functions/runtime/options.ts";
import type { Place } from "./places.ts";

/** The job that an uploaded file starts, with that file as its one input. */
export type SheafTrigger = {
  readonly [Name in CommandName]: {
    readonly job: Name;
    /** As `run` takes them. A path is an `s3://` address that the stack may read, or a key under `results/`. */
    readonly options?: Partial<Values<(typeof commands)[Name]["options"]>>;
    /**
     * For `terrain`: makes the whole prefix one mosaic, and keeps this result up to date with it. A key under
     * `results/`, or an address in `writeTo`.
     */
    readonly out?: string;
    /**
     * With `out`: how long nothing must have changed before an update starts.
     * @default 60
     */
    readonly quietSeconds?: number;
  };
}[CommandName];

export interface SheafProps {
  /**
   * Holds the inbox, scratch and results. It must be in the stack's account and region. It has no default triggers, and
   * runs read only Sheaf's prefixes in it. Its EventBridge notifications are turned on. If the app defines it, it also
   * gets the rule that expires `sheaf-scratch/`.
   * @default - a new private bucket that outlives the stack
   */
  readonly bucket?: IBucket;
  /**
   * More places from which runs may read. A string is a folder on a web server, such as `https://example.org/data/`:
   * a run that an upload starts reaches no other web address, even by a redirect.
   * @default - none
   */
  readonly readFrom?: readonly (Place | string)[];
  /**
   * Places besides the bucket's `results/` to which runs may write. They may also read there.
   * @default - none
   */
  readonly writeTo?: readonly Place[];
  /**
   * Memory of one task, from 256 to 10,240 MiB. Planners size partitions to fit it.
   * @default Size.mebibytes(1769)
   */
  readonly taskMemory?: Size;
  /**
   * The most tasks of one run at once, from 1 to 10,000.
   * @default 500
   */
  readonly maxConcurrency?: number;
  /**
   * The most that a run may cost, in dollars, with a month's storage of its result. A request may set another.
   * @default 50
   */
  readonly maxCost?: number;
  /**
   * The most runs at once. Further ones wait in order.
   * @default 10
   */
  readonly maxRuns?: number;
  /**
   * What a file uploaded to the bucket starts, by prefix. These are laid over the defaults, and `false` removes one.
   * @default - `<job>/` for each job whose whole input can be any one of its files, such as `terrain/`. None in a given `bucket`.
   */
  readonly triggers?: Readonly<Record<string, SheafTrigger | false>>;
  /**
   * How long logs are kept.
   * @default RetentionDays.ONE_MONTH
   */
  readonly logRetention?: RetentionDays;
}
