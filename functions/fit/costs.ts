/** What both planners build their forecasts from. Times are of one core of the machine in docs/performance.md. */

import { candidateCodes, FAMILIES, type Family } from "../../lib/fit/families.ts";
import { ROW } from "../../lib/fit/rows.ts";
import type { PointRange } from "../../lib/fit/samples.ts";
import type { StageForecast } from "../runtime/command.ts";
import { forecastShuffle } from "../runtime/relay/plan.ts";
import { forecastFanOut } from "../shared/forecast.ts";
import type { Ensemble } from "./ensemble.ts";
import type { CommonOptions } from "./options.ts";
import type { forecastInput } from "./read/forecast.ts";
import { PARTITIONS_PER_TRAINING_TASK, PICKERS_AT_ONCE, READERS_AT_ONCE, trainingSize } from "./sizes.ts";

/** Nanoseconds per sample. */
const DESCRIBE = 5;
const SORT = 40;
const FAMILY: Readonly<Record<Family, number>> = {
  normal: 1,
  uniform: 0,
  exponential: 0,
  lognormal: 3,
  cauchy: 5,
  gamma: 1,
  geometric: 0,
  logistic: 10,
  t: 5,
  weibull: 7,
  gumbel: 7,
  gev: 60,
};
/** Nanoseconds per family and interval. */
const CDF = 70;
const TASK_SECONDS = 0.01;

export interface Partitions {
  readonly count: number;
  /** Those of the first turn. */
  readonly first: readonly PointRange[];
  readonly turns: number;
}

type Traffic = Partial<Pick<StageForecast, "reads" | "writes" | "bytesRead" | "bytesWritten">>;

interface Work extends Traffic {
  readonly turns?: number;
  readonly concurrency?: number;
  readonly tasks: number;
  readonly seconds: number;
  /** The longest task over the average one. */
  readonly skew?: number;
  /** What the largest task holds. */
  readonly heldBytes: number;
}

export class Costs {
  readonly ensemble: Ensemble;
  readonly points: number;
  private readonly partitionPoints: number;

  constructor(
    private readonly input: ReturnType<typeof forecastInput>,
    private readonly options: CommonOptions,
    private readonly memoryBytes: number,
    readonly partitions: Partitions,
  ) {
    this.ensemble = input.ensemble;
    this.points = input.ensemble.points;
    this.partitionPoints = partitions.first.reduce((most, { start, end }) => Math.max(most, end - start), 0);
  }

  /** These three are for one point. */
  describeSeconds(): number {
    return 1e-9 * DESCRIBE * this.ensemble.runs;
  }

  searchSeconds(): number {
    const { types, bins, criterion } = this.options;
    const codes = candidateCodes(types);
    const perSample = codes.reduce((sum, code) => sum + FAMILY[FAMILIES[code]], criterion === "ks" ? SORT : 0);
    return this.describeSeconds() + 1e-9 * (perSample * this.ensemble.runs + CDF * bins * codes.length);
  }

  oneFamilySeconds(): number {
    return (
      this.describeSeconds() +
      (this.searchSeconds() - this.describeSeconds()) / candidateCodes(this.options.types).length
    );
  }

  /** A stage in which each partition reads its points, or its share of `picked` ones, and works on each. */
  pass(name: string, secondsPerPoint: number, more: Traffic, picked?: number): StageForecast {
    const { count, turns } = this.partitions;
    const share = (picked ?? this.points) / this.points;
    const read = this.input.pass(picked);
    return this.stage(name, {
      ...more,
      turns,
      tasks: count,
      concurrency: picked === undefined ? READERS_AT_ONCE : PICKERS_AT_ONCE,
      seconds: read.seconds + secondsPerPoint * share * this.points,
      skew: (this.partitionPoints * count) / this.points,
      heldBytes: this.pointBytes() * share * this.partitionPoints,
      reads: read.reads + (more.reads ?? 0),
      bytesRead: read.bytesRead + (more.bytesRead ?? 0),
    });
  }

  train(): StageForecast {
    const picked = trainingSize(this.points, this.options);
    const partitions = Math.ceil(this.points / this.partitionPoints);
    const tasks = Math.min(
      picked,
      Math.ceil(Math.max(partitions / PARTITIONS_PER_TRAINING_TASK, picked / this.partitionPoints)),
    );
    const read = this.input.pass(picked);
    return this.stage("train", {
      tasks,
      concurrency: PICKERS_AT_ONCE,
      seconds: read.seconds + picked * (1.2 * this.searchSeconds() + 10e-6),
      heldBytes: (this.pointBytes() * picked) / tasks + 500 * picked,
      reads: read.reads + tasks,
      writes: 2,
      bytesRead: read.bytesRead,
    });
  }

  /** Over all turns: the reducers' reads, and the second level if there is one. */
  shuffle(
    { mappers, reducers, records, width }: { mappers: number; reducers: number; records: number; width: number },
    turns = 1,
    pieces = Math.min(records, mappers * reducers),
  ): { reads: number; relays: StageForecast[] } {
    const { reads, relay } = forecastShuffle(
      { mappers, reducers, pieces, bytes: 8 * width * records },
      this.memoryBytes,
    );
    const summed = ["tasks", "taskSeconds", "reads", "writes", "bytesRead", "bytesWritten"] as const;
    const relays = relay
      ? [{ ...relay, turns, ...Object.fromEntries(summed.map((key) => [key, turns * relay[key]])) }]
      : [];
    return { reads: turns * reads, relays };
  }

  stage(name: string, { tasks, seconds, skew = 1, ...work }: Work): StageForecast {
    return forecastFanOut(name, tasks, {
      ...work,
      seconds: seconds + TASK_SECONDS * tasks,
      longestSeconds: (skew * seconds) / tasks + TASK_SECONDS,
      reads: Math.round(work.reads ?? 0),
      writes: Math.round(work.writes ?? 0),
    });
  }

  finish(name: string, traffic: Traffic): StageForecast {
    const seconds = 0.1 + (traffic.bytesRead ?? 0) / 2e8;
    return { ...this.stage(name, { ...traffic, tasks: 1, seconds, heldBytes: 2 ** 24 }), kind: "step" };
  }

  private pointBytes(): number {
    return this.ensemble.runs * this.ensemble.sampleBytes + 16 * ROW;
  }
}
