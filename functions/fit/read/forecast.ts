/** Forecasts the reading of a described ensemble, with the same counts that choose how a real one is read. */

import { arrange } from "../../../lib/fit/read/choose.ts";
import { chunkBytesOf, IN_FLIGHT_BYTES } from "../../../lib/fit/read/extract.ts";
import { along, type Layout } from "../../../lib/fit/read/layout.ts";
import { spansOf } from "../../../lib/fit/read/pieces.ts";
import { boxCounts, mostPoints, mostRuns, type Tiling } from "../../../lib/fit/read/tiles.ts";
import { groupCount, impliedBlock } from "../../../lib/fit/time/blocks.ts";
import { product } from "../../../lib/formats/dataset.ts";
import { Random } from "../../../lib/random.ts";
import type { Forecaster, Work } from "../../shared/forecast.ts";
import type { Ensemble } from "../ensemble.ts";
import type { CommonOptions, FitOptions } from "../options.ts";
import { READERS_AT_ONCE } from "../sizes.ts";
import gather from "../stages/gather.ts";
import type { InputDescription } from "./description.ts";
import { PIVOT_CELLS, TABLE_PART_BYTES } from "./formats/table.ts";
import { MEMBERS_PER_TASK } from "./inspect.ts";
import { flagNeedingDates } from "./pooling.ts";
import { changesSteps, sizeReduction, withGroups } from "./reduction.ts";
import {
  type Cost,
  chooseStrategy,
  directCost,
  gatherCost,
  runCountOf,
  type Shape,
  type Strategy,
  tileCost,
  typicalPartition,
} from "./strategy.ts";

export { describeInput, type InputDescription, schema } from "./description.ts";

interface Traffic {
  readonly reads: number;
  readonly bytesRead: number;
  readonly seconds: number;
}

export interface InputForecast {
  readonly ensemble: Ensemble;
  /** Set if time is reduced: the blocks of a point, and the tasks along them. */
  readonly reduced?: { readonly blocks: number; readonly spans: number };
  /** One read of all points, or of `picked` scattered ones. */
  pass(picked?: number): Traffic;
}

/** CPU seconds. */
const SECONDS = {
  read: 60e-6,
  header: 0.5e-3,
  copiedByte: 1e-9,
  inflatedByte: 6e-9,
  textByte: 10e-9,
  transposedByte: 2e-9,
  reducedSample: 3e-9,
  rolledSample: 1e-9,
};
const HEAD_BYTES = 2 ** 16;
/** The library that writes chunks decides how many lie in one read. This is about what small ones come to. */
const SMALLEST_READ_BYTES = 2 ** 16;

/** Forecasts `inspect` and, if it runs, `gather`. */
export function forecastInput(description: InputDescription, options: CommonOptions, plan: Forecaster): InputForecast {
  const { memoryBytes } = plan;
  const { plain, shape } = modelOf(description, options);
  const reduction = modelReduction(description, plain, shape, options, memoryBytes);
  const { ensemble, tiling } = reduction ?? chooseStrategy(plain, shape, options, memoryBytes);
  const { tasks, range } = typicalPartition(ensemble, options, memoryBytes);
  const pass = (picked = ensemble.points): Traffic => {
    const length = range.end - range.start;
    const visited = Math.min(tasks, picked);
    const some = (): Float64Array =>
      new Random(0).sample(length, Math.ceil(picked / tasks)).map((point) => range.start + point);
    const spans = picked >= ensemble.points ? [range] : spansOf(some());
    const cost = tiling ? tileCost(tiling, ensemble, spans) : directCost(shape, ensemble, spans);
    const one = trafficOf(cost, tiling ? undefined : description);
    return { reads: visited * (one.reads + 1), bytesRead: visited * one.bytesRead, seconds: visited * one.seconds };
  };
  forecastTables(description, plain, plan);
  plan.fanOut("inspect", inspectWork(description));
  if (reduction) plan.fanOut("reduce", reduction.work);
  else if (tiling) plan.fanOut("gather", gatherWork(description, shape, ensemble, tiling));
  return { ensemble, pass, reduced: reduction?.reduced };
}

