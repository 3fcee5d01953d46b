/** Fixes the root cell and the precision, and grows the top of the quadtree from the readers' samples. */

import { InputError } from "../../../lib/errors.ts";
import type { Box } from "../../../lib/polygonize/lines.ts";
import { usualSnap } from "../../../lib/polygonize/measure.ts";
import { reachOf } from "../../../lib/polygonize/noding/joins.ts";
import { largestCoordinate, MOST_GRID_STEPS, marginOf, precisionOf } from "../../../lib/polygonize/noding/passes.ts";
import { LARGEST_COORDINATE, SMALLEST_COORDINATE } from "../../../lib/polygonize/predicates.ts";
import { densePoint, layOut, type Sample } from "../../../lib/polygonize/quadtree.ts";
import { joinSamples } from "../../../lib/polygonize/sample.ts";
import { rootAround } from "../../../lib/polygonize/z-order.ts";
import type { Step } from "../../runtime/stage.ts";
import { hasOverlay, type PolygonizeOptions } from "../options.ts";
import { type Linework, type Part, readKeys } from "../read/state.ts";
import { keepsBatches, sizesFor, snaps } from "../sizes.ts";
import { keys, type Partitioned } from "../state.ts";

const partition: Step<PolygonizeOptions, Linework, Partitioned> = {
  async run(linework, task) {
    const { options } = task;
    const { segments } = linework;
    const bounds = linework.bounds ?? [0, 0, 1, 1];
    if (segments > 0) checkRange(bounds, options.grid);
    if ((options.snap ?? 0) > LARGEST_COORDINATE)
      throw new InputError("--snap", `must be at most ${LARGEST_COORDINATE}.`);
    const precision = precisionOf(bounds, options.grid);
    const { measure } = linework;
    const snap = snaps(options) ? (options.snap ?? usualSnap(measure, bounds)) : 0;
    const margin = marginOf(precision) + 2 * reachOf({ snap, measure, bounds });
    const root = rootAround(bounds, margin);
    const sizes = sizesFor(segments, options, task.memoryBytes);
    const sample = joinSamples((await task.scratch.load(readKeys.parts)).map(sampleOf));
    await task.scratch.save(keys.sample(0), sample);
    await task.scratch.save(keys.layout(0), layOut(root, margin, sample, sizes.regionSize));
    return {
      frame: { bounds, root, segments, focus: densePoint(root, sample) },
      precision,
      measure,
      within: linework.within,
      snap,
      snaps: snap > 0,
      mergesSlivers: options.minArea !== undefined,
      hasAttributes: (await task.scratch.load(readKeys.chunks)).length > 0,
      hasOverlay: hasOverlay(options),
      keepsBatches: keepsBatches(options),
      hasPoints: options.points !== undefined,
      dissolves: Boolean(options.dissolve?.length),
      joinedEnds: 0,
      mergedFaces: 0,
      isMerged: false,
      ...sizes,
      layout: 0,
      needsRoute: true,
      isCrowded: false,
      pass: 0,
      needsNoding: options.noding !== "none",
    };
  },
};
export default partition;

function checkRange(bounds: Box, grid: number | undefined): void {
  const largest = largestCoordinate(bounds);
  if (largest > LARGEST_COORDINATE || largest < SMALLEST_COORDINATE) {
    throw new InputError(
      undefined,
      `The largest coordinate is ${largest}, and it must be from ${SMALLEST_COORDINATE} to ${LARGEST_COORDINATE}. ` +
        "Remove features whose coordinates stand for missing values, or scale the input.",
    );
  }
  if (grid !== undefined && (largest / grid > MOST_GRID_STEPS || grid > LARGEST_COORDINATE)) {
    throw new InputError(
      "--grid",
      `doubles cannot hold a grid of ${grid} at coordinates of up to ${largest}. ` +
        `Use from ${10 ** Math.ceil(Math.log10(largest / MOST_GRID_STEPS))} to ${LARGEST_COORDINATE}.`,
    );
  }
}

function sampleOf({ sample, segments }: Part): Sample {
  return { xy: sample, weights: new Float64Array(sample.length / 2).fill((2 * segments) / sample.length) };
}
