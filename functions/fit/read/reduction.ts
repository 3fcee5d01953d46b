/**
 * How the time axis is reduced. A task takes a span of one member's blocks over a box of the grid, and writes them as
 * the tiles that `gather` would have written, so that fitting reads both alike.
 */
import { prefixSums } from "../../../lib/arrays.ts";
import { InputError } from "../../../lib/errors.ts";
import type { Layout } from "../../../lib/fit/read/layout.ts";
import { type Boxes, mostPoints, planBoxes, type Tiling } from "../../../lib/fit/read/tiles.ts";
import { type Blocks, cutBlocks, describeBlocks, groupCount, type TimeRules } from "../../../lib/fit/time/blocks.ts";
import { formatTime } from "../../../lib/fit/time/calendar.ts";
import type { Series } from "../../../lib/fit/time/series.ts";
import { type Slot, slot } from "../../runtime/slots.ts";
import type { Ensemble } from "../ensemble.ts";
import type { CommonOptions, FitOptions } from "../options.ts";
import { sampleBudget } from "./partitions.ts";

export interface Timeline {
  readonly series: Series;
  readonly blocks: Blocks;
}

/** The blocks `from` up to `to` of one member of a timeline. */
export interface Span {
  readonly timeline: number;
  readonly member: number;
  readonly from: number;
  readonly to: number;
}

export interface Reduction {
  /** With the block that was implied. */
  readonly rules: TimeRules;
  readonly timelines: number;
  readonly boxes: Boxes;
  readonly spans: readonly Span[];
  /** The steps of one read: it ends at the first end of a chunk after the least. */
  readonly slab: { readonly least: number; readonly most: number };
}

export const reductionKeys = {
  plan: slot<Reduction>("input/reduction"),
  timeline: (timeline: number): Slot<Timeline> => slot(`input/timelines/${timeline}`),
  /** Tiles of all blocks, for `--standardize`. */
  allBlocks: (passes: number): string => `input/blocks-${passes}`,
};

/** A read of this many samples stays in the processor's cache. */
const SLAB_SAMPLES = 2 ** 19;
/** What one task reads: enough to hide its own cost, and well within a Lambda's time. */
const SPAN_SAMPLES = { least: 2 ** 23, most: 2 ** 30 };
const ENOUGH_SPANS = 8;
const MOST_BOX_POINTS = 2 ** 18;
/** A box leaves room for at least so many blocks. */
const FEWEST_BLOCKS = 32;

export interface ReductionSizes extends Pick<Reduction, "boxes" | "slab"> {
  readonly spanSteps: number;
  readonly spanBlocks: number;
}

/** `chunkSteps` is the steps in a chunk, and `steps` those of all members. */
export function sizeReduction(
  layout: Layout,
  chunkSteps: number,
  steps: number,
  options: CommonOptions,
  memoryBytes: number,
): ReductionSizes {
  const { rolling = 1, accumulate = 1, partitionSize } = options;
  const doubles = sampleBudget(memoryBytes) / Float64Array.BYTES_PER_ELEMENT;
  const fitting = doubles / Math.max(chunkSteps, rolling + accumulate + FEWEST_BLOCKS);
  const boxes = planBoxes(layout, Math.min(fitting, MOST_BOX_POINTS, partitionSize ?? Infinity));
  const points = mostPoints(boxes);
  const least = Math.ceil(SLAB_SAMPLES / points);
  const even = Math.min(SPAN_SAMPLES.most / points, Math.max(SPAN_SAMPLES.least / points, steps / ENOUGH_SPANS));
  return {
    boxes,
    slab: { least, most: Math.max(1, Math.min(least + chunkSteps, Math.floor(doubles / points))) },
    // A small partition size shortens the spans too, to a few years of days.
    spanSteps: Math.max(chunkSteps, Math.min(even, 365 * (partitionSize ?? Infinity))),
    spanBlocks: Math.max(1, Math.floor(doubles / points) - accumulate),
  };
}

/** How many fitted blocks each month or season has in a span. */
export function fittedByGroup(
  { groups, isFitted }: Blocks,
  { from, to }: Pick<Span, "from" | "to">,
  rules: TimeRules,
): number[] {
  const counts = new Array<number>(groupCount(rules)).fill(0);
  for (let block = from; block < to; block++) counts[groups[block]] += isFitted[block];
  return counts;
}

export function planReduction(
  allSeries: readonly Series[],
  rules: TimeRules,
  plain: Ensemble,
  { boxes, slab, spanSteps, spanBlocks }: ReductionSizes,
  { standardize }: Partial<FitOptions>,
): { reduction: Reduction; timelines: Timeline[]; tiling: Tiling; ensemble: Ensemble } {
  const timelines = allSeries.map((series) => ({ series, blocks: cutBlocks(series, rules) }));
  const spans: Span[] = [];
  const spanRuns: number[] = [];
  const samples = new Array<number>(groupCount(rules)).fill(0);
  for (const [timeline, { series, blocks }] of timelines.entries()) {
    const { edges, isFitted } = blocks;
    const first = standardize ? 0 : Math.max(0, isFitted.indexOf(1));
    const end = standardize ? isFitted.length : isFitted.lastIndexOf(1) + 1;
    for (let member = 0; member < series.members; member++) {
      for (let from = first, to = first; from < end; from = to) {
        do to++;
        while (to < end && to - from < spanBlocks && edges[to] - edges[from] < spanSteps);
        const counts = fittedByGroup(blocks, { from, to }, rules);
        for (const [group, count] of counts.entries()) samples[group] += count;
        spans.push({ timeline, member, from, to });
        spanRuns.push(Math.max(...counts));
      }
    }
  }
  if (Math.max(...samples) === 0) {
    const [{ calendar, times }] = allSeries;
    const record = `${formatTime(calendar, times[0])} to ${formatTime(calendar, times[times.length - 1])}`;
    throw new InputError(
      "--period",
      `${rules.period} lies outside the record, which runs from ${record}. Give years within it.`,
    );
  }
  const runEdges = Array.from(prefixSums(spanRuns));
  const ensemble: Ensemble = {
    ...withGroups(plain, rules),
    runs: runEdges[spans.length],
    blocks: { samples: Math.max(...samples), sentence: describeBlocks(rules) },
  };
  const tiling = rules.by
    ? { grid: ensemble.shape, box: [1, ...boxes.box], shift: [0, ...boxes.shift], runEdges }
    : { ...boxes, runEdges };
  return { reduction: { rules, timelines: timelines.length, boxes, spans, slab }, timelines, tiling, ensemble };
}

/** The grid of the blocks, with the dimension of `--by` before the input's. */
export function withGroups(plain: Ensemble, { by }: Pick<TimeRules, "by">): Ensemble {
  if (!by) return { ...plain, sampleBytes: 8 };
  const groups = groupCount({ by });
  const grid = {
    dimensions: [by, ...plain.dimensions],
    shape: [groups, ...plain.shape],
    points: groups * plain.points,
  };
  return { ...plain, ...grid, sampleBytes: 8 };
}

/** Whether the samples are anything but the steps as they are. */
export function changesSteps(
  { block, rolling, accumulate, period, by }: TimeRules,
  { standardize }: Partial<FitOptions>,
): boolean {
  return Boolean(block || rolling || accumulate || period || by || standardize);
}
