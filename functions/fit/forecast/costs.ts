/** What both planners build their forecasts from. Times are of one core of the machine in docs/performance.md. */

import { candidateCodes, FAMILIES, type Family } from "../../../lib/fit/families.ts";
import { ROW } from "../../../lib/fit/rows.ts";
import type { PointRange } from "../../../lib/fit/samples.ts";
import { addWork, type Traffic, type Work } from "../../shared/forecast.ts";
import type { Ensemble } from "../ensemble.ts";
import type { CommonOptions } from "../options.ts";
import type { InputForecast } from "../read/forecast.ts";
import { PARTITIONS_PER_TRAINING_TASK, PICKERS_AT_ONCE, READERS_AT_ONCE, trainingSize } from "../sizes.ts";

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
  gev: 30,
  pearson3: 5,
  logpearson3: 20,
  genlogistic: 5,
};
/** Nanoseconds per family and interval. */
const CDF = 70;

export class Costs {
  readonly ensemble: Ensemble;
  readonly points: number;
  private readonly partitionPoints: number;

  /** `partitions` are those of one pass over all points, or of its first window. */
  constructor(
    private readonly input: InputForecast,
    private readonly options: CommonOptions,
    partitions: readonly PointRange[],
  ) {
    this.ensemble = input.ensemble;
    this.points = input.ensemble.points;
    this.partitionPoints = partitions.reduce((most, { start, end }) => Math.max(most, end - start), 0);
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

  /** One of `turns` alike, in which `tasks` partitions read their points, or their share of `picked` ones, and work on each. */
  pass(secondsPerPoint: number, more: Traffic, { tasks, turns = 1, picked }: Pass): Work {
    const share = (picked ?? this.points) / this.points;
    const { seconds, reads, bytesRead } = this.input.pass(picked);
    const working = seconds + secondsPerPoint * share * this.points;
    return {
      ...addWork(more, { seconds: working / turns, reads: reads / turns, bytesRead: bytesRead / turns }),
      tasks,
      concurrency: picked === undefined ? READERS_AT_ONCE : PICKERS_AT_ONCE,
      skew: (this.partitionPoints * tasks * turns) / this.points,
      heldBytes: this.pointBytes() * share * this.partitionPoints,
    };
  }

  train(): Work {
    const picked = trainingSize(this.points, this.options);
    const partitions = Math.ceil(this.points / this.partitionPoints);
    const tasks = Math.min(
      picked,
      Math.ceil(Math.max(partitions / PARTITIONS_PER_TRAINING_TASK, picked / this.partitionPoints)),
    );
    const read = this.input.pass(picked);
    return {
      tasks,
      concurrency: PICKERS_AT_ONCE,
      seconds: read.seconds + picked * (1.2 * this.searchSeconds() + 10e-6),
      heldBytes: (this.pointBytes() * picked) / tasks + 500 * picked,
      reads: read.reads + tasks,
      writes: 2,
      bytesRead: read.bytesRead,
    };
  }

  private pointBytes(): number {
    return this.ensemble.runs * this.ensemble.sampleBytes + 16 * ROW;
  }
}

interface Pass {
  readonly tasks: number;
  readonly turns?: number;
  readonly picked?: number;
}

/** What the last stage takes to draw the report. */
export const REPORT_WORK = { seconds: 0.1, heldBytes: 2 ** 24 };
