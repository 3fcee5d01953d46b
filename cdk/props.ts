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
  };
}[CommandName];

export interface SheafProps {
  /**
   * Holds the inbox, uploads, scratch and results. Runs may read all of it. It must be in the stack's account and
   * region. Its EventBridge notifications are turned on, and its lifecycle rules are left as they are.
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
   * What a file uploaded to the bucket starts, by prefix. These are laid over the defaults, and `false` removes one.
   * @default - `<job>/` for each job whose whole input can be any one of its files, such as `terrain/`
   */
  readonly triggers?: Readonly<Record<string, SheafTrigger | false>>;
  /**
   * How long logs are kept.
   * @default RetentionDays.ONE_MONTH
   */
  readonly logRetention?: RetentionDays;
}
