import type { TileRange } from "./layer.ts";

type Run = { startX: number; startY: number; endX: number; endY: number };

/**
 * Covers the same tiles with few rectangles: each row's longest runs, joined to equal runs in the rows above.
 * The result depends on the set of tiles alone, not on how it was cut, so partial results may be merged again.
 */
export function mergeRanges(ranges: readonly TileRange[]): TileRange[] {
  const waiting = ranges.toSorted((a, b) => b.startY - a.startY);
  const breaks = [...new Set(ranges.flatMap((range) => [range.startY, range.endY + 1]))].sort((a, b) => a - b);
  const merged: Run[] = [];
  let active: TileRange[] = [];
  let below = new Map<number, Run>();
  for (let band = 0; band + 1 < breaks.length; band++) {
    const [startY, endY] = [breaks[band], breaks[band + 1] - 1];
    active = active.filter((range) => range.endY >= startY);
    while (waiting.at(-1)?.startY === startY) active.push(...waiting.splice(-1));
    const here = new Map<number, Run>();
    for (const run of runsOf(active, startY, endY)) {
      const same = below.get(run.startX);
      if (same?.endX === run.endX) same.endY = endY;
      else merged.push(run);
      here.set(run.startX, same?.endX === run.endX ? same : run);
    }
    below = here;
  }
  return merged;
}

function runsOf(ranges: readonly TileRange[], startY: number, endY: number): Run[] {
  const runs: Run[] = [];
  for (const { startX, endX } of ranges.toSorted((a, b) => a.startX - b.startX)) {
    const last = runs.at(-1);
    if (last && startX <= last.endX + 1) last.endX = Math.max(last.endX, endX);
    else runs.push({ startX, startY, endX, endY });
  }
  return runs;
}

/** A test for the tiles in the ranges. It keeps the runs of each row that it is asked about. */
export function rangeTest(ranges: readonly TileRange[]): (x: number, y: number) => boolean {
  const rows = new Map<number, TileRange[]>();
  return (x, y) => {
    const row = rows.get(y) ?? ranges.filter(({ startY, endY }) => startY <= y && y <= endY);
    rows.set(y, row);
    return row.some(({ startX, endX }) => startX <= x && x <= endX);
  };
}
