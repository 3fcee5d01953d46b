/**
 * Reads the time axis once and writes its blocks as tiles. Undeclared markers are blanked on the way, before all of a
 * point's values are known. If a value somewhere then makes one plausible as data, a second pass decides point by point.
 */
import { bytesOf, indices } from "../../../lib/arrays.ts";
import { mapConcurrently } from "../../../lib/concurrent.ts";
import { markerGuess } from "../../../lib/fit/markers.ts";
import { countOf, spansOfBox } from "../../../lib/fit/read/pieces.ts";
import { boxAt, boxCounts, transpose } from "../../../lib/fit/read/tiles.ts";
import type { PointRange } from "../../../lib/fit/samples.ts";
import type { Blocks } from "../../../lib/fit/time/blocks.ts";
import { Reducer, Screen } from "../../../lib/fit/time/reducer.ts";
import type { Series } from "../../../lib/fit/time/series.ts";
import { product } from "../../../lib/formats/dataset.ts";
import { slot } from "../../runtime/slots.ts";
import type { FanOut, Task } from "../../runtime/stage.ts";
import type { Inspected } from "../ensemble.ts";
import type { CommonOptions, FitOptions } from "../options.ts";
import { type Tile, tileFolder, tileKey } from "../read/catalogue.ts";
import { openInput, READS_AT_ONCE } from "../read/direct.ts";
import { fittedByGroup, type Reduction, reductionKeys, type Span } from "../read/reduction.ts";
import { READERS_AT_ONCE } from "../sizes.ts";

type Options = CommonOptions & Partial<FitOptions>;

interface Screened {
  /** The bits of the markers that were blanked, and of those that are plausible at some point. */
  readonly seen: number;
  readonly plausible: number;
  readonly marked: number;
  /** The tasks that have written their points' plausible markers. */
  readonly doubting: readonly Tile[];
}

const DOUBTS = "input/doubts";
const DOUBTING = slot<readonly Tile[]>(`${DOUBTS}/tiles`);
const ALL_MARKERS = 0xff;

const reduce: FanOut<Options, Inspected, Tile, Screened, Pick<Inspected, "reduces" | "reducePasses">> = {
  concurrency: READERS_AT_ONCE,

  async plan(_state, task) {
    const { boxes, spans } = await task.scratch.load(reductionKeys.plan);
    return spans.flatMap((_, span) => indices(product(boxCounts(boxes))).map((box): Tile => [box, span]));
  },

  async each(tile, { reducePasses }, task) {
    const [box, spanIndex] = tile;
    const reduction = await task.scratch.load(reductionKeys.plan);
    const { rules, boxes, slab } = reduction;
    const span = reduction.spans[spanIndex];
    const { series, blocks } = await task.scratch.load(reductionKeys.timeline(span.timeline));
    const { from, lengths } = boxAt(boxes, box);
    const points = product(lengths);
    const rows = slab.most + 2 * (span.to - span.from) + (rules.rolling ?? 0) + (rules.accumulate ?? 0);
    task.requireMemory(
      8 * rows * points,
      "Reducing a chunk",
      "Write the input with smaller chunks, or raise --task-memory.",
    );

    const screen = new Screen(await keptMarkers(box, points, reducePasses, task));
    const reducer = new Reducer(series, blocks, { ...rules, zeroBelow: task.options.zeroBelow }, span, points);
    let markedEarlier = 0;
    await readSteps(series, span, reducer, slab, spansOfBox(boxes.grid, from, lengths), task, (step, row) => {
      screen.apply(row);
      if (step < blocks.edges[span.from]) markedEarlier = screen.marked;
      reducer.add(step, row);
    });
    await writeTiles(reducer.finish(), blocks, tile, reduction, reducePasses + 1, task);

    const plausibleAt = screen.plausible();
    const plausible = reducePasses === 0 && task.options.nodata !== "none" ? plausibleAt.reduce((a, b) => a | b) : 0;
    if (plausible) await task.scratch.write(tileKey(DOUBTS, tile), plausibleAt);
    return { seen: screen.seen, plausible, marked: screen.marked - markedEarlier, doubting: plausible ? [tile] : [] };
  },

  combine,

  async gather(results, { reducePasses }, task) {
    const { seen, plausible, marked, doubting } = combine(results);
    const reduces = (seen & plausible) !== 0;
    if (reduces) {
      await task.scratch.save(DOUBTING, doubting);
      task.release(tileFolder(1), reductionKeys.allBlocks(1));
    } else if (marked > 0) task.assume(markerGuess(marked));
    return { reduces, reducePasses: reducePasses + 1 };
  },
};
export default reduce;

