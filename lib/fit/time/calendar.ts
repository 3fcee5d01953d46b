/** The calendars and time units of the CF conventions. A time is a count of days, and its fraction the time of day. */

export type CalendarName = "standard" | "proleptic_gregorian" | "julian" | "noleap" | "all_leap" | "360_day";

const NAMES: Readonly<Record<string, CalendarName>> = {
  standard: "standard",
  gregorian: "standard",
  proleptic_gregorian: "proleptic_gregorian",
  julian: "julian",
  noleap: "noleap",
  no_leap: "noleap",
  "365_day": "noleap",
  "365": "noleap",
  all_leap: "all_leap",
  "366_day": "all_leap",
  "360_day": "360_day",
  "360": "360_day",
};
const DAYS_BEFORE_MONTH = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334];
/** 15 October 1582, in months since the year 0 and days. */
const REFORM = { month: 1582 * 12 + 9, day: 15 };
export const SECONDS_PER_DAY = 86_400;

export function calendarNamed(name: string): CalendarName | undefined {
  const key = name.trim().toLowerCase();
  return Object.hasOwn(NAMES, key) ? NAMES[key] : undefined;
}

/** Whether equal counts of days are the same day. They are in all calendars of the real world. */
export function countAlike(a: CalendarName, b: CalendarName): boolean {
  const isReal = (name: CalendarName): boolean => ["standard", "proleptic_gregorian", "julian"].includes(name);
  return a === b || (isReal(a) && isReal(b));
}

/** The time at which a day starts. `month` counts from January of the year 0. */
export function dayOf(calendar: CalendarName, month: number, day = 1): number {
  if (calendar === "360_day") return 30 * month + day - 1;
  const year = Math.floor(month / 12);
  const ofYear = month - 12 * year;
  const common = 365 * year + DAYS_BEFORE_MONTH[ofYear] + day - 1;
  // The last year whose February is over.
  const last = ofYear >= 2 ? year : year - 1;
  if (calendar === "noleap") return common;
  if (calendar === "all_leap") return common + last + 1;
  const isReformed = month > REFORM.month || (month === REFORM.month && day >= REFORM.day);
  if (calendar === "julian" || (calendar === "standard" && !isReformed)) return common + Math.floor(last / 4) - 1;
  return common + Math.floor(last / 4) - Math.floor(last / 100) + Math.floor(last / 400) + 1;
}

/** The month that holds a time, counted from January of the year 0. */
export function monthOf(calendar: CalendarName, time: number): number {
  const yearLength = dayOf(calendar, 12 * 400) / 400;
  let month = Math.floor((12 * time) / yearLength);
  while (dayOf(calendar, month) > time) month--;
  while (dayOf(calendar, month + 1) <= time) month++;
  return month;
}

/** As in `1990-02-30` or `1990-02-30 06:00`. */
export function formatTime(calendar: CalendarName, time: number): string {
  const month = monthOf(calendar, time);
  const year = Math.floor(month / 12);
  let day = Math.floor(time - dayOf(calendar, month)) + 1;
  if (calendar === "standard" && month === REFORM.month && day > 4) day += 10;
  const minutes = Math.floor((time - Math.floor(time)) * 1440 + 1e-3);
  const two = (value: number): string => String(value).padStart(2, "0");
  const clock = minutes > 0 ? ` ${two(Math.floor(minutes / 60))}:${two(minutes % 60)}` : "";
  return `${String(year).padStart(4, "0")}-${two(month - 12 * year + 1)}-${two(day)}${clock}`;
}

export function toWholeSeconds(time: number): number {
  return Math.round(time * SECONDS_PER_DAY) / SECONDS_PER_DAY;
}

const DATE =
  /^(-?\d{1,5})(?:[-/.](\d\d?)(?:[-/.](\d\d?))?)?(?:[ T_]+(\d\d?)(?::(\d\d?)(?::(\d\d?(?:\.\d*)?))?)?)?\s*(?:Z|UTC|GMT|([+-]?)(\d\d?):?(\d\d)?)?$/i;

/** A date with its year first, and NaN for any other text. `keepsZone` reads the local clock, and else gives UTC. */
export function parseDate(calendar: CalendarName, text: string, keepsZone = false): number {
  const found = DATE.exec(text.trim().replace(/^(\d{4})(\d\d)(\d\d)(?!\d)/, "$1-$2-$3"));
  if (!found) return Number.NaN;
  const [, year, month = "1", day = "1", hour, minute = 0, second = 0, sign, zoneHours = 0, zoneMinutes = 0] = found;
  if (sign === "" && hour === undefined) return Number.NaN;
  const months = 12 * Number(year) + Number(month) - 1;
  const start = dayOf(calendar, months, Number(day));
  if (Number(month) < 1 || Number(month) > 12 || monthOf(calendar, start) !== months || Number(hour) > 24)
    return Number.NaN;
  const zone = keepsZone ? 0 : (sign === "-" ? -1 : 1) * (60 * Number(zoneHours) + Number(zoneMinutes));
  return start + (3600 * Number(hour ?? 0) + 60 * (Number(minute) - zone) + Number(second)) / SECONDS_PER_DAY;
}

const SECONDS_IN: readonly (readonly [RegExp, number])[] = [
  [/^(days?|d)$/, SECONDS_PER_DAY],
  [/^(hours?|hrs?|h)$/, 3600],
  [/^(minutes?|mins?)$/, 60],
  [/^(seconds?|secs?|s)$/, 1],
  [/^(milliseconds?|msecs?|ms)$/, 1e-3],
  [/^(microseconds?|us)$/, 1e-6],
  [/^(nanoseconds?|ns)$/, 1e-9],
  [/^weeks?$/, 7 * SECONDS_PER_DAY],
];

export function isTimeUnit(units: unknown): boolean {
  return /\ssince\s/i.test(String(units));
}

/** What turns a value in units such as `hours since 1900-1-1` into a time. Undefined if they cannot be read. */
export function timeDecoder(calendar: CalendarName, units: string): ((value: number) => number) | undefined {
  const [unit, date = ""] = units
    .trim()
    .toLowerCase()
    .split(/\s+since\s+/);
  const epoch = parseDate(calendar, date);
  if (Number.isNaN(epoch)) return undefined;
  const seconds = SECONDS_IN.find(([name]) => name.test(unit))?.[1];
  if (seconds) return (value) => toWholeSeconds(epoch + (value * seconds) / SECONDS_PER_DAY);
  if (!/^(months?|(common_)?years?|yr)$/.test(unit)) return undefined;
  // Those who write these mean the calendar's months, not a twelfth of the mean year.
  const first = monthOf(calendar, epoch);
  const intoMonth = epoch - dayOf(calendar, first);
  return (value) => {
    const months = first + value * (unit.startsWith("month") ? 1 : 12);
    const whole = Math.floor(months + 1e-6);
    const start = dayOf(calendar, whole);
    const length = dayOf(calendar, whole + 1) - start;
    return toWholeSeconds(start + Math.min(intoMonth, length - 1) + Math.max(0, months - whole) * length);
  };
}
