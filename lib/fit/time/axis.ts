/** Finds a variable's time axis by the CF conventions, and reads it as times. */
import { InputError } from "../../errors.ts";
import { type Dataset, isNumeric, type Variable } from "../../formats/dataset.ts";
import { namesIn, visibleFrom } from "../../formats/variables.ts";
import { readCoordinate, type Selection } from "../read/coordinates.ts";
import {
  type CalendarName,
  calendarNamed,
  countAlike,
  isTimeUnit,
  monthOf,
  timeDecoder,
  toWholeSeconds,
} from "./calendar.ts";

export interface TimeAxis {
  /** Absent if the file holds one time, as a scalar. */
  readonly dimension?: string;
  readonly coordinate?: Variable;
  readonly bounds?: Variable;
}

export interface Times {
  readonly calendar: CalendarName;
  /** The middle of each step's bounds, or else its stamp. */
  readonly times: Float64Array;
  readonly stamps: Float64Array;
}

/** Steps of at least so many days are taken for months, seasons and years. */
export const LEAST_DAYS = { month: 27, season: 80, year: 300 };
/** A million years, in days. */
const FARTHEST_TIME = 4e8;

export function timeAxisOf(dataset: Dataset, variable: Variable): TimeAxis | undefined {
  const others = visibleFrom(dataset, variable).filter(isNumeric);
  const axisOf = (coordinate?: Variable, dimension = coordinate?.dimensions[0]): TimeAxis => {
    const bounds = others.find(({ name }) => name === coordinate?.attributes.bounds);
    const isSound =
      bounds?.shape.at(-1) === 2 && String(bounds.dimensions.slice(0, -1)) === String(coordinate?.dimensions);
    return { dimension, coordinate, bounds: isSound ? bounds : undefined };
  };
  const own = (dimension: string): Variable | undefined =>
    others.find((other) => other.name === dimension && String(other.dimensions) === dimension);
  const named = variable.dimensions.find((dimension) => /^time$/i.test(dimension));
  const candidates = named ? [named, ...variable.dimensions] : variable.dimensions;
  const dated = candidates.filter((dimension) => isTimeUnit(own(dimension)?.attributes.units));
  const lengthOf = (dimension: string): number => variable.shape[variable.dimensions.indexOf(dimension)];
  const chosen = dated.find((dimension) => lengthOf(dimension) > 1) ?? dated[0];
  if (chosen) return axisOf(own(chosen));

  const listed = [dataset, variable].flatMap(({ attributes }) => namesIn(attributes.coordinates));
  const auxiliaries = others.filter(
    ({ name, dimensions, attributes }) =>
      listed.includes(name) &&
      isTimeUnit(attributes.units) &&
      dimensions.length <= 1 &&
      (/^(x|valid_)?time$/i.test(name) || attributes.standard_name === "time" || attributes.axis === "T"),
  );
  const along = auxiliaries.find(({ dimensions }) => variable.dimensions.includes(dimensions[0]));
  if (along) return axisOf(along);
  if (named) return axisOf(own(named), named);
  const scalar = auxiliaries.find(({ dimensions }) => dimensions.length === 0);
  return scalar && axisOf(scalar);
}

export function hasDates(axis: TimeAxis | undefined): boolean {
  return isTimeUnit(axis?.coordinate?.attributes.units);
}

/** Undefined if the units or the calendar cannot be read. */
export async function tryTimes(
  file: string,
  { coordinate, bounds }: TimeAxis,
  selection: Selection = new Map(),
): Promise<Times | undefined> {
  const calendar = calendarNamed(String(coordinate?.attributes.calendar ?? "standard"));
  const decode = calendar && timeDecoder(calendar, String(coordinate?.attributes.units));
  if (!coordinate || !decode) return undefined;
  const stamps = ((await readCoordinate(file, coordinate, selection)) as Float64Array).map(decode);
  if (!stamps.every((time) => Math.abs(time) < FARTHEST_TIME)) return undefined;
  if (!bounds) return { calendar, stamps, times: stamps };
  const decodeBound = timeDecoder(calendar, String(bounds.attributes.units)) ?? decode;
  const ends = ((await readCoordinate(file, bounds, selection)) as Float64Array).map(decodeBound);
  const times = stamps.map((stamp, i) => {
    const middle = toWholeSeconds((ends[2 * i] + ends[2 * i + 1]) / 2);
    // Bounds that were left in another epoch do not hold their stamp.
    return Math.abs(middle - stamp) <= Math.abs(ends[2 * i + 1] - ends[2 * i]) ? middle : stamp;
  });
  return { calendar, stamps, times };
}

export async function readTimes(file: string, axis: TimeAxis, selection?: Selection): Promise<Times> {
  const times = await tryTimes(file, axis, selection);
  if (times) return times;
  const { units, calendar = "standard" } = axis.coordinate?.attributes ?? {};
  throw new InputError(
    file,
    `its times, in "${units}" and the calendar "${calendar}", are not all dates. Give every step a time, in units such as "days since 1950-01-01" and a CF calendar.`,
  );
}

/** In days. Infinite for one time. */
export function medianStep(times: Float64Array): number {
  const sorted = times.toSorted();
  const steps = sorted
    .subarray(1)
    .map((time, i) => time - sorted[i])
    .sort();
  return steps[(steps.length - 1) >> 1] ?? Infinity;
}

/** The first index at which two axes name other dates, or −1. Months match by year and month, and years by year. */
export function firstOtherDate(a: Times, b: Times): number {
  const step = Math.min(medianStep(a.times), medianStep(b.times));
  const isAlike = countAlike(a.calendar, b.calendar);
  const byMonth = step >= LEAST_DAYS.month && (step < Infinity || !isAlike);
  const months = step >= LEAST_DAYS.year && step < Infinity ? 12 : 1;
  const periodOf = ({ calendar, times }: Times, i: number): number => Math.floor(monthOf(calendar, times[i]) / months);
  const margin = step < Infinity ? step / 100 : 1e-4;
  return a.times.findIndex((time, i) => {
    if (isAlike && Math.min(Math.abs(time - b.times[i]), Math.abs(a.stamps[i] - b.stamps[i])) <= margin) return false;
    return !byMonth || periodOf(a, i) !== periodOf(b, i);
  });
}
