/** Forecasts the flow `findNeighbors`. It cannot know how well sketches will prune, so it assumes that they do not. */

import { suitsTree } from "../../../../lib/isomap/knn/method.ts";
import type { Forecaster, ShuffleShape } from "../../../shared/forecast.ts";
import type { BlockOptions } from "../../points/options.ts";
import { PART_VALUES } from "../../points/sizes.ts";
import { type Layout, layOut, SAMPLE_RUNS_PER_CELL, type SearchSize, searchBytes } from "../layout.ts";

const PRODUCTS_PER_SECOND = 20e9;
/** What sieving a pair costs, in products. */
const PAIR_PRODUCTS = 16;
/** Sorting points into cells, and merging lists. */
const MOVED_BYTES_PER_SECOND = 400e6;
const TREE_SECONDS_PER_NEIGHBOR = 0.3e-6;
const ENTRY_BYTES = 12;

export function forecastSearch(size: SearchSize, options: BlockOptions, plan: Forecaster): void {
  const layout = layOut(size, options);
  const found = (layout.kind === "cells" ? byCells : byBlocks)(size, layout, plan);
  if (layout.kind === "whole") return;
  const lists = ENTRY_BYTES * size.k * layout.count;
  plan.fanOut("merge", {
    tasks: found.reducers,
    seconds: found.bytes / MOVED_BYTES_PER_SECOND,
    heldBytes: (found.bytes + lists) / found.reducers,
    reads: 2 * found.reducers,
    writes: found.reducers,
    bytesWritten: lists,
    receives: [found],
  });
}

/** Both ways return the shuffle of the lists that were found. */
function byBlocks(size: SearchSize, layout: Layout, plan: Forecaster): ShuffleShape {
  const { base, queries, dimensions, k } = size;
  const { count, side, blockSize } = layout;
  const [blocks, baseBlocks] = [Math.ceil(count / blockSize), Math.ceil(base / side)];
  const tasks = queries === undefined ? (blocks * (blocks + 1)) / 2 : blocks * baseBlocks;
  const loads = 2 * tasks - (queries === undefined ? blocks : 0);
  const entries = k * count * baseBlocks;
  const found = { mappers: tasks, reducers: blocks, pieces: blocks * baseBlocks, bytes: ENTRY_BYTES * entries };
  const pairs = queries === undefined ? (base * base) / 2 : base * queries;
  const scanSeconds =
    (pairs * (dimensions + PAIR_PRODUCTS)) / PRODUCTS_PER_SECOND + 2e-9 * entries * (dimensions + 100);
  plan.fanOut("divide", { tasks: 0 });
  plan.fanOut("search", {
    tasks,
    seconds: suitsTree(base, dimensions) ? treeSeconds(size, count) : scanSeconds,
    heldBytes: searchBytes(size, layout),
    reads: 2 * tasks + loads * (1 + (side * dimensions) / PART_VALUES),
    bytesRead: 8 * dimensions * (count * baseBlocks + (queries === undefined ? 0 : base * blocks)),
    sends: [found],
  });
  return found;
}

function byCells(size: SearchSize, layout: Layout, plan: Forecaster): ShuffleShape {
  const { base, queries = 0, dimensions, k } = size;
  const { cells, count, blockSize } = layout;
  const bytes = (base + queries) * (8 * dimensions + 4);
  const blocks = Math.ceil(count / blockSize);
  const points = { mappers: cells, reducers: cells, pieces: cells * cells, bytes };
  const found = { mappers: cells, reducers: blocks, pieces: cells * blocks, bytes: count * (ENTRY_BYTES * k + 4) };
  plan.fanOut("divide", {
    tasks: cells,
    seconds: (3 * bytes) / MOVED_BYTES_PER_SECOND,
    heldBytes: (3 * bytes) / cells,
    reads: (4 + SAMPLE_RUNS_PER_CELL) * cells,
    writes: 2,
    bytesRead: bytes,
    sends: [points],
  });
  // A cell is read by its own task and by those of the cells around it.
  const readers = Math.round(Math.min(0.75 * cells + 0.25, 2 ** (dimensions + 1)));
  plan.fanOut("search", {
    tasks: cells,
    seconds: treeSeconds(size, count) + found.bytes / MOVED_BYTES_PER_SECOND,
    heldBytes: searchBytes(size, layout),
    reads: cells,
    receives: new Array<ShuffleShape>(readers).fill(points),
    sends: [found],
  });
  return found;
}

function treeSeconds({ dimensions, k }: SearchSize, queries: number): number {
  return queries * (k + 2) * TREE_SECONDS_PER_NEIGHBOR * 1.7 ** Math.max(0, dimensions - 3);
}