const BLOCK_DAYS = { year: 365.25, season: 91.3, month: 30.4 };

/** The runs are taken for one series, of which all is fitted. */
function modelReduction(
  description: InputDescription,
  plain: Ensemble,
  shape: Shape,
  options: CommonOptions & Partial<FitOptions>,
  memoryBytes: number,
): (Required<Strategy> & Pick<InputForecast, "reduced"> & { work: Work }) | undefined {
  const step = description.stepDays ?? (flagNeedingDates(options) ? 1 : Infinity);
  const block = impliedBlock(options, step, options.returnPeriods !== undefined);
  if (!changesSteps({ ...options, block }, options)) return undefined;
  const blocks = block ? Math.ceil((plain.runs * Math.min(step, BLOCK_DAYS[block])) / BLOCK_DAYS[block]) : plain.runs;
  const { boxes, slab, spanSteps, spanBlocks } = sizeReduction(
    shape.layout,
    shape.files[0].period.length,
    plain.runs,
    options,
    memoryBytes,
  );
  const spans = Math.min(blocks, Math.ceil(Math.max(plain.runs / spanSteps, blocks / spanBlocks)));
  const edgesOf = (runs: number): number[] =>
    Array.from({ length: spans + 1 }, (_, i) => Math.ceil((i * runs) / spans));
  const groups = groupCount(options);
  const ensemble = { ...withGroups(plain, options), runs: Math.ceil(blocks / groups) };
  const runEdges = edgesOf(ensemble.runs);
  const tiling = options.by
    ? { grid: ensemble.shape, box: [1, ...boxes.box], shift: [0, ...boxes.shift], runEdges }
    : { ...boxes, runEdges };
  const tasks = spans * product(boxCounts(boxes));
  const read = trafficOf(gatherCost(shape, plain, { ...boxes, runEdges: edgesOf(plain.runs) }), description);
  const perSample = SECONDS.reducedSample + (options.rolling ?? 0) * SECONDS.rolledSample;
  const copies = options.standardize ? 2 : 1;
  const work = {
    tasks,
    concurrency: READERS_AT_ONCE,
    seconds: read.seconds + plain.points * plain.runs * perSample,
    heldBytes:
      8 * mostPoints(boxes) * (Math.min(slab.most, plain.runs) + (2 * blocks) / spans) + 3 * chunkBytesOf(shape.layout),
    reads: Math.round(read.reads) + 3 * tasks,
    writes: tasks * (groups + copies - 1),
    bytesRead: read.bytesRead,
    bytesWritten: 8 * copies * plain.points * blocks,
  };
  return { ensemble, tiling, work, reduced: { blocks, spans } };
}

/** Every file is taken to hold equally many runs, along one axis before or after the grid's. */
function modelOf(description: InputDescription, { select = [] }: CommonOptions): { plain: Ensemble; shape: Shape } {
  const { shape, runs, files = 1, valueBytes = 4, byPoint, chunk, pooled = [] } = description;
  const dimensions = description.dimensions ?? shape.map((_, axis) => `dim_${files > 1 ? axis : axis + 1}`);
  const withRuns = <T>(grid: readonly T[], run: T): T[] => (byPoint ? [...grid, run] : [run, ...grid]);
  const array = {
    name: "the grid",
    dimensions: withRuns(dimensions, "runs"),
    shape: withRuns(shape, Math.round(runs / files)),
  };
  const onGrid = select.filter((choice) => !pooled.includes(choice.slice(0, choice.lastIndexOf("="))));
  const layout: Layout = {
    ...arrange("the description", array, { pooled: ["runs"], select: onGrid }),
    ...{ shape: array.shape, valueBytes, chunkShape: chunk && withRuns(chunk.shape, chunk.runs) },
  };
  const selected = along(layout.gridAxes, layout.lengths);
  const sampleBytes = description.sampleBytes ?? (valueBytes === 8 ? 8 : 4);
  return {
    plain: { dimensions, shape: selected, points: product(selected), runs, sampleBytes },
    shape: { layout, files: new Array(files).fill(runCountOf(layout)) },
  };
}

