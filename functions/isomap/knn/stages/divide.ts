/** Sends points of few dimensions to cells of space, if they are too many for one task. Else it has no tasks. */
import { concat, groupByKey } from "../../../../lib/arrays.ts";
import { mapConcurrently } from "../../../../lib/concurrent.ts";
import { type Box, boxOf, unionOf } from "../../../../lib/isomap/knn/boxes.ts";
import { cellsOf, chooseCuts } from "../../../../lib/isomap/knn/cells.ts";
import { type Numbered, selectPoints } from "../../../../lib/isomap/knn/neighbors.ts";
import { Random } from "../../../../lib/random.ts";
import type { FanOut, Scratch } from "../../../runtime/stage.ts";
import { type Receipt, sealShuffle, writeShuffle } from "../../../shared/shuffle.ts";
import type { BlockOptions } from "../../points/options.ts";
import { encodePoints, loadBlock } from "../blocks.ts";
import { layOut, SAMPLE_RUNS_PER_CELL, sizeOfSearch } from "../layout.ts";
import { keys, type PointRange, type Search } from "../state.ts";

interface Item {
  readonly mapper: number;
  readonly isQuery: boolean;
  readonly block: number;
}

interface Sent {
  readonly receipts: readonly Receipt[];
  /** Of the base's points in each cell. */
  readonly boxes: readonly Box[];
}

const RUN_POINTS = 64;
const READS_AT_ONCE = 16;

const divide: FanOut<BlockOptions, { search: Search }, Item, Sent, object> = {
  async plan({ search }, task) {
    const { kind, cells, side, count, blockSize } = layOut(sizeOfSearch(search), task.options);
    if (kind !== "cells") return [];
    await task.scratch.save(keys.cuts(search.key), chooseCuts(await sampleOf(search, cells, task.scratch), cells));
    const baseBlocks = Math.ceil(search.base.to / side);
    return Array.from({ length: baseBlocks + (search.queries ? Math.ceil(count / blockSize) : 0) }, (_, mapper) => ({
      mapper,
      isQuery: mapper >= baseBlocks,
      block: mapper >= baseBlocks ? mapper - baseBlocks : mapper,
    }));
  },

  async each({ mapper, isQuery, block }, { search }, task) {
    const { cells, side, blockSize } = layOut(sizeOfSearch(search), task.options);
    const range = isQuery ? (search.queries as PointRange) : search.base;
    const points = await loadBlock(task.scratch, range, block, isQuery ? blockSize : side);
    const { starts, order } = groupByKey(cellsOf(points, await task.scratch.load(keys.cuts(search.key))), cells);
    const shares = Array.from({ length: cells }, (_, cell) =>
      selectPoints(points, order.subarray(starts[cell], starts[cell + 1])),
    );
    const pieces = shares.flatMap((share, cell) =>
      share.ids.length > 0 ? [[2 * cell + Number(isQuery), encodePoints(share)] as const] : [],
    );
    const receipt = await writeShuffle(task, keys.cells(search.key), mapper, pieces);
    return { receipts: [receipt], boxes: isQuery ? [] : shares.map(boxOf) };
  },

  combine: join,

  async gather(results, { search }, task) {
    if (results.length === 0) return {};
    const { receipts, boxes } = join(results);
    await task.scratch.save(keys.boxes(search.key), boxes);
    await sealShuffle(task, keys.cells(search.key), receipts, 2 * boxes.length);
    return {};
  },
};
export default divide;

function join(results: readonly Sent[]): Sent {
  const [first = [], ...others] = results.map(({ boxes }) => boxes).filter((boxes) => boxes.length > 0);
  return {
    receipts: results.flatMap(({ receipts }) => receipts),
    boxes: first.map((box, cell) => others.reduce((union, boxes) => unionOf(union, boxes[cell]), box)),
  };
}

/** Short runs from all over, since each costs a request and the rows may be sorted. */
async function sampleOf({ base, queries }: Search, cells: number, scratch: Scratch): Promise<Numbered> {
  const sets = queries ? [base, queries] : [base];
  const total = sets.reduce((sum, { from, to }) => sum + to - from, 0);
  const random = new Random(total);
  const runs = sets.flatMap((range) => {
    const all = Math.ceil((range.to - range.from) / RUN_POINTS);
    const taken = Math.min(all, Math.ceil((SAMPLE_RUNS_PER_CELL * cells * (range.to - range.from)) / total));
    return Array.from({ length: taken }, (_, i) => ({
      range,
      run: Math.floor(((i + random.uniform()) * all) / taken),
    }));
  });
  const blocks = await mapConcurrently(runs, READS_AT_ONCE, ({ range, run }) =>
    loadBlock(scratch, range, run, RUN_POINTS),
  );
  return {
    ids: concat(
      Uint32Array,
      blocks.map(({ ids }) => ids),
    ),
    values: concat(
      Float64Array,
      blocks.map(({ values }) => values),
    ),
    dimensions: blocks[0].dimensions,
  };
}
