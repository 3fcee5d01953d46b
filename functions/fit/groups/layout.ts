import type { Slot } from "../../runtime/slots.ts";
import { slot } from "../../runtime/slots.ts";
import type { Task } from "../../runtime/stage.ts";
import { reuses } from "../methods.ts";
import type { FitOptions } from "../options.ts";
import type { Progress } from "../progress.ts";
import { shardCount } from "../sizes.ts";
import type { State } from "../state.ts";
import { type Partition, Windows } from "../windows.ts";

/** What a partition keeps between the stages. */
export interface Grouped {
  /** Only keys of moments need the points described. */
  readonly rows?: Float64Array;
  /** For each point, the partition's first that has its key, or −1 if it has no moments to fit. */
  readonly firsts: Int32Array;
  readonly claims: Float64Array;
}

export interface LeadersFitted extends Pick<Grouped, "firsts"> {
  readonly rows: Float64Array;
  readonly leaders: Float64Array;
}

export const groupKeys = {
  window: (window: number): string => `groups/${window}`,
  grouped: (window: number, partition: number): Slot<Grouped> => slot(`groups/${window}/grouped/${partition}`),
  fitted: (window: number, partition: number): Slot<LeadersFitted> => slot(`groups/${window}/fitted/${partition}`),
  /** The `Progress` of `fitGroups`. */
  progress: (window: number): Slot<Progress> => slot(`groups/${window}/progress`),
  claims: (window: number): string => `groups/${window}/claims`,
  notices: (window: number): string => `groups/${window}/notices`,
  deliveries: (window: number): string => `groups/${window}/deliveries`,
  /** What this window's `match` reads: a table of all windows before the last, and the last one's entries. */
  reusable: (window: number): string => `reusable/${window}`,
  table: (window: number, shard: number): string => `reusable/${window}/table/${shard}`,
  entries: (window: number): string => `reusable/${window}/entries`,
};

export interface GroupLayout {
  readonly partitions: readonly Partition[];
  readonly shards: number;
  /** Whether a later window may reuse this one's fits. */
  readonly isReused: boolean;
}

export function layOut({ ensemble, window }: State, task: Task<FitOptions>): GroupLayout {
  const windows = new Windows(ensemble, task);
  return {
    partitions: windows.partitions(window),
    shards: shardCount(ensemble.points, windows.points, task.options),
    isReused: reuses(task.options) && window + 1 < windows.count,
  };
}
