/** Turns steps of time into blocks while they are read, for a row of points at once. It holds no more steps than `--rolling` needs. */
import { markerBit, PLAIN_HIGH, PLAIN_LOW, plausibleBits } from "../markers.ts";
import { type Blocks, followsOn, type Reduction, type TimeRules } from "./blocks.ts";
import type { Series } from "./series.ts";

type Row = Float32Array | Float64Array;

/** Blanks infinities and undeclared markers, and notes what decides whether those were markers. */
export class Screen {
  /** The bits of the markers that were blanked anywhere, and their count. */
  seen = 0;
  marked = 0;
  /** Each point's extremes among the other values, as far as they are not plain. */
  private readonly low: Float64Array;
  private readonly high: Float64Array;

  /** `kept` has, for each point, the bits of the markers that are data there. */
  constructor(private readonly kept: Uint8Array) {
    this.low = new Float64Array(kept.length);
    this.high = new Float64Array(kept.length);
  }

  apply(row: Row): void {
    for (let point = 0; point < row.length; point++) {
      const value = row[point];
      if (value <= PLAIN_LOW || value >= PLAIN_HIGH) row[point] = this.examine(value, point);
    }
  }

  private examine(value: number, point: number): number {
    if (!Number.isFinite(value)) return Number.NaN;
    const bit = markerBit(value);
    if (bit & ~this.kept[point]) {
      this.seen |= bit;
      this.marked++;
      return Number.NaN;
    }
    if (value < this.low[point]) this.low[point] = value;
    if (value > this.high[point]) this.high[point] = value;
    return value;
  }

  /** For each point, the bits of the markers that its other values make plausible as data. */
  plausible(): Uint8Array {
    return this.kept.map((_, point) => plausibleBits(this.low[point]) | plausibleBits(this.high[point]));
  }
}

const START: Readonly<Record<Reduction, number>> = { max: -Infinity, min: Infinity, sum: 0, mean: 0 };

export class Reducer {
  /** The steps to add, in order. They start before the blocks that are asked for, as far as those look back. */
  readonly firstStep: number;
  readonly endStep: number;
  private readonly firstBlock: number;
  private readonly reduction: Reduction;
  /** Block after block from `firstBlock` on, a value for each point. */
  private readonly values: Float64Array;
  /** Of the block in hand, each point's missing steps. */
  private readonly gaps: Uint32Array;
  /** The last steps, and their mean. */
  private readonly ring: Float64Array;
  private readonly rolled: Float64Array;
  /** The steps so far that have followed on without a gap. */
  private unbroken = 0;
  private block: number;

  constructor(
    private readonly series: Series,
    private readonly blocks: Blocks,
    private readonly rules: TimeRules & { readonly zeroBelow?: number },
    private readonly wanted: { readonly from: number; readonly to: number },
    private readonly points: number,
  ) {
    const { rolling = 1, accumulate = 1, reduce = "max" } = rules;
    this.reduction = reduce;
    this.firstBlock = Math.max(0, wanted.from - accumulate + 1);
    this.block = this.firstBlock;
    this.firstStep = Math.max(0, blocks.edges[this.firstBlock] - rolling + 1);
    this.endStep = blocks.edges[wanted.to];
    this.values = new Float64Array((wanted.to - this.firstBlock) * points).fill(START[reduce]);
    this.gaps = new Uint32Array(points);
    this.ring = new Float64Array(rolling > 1 ? rolling * points : 0);
    this.rolled = new Float64Array(rolling > 1 ? points : 0);
  }

  /** `row` has NaN for what is missing, and may be changed. */
  add(step: number, row: Row): void {
    const { zeroBelow } = this.rules;
    if (zeroBelow !== undefined) for (let i = 0; i < row.length; i++) if (row[i] < zeroBelow) row[i] = 0;
    const values = this.ring.length > 0 ? this.roll(step, row) : row;
    if (step < this.blocks.edges[this.firstBlock]) return;
    while (step >= this.blocks.edges[this.block + 1]) this.closeBlock();
    const into = this.valuesOf(this.block);
    if (this.reduction === "max") foldMax(values, into, this.gaps);
    else if (this.reduction === "min") foldMin(values, into, this.gaps);
    else foldSum(values, into, this.gaps);
  }

  /** The blocks that were asked for, one after another. */
  finish(): Float64Array {
    const { wanted, points, firstBlock } = this;
    const { accumulate = 1, block: isByCalendar } = this.rules;
    while (this.block < wanted.to) this.closeBlock();
    // From the last to the first, so that each sum takes blocks that are not summed yet.
    for (let block = wanted.to - 1; block >= wanted.from; block--) {
      const sums = this.valuesOf(block);
      for (let earlier = block - 1; earlier > block - accumulate; earlier--) {
        if (earlier < 0 || !(isByCalendar || followsOn(this.series, earlier + 1))) {
          sums.fill(Number.NaN);
          break;
        }
        addTo(sums, this.valuesOf(earlier));
      }
    }
    return this.values.subarray((wanted.from - firstBlock) * points);
  }

  private valuesOf(block: number): Float64Array {
    const at = (block - this.firstBlock) * this.points;
    return this.values.subarray(at, at + this.points);
  }

  /** Each mean is summed afresh: a running sum would leave rounding in place of a dry week's 0. */
  private roll(step: number, row: Row): Float64Array {
    const { ring, rolled, points } = this;
    const length = ring.length / points;
    ring.set(row, (step % length) * points);
    this.unbroken = followsOn(this.series, step) ? this.unbroken + 1 : 1;
    if (this.unbroken < length) return rolled.fill(Number.NaN);
    rolled.fill(0);
    for (let earlier = step - length + 1; earlier <= step; earlier++) {
      const at = (earlier % length) * points;
      addTo(rolled, ring.subarray(at, at + points));
    }
    for (let i = 0; i < points; i++) rolled[i] /= length;
    return rolled;
  }

  private closeBlock(): void {
    const { gaps, block } = this;
    const { edges, needed } = this.blocks;
    const values = this.valuesOf(block);
    const steps = edges[block + 1] - edges[block];
    for (let i = 0; i < values.length; i++) {
      const valid = steps - gaps[i];
      if (valid < needed[block]) values[i] = Number.NaN;
      else if (this.reduction === "mean") values[i] /= valid;
    }
    gaps.fill(0);
    this.block++;
  }
}

function addTo(sums: Float64Array, terms: Float64Array): void {
  for (let i = 0; i < sums.length; i++) sums[i] += terms[i];
}

function foldMax(row: Row, into: Float64Array, gaps: Uint32Array): void {
  for (let i = 0; i < row.length; i++) {
    const value = row[i];
    if (value <= into[i]) continue;
    if (Number.isNaN(value)) gaps[i]++;
    else into[i] = value;
  }
}

function foldMin(row: Row, into: Float64Array, gaps: Uint32Array): void {
  for (let i = 0; i < row.length; i++) {
    const value = row[i];
    if (value >= into[i]) continue;
    if (Number.isNaN(value)) gaps[i]++;
    else into[i] = value;
  }
}

function foldSum(row: Row, into: Float64Array, gaps: Uint32Array): void {
  for (let i = 0; i < row.length; i++) {
    const value = row[i];
    if (Number.isNaN(value)) gaps[i]++;
    else into[i] += value;
  }
}
