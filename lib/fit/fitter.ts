/** Takes points in hand one by one, and fits them. */
import type { Random } from "../random.ts";
import { CRITERIA, type Criterion, candidateCodes, type TypeName, ZERO_MASS, zeroMassOf } from "./families.ts";
import { type Kernel, newKernel } from "./kernel.ts";
import { KEY } from "./keys.ts";
import type { Law } from "./law.ts";
import { blankMarkers, markerBit } from "./markers.ts";
import { COLUMN, CONSTANT, FITTED, ROW } from "./rows.ts";
import type { SampleBlock, Samples } from "./samples.ts";

export interface Search {
  readonly types: readonly TypeName[];
  readonly criterion: Criterion;
  readonly bins: number;
  readonly minSamples: number;
  readonly zeroMass: boolean | "auto";
  readonly estimator?: "ml" | "lmoments";
  readonly shapeRange?: readonly number[] | "auto";
  /** `min` says that the samples are minima. */
  readonly reduce?: string;
}

/** What is done to the samples before they are described. */
export interface Screening {
  readonly guessesMarkers?: boolean;
  /** Values below it are read as 0. */
  readonly zeroBelow?: number;
}

/** Points are transposed a tile at a time: enough to use whole cache lines of the input, few enough to stay in cache. */
const tilePoints = (runs: number): number => Math.max(1, Math.min(runs > 2000 ? 16 : 32, Math.floor(2 ** 21 / runs)));
/** It leaves room for the kernel's padding, and an odd number of cache lines, so that points fall in different sets. */
const slotLength = (runs: number): number => 8 * (Math.ceil((runs + 1) / 8) | 1);

/** A strip's samples stay in the processor's cache, and each of its rows is worth a call to copy. */
const STRIP_SAMPLES = 2 ** 19;
const MOST_STRIP_POINTS = 1024;
/** One cache line of a row is transposed at once, and a row has one to spare, so that rows fall in different sets. */
const LINE_POINTS = 16;

/** Four words for each of four points. */
const HASHED_WORDS = 16;

/** 0 if the runs are too many for strips. */
const stripPoints = (runs: number): number =>
  Math.min(MOST_STRIP_POINTS, 2 * LINE_POINTS * Math.floor(STRIP_SAMPLES / runs / (2 * LINE_POINTS)));
const stripLength = (runs: number): number =>
  stripPoints(runs) > 0 ? (stripPoints(runs) + LINE_POINTS) * (runs + 1) : 0;

export function fitterBytes(runs: number): number {
  return 8 * slotLength(runs) * (tilePoints(runs) + 3) + 4 * stripLength(runs);
}

export class Fitter {
  /** Of the point in hand. */
  readonly row: Float64Array;
  private readonly kernel: Kernel = newKernel();
  private readonly tile: Float64Array;
  private readonly key: Float64Array;
  private readonly strip: Float32Array;
  private readonly words: Uint32Array;
  /** Where the point in hand starts in `tile`. */
  private slot = 0;

  constructor(
    search: Search,
    private readonly runs: number,
    private readonly screening: Screening = {},
  ) {
    const { kernel } = this;
    const { types, criterion, bins, minSamples, shapeRange = "auto" } = search;
    const named = candidateCodes(types.filter((type) => type !== "auto"));
    const families = named.reduce((bits, code) => bits | (1 << code), 0);
    kernel.setFamilies(families, types.includes("auto"), search.estimator === "lmoments");
    kernel.setMinima(search.reduce === "min");
    if (shapeRange !== "auto") kernel.limitShape(shapeRange[0], shapeRange[1]);
    const fewest = Math.min(minSamples, runs + 1);
    const row = kernel.configure(
      runs,
      CRITERIA.indexOf(criterion),
      bins,
      fewest,
      ZERO_MASS.indexOf(zeroMassOf(search)),
    );
    const tileLength = tilePoints(runs) * slotLength(runs);
    const [tile, key] = [kernel.allocate(8 * tileLength), kernel.allocate(8 * KEY)];
    const strip = kernel.allocate(4 * stripLength(runs));
    const words = kernel.allocate(4 * HASHED_WORDS);
    this.strip = new Float32Array(kernel.memory.buffer, strip >>> 0, stripLength(runs));
    this.words = new Uint32Array(kernel.memory.buffer, words >>> 0, HASHED_WORDS);
    this.row = new Float64Array(kernel.memory.buffer, row >>> 0, ROW);
    this.tile = new Float64Array(kernel.memory.buffer, tile >>> 0, tileLength);
    this.key = new Float64Array(kernel.memory.buffer, key >>> 0, KEY);
  }