function combine(results: readonly Screened[]): Screened {
  return {
    seen: results.reduce((bits, { seen }) => bits | seen, 0),
    plausible: results.reduce((bits, { plausible }) => bits | plausible, 0),
    marked: results.reduce((sum, { marked }) => sum + marked, 0),
    doubting: results.flatMap(({ doubting }) => doubting),
  };
}

async function keptMarkers(box: number, points: number, passes: number, task: Task<Options>): Promise<Uint8Array> {
  const kept = new Uint8Array(points).fill(task.options.nodata === "none" ? ALL_MARKERS : 0);
  if (passes === 0) return kept;
  const tiles = (await task.scratch.load(DOUBTING)).filter((tile) => tile[0] === box);
  await mapConcurrently(tiles, READS_AT_ONCE, async (tile) => {
    const plausible = await task.scratch.read(tileKey(DOUBTS, tile));
    for (let point = 0; point < points; point++) kept[point] |= plausible[point];
  });
  return kept;
}

/** Calls `use` with each step's values in the order of time. One read takes steps that lie side by side. */
async function readSteps(
  series: Series,
  { member }: Span,
  { firstStep, endStep }: Reducer,
  slab: Reduction["slab"],
  points: readonly PointRange[],
  task: Task<Options>,
  use: (step: number, row: Float32Array | Float64Array) => void,
): Promise<void> {
  const input = await openInput(task);
  const width = countOf(points);
  const runOf = (step: number): number => series.runs[step] + member * series.memberStrides[step];
  const values = new (input.sampleBytes === 4 ? Float32Array : Float64Array)(
    Math.min(slab.most, endStep - firstStep) * width,
  );
  for (let from = firstStep, to = from; from < endStep; from = to) {
    const isFull = (): boolean => to - from >= slab.most || (to - from >= slab.least && series.endsChunk[to - 1] === 1);
    do to++;
    while (to < endStep && Math.abs(runOf(to) - runOf(to - 1)) === 1 && !isFull());
    const start = Math.min(runOf(from), runOf(to - 1));
    const runs = to - from;
    await input.read({ start, end: start + runs }, points, { values, runs, pointStride: 1, runStride: width });
    for (let step = from; step < to; step++) {
      const at = (runOf(step) - start) * width;
      use(step, values.subarray(at, at + width));
    }
  }
}

/** A tile for each month or season, filled up with NaN to the longest. */
async function writeTiles(
  values: Float64Array,
  blocks: Blocks,
  [box, spanIndex]: Tile,
  { spans, rules, boxes }: Reduction,
  pass: number,
  task: Task<Options>,
): Promise<void> {
  const span = spans[spanIndex];
  const points = values.length / (span.to - span.from);
  const counts = fittedByGroup(blocks, span, rules);
  const runs = Math.max(...counts);
  for (const group of runs > 0 ? counts.keys() : []) {
    const tile = new Float64Array(points * runs).fill(Number.NaN);
    for (let block = span.from, run = 0; block < span.to; block++) {
      if (!blocks.isFitted[block] || blocks.groups[block] !== group) continue;
      const from = (block - span.from) * points;
      for (let point = 0; point < points; point++) tile[point * runs + run] = values[from + point];
      run++;
    }
    await task.scratch.write(
      tileKey(tileFolder(pass), [group * product(boxCounts(boxes)) + box, spanIndex]),
      bytesOf(tile),
    );
  }
  if (!task.options.standardize) return;
  const byPoint = new Float64Array(values.length);
  transpose(values, span.to - span.from, byPoint);
  await task.scratch.write(tileKey(reductionKeys.allBlocks(pass), [box, spanIndex]), bytesOf(byPoint));
}
