/**
 * Noding is a series of passes. Each is a function of the whole set of segments, whatever the partitioning, and they
 * stop at the first that finds nothing. Rounding a crossing bends both segments, which can make new crossings, so the
 * passes grow blunter. The last is snap rounding of everything, after which no conflict can be left.
 */
import type { Box } from "../lines.ts";

export type Pass =
  /** Cuts at each crossing, or at an end of one segment that is within `reach` of the other. */
  | { readonly kind: "cut"; readonly reach: number }
  /** Snap rounding: of all vertices and crossings, or only in the pixels that have a conflict. */
  | { readonly kind: "snap"; readonly grid: number; readonly everywhere: boolean };

export interface Precision {
  /** The gap between doubles at the largest coordinate, or twice that. */
  readonly unit: number;
  readonly grid: number | undefined;
}

/** Finer grids leave no room between their points for the doubles that exact tests need. */
export const MOST_GRID_STEPS = 2 ** 44;

export const largestCoordinate = (bounds: Box): number => Math.max(...bounds.map(Math.abs));

export function precisionOf(bounds: Box, grid: number | undefined): Precision {
  return { unit: 2 ** (Math.ceil(Math.log2(largestCoordinate(bounds) + (grid ?? 0))) - 52), grid };
}

/** All passes together move a line by less than 9,000 units, or 4e-12 of the largest coordinate, and half the grid. */
export const marginOf = ({ unit, grid }: Precision): number => 2 ** 14 * unit + (grid ?? 0) / 2;

/** More than the error of interpolating along a segment. */
export const padOf = ({ unit }: Precision): number => 8 * unit;

export function passesOf({ unit, grid }: Precision): Pass[] {
  const cut = (units: number): Pass => ({ kind: "cut", reach: units * unit });
  const snap = (units: number, everywhere: boolean): Pass => ({ kind: "snap", grid: units * unit, everywhere });
  return [
    grid === undefined ? cut(0) : { kind: "snap", grid, everywhere: true },
    ...new Array<Pass>(3).fill(cut(4)),
    ...[16, 64, 256, 1024].flatMap((units) => [snap(units, false), ...new Array<Pass>(4).fill(cut(units))]),
    snap(2048, true),
    // This one makes the last cuts, and finds nothing.
    cut(0),
  ];
}

export const movesEverything = (pass: Pass | undefined): boolean => pass?.kind === "snap" && pass.everywhere;
