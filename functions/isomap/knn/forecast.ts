/** Forecasts the flow `findNeighbors`. It cannot know how well sketches will prune, so it assumes that they do not. */
import { suitsTree } from "../../../lib/isomap/knn/method.ts";
import type { StageForecast } from "../../runtime/command.ts";
import { forecastShuffle } from "../../runtime/relay/plan.ts";
import { forecastFanOut } from "../../shared/forecast.ts";
import type { BlockOptions } from "../options.ts";
import { PART_VALUES } from "../points/sizes.ts";
import { type Layout, layOut, SAMPLE_RUNS_PER_CELL, type SearchSize, searchBytes } from "./layout.ts";

const PRODUCTS_PER_SECOND = 20e9;
/** What sieving a pair costs, in products. */
const PAIR_PRODUCTS = 16;
const BYTES_PER_SECOND = 400e6;
const TREE_SECONDS_PER_NEIGHBOR = 0.3e-6;
const ENTRY_BYTES = 12;

export function forecastSearch(
  prefix: string,
  size: SearchSize,
  options: BlockOptions,
  memoryBytes: number,
): StageForecast[] {
  const layout = layOut(size, options);
  const stages = (layout.kind === "cells" ? byCells : byBlocks)(size, layout, memoryBytes);
  return stages.flatMap((stage) => (stage ? [{ ...stage, name: `${prefix}.${stage.name}` }] : []));
}

function byBlocks(size: SearchSize, layout: Layout, memoryBytes: number): (StageForecast | undefined)[] {
  const { base, queries, dimensions, k } = size;
  const { count, side, blockSize } = layout;
  const [blocks, baseBlocks] = [Math.ceil(count / blockSize), Math.ceil(base / side)];
  const tasks = queries === undefined ? (blocks * (blocks + 1)) / 2 : blocks * baseBlocks;
  const loads = 2 * tasks - (queries === undefined ? blocks : 0);
  const bytesRead = 8 * dimensions * (count * baseBlocks + (queries === undefined ? 0 : base * blocks));
  const found = ENTRY_BYTES * k * count * baseBlocks;
  const pairs = queries === undefined ? (base * base) / 2 : base * queries;
  const scanSeconds =
    (pairs * (dimensions + PAIR_PRODUCTS)) / PRODUCTS_PER_SECOND + 2e-9 * (found / ENTRY_BYTES) * (dimensions + 100);
  const search = forecastFanOut("search", tasks, {
    seconds:
      (bytesRead + found) / BYTES_PER_SECOND + (suitsTree(base, dimensions) ? treeSeconds(size, count) : scanSeconds),
    heldBytes: searchBytes(size, layout),
    reads: Math.round(2 * tasks + loads * (1 + (side * dimensions) / PART_VALUES)),
    writes: tasks,
    bytesRead,
    bytesWritten: found,
  });
  const divide = forecastFanOut("divide", 0, { seconds: 0 });
  if (layout.kind === "whole") return [divide, search];
  return [
    divide,
    search,
    ...mergeForecast(size, layout, { mappers: tasks, pieces: blocks * baseBlocks, bytes: found }, memoryBytes),
  ];
}

function byCells(size: SearchSize, layout: Layout, memoryBytes: number): (StageForecast | undefined)[] {
  const { base, queries = 0, dimensions, k } = size;
  const { cells, count, blockSize } = layout;
  const bytes = (base + queries) * (8 * dimensions + 4);
  const shuffle = forecastShuffle({ mappers: cells, reducers: cells, pieces: cells * cells, bytes }, memoryBytes);
  const divide = forecastFanOut("divide", cells, {
    seconds: (4 * bytes) / BYTES_PER_SECOND,
    heldBytes: (3 * bytes) / cells,
    reads: (4 + SAMPLE_RUNS_PER_CELL) * cells,
    writes: cells + 3,
    bytesRead: bytes,
    bytesWritten: bytes,
  });
  // A cell is read by its own task and by those of the cells around it.
  const readers = Math.min(0.75 * cells + 0.25, 2 ** (dimensions + 1));
  const found = count * (ENTRY_BYTES * k + 4);
  const search = forecastFanOut("search", cells, {
    seconds: treeSeconds(size, count) + (readers * bytes + 2 * found) / BYTES_PER_SECOND,
    heldBytes: searchBytes(size, layout),
    reads: Math.round(readers * shuffle.reads + cells),
    writes: cells + 1,
    bytesRead: readers * bytes,
    bytesWritten: found,
  });
  const pieces = cells * Math.ceil(count / blockSize);
  return [
    divide,
    shuffle.relay,
    search,
    ...mergeForecast(size, layout, { mappers: cells, pieces, bytes: found }, memoryBytes),
  ];
}

function mergeForecast(
  { k }: SearchSize,
  { count, blockSize }: Layout,
  sent: { mappers: number; pieces: number; bytes: number },
  memoryBytes: number,
): (StageForecast | undefined)[] {
  const blocks = Math.ceil(count / blockSize);
  const { reads, relay } = forecastShuffle({ ...sent, reducers: blocks }, memoryBytes);
  const lists = ENTRY_BYTES * k * count;
  const work = { seconds: (sent.bytes + lists) / BYTES_PER_SECOND, heldBytes: (sent.bytes + lists) / blocks };
  return [
    relay,
    forecastFanOut("merge", blocks, {
      ...work,
      reads: reads + 2 * blocks,
      writes: blocks,
      bytesRead: sent.bytes,
      bytesWritten: lists,
    }),
  ];
}

function treeSeconds({ dimensions, k }: SearchSize, queries: number): number {
  return queries * (k + 2) * TREE_SECONDS_PER_NEIGHBOR * 1.7 ** Math.max(0, dimensions - 3);
}
