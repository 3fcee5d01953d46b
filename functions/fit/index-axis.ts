/** The array `index`: its time axis, which all members share, its chunks and its metadata. */
import { bytesOf, concat, indices, upperBound } from "../../lib/arrays.ts";
import { mapConcurrently } from "../../lib/concurrent.ts";
import { InputError } from "../../lib/errors.ts";
import { Chunks } from "../../lib/fit/chunks.ts";
import { LEAST_DAYS } from "../../lib/fit/time/axis.ts";
import {
  type CalendarName,
  countAlike,
  dayOf,
  formatTime,
  monthOf,
  SECONDS_PER_DAY,
} from "../../lib/fit/time/calendar.ts";
import { chunkKey, type ZarrArray } from "../../lib/formats/zarr/write.ts";
import type { Task } from "../runtime/stage.ts";
import type { Ensemble } from "./ensemble.ts";
import type { FitOptions } from "./options.ts";
import { READS_AT_ONCE } from "./read/direct.ts";
import { type Reduction, reductionKeys, type Timeline } from "./read/reduction.ts";

export interface IndexAxis {
  readonly calendar: CalendarName;
  readonly times: Float64Array;
  readonly members: number;
  /** For each timeline, its first member's number and each block's place in `times`. */
  readonly timelines: readonly (Timeline & { readonly firstMember: number; readonly places: Float64Array })[];
  readonly chunks: Chunks;
}

/** The values in a chunk, which holds all times of its points. */
const CHUNK_VALUES = 2 ** 21;

export function indexChunks(grid: readonly number[], valuesOfPoint: number): Chunks {
  return new Chunks(grid, Math.ceil(CHUNK_VALUES / Math.max(32, valuesOfPoint)));
}

export async function loadIndexAxis(reduction: Reduction, task: Task<unknown>): Promise<IndexAxis> {
  const loaded = await mapConcurrently(indices(reduction.timelines), READS_AT_ONCE, (i) =>
    task.scratch.load(reductionKeys.timeline(i)),
  );
  const { calendar } = loaded[0].series;
  const isMonthly =
    loaded.length > 1 && loaded.every(({ series }) => reduction.rules.block || series.step >= LEAST_DAYS.month);
  const starts = loaded.map(({ series, blocks }) => {
    if (isMonthly) return blocks.starts.map((start) => dayOf(calendar, monthOf(series.calendar, start)));
    if (countAlike(calendar, series.calendar)) return blocks.starts;
    throw new InputError(
      "--standardize",
      `days in the calendars ${calendar} and ${series.calendar} do not match. Add --block month.`,
    );
  });
  const times = Float64Array.from(new Set(concat(Float64Array, starts))).sort();
  let members = 0;
  const timelines = loaded.map((timeline, i) => {
    const firstMember = members;
    members += timeline.series.members;
    return { ...timeline, firstMember, places: starts[i].map((start) => upperBound(times, start) - 1) };
  });
  return { calendar, times, members, timelines, chunks: indexChunks(reduction.boxes.grid, members * times.length) };
}

/** Writes the coordinate `time`, and describes it and `index`. */
export async function indexArrays(
  group: string,
  ensemble: Ensemble,
  attributes: Readonly<Record<string, unknown>>,
  task: Task<FitOptions>,
): Promise<[string, ZarrArray][]> {
  const reduction = await task.scratch.load(reductionKeys.plan);
  const { calendar, times, members, chunks } = await loadIndexAxis(reduction, task);
  const epoch = Math.floor(times[0]);
  const perDay = times.every(Number.isInteger) ? 1 : SECONDS_PER_DAY;
  const values = BigInt64Array.from(times, (time) => BigInt(Math.round((time - epoch) * perDay)));
  await task.out.write(`${group}/time/${chunkKey([0])}`, bytesOf(values));
  const units = `${perDay === 1 ? "days" : "seconds"} since ${formatTime(calendar, epoch)}`;
  const leading = members > 1 ? [members, times.length] : [times.length];
  const time: ZarrArray = {
    shape: [times.length],
    chunkShape: [times.length],
    dtype: "int64",
    fill: 0,
    dimensions: ["time"],
    attributes: { standard_name: "time", units, calendar },
  };
  const index: ZarrArray = {
    shape: [...leading, ...reduction.boxes.grid],
    chunkShape: [...leading, ...chunks.shape],
    dtype: "float64",
    fill: Number.NaN,
    dimensions: [...(members > 1 ? ["member"] : []), "time", ...ensemble.dimensions.slice(task.options.by ? 1 : 0)],
    attributes: { long_name: "standard normal score under the fit", units: "1", ...attributes },
  };
  return [
    ["time", time],
    ["index", index],
  ];
}
