/** What the reports draw. Its size is bounded whatever the input. */
import type { Histogram } from "../../histogram.ts";
import type { Criterion, Family, Status } from "../families.ts";

/** One map as a byte for each cell, in base64. */
export interface Shades {
  readonly cells: string;
  /** What shades 0 and `BLANK - 1` stand for. Values beyond them are clipped. */
  readonly low: number;
  readonly high: number;
  /** The least and the greatest value. */
  readonly range: readonly [number, number];
}

/** The shade, or family code, of a cell that has none. */
export const BLANK = 255;

export function shadeOf(value: number, low: number, high: number): number {
  if (!Number.isFinite(value)) return BLANK;
  const share = high > low ? Math.min(1, Math.max(0, (value - low) / (high - low))) : 0.5;
  return Math.round(share * (BLANK - 1));
}

export interface MapSlice {
  /** Empty if the grid is one plane. */
  readonly label: string;
  /** Each cell's family code. */
  readonly families: string;
  /** Its first point's index along each dimension of the grid. */
  readonly corner: readonly number[];
  /** One for each of the layers that are mapped. */
  readonly shades: readonly Shades[];
  /** For every layer, each cell's value as a float32, in base64. Left out if the cells are many. */
  readonly values?: readonly string[];
}

/** One level of an array of `fit.zarr`. */
export interface Layer {
  readonly name: string;
  readonly level?: number;
  /** The probability, threshold or return period of that level. */
  readonly at?: number;
  readonly title: string;
  readonly units?: string;
}

/** A dimension that runs across or down the maps. */
export interface MapAxis {
  /** Among the grid's dimensions, or −1 if the grid has no second one. */
  readonly axis: number;
  readonly name: string;
  readonly units?: string;
  readonly length: number;
  /** The ascending indices that are shown, and the coordinate at each, in words. */
  readonly shown: readonly number[];
  readonly labels: readonly string[];
  /** Set if the coordinate is evenly spaced. */
  readonly even?: { readonly first: number; readonly step: number };
  readonly kind: "longitude" | "latitude" | "names" | "other";
}

/** Cells run row by row, in the order of the indices. */
export interface Maps {
  readonly across: MapAxis;
  readonly down: MapAxis;
  /** Whether a later row is drawn above an earlier one. */
  readonly runsUp: boolean;
  /** Whether the points are listed, and not drawn as a map. */
  readonly isList: boolean;
  /** What has been left out. */
  readonly note: string;
  /** The first `mapped` of them can be shown as maps. The others describe a selected point. */
  readonly layers: readonly Layer[];
  readonly mapped: number;
  readonly slices: readonly MapSlice[];
}

export interface FitPicture {
  readonly role: string;
  readonly place: string;
  readonly family: Family;
  readonly parameters: readonly number[];
  readonly error: number;
  readonly zeroShare: number;
  readonly histogram: Histogram;
  readonly curve: { readonly x: readonly number[]; readonly density: readonly number[] };
}

export interface FitReportData {
  /** The variable and its units, for an axis. */
  readonly quantity: string;
  /** What the samples are, if they are blocks of time. */
  readonly samples?: string;
  readonly areMinima: boolean;
  readonly confidence?: number;
  readonly criterion: Criterion;
  readonly status: Readonly<Record<Status, number>>;
  readonly types: Readonly<Partial<Record<Family, number>>>;
  readonly maps: Maps;
  readonly fits: readonly FitPicture[];
}

/** Neighbouring slices, `from` up to `to`, averaged. Null where no sample has a family. */
export interface SliceBand {
  readonly from: number;
  readonly to: number;
  readonly label: string;
  readonly mean: number | null;
  readonly sd: number | null;
  /** One for each of the survey's `families`. */
  readonly shares: readonly (number | null)[];
}

export interface SurveyReportData {
  readonly dimension: string;
  readonly units?: string;
  readonly criterion: Criterion;
  readonly families: readonly Family[];
  readonly bands: readonly SliceBand[];
}
