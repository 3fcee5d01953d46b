/** The sizes of tasks and of their memory, shared by the stages and the planner. */

const FILES_PER_SCAN = 64;
const BYTES_PER_SCAN = 2 ** 28;
export const OVERLAPS_PER_TASK = 8;
export const ARCHIVE_PIECE_BYTES = 2 ** 22;
/** S3 joins at most 10,000 parts. */
const ARCHIVE_PARTS = { leastBytes: 2 ** 24, most: 10_000 };
/** Requests that one task keeps under way. */
export const CONCURRENCY = 16;
/** Besides the cache of pixels: the kernels, the surface's buffers, and tiles on their way to the store. */
export const WORKING_BYTES = 70e6;

/** The part of a task of `scan` that a file of this size fills. It may have to be read whole. */
export function scanShare(bytes: number): number {
  return Math.max(1 / FILES_PER_SCAN, bytes / BYTES_PER_SCAN);
}

export function archivePartBytes(archiveBytes: number): number {
  return Math.max(ARCHIVE_PARTS.leastBytes, Math.ceil(archiveBytes / ARCHIVE_PARTS.most));
}

export function parentsPerTask(partitionSize: number): number {
  return Math.min(512, Math.ceil(partitionSize / 4));
}

/** A sixth of the budget leaves room for evicted blocks that are not collected yet. A post can touch four blocks. */
export function cacheBytes(memoryBytes: number, largestBlockBytes: number): number {
  return Math.max(memoryBytes / 6, Math.min(4 * largestBlockBytes, memoryBytes / 3), largestBlockBytes);
}

export function inBatches<T>(items: readonly T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, i) => items.slice(i * size, (i + 1) * size));
}

/** A task writes about 70 tiles a second, and S3 takes 3,500 under a new prefix. */
export const WRITERS_AT_ONCE = 40;
