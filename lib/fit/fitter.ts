/** Takes points in hand one by one, and fits them. */
import { CRITERIA, type Criterion, candidateCodes, type Family } from "./families.ts";
import { type Kernel, newKernel } from "./kernel.ts";
import { KEY } from "./keys.ts";
import { COLUMN, FITTED, ROW } from "./rows.ts";
import type { SampleBlock, Samples } from "./samples.ts";

export interface Search {
  readonly types: readonly (Family | 4 | 10)[];
  readonly criterion: Criterion;
  readonly bins: number;
  readonly minSamples: number;
  readonly zeroMass: boolean;
}

/** Points are transposed a tile at a time: enough to use whole cache lines of the input, few enough to stay in cache. */
const tilePoints = (runs: number): number => Math.max(1, Math.min(runs > 2000 ? 16 : 32, Math.floor(2 ** 21 / runs)));
/** It leaves room for the kernel's padding, and an odd number of cache lines, so that points fall in different sets. */
const slotLength = (runs: number): number => 8 * (Math.ceil((runs + 1) / 8) | 1);

export function fitterBytes(runs: number): number {
  return 8 * slotLength(runs) * (tilePoints(runs) + 3);
}

export class Fitter {
  /** Of the point in hand. */
  readonly row: Float64Array;
  private readonly kernel: Kernel = newKernel();
  private readonly tile: Float64Array;
  private readonly key: Float64Array;
  /** Where the point in hand starts in `tile`. */
  private slot = 0;

  constructor(
    { types, criterion, bins, minSamples, zeroMass }: Search,
    private readonly runs: number,
  ) {
    const { kernel } = this;
    const families = candidateCodes(types).reduce((bits, code) => bits | (1 << code), 0);
    const fewest = Math.min(minSamples, runs + 1);
    const row = kernel.configure(runs, families, CRITERIA.indexOf(criterion), bins, fewest, zeroMass);
    const tileLength = tilePoints(runs) * slotLength(runs);
    const [tile, key] = [kernel.allocate(8 * tileLength), kernel.allocate(8 * KEY)];
    this.row = new Float64Array(kernel.memory.buffer, row >>> 0, ROW);
    this.tile = new Float64Array(kernel.memory.buffer, tile >>> 0, tileLength);
    this.key = new Float64Array(kernel.memory.buffer, key >>> 0, KEY);
  }

  /** Calls `visit` with each point in hand, or each of `only`. It may `hash` the point, and then `describe` it. */
  forEach(samples: Samples, visit: (point: number) => void, only?: ArrayLike<number>): void {
    const count = only?.length ?? samples.points;
    const stride = slotLength(this.runs);
    const points = new Int32Array(tilePoints(this.runs));
    const places = new Int32Array(points.length);
    for (let first = 0; first < count; first += points.length) {
      const size = Math.min(points.length, count - first);
      for (let i = 0; i < size; i++) {
        points[i] = only ? only[first + i] : first + i;
        places[i] = samples.places ? samples.places[points[i]] : points[i];
      }
      let run = 0;
      for (const block of samples.blocks) {
        transpose(block, places, size, this.tile, run, stride);
        run += block.runs;
      }
      for (let i = 0; i < size; i++) {
        this.slot = i * stride;
        visit(points[i]);
      }
    }
  }

  /** A key of the samples in run order. The array is reused. */
  hash(): Float64Array {
    this.kernel.hashSamples(this.tile.byteOffset + 8 * this.slot, this.runs, this.key.byteOffset);
    return this.key;
  }

  /** Fills the row up to the fit. Returns whether the point can be fitted, which all that follows needs. */
  describe(): boolean {
    return this.kernel.describe(this.tile.byteOffset + 8 * this.slot, this.runs) === FITTED;
  }

  /** The samples being fitted. The array is reused. */
  fittedSamples(): Float64Array {
    const { row, slot } = this;
    return this.tile.subarray(slot, slot + Math.round(row[COLUMN.n] * (1 - row[COLUMN.zeroShare])));
  }

  isCandidate(family: number): boolean {
    return this.kernel.isCandidate(family) === 1;
  }

  search(): void {
    this.kernel.search();
  }

  /** False if the family is not an eligible candidate. */
  fitFamily(family: number): boolean {
    return this.kernel.fitFamily(family) === 1;
  }

  /** Takes the family and parameters of another point's fit, and scores them on this one's samples. */
  adopt(fit: Float64Array): void {
    this.row.set(fit, COLUMN.type);
    this.kernel.adopt();
  }

  /** The histogram error that a family would have, or NaN. */
  errorOf(family: number): number {
    return this.kernel.errorOf(family);
  }
}

/** Four runs at a time, so that four cache misses overlap. */
function transpose(
  { values, runs, pointStride, runStride }: SampleBlock,
  points: Int32Array,
  size: number,
  tile: Float64Array,
  firstRun: number,
  stride: number,
): void {
  let run = 0;
  for (; run + 4 <= runs; run += 4) {
    for (let i = 0, to = firstRun + run; i < size; i++, to += stride) {
      const from = points[i] * pointStride + run * runStride;
      tile[to] = values[from];
      tile[to + 1] = values[from + runStride];
      tile[to + 2] = values[from + 2 * runStride];
      tile[to + 3] = values[from + 3 * runStride];
    }
  }
  for (; run < runs; run++) {
    for (let i = 0; i < size; i++)
      tile[i * stride + firstRun + run] = values[points[i] * pointStride + run * runStride];
  }
}
