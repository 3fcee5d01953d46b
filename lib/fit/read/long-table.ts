/** Turns the rows of a long table into an array of point and time. */
import { Growable } from "../../arrays.ts";
import { InputError } from "../../errors.ts";
import type { Rows } from "../../formats/table/table.ts";
import { formatCount } from "../../units.ts";
import { LEAST_DAYS, medianStep } from "../time/axis.ts";
import {
  CELL_BREAK,
  columnNamed,
  dateProblemOf,
  isCoordinateName,
  joinCells,
  type TableForm,
  timeOfCells,
} from "./table-form.ts";

export type LongForm = Required<TableForm>;

/** A row's point and time, by their numbers in its part, and its value. */
export const READING = 3;

/** The distinct points and times of one part, in the order in which they appear. */
export interface PartLabels {
  readonly points: readonly string[];
  readonly times: readonly string[];
  /** Each time as a date, or NaN. */
  readonly dates: Float64Array;
  /** For each point its rows, and its first and last date. */
  readonly extents: Float64Array;
}

const EXTENT = 3;

function numberIn(numbers: Map<string, number>, label: string): number {
  const known = numbers.get(label);
  if (known !== undefined) return known;
  numbers.set(label, numbers.size);
  return numbers.size - 1;
}

export function readLongRows(rows: Rows, { time, long }: LongForm): { readings: Float64Array; labels: PartLabels } {
  const keyColumns = long.keys.map((name) => columnNamed(rows.table, name));
  const timeColumns = time.map((name) => columnNamed(rows.table, name));
  const valueColumn = columnNamed(rows.table, long.value);
  const points = new Map<string, number>();
  const times = new Map<string, number>();
  const dates: number[] = [];
  const extents: number[] = [];
  const readings = new Growable(Float64Array);
  while (rows.next()) {
    const value = rows.number(valueColumn);
    const key = joinCells(rows, keyColumns);
    const stamp = joinCells(rows, timeColumns);
    if (!points.has(key) || !times.has(stamp)) {
      const blank = [...keyColumns, ...timeColumns].find((column) => !rows.text(column));
      if (blank !== undefined && Number.isNaN(value)) continue;
      if (blank !== undefined)
        throw rows.error("is empty, so the row's reading has no place. Fill it in, or remove the row.", blank);
    }
    const point = numberIn(points, key);
    const moment = numberIn(times, stamp);
    if (moment === dates.length) dates.push(time.length > 0 ? timeOfCells(time, stamp) : Number.NaN);
    const at = EXTENT * point;
    if (at === extents.length) extents.push(0, Infinity, -Infinity);
    extents[at]++;
    extents[at + 1] = Math.min(extents[at + 1], dates[moment]);
    extents[at + 2] = Math.max(extents[at + 2], dates[moment]);
    readings.push(point);
    readings.push(moment);
    readings.push(value);
  }
  const labels = {
    points: [...points.keys()],
    times: [...times.keys()],
    dates: Float64Array.from(dates),
    extents: Float64Array.from(extents),
  };
  return { readings: readings.view(), labels };
}

/** The array that all parts make. */
export interface LongAxes {
  /** Each point's cells in the key columns. */
  readonly keys: readonly (readonly string[])[];
  readonly steps: number;
  /** Absent if a point's rows are simply counted. */
  readonly stamps?: readonly string[];
  readonly dates?: Float64Array;
  readonly dateProblem?: string;
  /** Set if each point has about one row a year. */
  readonly step?: number;
  /** For each part, where its points and times lie in the array. */
  readonly places: readonly { readonly points: Uint32Array; readonly times: Uint32Array }[];
}

/** An array with more cells than this, and this many to a row, is mostly gaps. */
const SPARSE = { cells: 2 ** 22, perRow: 20 };
const MOST_CELLS_PER_ROW = 1000;

