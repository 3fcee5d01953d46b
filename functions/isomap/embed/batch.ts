/** Settles which points the graph is built on, and refuses at once what could not finish. */

import { InputError } from "../../../lib/errors.ts";
import { basisLimit, blockWidth } from "../../../lib/isomap/embed/eigen.ts";
import { formatBytes, formatCount } from "../../../lib/units.ts";
import type { Task } from "../../runtime/stage.ts";
import type { IsomapOptions } from "./options.ts";
import { fittedOf, lengthBytes, listLength, matrixBytes, neighborsOf, routeOf } from "./sizes.ts";
import { type Batch, keys, type Survey } from "./state.ts";
import { seededOrder } from "./stream.ts";

/** While the graph is built: 16 for a link, and 12 for each of its two arcs. */
export const BYTES_PER_LINK = 44;

export async function batchFrom(
  { input, route, isSorted }: Pick<Survey, "input" | "route" | "isSorted">,
  size: number,
  task: Task<IsomapOptions>,
): Promise<Batch> {
  const { options } = task;
  const batch = Math.min(size, input.points);
  checkCounts(options, batch);
  if (route === "graph") {
    const advice = "Use fewer --neighbors, or --method streaming.";
    task.requireMemory(
      BYTES_PER_LINK * batch * neighborsOf(options),
      `The graph of ${formatCount(batch)} points`,
      advice,
    );
  }
  if (route !== "linear") await checkRoom(task, batch);
  const streams = batch < input.points;
  const isDrawn = streams && isSorted;
  const picking = { from: input, chosen: keys.drawn(batch) };
  if (isDrawn) await task.scratch.save(picking.chosen, seededOrder(input.points, batch, options.seed).sort());
  const batchSet = isDrawn ? { key: keys.batch, rows: batch, points: batch, dimensions: input.dimensions } : input;
  const search = { key: keys.neighbors, k: listLength(options, batch), base: { set: batchSet, from: 0, to: batch } };
  return { batch, streams, search, batchSet, isDrawn, picking };
}

/** `points` are those of the graph. */
export function checkCounts(options: IsomapOptions, points: number): void {
  const [k, fitted] = [neighborsOf(options), fittedOf(options, points)];
  if (routeOf(options) === "graph" && k >= points) {
    throw new InputError(
      "--neighbors",
      `${k} neighbours need more than the ${formatCount(points)} points that there are to link. Use fewer.`,
    );
  }
  if (options.dims >= fitted) {
    throw new InputError(
      "--dims",
      `${options.dims} dimensions need more than the ${formatCount(fitted)} fitted points. Use fewer.`,
    );
  }
}

async function checkRoom(task: Task<IsomapOptions>, points: number): Promise<void> {
  const { options } = task;
  const fitted = fittedOf(options, points);
  const isLandmark = options.method === "landmark";
  const advice = isLandmark ? "Use fewer --landmarks" : "Use --method landmark";
  // A block solver keeps two generations of its blocks.
  const copies = isLandmark || options.solver === "auto" || options.solver === "dijkstra" ? 1 : 2;
  const needed = copies * matrixBytes(options, fitted) + (isLandmark ? lengthBytes(options) * fitted * points : 0);
  const free = await task.freeScratchBytes();
  if (needed > free) {
    throw new InputError(
      undefined,
      `The distances among ${formatCount(points)} points need ${formatBytes(needed)} of disk, and ${formatBytes(free)} is free beside the output. ${advice}, or put --out on a larger disk.`,
    );
  }
  const width = blockWidth(options.dims, options.eigensolver);
  task.requireMemory(
    basisBytes(fitted, basisLimit({ width, method: options.eigensolver }), width),
    "The eigensolver",
    `${advice}, or fewer --dims.`,
  );
}

/** The basis and its image, twice while they are saved, and a few blocks. */
export const basisBytes = (size: number, basis: number, width: number): number => 8 * size * (4 * basis + 6 * width);
