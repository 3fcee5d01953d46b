/** Small files go many to a task, and a task reads several of them at once. */

/** Enough to hide the 30 ms that a request to S3 takes. */
export const FILES_AT_ONCE = 16;
/** A task's item describes its files in a kilobyte or two each, and Step Functions allows it 256 KiB. */
export const FILES_PER_TASK = 64;

/**
 * Cuts a fan-out's items into runs of at most `bytesPerTask`, in order. An item that is larger stands alone.
 * A run's bytes fit one task, so all its items may be read at once.
 */
export function packSmall<T>(items: readonly T[], bytesOf: (item: T) => number, bytesPerTask: number): T[][] {
  const batches: T[][] = [];
  let filled = 0;
  for (const item of items) {
    const bytes = bytesOf(item);
    const last = batches.at(-1);
    if (last && last.length < FILES_PER_TASK && filled + bytes <= bytesPerTask) {
      last.push(item);
      filled += bytes;
    } else {
      batches.push([item]);
      filled = bytes;
    }
  }
  return batches;
}
