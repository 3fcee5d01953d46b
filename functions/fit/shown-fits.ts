/** The three fits that the report draws over their histograms. */
import { prefixSums, upperBound } from "../../lib/arrays.ts";
import { bandOf, type Exemplar, errorOf } from "../../lib/fit/exemplars.ts";
import { FAMILIES, PARAMETERS } from "../../lib/fit/families.ts";
import type { Law } from "../../lib/fit/law.ts";
import { COLUMN } from "../../lib/fit/rows.ts";
import { unravel } from "../../lib/formats/dataset.ts";
import type { ShownFit } from "./findings.ts";

const CURVE_STEPS = 160;

/** `bands` counts the fitted points by band of error. */
export function shownFits(
  exemplars: readonly Exemplar[],
  bands: readonly number[],
  grid: readonly number[],
  law: Law,
): ShownFit[] {
  if (exemplars.length === 0) return [];
  const ranks = prefixSums(bands);
  const medianBand = upperBound(ranks, (ranks[bands.length] - 1) / 2) - 1;
  const least = (cost: (error: number) => number): Exemplar =>
    exemplars.reduce((best, exemplar) => (cost(errorOf(exemplar)) < cost(errorOf(best)) ? exemplar : best));

  const show = (role: ShownFit["role"], { point, row, histogram }: Exemplar): ShownFit => {
    const family = FAMILIES[row[COLUMN.type]];
    const { edges } = histogram;
    return {
      role,
      indices: unravel(point, grid),
      family,
      parameters: row.slice(COLUMN.p1, COLUMN.p1 + PARAMETERS[family].length),
      error: row[COLUMN.error],
      zeroShare: row[COLUMN.zeroShare],
      histogram,
      curve: curveOf(law.take(row), edges[0], edges[edges.length - 1], family === "geometric"),
    };
  };
  return [
    show(
      "best",
      least((error) => error),
    ),
    show(
      "median",
      least((error) => Math.abs(bandOf(error) - medianBand)),
    ),
    show(
      "worst",
      least((error) => -error),
    ),
  ];
}

function curveOf(law: Law, low: number, high: number, isDiscrete: boolean): ShownFit["curve"] {
  const step = (high - low) / CURVE_STEPS;
  const x = Array.from({ length: CURVE_STEPS }, (_, i) => low + (i + 0.5) * step);
  const width = isDiscrete ? 1 : step;
  return { x, density: x.map((at) => (law.fittedCdf(at + width / 2) - law.fittedCdf(at - width / 2)) / width) };
}
