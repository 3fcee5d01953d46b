/** Confidence bands of quantiles, by Efron's bias-corrected parametric bootstrap. */
import { Random } from "../random.ts";
import { Fitter, type Search } from "./fitter.ts";
import { newKernel } from "./kernel.ts";
import { Law } from "./law.ts";
import { COLUMN, FITTED, ROW, type RowRun } from "./rows.ts";

export interface Resampling extends Search {
  readonly confidence: number;
  readonly resamples: number;
  readonly seed: number;
}

export class Bootstrap {
  private readonly normal = newKernel();
  private readonly fitter: Fitter;
  private readonly law: Law;
  private readonly refitted: Law;
  /** For each probability, its quantile in every resample. */
  private readonly values: Float64Array[];

  constructor(
    private readonly settings: Resampling,
    runs: number,
    private readonly probabilities: readonly number[],
  ) {
    this.fitter = new Fitter(settings, runs);
    this.law = new Law(settings);
    this.refitted = new Law(settings);
    this.values = probabilities.map(() => new Float64Array(settings.resamples));
  }

  /** Point after point, the lower and upper end for each probability. A constant point has its value for both. */
  bands({ start, rows }: RowRun): Float64Array {
    const { probabilities, law } = this;
    const ends = new Float64Array((rows.length / ROW) * probabilities.length * 2);
    for (let at = 0, to = 0, point = start; at < rows.length; at += ROW, point++) {
      law.take(rows, at);
      const isFitted = rows[at + COLUMN.status] === FITTED;
      const count = isFitted ? this.resample(rows[at + COLUMN.n], point) : 0;
      for (const [level, probability] of probabilities.entries()) {
        const estimate = law.quantile(probability);
        ends.set(isFitted ? this.endsOf(this.values[level].subarray(0, count), estimate) : [estimate, estimate], to);
        to += 2;
      }
    }
    return ends;
  }

  /** Returns the number of resamples that could be fitted. */
  private resample(samples: number, point: number): number {
    const { fitter, law, refitted, probabilities, values, settings } = this;
    const random = new Random(settings.seed, point);
    let count = 0;
    for (let round = 0; round < settings.resamples; round++) {
      if (!fitter.fitDrawn(law, samples, random)) continue;
      refitted.take(fitter.row);
      for (let level = 0; level < values.length; level++)
        values[level][count] = refitted.quantile(probabilities[level]);
      count++;
    }
    return count;
  }

  private endsOf(values: Float64Array, estimate: number): number[] {
    const count = values.length;
    if (count < 2) return [Number.NaN, Number.NaN];
    values.sort();
    // With zero mass many resamples equal the estimate, which is no bias.
    let below = 0;
    for (const value of values) below += value < estimate ? 1 : value === estimate ? 0.5 : 0;
    const bias = this.deviate(Math.min(count - 0.5, Math.max(0.5, below)) / count);
    const reach = this.deviate((1 + this.settings.confidence) / 2);
    return [-reach, reach].map((z) => {
      const rank = Math.min(count - 1, Math.max(0, (count + 1) * this.normal.normalAbove(-2 * bias - z) - 1));
      const low = values[Math.floor(rank)];
      return low + (rank % 1) * (values[Math.ceil(rank)] - low);
    });
  }

  private deviate(probability: number): number {
    return probability < 0.5 ? -this.normal.normalDeviate(probability) : this.normal.normalDeviate(1 - probability);
  }
}
