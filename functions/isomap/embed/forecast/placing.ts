/** Forecasts of the stages that `isomap` and `project` share, and the rates behind both planners. */

import { panelSolverBytes } from "../../../../lib/isomap/paths/panels.ts";
import type { Work } from "../../../shared/forecast.ts";
import { secondsPerSource } from "../../paths/forecast/solvers.ts";
import type { BlockOptions } from "../../points/options.ts";
import { embeddedRows, extensionSizes, LARGEST_NPY } from "../sizes.ts";

export const PRODUCTS_PER_SECOND = 8e9;
/** Most links are listed from both ends. */
export const ARCS_PER_LINK = 1.2;
/** Dead buffers that a task gathers before they are collected. */
export const GARBAGE_BYTES = 64e6;
const CELLS_PER_SECOND = 20e6;

export const graphBytes = (vertices: number, arcs: number): number => 4 * vertices + 12 * arcs;

export const solverBytes = (vertices: number, arcs: number): number =>
  graphBytes(vertices, arcs) + panelSolverBytes(vertices, arcs);

export function extensionWork(options: BlockOptions, size: Parameters<typeof extensionSizes>[1]): Work {
  const { count, k, dims, anchors, vertices } = size;
  const { blockSize, anchorsPerShare } = extensionSizes(options, size);
  const [blocks, shares] = [Math.ceil(count / blockSize), Math.ceil(anchors / (anchorsPerShare ?? anchors))];
  const [tasks, arcs] = [blocks * shares, ARCS_PER_LINK * k * vertices];
  const searches = anchorsPerShare ? blocks * anchors : count;
  return {
    tasks,
    heldBytes: solverBytes(vertices, arcs) + 128 * anchors + blockSize * (48 * k + 32 * dims),
    seconds: searches * secondsPerSource(vertices, arcs) + (count * anchors * (k + dims + 2)) / PRODUCTS_PER_SECOND,
    reads: 4 * tasks,
    writes: tasks,
    bytesRead: tasks * (graphBytes(vertices, arcs) + 8 * (vertices + anchors * dims)) + 12 * shares * count * k,
    bytesWritten: 8 * shares * count * dims,
  };
}

/** `features` is how many numbers a task loads for each point. */
export function embeddingWork(options: BlockOptions, rows: number, dims: number, features: number): Work {
  const tasks = Math.ceil(rows / embeddedRows(options, dims, features, 0));
  const [bytes, loaded] = [8 * rows * dims, 8 * rows * features];
  const array = bytes < LARGEST_NPY ? bytes : 0;
  return {
    tasks,
    heldBytes: Math.max(array, (4 * bytes + 3 * loaded) / tasks),
    seconds: 0.02 * tasks + (rows * (dims + 2)) / CELLS_PER_SECOND,
    reads: 5 * tasks + 2,
    writes: 2 * tasks + 2,
    bytesRead: bytes + array + loaded,
    bytesWritten: bytes + 2 * array,
    resultBytes: bytes + array,
  };
}