  /** Calls `visit` with each point in hand, or each of `only`. It starts with `describe`. */
  forEach(samples: Samples, visit: (point: number) => void, only?: ArrayLike<number>): void {
    if (!only && this.fitsStrips(samples)) this.forEachByStrip(samples, visit);
    else this.forEachByTile(samples, visit, only);
  }

  /** Each point's key of its samples in run order. Keys compare only between samples that are laid out alike. */
  keysOf(samples: Samples): Float64Array {
    const { kernel, words, key, strip, runs } = this;
    const keys = new Float64Array(samples.points * KEY);
    if (!this.fitsStrips(samples) || samples.places) {
      this.forEachByTile(samples, (point) => {
        kernel.hashSamples(this.tile.byteOffset + 8 * this.slot, runs, key.byteOffset);
        keys.set(key, point * KEY);
      });
      return keys;
    }
    const width = stripPoints(runs);
    for (let point = 0; point < samples.points; point++) {
      const lane = point % 4;
      if (point % width === 0) this.loadStrip(samples.blocks[0], point);
      if (lane === 0)
        kernel.hashStrip(strip.byteOffset + 4 * (point % width), 4 * (width + LINE_POINTS), runs, words.byteOffset);
      // The fourth word is dealt out above the other three.
      for (let word = 0; word < KEY; word++) {
        keys[point * KEY + word] = words[4 * word + lane] + 2 ** 32 * ((words[4 * KEY + lane] >>> (11 * word)) & 0x7ff);
      }
    }
    return keys;
  }

  private fitsStrips({ blocks }: Samples): boolean {
    return (
      this.strip.length > 0 &&
      blocks.length === 1 &&
      blocks[0].values instanceof Float32Array &&
      blocks[0].pointStride === 1
    );
  }

  private loadStrip({ values, runs, runStride }: SampleBlock, first: number): void {
    const width = stripPoints(runs);
    const count = Math.min(width, runStride - first);
    for (let run = 0, from = first; run < runs; run++, from += runStride) {
      this.strip.set(values.subarray(from, from + (runs > 1 ? count : width)), run * (width + LINE_POINTS));
    }
  }

  private forEachByStrip({ points, places, blocks }: Samples, visit: (point: number) => void): void {
    const { kernel, strip, tile, runs } = this;
    const width = stripPoints(runs);
    const stride = slotLength(runs);
    let stripStart = -Infinity;
    let lineStart = -Infinity;
    for (let point = 0; point < points; point++) {
      const place = places ? places[point] : point;
      if (place >= stripStart + width) {
        stripStart = place - (place % LINE_POINTS);
        this.loadStrip(blocks[0], stripStart);
      }
      if (place >= lineStart + LINE_POINTS) {
        lineStart = place - (place % LINE_POINTS);
        const line = strip.byteOffset + 4 * (lineStart - stripStart);
        kernel.transposeStrip(line, 4 * (width + LINE_POINTS), runs, LINE_POINTS, tile.byteOffset, 8 * stride);
      }
      this.slot = (place - lineStart) * stride;
      visit(point);
    }
  }

  private forEachByTile(samples: Samples, visit: (point: number) => void, only?: ArrayLike<number>): void {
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

  /** Fills the row up to the fit. Returns whether the point can be fitted, which all that follows needs. */
  describe(): boolean {
    const { kernel, tile, slot } = this;
    const { guessesMarkers, zeroBelow = -Infinity } = this.screening;
    const address = tile.byteOffset + 8 * slot;
    let count = kernel.takeSamples(address, this.runs);
    let marked = 0;
    // Any other extreme lies beyond every marker that is there.
    if (guessesMarkers && (markerBit(kernel.leastSample()) || markerBit(kernel.greatestSample()))) {
      marked = blankMarkers(tile.subarray(slot, slot + count));
      count = kernel.takeSamples(address, count);
    }
    if (kernel.leastSample() < zeroBelow) {
      for (let i = slot; i < slot + count; i++) if (tile[i] < zeroBelow) tile[i] = 0;
      kernel.takeSamples(address, count);
    }
    const status = kernel.describe();
    this.row[COLUMN.marked] = marked;
    return status === FITTED;
  }

  /** Fits `count` samples drawn from a law, as far as the status, family and parameters. False if that fails. */
  fitDrawn(law: Law, count: number, random: Random): boolean {
    const { kernel, tile } = this;
    for (let i = 0; i < count; i++) tile[i] = law.quantile((random.uint32() + 0.5) / 2 ** 32);
    kernel.takeSamples(tile.byteOffset, count);
    const status = kernel.describe();
    return status === FITTED ? kernel.refit() === 1 : status === CONSTANT;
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
