/** Rows as a format's reader gives them, and the checks that all formats share. */

import { concat } from "../../arrays.ts";
import { InputError } from "../../errors.ts";
import { quote } from "../../formats/text/cells.ts";
import { MARKERS } from "./markers.ts";
import { firstAtOrigin } from "./space.ts";
import type { LabelKind, Space } from "./types.ts";

/** One label column. It keeps its texts beside its numbers, since another part of the input may hold words. */
export interface Cells {
  readonly kind: LabelKind;
  readonly numbers?: Float64Array;
  readonly texts?: readonly (string | null)[];
}

export interface Batch {
  readonly file: string;
  readonly rows: number;
  /** The features of one row after another, with NaN for a missing one. */
  readonly values: Float64Array;
  readonly ids?: readonly string[];
  readonly labels: readonly Cells[];
  /** Such as `line 12`. */
  placeOf(row: number): string;
}

export interface Rules {
  readonly features: readonly string[];
  readonly missing: "auto" | "error" | "drop" | "keep";
  /** Set if it is known already. */
  readonly space?: Space;
}

export interface Usable {
  readonly values: Float64Array;
  readonly usable: Uint8Array;
  /** The missing cells of each column that has any. */
  readonly gaps: ReadonlyMap<number, number>;
  /** False if no value is low enough to be a marker, or to come near one. */
  readonly hasLows: boolean;
  readonly firstGap?: { readonly file: string; readonly place: string };
}

/** Squares of geodesics are summed over all pairs, and must stay finite. */
const LARGEST_VALUE = 1e100;
const KINDS: readonly LabelKind[] = ["bool", "integer", "real", "text"];

export function widerKind(a: LabelKind, b: LabelKind): LabelKind {
  return KINDS.indexOf(a) > KINDS.indexOf(b) ? a : b;
}

export function cellsOfNumbers(numbers: Float64Array): Cells {
  const isWhole = numbers.every((value) => Number.isSafeInteger(value) || Number.isNaN(value));
  return { kind: isWhole ? "integer" : "real", numbers };
}

export function textsOf({ kind, numbers = new Float64Array(), texts }: Cells): readonly (string | null)[] {
  const show = (value: number): string => String(kind === "bool" ? value === 1 : value);
  return texts ?? Array.from(numbers, (value) => (Number.isNaN(value) ? null : show(value)));
}

/** One label of several batches. */
export function joinCells(pieces: readonly Cells[]): Cells {
  if (pieces.length === 1) return pieces[0];
  const kind = pieces.map((cells) => cells.kind).reduce(widerKind);
  const numbers = pieces.flatMap((cells) => cells.numbers ?? []);
  return { kind, texts: pieces.flatMap(textsOf), numbers: kind === "text" ? undefined : concat(Float64Array, numbers) };
}

/** Moves the usable rows' features to the front of `values`, and returns those. */
export function keepUsable(batch: Batch, { features, missing, space }: Rules): Usable {
  const { values, rows } = batch;
  const dimensions = features.length;
  const usable = new Uint8Array(rows).fill(1);
  const placeAt = (at: number): string =>
    `${batch.placeOf(Math.floor(at / dimensions))}, column ${quote(features[at % dimensions])}`;
  const refuse = (at: number, problem: string): InputError => new InputError(batch.file, `${placeAt(at)}: ${problem}`);
  const gaps = new Map<number, number>();
  let firstGap: Usable["firstGap"];
  const firstOdd = nextOutOfRange(values, 0, MARKERS[0] / 2);
  const hasLows = firstOdd < values.length;
  for (let at = nextOutOfRange(values, firstOdd); at < values.length; at = nextOutOfRange(values, at + 1)) {
    if (Number.isFinite(values[at])) {
      throw refuse(
        at,
        `${values[at]} is beyond ±${LARGEST_VALUE}. Rescale the column, or blank the cell if it marks a gap.`,
      );
    }
    if (missing === "error") {
      const cause = Number.isNaN(values[at]) ? "missing" : "infinite";
      throw refuse(at, `the value is ${cause}. Fill it in, or leave such rows out with --missing drop.`);
    }
    if (missing === "keep") continue;
    usable[Math.floor(at / dimensions)] = 0;
    values[at] = Number.NaN;
    gaps.set(at % dimensions, (gaps.get(at % dimensions) ?? 0) + 1);
    firstGap ??= { file: batch.file, place: placeAt(at) };
  }
  for (let at = space?.latitudeAxis ?? values.length; at < values.length; at += dimensions) {
    if (Math.abs(values[at]) > 90 && !MARKERS.includes(values[at])) {
      throw refuse(
        at,
        `${values[at]} is no latitude. Give degrees, with --columns LATITUDE,LONGITUDE, or use --metric euclidean.`,
      );
    }
  }
  const origin = space ? firstAtOrigin({ values, dimensions }, space) : -1;
  // A row of markers may yet turn out to be missing.
  if (space && origin >= 0 && !MARKERS.includes(values[origin * dimensions]))
    throw noDirection(batch.file, batch.placeOf(origin), space);
  let kept = usable.indexOf(0);
  if (kept < 0) return { values, usable, gaps, hasLows };
  for (let row = kept + 1; row < rows; row++) {
    if (usable[row]) values.copyWithin(dimensions * kept++, row * dimensions, (row + 1) * dimensions);
  }
  return { values: values.subarray(0, kept * dimensions), usable, gaps, hasLows, firstGap };
}

export function noDirection(file: string | undefined, place: string, { metric, scaling }: Space): InputError {
  const zero = scaling ? "every feature equals its column's mean, so scaled it is 0" : "every feature is 0";
  const cause = metric === "cosine" ? zero : "the row is constant";
  return new InputError(
    file,
    `${place}: ${cause} and has no ${metric} distance. Remove the row, or use --metric euclidean.`,
  );
}

function nextOutOfRange(values: Float64Array, from: number, least = -LARGEST_VALUE): number {
  let at = from;
  while (at < values.length && values[at] >= least && values[at] <= LARGEST_VALUE) at++;
  return at;
}
