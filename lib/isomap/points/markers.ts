/** −999 and −9999 mark a gap in a column where no other value is below half of them. */
import type { Points } from "./types.ts";

/** For each column that has a value below −499.5, the bits of `SEEN` and `REACHED`. Those of several runs are or-ed. */
export type Lows = readonly (readonly [column: number, bits: number])[];

export interface Marker {
  readonly column: number;
  readonly value: number;
}

export const MARKERS = [-999, -9999];
const SEEN = [1, 2];
const REACHED = [4, 8];

export function lowsOf({ values, dimensions }: Points): Lows {
  const bits = new Uint8Array(dimensions);
  const [near, far] = MARKERS;
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    if (!(value < near / 2) || value === -Infinity) continue;
    if (value === near || value === far) bits[at % dimensions] |= SEEN[value === near ? 0 : 1];
    else bits[at % dimensions] |= REACHED[0] | (value < far / 2 ? REACHED[1] : 0);
  }
  return [...bits.entries()].filter(([, found]) => found > 0);
}

export function markersAmong(lows: Lows): Marker[] {
  const joined = new Map<number, number>();
  for (const [column, bits] of lows) joined.set(column, (joined.get(column) ?? 0) | bits);
  return [...joined].flatMap(([column, bits]) =>
    MARKERS.flatMap((value, i) => (bits & SEEN[i] && !(bits & REACHED[i]) ? { column, value } : [])),
  );
}

export function blankMarkers({ values, dimensions }: Points, markers: readonly Marker[]): void {
  for (const { column, value } of markers) {
    for (let at = column; at < values.length; at += dimensions) if (values[at] === value) values[at] = Number.NaN;
  }
}