/** Of reads from the described input or, without one, from tiles. */
function trafficOf({ reads, bytes, opens }: Cost, from?: InputDescription): Traffic {
  const compression = from?.compression ?? 1;
  const requests = from?.chunk ? Math.min(reads, Math.ceil(bytes / compression / SMALLEST_READ_BYTES)) : reads;
  const perByte = SECONDS.copiedByte + (compression > 1 ? SECONDS.inflatedByte : 0);
  return {
    reads: requests + opens * headerReads(from),
    bytesRead: bytes / compression + opens * HEAD_BYTES,
    seconds: reads * SECONDS.read + opens * SECONDS.header + bytes * perByte,
  };
}

/** Chunks come with an index. */
const headerReads = (description?: InputDescription): number => (description?.chunk ? 3 : 1);

function forecastTables(
  { files = 1, textBytes = 0, isLong }: InputDescription,
  { points, runs }: Ensemble,
  plan: Forecaster,
): void {
  const parts = files * Math.ceil(textBytes / files / TABLE_PART_BYTES);
  const tasks = Math.max(Math.ceil(textBytes / TABLE_PART_BYTES), Math.ceil(parts / MEMBERS_PER_TASK));
  const heldBytes = Math.min(TABLE_PART_BYTES, textBytes);
  const common = { tasks, bytesRead: textBytes };
  const writes = 1 + (parts > 0 ? files + tasks : 0);
  plan.fanOut("scanTables", {
    ...common,
    seconds: textBytes * SECONDS.copiedByte,
    heldBytes,
    reads: 1 + 3 * parts,
    writes,
  });
  if (parts === 0) return;
  plan.fanOut("parseTables", {
    ...common,
    seconds: textBytes * SECONDS.textByte,
    heldBytes: 5 * heldBytes,
    reads: tasks + parts,
    writes: parts,
    bytesWritten: 8 * points * runs,
  });
  if (!isLong) return;
  const cells = points * runs;
  const pivots = Math.ceil(cells / PIVOT_CELLS);
  plan.fanOut("pivotTables", {
    tasks: pivots,
    seconds: cells * SECONDS.textByte,
    heldBytes: 8 * Math.min(cells, PIVOT_CELLS) + 3 * heldBytes,
    reads: pivots * (1 + 2 * parts),
    writes: pivots,
    bytesRead: 24 * cells * pivots,
    bytesWritten: 8 * cells,
  });
}

function inspectWork(description: InputDescription): Work {
  const { files = 1 } = description;
  const tasks = Math.ceil(files / MEMBERS_PER_TASK);
  const opens = files + tasks - 1;
  return {
    tasks,
    seconds: opens * SECONDS.header,
    reads: opens * headerReads(description),
    writes: 2,
    bytesRead: opens * HEAD_BYTES,
    bytesWritten: 8 * files,
  };
}

function gatherWork(description: InputDescription, shape: Shape, ensemble: Ensemble, tiling: Tiling): Work {
  const tasks = product(boxCounts(tiling)) * (tiling.runEdges.length - 1);
  const { reads, bytesRead, seconds: readSeconds } = trafficOf(gatherCost(shape, ensemble, tiling), description);
  const bytesWritten = ensemble.points * ensemble.runs * ensemble.sampleBytes;
  const tileBytes = mostPoints(tiling) * mostRuns(tiling) * ensemble.sampleBytes;
  const seconds = readSeconds + bytesWritten * SECONDS.transposedByte;
  return {
    tasks,
    concurrency: gather.concurrency,
    seconds,
    skew: Math.max(1, (tasks * tileBytes) / bytesWritten),
    heldBytes: 2 * tileBytes + Math.max(Math.min(tileBytes, IN_FLIGHT_BYTES), 3 * chunkBytesOf(shape.layout)),
    reads: Math.round(reads) + 2 * tasks,
    writes: tasks,
    bytesRead,
    bytesWritten,
  };
}
