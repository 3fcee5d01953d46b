/** The grid is fitted a window of lines at a time, and a window in partitions. */

import type { PointRange } from "../../lib/fit/samples.ts";
import type { InputAccess } from "../runtime/stage.ts";
import type { Ensemble } from "./ensemble.ts";
import { groups } from "./methods.ts";
import type { FitOptions } from "./options.ts";
import { cutPoints } from "./read/partitions.ts";

const WINDOW_SAMPLES = 2 ** 32;

export interface Partition extends PointRange {
  /** Within its window. */
  readonly index: number;
}

export class Windows {
  readonly count: number;
  /** Of every window but the last. */
  readonly points: number;

  constructor(
    private readonly ensemble: Ensemble,
    private readonly run: Pick<InputAccess<FitOptions>, "options" | "memoryBytes">,
  ) {
    const line = ensemble.shape[ensemble.shape.length - 1];
    // Only grouping gains from windows, and each one waits for its slowest task.
    const samples = groups(run.options) ? WINDOW_SAMPLES : Infinity;
    const lines = run.options.window ?? Math.max(1, Math.floor(samples / (line * ensemble.runs)));
    this.points = Math.min(ensemble.points, lines * line);
    this.count = Math.ceil(ensemble.points / this.points);
  }

  partitions(window: number): Partition[] {
    const { ensemble, points, run } = this;
    const range = { start: window * points, end: Math.min(ensemble.points, (window + 1) * points) };
    return numbered(cutPoints(ensemble, range, run.options, run.memoryBytes));
  }

  /** The partitions, of any window, that hold a part of `range`. */
  overlapping({ start, end }: PointRange): Partition[] {
    const first = Math.floor(start / this.points);
    return Array.from({ length: Math.ceil(end / this.points) - first }, (_, i) => this.partitions(first + i))
      .flat()
      .filter((partition) => partition.start < end && partition.end > start);
  }
}

export function numbered(ranges: readonly PointRange[]): Partition[] {
  return ranges.map(({ start, end }, index) => ({ start, end, index }));
}
