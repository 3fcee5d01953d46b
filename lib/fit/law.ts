/** What follows from a point's row without its samples. Zero mass is included, and a constant point is a step. */
import { type Kernel, newKernel } from "./kernel.ts";
import { COLUMN, CONSTANT, FITTED } from "./rows.ts";

/** Beyond this, a double cannot tell the probability from 1. */
const GREATEST_SCORE = 8.21;

export class Law {
  private readonly kernel: Kernel = newKernel();
  private isFitted = false;
  private zeroShare = 0;
  /** The probability of a negative value, if zeros have their own. */
  private negative = 0;
  /** Of a constant point, and otherwise NaN. */
  private value = Number.NaN;

  /** `reduce` is that of the search that made the rows. */
  constructor({ reduce }: { readonly reduce?: string } = {}) {
    this.kernel.setMinima(reduce === "min");
  }

  /** Takes the row that starts at `at`. */
  take(rows: ArrayLike<number>, at = 0): this {
    const { kernel } = this;
    this.isFitted = rows[at + COLUMN.status] === FITTED;
    this.value = rows[at + COLUMN.status] === CONSTANT ? rows[at + COLUMN.mean] : Number.NaN;
    if (!this.isFitted) return this;
    kernel.setLaw(rows[at + COLUMN.type], rows[at + COLUMN.p1], rows[at + COLUMN.p2], rows[at + COLUMN.p3]);
    this.zeroShare = rows[at + COLUMN.zeroShare];
    this.negative = this.zeroShare > 0 ? (1 - this.zeroShare) * kernel.tail(-Number.MIN_VALUE, false) : 0;
    return this;
  }

  mode(): number {
    return this.isFitted ? this.kernel.mode() : Number.NaN;
  }

  quantile(probability: number): number {
    if (!this.isFitted) return this.value;
    const { zeroShare, negative } = this;
    const rest = 1 - zeroShare;
    if (probability < negative) return this.kernel.quantile(probability / rest, (rest - probability) / rest);
    if (probability <= negative + zeroShare) return 0;
    return this.kernel.quantile((probability - zeroShare) / rest, (1 - probability) / rest);
  }

  /** P(X > threshold). */
  exceedance(threshold: number): number {
    if (!this.isFitted) return Number.isNaN(this.value) ? this.value : Number(this.value > threshold);
    return (1 - this.zeroShare) * this.kernel.tail(threshold, true) + (threshold < 0 ? this.zeroShare : 0);
  }

  /** The standard normal's quantile at P(X ≤ x). */
  normalScore(x: number): number {
    if (!this.isFitted || Number.isNaN(x)) return Number.NaN;
    const { kernel, zeroShare } = this;
    const below = (1 - zeroShare) * kernel.tail(x, false) + (x >= 0 ? zeroShare : 0);
    const lesser = below < 0.5 ? below : this.exceedance(x);
    const size = Math.min(GREATEST_SCORE, kernel.normalDeviate(Math.max(lesser, 1e-20)));
    return below < 0.5 ? -size : size;
  }

  /** The CDF of the fit alone, without the zeros. */
  fittedCdf(x: number): number {
    return this.kernel.tail(x, false);
  }
}
