/** Refuses a file that does not hold the same quantity on the same grid as the first. */

import { crsOf } from "../../../lib/crs/crs.ts";
import { commonCrs } from "../../../lib/crs/system.ts";
import { InputError } from "../../../lib/errors.ts";
import { firstDifference, readExactly, type Selection } from "../../../lib/fit/read/coordinates.ts";
import { sameUnits } from "../../../lib/fit/read/units.ts";
import { firstOtherDate, LEAST_DAYS, medianStep, type Times, tryTimes } from "../../../lib/fit/time/axis.ts";
import { countAlike, formatTime, isTimeUnit } from "../../../lib/fit/time/calendar.ts";
import type { Variable } from "../../../lib/formats/dataset.ts";
import { coordinatesOf } from "../../../lib/formats/variables.ts";
import type { OpenMember } from "./members.ts";

/** A coordinate is compared in its first lines, up to about this many values. */
const COMPARED = 2 ** 20;

export function unitsOf({ attributes }: Variable): string | undefined {
  return String(attributes.units ?? "").trim() || undefined;
}

export function selectionOf({ variable, layout }: OpenMember): Selection {
  return new Map(
    variable.dimensions.map((name, axis) => [name, { start: layout.start[axis], length: layout.lengths[axis] }]),
  );
}

function differs(
  file: string,
  what: string,
  found: unknown,
  first: string,
  expected: unknown,
  advice: string,
): InputError {
  return new InputError(file, `${what} is ${found}, but in ${first} it is ${expected}. ${advice}.`);
}

function requireSameShape(first: OpenMember, other: OpenMember): void {
  if (gridShapeOf(other) === gridShapeOf(first)) return;
  const advice = "Give files of one grid. If they differ along a dimension of runs, name it with --run-dim";
  throw differs(other.name, "the grid", gridShapeOf(other), first.name, gridShapeOf(first), advice);
}

/** Before `--select`. */
function gridShapeOf({ grid, layout }: OpenMember): string {
  return grid.map((dimension, i) => `${dimension} ${layout.shape[layout.gridAxes[i]]}`).join(" × ");
}

/** Returns a check of other members. It reads the first's coordinates once. */
export function comparer(first: OpenMember, warn: (message: string) => void): (other: OpenMember) => Promise<void> {
  const ours = coordinatesOf(first.contents, first.variable, first.grid);
  const read = new Map<Variable, ReturnType<typeof readExactly>>();
  return async (other) => {
    requireSameShape(first, other);
    const [units, expected] = [unitsOf(other.variable), unitsOf(first.variable)];
    if (units && expected && !sameUnits(units, expected)) {
      throw differs(other.name, "units", `"${units}"`, first.name, `"${expected}"`, "Convert the files to one unit");
    }
    if (!units !== !expected) warn(`Only some files give their units. All are taken to be in ${units ?? expected}.`);
    const systems = [first, other].map(({ name, contents }) => ({ name, crs: crsOf(contents.crs) }));
    await commonCrs(systems, "Warp the files to one grid.");
    const theirs = coordinatesOf(other.contents, other.variable, other.grid);
    for (const coordinate of ours) {
      const { name, dimensions } = coordinate;
      const twin = theirs.find((candidate) => candidate.name === name);
      if (!twin) {
        warn(`Only some files have the coordinate ${name}. The others are taken to lie on the same grid.`);
        continue;
      }
      const advice = `Give files of one grid. If ${dimensions[0]} counts runs, name it with --run-dim`;
      const refuse = (what: string, found: unknown, wanted: unknown): InputError =>
        differs(other.name, `${what} coordinate ${name}`, found, first.name, wanted, advice);
      if (String(twin.dimensions.toSorted()) !== String(dimensions.toSorted())) {
        throw refuse("the shape of", twin.dimensions.join(" × "), dimensions.join(" × "));
      }
      if (dimensions.length === 1 && isTimeUnit(unitsOf(coordinate))) {
        const dates = await Promise.all([datesOf(first, coordinate), datesOf(other, twin)]);
        if (dates[0] && dates[1]) {
          requireSameDates(dates[0], dates[1], refuse);
          continue;
        }
      }
      // Spellings of degrees vary harmlessly, while another epoch makes other times of the same numbers.
      const [epoch, expectedEpoch] = [twin, coordinate].map((variable) => unitsOf(variable) ?? "");
      if (isTimeUnit(expectedEpoch) && plainEpoch(epoch) !== plainEpoch(expectedEpoch)) {
        throw refuse("the unit of", `"${epoch}"`, `"${expectedEpoch}"`);
      }
      const box = leadingPart(selectionOf(first), dimensions);
      const wanted = read.get(coordinate) ?? readExactly(first.name, coordinate, box);
      read.set(coordinate, wanted);
      const [a, b] = [await wanted, await readExactly(other.name, twin, box, dimensions)];
      const at = firstDifference(a, b);
      if (at >= 0) throw refuse(`value ${at} of`, b[at], a[at]);
    }
  };
}

function datesOf(member: OpenMember, coordinate: Variable): Promise<Times | undefined> {
  const axis = member.time?.coordinate?.name === coordinate.name ? member.time : { coordinate };
  return tryTimes(member.name, axis, selectionOf(member));
}

function requireSameDates(
  wanted: Times,
  found: Times,
  refuse: (what: string, found: string, wanted: string) => InputError,
): void {
  if (!countAlike(wanted.calendar, found.calendar) && medianStep(wanted.times) < LEAST_DAYS.month) {
    throw refuse("the calendar of the days in", found.calendar, wanted.calendar);
  }
  const at = firstOtherDate(wanted, found);
  if (at < 0) return;
  throw refuse(
    `value ${at} of`,
    formatTime(found.calendar, found.times[at]),
    formatTime(wanted.calendar, wanted.times[at]),
  );
}

/** Without the zeros that one writer gives a date and another does not. */
function plainEpoch(units: string): string {
  return units.replace(/[ T]0?0:00(:00(\.0+)?)?Z?$/, "").replace(/\b0+(?=\d)/g, "");
}

function leadingPart(selection: Selection, dimensions: readonly string[]): Selection {
  const box = new Map(selection);
  let room = COMPARED;
  for (const dimension of dimensions.toReversed()) {
    const { start = 0, length = 1 } = selection.get(dimension) ?? {};
    box.set(dimension, { start, length: Math.min(length, room) });
    room = Math.max(1, Math.floor(room / length));
  }
  return box;
}
