/** Finds the neighbours: of a block among all, of a cell among the cells within its reach, or of a pair of blocks. */

import { boxOf, gapBetween } from "../../../../lib/isomap/knn/boxes.ts";
import { inMetric } from "../../../../lib/isomap/knn/neighbors.ts";
import { scanBetween, scanFor, scanWithin } from "../../../../lib/isomap/knn/scan.ts";
import { searchPlaced } from "../../../../lib/isomap/knn/search.ts";
import { TreeSearch } from "../../../../lib/isomap/knn/tree.ts";
import { placedDimensions } from "../../../../lib/isomap/points/space.ts";
import type { FanOut, Task } from "../../../runtime/stage.ts";
import { type Receipt, sealShuffle, writeShuffle } from "../../../shared/shuffle.ts";
import type { BlockOptions } from "../../points/options.ts";
import { loadAbout } from "../../points/sets.ts";
import { encodeFound, type Found, loadBlock, readPoints } from "../blocks.ts";
import { type Layout, layOut, searchBytes, sizeOfSearch, upperPairs } from "../layout.ts";
import { saveNeighbors } from "../lists.ts";
import { keys, type NeighborLists, type Search } from "../state.ts";

/** `own` is a block of queries or a cell, and `other` a block of the base. */
type Item = readonly [mapper: number, own: number, other: number];

export interface Searched {
  readonly neighbors: NeighborLists;
  /** Whether the lists are still on their way to their blocks. */
  readonly needsMerge: boolean;
}

const search: FanOut<BlockOptions, { search: Search }, Item, Receipt | null, Searched> = {
  async plan({ search }, task) {
    const size = sizeOfSearch(search);
    const layout = layOut(size, task.options);
    task.requireMemory(searchBytes(size, layout), "The search of a block", "Lower --partition-size or --neighbors.");
    const [blocks, baseBlocks] = [Math.ceil(layout.count / layout.blockSize), Math.ceil(size.base / layout.side)];
    if (layout.kind === "cells") return Array.from({ length: layout.cells }, (_, cell) => [cell, cell, 0]);
    if (!search.queries) return upperPairs(blocks).map((pair, mapper) => [mapper, ...pair]);
    return Array.from({ length: blocks * baseBlocks }, (_, i) => [i, Math.floor(i / baseBlocks), i % baseBlocks]);
  },

  async each(item, { search }, task) {
    const [mapper, own] = item;
    const layout = layOut(sizeOfSearch(search), task.options);
    if (layout.kind === "whole") return searchWhole(own, search, layout, task);
    const found = await (layout.kind === "cells"
      ? searchCell(own, search, task)
      : searchPair(item, search, layout, task));
    const pieces = found.flatMap((one) =>
      encodeFound(one, layout.blockSize, Math.ceil(layout.count / layout.blockSize)),
    );
    return writeShuffle(task, keys.found(search.key), mapper, pieces);
  },

  async gather(results, { search }, task) {
    const { kind, count, blockSize } = layOut(sizeOfSearch(search), task.options);
    const neighbors = { key: search.key, k: search.k, count, blockSize };
    if (kind === "whole") return { neighbors, needsMerge: false };
    const receipts = results.filter((receipt) => receipt !== null);
    const sealed = await sealShuffle(task, keys.found(search.key), receipts, Math.ceil(count / blockSize));
    const bytes = sealed.sizes.reduce((most, size) => Math.max(most, size), 0);
    task.requireMemory(bytes + 12 * search.k * blockSize, "Merging a block's lists", "Lower --neighbors.");
    task.release(keys.cells(search.key));
    return { neighbors, needsMerge: true };
  },
};
export default search;

async function searchWhole(block: number, search: Search, layout: Layout, { scratch }: Task<unknown>): Promise<null> {
  const base = await loadBlock(scratch, search.base, 0, layout.side);
  const queries = search.queries && (await loadBlock(scratch, search.queries, block, layout.blockSize));
  const lists = searchPlaced(base, search.k, queries);
  inMetric(lists.distances, (await loadAbout(scratch, search.base.set)).space);
  await saveNeighbors(scratch, search.key, block, lists);
  return null;
}

async function searchPair(
  [, own, other]: Item,
  search: Search,
  layout: Layout,
  { scratch }: Task<unknown>,
): Promise<Found[]> {
  const { base, queries, k } = search;
  const first = await loadBlock(scratch, queries ?? base, own, layout.blockSize);
  if (!queries && own === other) return [{ ids: first.ids, neighbors: scanWithin(first, k) }];
  const second = await loadBlock(scratch, base, other, layout.side);
  if (queries) return [{ ids: first.ids, neighbors: scanFor(first, second, k) }];
  return scanBetween(first, second, k).map((neighbors, i) => ({ ids: [first, second][i].ids, neighbors }));
}

/** The nearest cells come first, so that the lists are tight before the far ones are tested. */
async function searchCell(cell: number, { key, k, base, queries }: Search, task: Task<unknown>): Promise<Found[]> {
  const dimensions = placedDimensions(base.set.dimensions, (await loadAbout(task.scratch, base.set)).space);
  const read = (reducer: number) => readPoints(task, keys.cells(key), reducer, dimensions);
  const own = await read(2 * cell + (queries ? 1 : 0));
  if (own.ids.length === 0) return [];
  task.requireMemory(own.ids.length * (48 * own.dimensions + 48 * k), "A cell of points", "Lower --partition-size.");
  const lists = new TreeSearch(own, k);
  if (queries) lists.offer(await read(2 * cell));
  else lists.offerOwn();
  const ownBox = boxOf(own);
  const others = (await task.scratch.load(keys.boxes(key)))
    .map((box, other) => ({ box, other, gap: gapBetween(ownBox, box) }))
    .filter(({ other, gap }) => other !== cell && gap < Infinity)
    .sort((a, b) => a.gap - b.gap);
  for (const { box, other } of others) {
    const reach = lists.reachInto(box);
    if (reach) lists.offer(await read(2 * other), reach);
  }
  return [lists.result()];
}
