/** Decides between reading the input where it lies and gathering it first, by counting what each would take. */

import { costOf, isByPoint, type Layout, periodOf, runsOf } from "../../../lib/fit/read/layout.ts";
import { spansOfBox } from "../../../lib/fit/read/pieces.ts";
import { boxAt, boxCounts, planTiling, type RunCount, type Tiling, tileReads } from "../../../lib/fit/read/tiles.ts";
import type { PointRange } from "../../../lib/fit/samples.ts";
import { product } from "../../../lib/formats/dataset.ts";
import type { Ensemble } from "../ensemble.ts";
import { blocksOf } from "./catalogue.ts";
import { partitionGrid, sampleBudget } from "./partitions.ts";

export interface Cost {
  readonly reads: number;
  /** Decoded. */
  readonly bytes: number;
  /** Headers that are read. */
  readonly opens: number;
}

export interface Strategy {
  readonly ensemble: Ensemble;
  /** Set if the input is gathered. */
  readonly tiling?: Tiling;
}

/** The first file stands for all. */
export interface Shape {
  readonly layout: Layout;
  readonly files: readonly RunCount[];
}

/** Costs, as the bytes that could be moved in the same time. */
const REQUEST = 2 ** 15;
const HEADER = 2 ** 17;
const STAGE = 2 ** 22;
const DECODED_BYTE = 4;
const SMALLEST_TILE_BYTES = 2 ** 24;
/** Direct reads may be this many times the files and tasks together. */
const MOST_OPENS = 8;

export function runCountOf(layout: Layout): RunCount {
  const runs = runsOf(layout);
  const isWhole = !layout.chunkShape && isByPoint(layout);
  return { runs, period: isWhole ? { length: runs, shift: 0 } : periodOf(layout, layout.runAxes) };
}

type Cutting = { readonly partitionSize?: number; readonly window?: number };

/** One from the middle of the grid, and how many of its size there are. A window ends a partition too. */
export function typicalPartition(
  ensemble: Ensemble,
  options: Cutting,
  memoryBytes: number,
): { tasks: number; range: PointRange } {
  const { points, shape } = ensemble;
  const { size, shift } = partitionGrid(ensemble, options, memoryBytes);
  const length = Math.min(size, points, (options.window ?? Infinity) * shape[shape.length - 1]);
  const start = Math.max(0, length * Math.floor(points / length / 2) - shift);
  return { tasks: points / length, range: { start, end: start + length } };
}

export function chooseStrategy(plain: Ensemble, shape: Shape, options: Cutting, memoryBytes: number): Strategy {
  const { layout, files } = shape;
  const chunkPeriod = periodOf(layout, layout.gridAxes);
  const ensemble = chunkPeriod.length > 1 ? { ...plain, chunkPeriod } : plain;
  const direct = typicalPartition(ensemble, options, memoryBytes);
  if (direct.tasks <= 1) return { ensemble };

  const gathered = typicalPartition(plain, options, memoryBytes);
  const total = plain.points * plain.runs * plain.sampleBytes;
  const tileBytes = Math.min(
    sampleBudget(memoryBytes),
    Math.max(SMALLEST_TILE_BYTES, total / 8, wholeChunk(shape, plain)),
  );
  const tiling = planTiling(layout, files, Math.floor(tileBytes / plain.sampleBytes), plain.points / gathered.tasks);
  const weigh = ({ reads, bytes, opens }: Cost, byte: number): number =>
    reads * REQUEST + bytes * byte + opens * HEADER;
  const byte = layout.chunkShape ? DECODED_BYTE : 1;
  const readDirectly = direct.tasks * weigh(directCost(shape, plain, [direct.range]), byte);
  const readTiles = gathered.tasks * weigh(tileCost(tiling, plain, [gathered.range]), 1);
  const gather = STAGE + weigh(gatherCost(shape, plain, tiling), byte) + total;
  const manyOpens = files.length * direct.tasks > MOST_OPENS * (files.length + direct.tasks);
  return manyOpens || gather + readTiles < readDirectly ? { ensemble: plain, tiling } : { ensemble };
}

/** The bytes of the smallest tile that cuts no chunk. */
function wholeChunk({ layout, files }: Shape, { sampleBytes }: Ensemble): number {
  const points = product(layout.gridAxes.map((axis) => Math.min(layout.chunkShape?.[axis] ?? 1, layout.lengths[axis])));
  return points * files[0].period.length * sampleBytes;
}

/** Of reading all runs of these points from the input. */
export function directCost({ layout, files }: Shape, { runs }: Ensemble, points: readonly PointRange[]): Cost {
  const one = costOf(layout, { start: 0, end: files[0].runs }, points);
  const times = runs / files[0].runs;
  return { reads: one.reads * times, bytes: one.bytes * times, opens: files.length };
}

/** Of reading all runs of these points from tiles. */
export function tileCost(tiling: Tiling, { runs, sampleBytes }: Ensemble, points: readonly PointRange[]): Cost {
  const stretches = tileReads(tiling, points, sampleBytes);
  const length = stretches.reduce((sum, { low, high }) => sum + high - low, 0);
  return { reads: stretches.length * (tiling.runEdges.length - 1), bytes: length * runs * sampleBytes, opens: 0 };
}

/** Of the reads that make all tiles. */
export function gatherCost({ layout, files }: Shape, { points, runs }: Ensemble, tiling: Tiling): Cost {
  const { from, lengths } = boxAt(tiling, 0);
  const blocks = blocksOf(tiling);
  const end = Math.min(files[0].runs, blocks[0].end);
  const one = costOf(layout, { start: 0, end }, spansOfBox(tiling.grid, from, lengths));
  const times = ((points / product(lengths)) * runs) / end;
  const opens = product(boxCounts(tiling)) * Math.max(files.length, blocks.length);
  return { reads: one.reads * times, bytes: one.bytes * times, opens };
}
