/** Dates and times as text, as pandas and DuckDB print them. A `Date` would lose microseconds and invent a zone. */
import type { ParquetParsers, SchemaElement } from "hyparquet";

type TimeParsers = Pick<ParquetParsers, "dateFromDays" | `timestampFrom${"Milli" | "Micro" | "Nano"}seconds`>;

export const TIME_PARSERS: TimeParsers = {
  dateFromDays: (days) => (days === null || days === undefined ? null : isoOf(86_400 * days).split("T")[0]),
  timestampFromMilliseconds: timestampIn(3),
  timestampFromMicroseconds: timestampIn(6),
  timestampFromNanoseconds: timestampIn(9),
};

/** Whether the column holds instants, whose text needs `+00:00`, and not times on a local clock. */
export function isInUtc({ logical_type }: SchemaElement): boolean {
  return logical_type?.type === "TIMESTAMP" && logical_type.isAdjustedToUTC;
}

function timestampIn(digits: number): (ticks: bigint) => string | null {
  const perSecond = 10n ** BigInt(digits);
  return (ticks) => {
    if (ticks === null || ticks === undefined) return null;
    const rest = ((ticks % perSecond) + perSecond) % perSecond;
    const fraction = String(rest).padStart(digits, "0").padEnd(9, "0").replace(/000$/, "");
    const whole = isoOf(Number((ticks - rest) / perSecond))
      .replace("T", " ")
      .replace(".000Z", "");
    return rest === 0n ? whole : `${whole}.${fraction}`;
  };
}

/** Databases write the largest number for an open end. */
function isoOf(seconds: number): string {
  return new Date(1000 * seconds).toJSON() ?? (seconds < 0 ? "-infinity" : "infinity");
}