/** `needsDates` tells, from the step of one point in days, whether the run must keep the dates. */
export function joinLabels(
  file: string,
  { time, long }: LongForm,
  parts: readonly PartLabels[],
  needsDates: (step: number) => boolean,
): LongAxes {
  const isCoordinate = long.keys.map(isCoordinateName);
  const numbers = new Map<string, number>();
  const keys: string[][] = [];
  const extents: number[] = [];
  const pointPlaces = parts.map((part) =>
    Uint32Array.from(part.points, (label, i) => {
      const cells = long.keys.length > 0 ? label.split(CELL_BREAK) : [];
      // 45.0 and 45.00 are one latitude, while 045 and 45 are two ids.
      const plain = cells.map((cell, k) => (isCoordinate[k] && !Number.isNaN(Number(cell)) ? Number(cell) : cell));
      const point = numberIn(numbers, plain.join(CELL_BREAK));
      const at = EXTENT * point;
      if (point === keys.length) {
        keys.push(cells);
        extents.push(0, Infinity, -Infinity);
      }
      extents[at] += part.extents[EXTENT * i];
      extents[at + 1] = Math.min(extents[at + 1], part.extents[EXTENT * i + 1]);
      extents[at + 2] = Math.max(extents[at + 2], part.extents[EXTENT * i + 2]);
      return point;
    }),
  );
  if (keys.length === 0)
    throw new InputError(file, "has no readings. Give a table with a row for each point and time.");
  const counts = Float64Array.from(keys, (_, point) => extents[EXTENT * point]);
  const rows = counts.reduce((a, b) => a + b);
  const spacings = counts
    .map((count, point) => (extents[EXTENT * point + 2] - extents[EXTENT * point + 1]) / (count - 1))
    .filter(Number.isFinite)
    .sort();
  const spacing = spacings[spacings.length >> 1] ?? Infinity;

  const undated = parts.flatMap(({ times, dates }) => times.find((_, i) => Number.isNaN(dates[i])) ?? [])[0];
  const dateProblem = time.length > 0 && undated !== undefined ? dateProblemOf(time, undated) : undefined;
  const timesOf = (part: PartLabels): (string | number)[] =>
    undated === undefined ? Array.from(part.dates) : [...part.times];
  const stampOf = new Map<string | number, string>();
  for (const part of parts) for (const [i, moment] of timesOf(part).entries()) stampOf.set(moment, part.times[i]);
  const dates = undated === undefined ? Float64Array.from(stampOf.keys() as Iterable<number>).sort() : undefined;
  const moments: (string | number)[] = dates ? Array.from(dates) : [...stampOf.keys()];

  const cells = keys.length * moments.length;
  const isSparse = cells > SPARSE.cells && cells > SPARSE.perRow * rows;
  if (time.length === 0 || (isSparse && !(dates && needsDates(spacing)))) {
    const places = pointPlaces.map((points) => ({ points, times: new Uint32Array() }));
    return { keys, steps: counts.reduce((a, b) => Math.max(a, b)), dateProblem, places };
  }
  if (isSparse && cells > MOST_CELLS_PER_ROW * rows) {
    throw new InputError(
      file,
      `its ${formatCount(keys.length)} points share few of its ${formatCount(moments.length)} times. Round the times to a common step.`,
    );
  }
  const stepOf = new Map(moments.map((moment, step) => [moment, step]));
  const places = parts.map((part, i) => ({
    points: pointPlaces[i],
    times: Uint32Array.from(timesOf(part), (moment) => stepOf.get(moment) as number),
  }));
  const isYearly = dates && spacing >= LEAST_DAYS.year && spacing < Infinity && medianStep(dates) < LEAST_DAYS.year;
  const stamps = moments.map((moment) => stampOf.get(moment) as string);
  return { keys, steps: moments.length, stamps, dates, dateProblem, step: isYearly ? 365 : undefined, places };
}

/** The values of the points `from` up to `to`, point after point, filled part by part. */
export class Pivot {
  readonly values: Float64Array;
  private readonly counts: Uint32Array;

  constructor(
    private readonly axes: Omit<LongAxes, "places">,
    private readonly from: number,
    to: number,
  ) {
    this.values = new Float64Array((to - from) * axes.steps).fill(Number.NaN);
    this.counts = new Uint32Array(to - from);
  }

  add(file: string, readings: Float64Array, places: LongAxes["places"][number]): void {
    const { values, counts, from } = this;
    const { steps, stamps, keys } = this.axes;
    for (let at = 0; at < readings.length; at += READING) {
      const point = places.points[readings[at]] - from;
      const value = readings[at + 2];
      if (point < 0 || point >= counts.length || Number.isNaN(value)) continue;
      const step = stamps ? places.times[readings[at + 1]] : counts[point]++;
      const earlier = values[point * steps + step];
      if (stamps && !Number.isNaN(earlier) && earlier !== value) {
        const place = [...keys[from + point], ...stamps[step].split(CELL_BREAK)].join(", ");
        throw new InputError(
          file,
          `the rows of ${place} hold both ${earlier} and ${value}. Remove one, or name all columns that tell them apart with --point and --time.`,
        );
      }
      values[point * steps + step] = value;
    }
  }
}
