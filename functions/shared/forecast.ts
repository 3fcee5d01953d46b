/** What planners build their forecasts with. */
import type { StageForecast } from "../runtime/command.ts";
import { BASE_MEMORY_BYTES } from "../runtime/settings.ts";

/** Sums over all the tasks and turns of a stage, unless stated. Traffic that is left out is none. */
export interface StageWork
  extends Partial<Pick<StageForecast, "turns" | "concurrency" | "reads" | "writes" | "bytesRead" | "bytesWritten">> {
  readonly seconds: number;
  /** Of the longest task. Default: all take equally long. */
  readonly longestSeconds?: number;
  /** By the largest task, on top of what Node itself needs. */
  readonly heldBytes?: number;
}

export function forecastFanOut(name: string, tasks: number, work: StageWork): StageForecast {
  const { seconds, longestSeconds = seconds / Math.max(1, tasks), heldBytes = 0, turns = 1, concurrency } = work;
  const { reads = 0, writes = 0, bytesRead = 0, bytesWritten = 0 } = work;
  return {
    name,
    kind: "fanOut",
    turns,
    tasks,
    ...(concurrency !== undefined && { concurrency }),
    taskSeconds: seconds,
    longestTaskSeconds: longestSeconds,
    peakMemoryBytes: BASE_MEMORY_BYTES + heldBytes,
    reads,
    writes,
    bytesRead,
    bytesWritten,
  };
}

/** A step is one task in each turn. */
export function forecastStep(name: string, work: StageWork): StageForecast {
  return { ...forecastFanOut(name, work.turns ?? 1, work), kind: "step" };
}
