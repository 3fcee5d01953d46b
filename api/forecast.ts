/** Adds the runtime's own work to a job's forecast, and holds the sum against AWS's prices and limits. */
import type { StageForecast } from "../functions/runtime/command.ts";
import { EVENTS } from "../functions/runtime/executions.ts";
import { DEFAULT_SETTINGS, MEBIBYTE } from "../functions/runtime/settings.ts";
import { formatBytes, formatCount, formatSeconds } from "../lib/units.ts";
import { PRICES } from "./prices.ts";

export interface PlannedStage {
  readonly name: string;
  /** How often the stage runs. The other figures are summed over these turns. */
  readonly turns: number;
  readonly tasks: number;
  readonly taskSeconds: number;
  readonly longestTaskSeconds: number;
  readonly peakMemoryBytes: number;
  readonly requests: number;
  readonly bytesRead: number;
  readonly bytesWritten: number;
}

/** Every figure is a forecast. Those for the cloud rest on AWS's published prices and limits, not on runs there. */
export interface Forecast {
  readonly stages: readonly PlannedStage[];
  readonly tasks: number;
  readonly requests: number;
  readonly peakMemoryBytes: number;
  readonly local: { readonly workers: number; readonly seconds: number };
  readonly cloud: {
    readonly concurrency: number;
    readonly seconds: number;
    readonly executions: number;
    readonly dollars: number;
  };
  /** The AWS limits that the run would pass. */
  readonly warnings: readonly string[];
}

export interface Resources {
  readonly memoryBytes: number;
  readonly workers: number;
  readonly concurrency: number;
}

const LAMBDA = { seconds: 900, memoryBytes: 10_240 * MEBIBYTE, concurrency: 1000 };
const S3_PER_SECOND = { writes: 3500, reads: 5500 };
const CHILD_STARTS_PER_SECOND = 100;
/** Assumed, for a function in the cloud: its speed against this kind of machine, S3's, and the cost of a call. */
const CLOUD = { slowdown: 2, bytesPerSecond: 75e6, secondsPerRequest: 0.005, secondsPerCall: 0.15, secondsPerMap: 2 };

/** One stage with the runtime's share counted in. */
interface Load extends StageForecast {
  readonly calls: number;
  readonly transitions: number;
  readonly events: number;
  /** Function time in the cloud, of all tasks and of the longest. */
  readonly cloudSeconds: number;
  readonly longestCloudSeconds: number;
}

export function forecastRun(
  stages: readonly StageForecast[],
  { memoryBytes, workers, concurrency }: Resources,
): Forecast {
  const loads = stages.filter((stage) => stage.turns > 0).map(withRuntime);
  const sum = (figure: (load: Load) => number): number => loads.reduce((total, load) => total + figure(load), 0);
  const dollars =
    sum((load) => load.transitions) * PRICES.stateTransition +
    sum((load) => load.cloudSeconds) * (memoryBytes / 2 ** 30) * PRICES.lambdaGibibyteSecond +
    sum((load) => load.calls) * PRICES.lambdaCall +
    sum((load) => load.writes) * PRICES.s3Write +
    sum((load) => load.reads) * PRICES.s3Read;
  return {
    stages: loads.map(
      ({
        name,
        turns,
        tasks,
        taskSeconds,
        longestTaskSeconds,
        peakMemoryBytes,
        reads,
        writes,
        bytesRead,
        bytesWritten,
      }) => ({
        name,
        turns,
        tasks,
        taskSeconds,
        longestTaskSeconds,
        peakMemoryBytes: Math.round(peakMemoryBytes),
        requests: Math.round(reads + writes),
        bytesRead: Math.round(bytesRead),
        bytesWritten: Math.round(bytesWritten),
      }),
    ),
    tasks: sum((load) => load.tasks),
    requests: Math.round(sum((load) => load.reads + load.writes)),
    peakMemoryBytes: Math.round(Math.max(0, ...loads.map((load) => load.peakMemoryBytes))),
    local: { workers, seconds: sum((load) => load.taskSeconds / widthOf(load, workers)) },
    cloud: {
      concurrency,
      seconds: sum((load) => cloudWallSeconds(load, concurrency)),
      executions: Math.max(1, Math.ceil(sum((load) => load.events) / (DEFAULT_SETTINGS.historyLimit / 2))),
      dollars,
    },
    warnings: [
      ...loads.flatMap((load) => limitsPassed(load, memoryBytes, concurrency)),
      ...accountLimitsPassed(memoryBytes, concurrency),
    ],
  };
}

function withRuntime(stage: StageForecast): Load {
  const { turns } = stage;
  const isFanOut = stage.kind === "fanOut";
  const { manifestItems, fanIn } = DEFAULT_SETTINGS;
  const unitsPerTask = isFanOut ? Math.max(1, Math.ceil(stage.tasks / turns / manifestItems)) : 1;
  const working = Math.ceil(stage.tasks / unitsPerTask);
  const merging = isFanOut && working / turns > fanIn ? turns * Math.ceil(working / turns / fanIn) : 0;
  const children = isFanOut ? working + merging : 0;
  const passes = isFanOut ? turns * (merging > 0 ? 2 : 1) : 0;
  const controls = turns + passes;
  // A control call reads the claim, lists, writes and deletes a checkpoint. A pass has a manifest, and its records
  // are listed twice and deleted. A child looks for its record, reads the claim and writes the record, later read.
  const reads = stage.reads + controls + 3 * children;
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
function widthOf({ tasks, turns }: Load, most: number): number {
  return Math.max(1, Math.min(most, tasks / turns));
}

function cloudWallSeconds(load: Load, concurrency: number): number {
  const working = Math.max(
    load.cloudSeconds / widthOf(load, concurrency),
    load.longestCloudSeconds,
    load.tasks / CHILD_STARTS_PER_SECOND,
  );
  return working + (load.kind === "fanOut" ? load.turns * CLOUD.secondsPerMap : 0);
}

function limitsPassed(load: Load, memoryBytes: number, concurrency: number): string[] {
  const stage = `Stage "${load.name}"`;
  const warnings: string[] = [];
  if (load.peakMemoryBytes > memoryBytes) {
    warnings.push(
      `${stage} needs about ${formatBytes(load.peakMemoryBytes)} a task, and the budget is ${formatBytes(memoryBytes)}. Lower --partition-size.`,
    );
  }
  if (load.longestCloudSeconds > LAMBDA.seconds) {
    warnings.push(
      `${stage} has a task of about ${formatSeconds(load.longestCloudSeconds)} on Lambda, which stops at 15 min. Lower --partition-size.`,
    );
  }
  for (const kind of ["writes", "reads"] as const) {
    const rate = load[kind] / cloudWallSeconds(load, concurrency);
    if (rate <= S3_PER_SECOND[kind]) continue;
    const fitting = Math.floor((widthOf(load, concurrency) * S3_PER_SECOND[kind]) / rate);
    warnings.push(
      `${stage} makes about ${formatCount(rate)} ${kind} a second, and S3 allows ${formatCount(S3_PER_SECOND[kind])} a prefix before it throttles. A concurrency of ${fitting} stays below that.`,
    );
  }
  return warnings;
}

function accountLimitsPassed(memoryBytes: number, concurrency: number): string[] {
  return [
    ...(memoryBytes > LAMBDA.memoryBytes ? ["A Lambda has at most 10,240 MiB. Lower --task-memory."] : []),
    ...(concurrency > LAMBDA.concurrency ? ["An account runs 1,000 Lambdas at once unless its quota is raised."] : []),
  ];
}
