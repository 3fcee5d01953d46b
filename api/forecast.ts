/** Sums a job's stages into a run's time and cost, here and on AWS. */

import type { StageForecast } from "../functions/runtime/command.ts";
import { forecastCost, type Pricing } from "../functions/runtime/cost.ts";
import { cloudWallSeconds, type Load, widthOf, withRuntime } from "../functions/runtime/load.ts";
import { checkLimits, executionsOf, type Limit, S3_PER_SECOND } from "./limits.ts";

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
  readonly resultBytes: number;
  readonly local: { readonly workers: number; readonly seconds: number };
  readonly cloud: {
    readonly concurrency: number;
    readonly seconds: number;
    readonly executions: number;
    /** With a month's storage of the result, or its download to a local `out`. */
    readonly dollars: number;
  };
  /** How near the run comes to each of AWS's limits. */
  readonly limits: readonly Limit[];
  /** What the runtime will do to keep within a limit. */
  readonly notes: readonly string[];
  /** The AWS limits that the run would pass. */
  readonly warnings: readonly string[];
}

export interface Resources extends Pricing {
  readonly workers: number;
  readonly concurrency: number;
}

export function forecastRun(
  stages: readonly StageForecast[],
  { memoryBytes, workers, concurrency, isDownloaded }: Resources,
): Forecast {
  const loads = stages.filter((stage) => stage.turns > 0).map(withRuntime);
  const sum = (figure: (load: Load) => number): number => loads.reduce((total, load) => total + figure(load), 0);
  const { dollars, resultBytes } = forecastCost(stages, { memoryBytes, isDownloaded });
  const localSeconds = (load: Load): number =>
    Math.max(load.taskSeconds / widthOf(load, workers), load.longestTaskSeconds);
  const throttledSeconds = (load: Load): number =>
    Math.max(cloudWallSeconds(load, concurrency), load.writes / S3_PER_SECOND.writes, load.reads / S3_PER_SECOND.reads);
  return {
    stages: loads.map(plannedStage),
    tasks: sum((load) => load.tasks),
    requests: Math.round(sum((load) => load.reads + load.writes)),
    peakMemoryBytes: Math.round(Math.max(0, ...loads.map((load) => load.peakMemoryBytes))),
    resultBytes: Math.round(resultBytes),
    local: { workers, seconds: sum(localSeconds) },
    cloud: { concurrency, seconds: sum(throttledSeconds), executions: executionsOf(loads), dollars },
    ...checkLimits(loads, memoryBytes, concurrency),
  };
}

function plannedStage(load: Load): PlannedStage {
  const { name, turns, tasks, taskSeconds, longestTaskSeconds } = load;
  return {
    name,
    turns,
    tasks,
    taskSeconds,
    longestTaskSeconds,
    peakMemoryBytes: Math.round(load.peakMemoryBytes),
    requests: Math.round(load.reads + load.writes),
    bytesRead: Math.round(load.bytesRead),
    bytesWritten: Math.round(load.bytesWritten),
  };
}
