/** What the reports draw. Its size is bounded whatever the input. */
import type { Histogram } from "../../histogram.ts";
import type { Criterion, Family, Status } from "../families.ts";

/** One map as a byte for each cell, in rows from the top, in base64. */
export interface Shades {
  readonly cells: string;
  /** What shades 0 and `BLANK - 1` stand for. Values beyond them are clipped. */
  readonly low: number;
  readonly high: number;
}

/** The shade, or family code, of a cell that has none. */
export const BLANK = 255;

export interface MapSlice {
  /** Empty if the grid is one plane. */
  readonly label: string;
  /** Each cell's family code. */
  readonly families: string;
  /** One for each of the maps' `layers`. */
  readonly layers: readonly Shades[];
}

export interface Maps {
  /** In cells. */
  readonly width: number;
  readonly height: number;
  /** What runs across and down, and what has been left out. */
  readonly note: string;
  readonly layers: readonly { readonly title: string; readonly units?: string }[];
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
