/** Adds the runtime's own work to a stage's forecast. */
import type { StageForecast } from "./command.ts";
import { EVENTS } from "./executions.ts";
import { BASE_MEMORY_BYTES, DEFAULT_SETTINGS } from "./settings.ts";

const CHILD_STARTS_PER_SECOND = 100;
/** Assumed, for a function in the cloud: its speed against this kind of machine, S3's, and the cost of a call. */
const CLOUD = { slowdown: 2, bytesPerSecond: 75e6, secondsPerRequest: 0.005, secondsPerCall: 0.15, secondsPerMap: 2 };

/** Assumed: what a unit of work takes in the one function that lists them all. */
const BYTES_PER_UNIT = 200;

/** One stage with the runtime's share counted in. */
export interface Load extends StageForecast {
  /** Above 1 if the runtime packs units of work to keep a manifest short. */
  readonly unitsPerTask: number;
  /** In the manifest of an average turn. */
  readonly items: number;
  readonly calls: number;
  readonly transitions: number;
  readonly events: number;
  /** Function time in the cloud, of all tasks and of the longest. */
  readonly cloudSeconds: number;
  readonly longestCloudSeconds: number;
}

export function withRuntime(stage: StageForecast): Load {
  const { turns } = stage;
  const isFanOut = stage.kind === "fanOut";
  const { manifestItems, fanIn } = DEFAULT_SETTINGS;
  const unitsPerTask = isFanOut ? Math.max(1, Math.ceil(stage.tasks / turns / manifestItems)) : 1;
  const working = Math.ceil(stage.tasks / unitsPerTask);
  const merging = isFanOut && working / turns > fanIn ? turns * Math.ceil(working / turns / fanIn) : 0;
  const children = isFanOut ? working + merging : 0;
  const passes = isFanOut ? turns * (merging > 0 ? 2 : 1) : 0;
  const controls = turns + passes;
  // A control call reads the claim, and lists, reads, writes and deletes a checkpoint. A pass has a manifest, whose records
  // are listed twice and deleted. A child looks for its record, reads the claim and writes the record, later read.
  const reads = stage.reads + 2 * controls + 3 * children;
  const writes = stage.writes + 3 * controls + 4 * passes + children;
  const transferSeconds =
    (stage.bytesRead + stage.bytesWritten) / CLOUD.bytesPerSecond + (reads + writes) * CLOUD.secondsPerRequest;
  const longestTaskSeconds = stage.longestTaskSeconds * unitsPerTask;
  const longestShare =
    stage.taskSeconds > 0 ? Math.min(1, longestTaskSeconds / stage.taskSeconds) : 1 / Math.max(1, working);
  return {
    ...stage,
    tasks: working + merging,
    longestTaskSeconds,
    peakMemoryBytes: Math.max(stage.peakMemoryBytes, BASE_MEMORY_BYTES + (stage.tasks / turns) * BYTES_PER_UNIT),
    unitsPerTask,
    items: isFanOut ? Math.ceil(working / turns) : 0,
    reads,
    writes,
    calls: controls + children,
    transitions: controls + 3 * passes + 2 * children,
    events: controls * EVENTS.task + passes * EVENTS.map,
    cloudSeconds: stage.taskSeconds * CLOUD.slowdown + transferSeconds + (controls + children) * CLOUD.secondsPerCall,
    longestCloudSeconds: longestTaskSeconds * CLOUD.slowdown + transferSeconds * longestShare,
  };
}

/** Tasks that run at once in an average turn. */
export function widthOf({ tasks, turns, concurrency = Infinity }: Load, most: number): number {
  return Math.max(1, Math.min(most, concurrency, tasks / turns));
}

/** If S3 does not throttle. */
export function cloudWallSeconds(load: Load, concurrency: number): number {
  const working = Math.max(
    load.cloudSeconds / widthOf(load, concurrency),
    load.longestCloudSeconds,
    load.tasks / CHILD_STARTS_PER_SECOND,
  );
  return working + (load.kind === "fanOut" ? load.turns * CLOUD.secondsPerMap : 0);
}
