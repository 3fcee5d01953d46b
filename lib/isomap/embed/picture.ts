/** What the reports of `isomap` and `project` draw. Arrays of numbers travel as base64 of float32. */
import type { CurvePoint } from "./curve.ts";

/** A way to colour the sample. Classes are numbered by size, and NaN marks a missing value. */
export interface Colouring {
  readonly name: string;
  readonly values: string;
  readonly classes?: readonly string[];
  /** For a quantity, the values run from 0 to 1 between these. */
  readonly range?: readonly [number, number];
  /** The range is of times, as `timeOf` gives them. */
  readonly isDate?: boolean;
  /** Each point's own text, where its colour does not tell it: an index into `distinct`, which may be cut short. */
  readonly texts?: { readonly distinct: readonly string[]; readonly codes: string };
}

/** Milliseconds since 1970 of an ISO date or time, and NaN for any other text. A zone is ignored. */
export function timeOf(text: string): number {
  const [, day, time = "00:00"] = /^(\d{4}-\d\d-\d\d)(?:$|[T ](\d\d:\d\d(?::\d\d)?))/.exec(text) ?? [];
  return day ? Date.parse(`${day}T${time}Z`) : Number.NaN;
}

export interface Scatter {
  /** Embedded points, of which these are a sample in the order of their rows. */
  readonly total: number;
  readonly axes: readonly string[];
  readonly rows: readonly number[];
  readonly ids?: readonly string[];
  readonly colourings: readonly Colouring[];
  /** Axes of the model's points, to draw underneath. */
  readonly backdrop?: readonly string[];
}

export interface MixingPicture {
  readonly bits: number;
  /** How many points took each neighbourhood size, from `leastSize` up. */
  readonly sizeCounts: readonly number[];
  readonly leastSize: number;
  /** For each sampled point: its trajectory's place by size, and its entropy. */
  readonly trajectories: string;
  readonly entropies: string;
  readonly trajectoryCount: number;
  /** The largest trajectories. `links` counts neighbours on each of them, and last on all others. */
  readonly largest: readonly { readonly name: string; readonly links: readonly number[] }[];
  readonly unmixed: readonly string[];
  readonly unmixedCount: number;
}

export interface IsomapPicture {
  readonly scatter: Scatter;
  readonly eigenvalues: readonly number[];
  readonly residualVariance: readonly (number | null)[];
  readonly residualCurve?: readonly (number | null)[];
  readonly transition?: { readonly curve: readonly CurvePoint[]; readonly stable: number; readonly batch: number };
  readonly mixing?: MixingPicture;
}
