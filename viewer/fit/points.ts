/** What the report knows of a slice's points, and how it words and draws one of them. */
import { areaY, dot, line, ruleX, ruleY } from "@observablehq/plot";
import { FAMILIES, type Family, PARAMETERS, STATUSES } from "../../lib/fit/families.ts";
import type { FitReportData, Layer, MapSlice } from "../../lib/fit/report/data.ts";
import { relativeDensity } from "../../lib/fit/report/density.ts";
import { formatCount, formatNumber } from "../../lib/units.ts";
import { chart } from "../kit/chart.ts";
import { figure, gallery } from "../kit/dom.ts";
import type { Details, Fact } from "../kit/readout.ts";
import { bytesOf } from "../kit/report.ts";
import { colourOf, percent, REASONS } from "./families.ts";

export interface Point {
  readonly family?: Family;
  /** One for each layer. */
  readonly values: readonly number[];
}

/** Undefined if the report holds only the slice's shades. */
export function pointsOf({ values, families }: MapSlice): ((cell: number) => Point) | undefined {
  if (!values) return undefined;
  const codes = bytesOf(families);
  const layers = values.map((text) => new Float32Array(bytesOf(text).buffer));
  return (cell) => ({ family: FAMILIES[codes[cell]], values: layers.map((layer) => layer[cell]) });
}

export function figureOf({ maps }: FitReportData, point: Point, name: string, level?: number): number {
  return point.values[maps.layers.findIndex((layer) => layer.name === name && layer.level === level)] ?? Number.NaN;
}

const bandOf = (data: FitReportData, point: Point, { name, level }: Layer): number[] =>
  ["lower", "upper"].map((end) => figureOf(data, point, `${name}_${end}`, level));

/** A layer's value with its units and any band, or undefined if it has none. */
export function wordValue(data: FitReportData, point: Point, index: number): string | undefined {
  const layer = data.maps.layers[index];
  if (Number.isNaN(point.values[index])) return undefined;
  const [lower, upper] = bandOf(data, point, layer);
  const band = Number.isNaN(lower) ? "" : ` (${formatNumber(lower)} to ${formatNumber(upper)})`;
  return `${formatNumber(point.values[index])} ${layer.units ?? ""}`.trim() + band;
}

export function wordFamily(data: FitReportData, point: Point): string {
  return point.family ?? `none: a point ${REASONS[STATUSES[figureOf(data, point, "status")]]}`;
}

/** All but the family and the layer `shown`, which the readout has. */
export function detailsOf(data: FitReportData, point: Point, shown?: number): Details {
  const { family } = point;
  const { layers, mapped } = data.maps;
  const parameters = ["p1", "p2", "p3"].map((name) => figureOf(data, point, name));
  const isMirrored = data.areMinima && (family === "gev" || family === "gumbel");
  const facts: Fact[] = [
    [
      isMirrored ? "Parameters, of −x" : "Parameters",
      family && PARAMETERS[family].map((name, i) => `${name} ${formatNumber(parameters[i])}`).join(", "),
    ],
    ["Samples", formatCount(figureOf(data, point, "n"))],
    ...layers
      .slice(0, mapped)
      .map(({ title }, i): Fact => [title, i === shown ? undefined : wordValue(data, point, i)]),
  ];
  if (!family) return { facts };
  const picture = gallery([
    densityFigure(data, point, family, parameters, isMirrored),
    ...levelFigures(data, point, family),
  ]);
  picture.style.gridTemplateColumns = "repeat(auto-fit, minmax(min(100%, 280px), 1fr))";
  return { facts, picture };
}

/** CSS pixels along an axis for each tick, so that long numbers stay apart. */
export const TICK_ROOM = 120;
const tickFormat = (value: number): string => formatNumber(value, 6);

function densityFigure(
  data: FitReportData,
  point: Point,
  family: Family,
  parameters: readonly number[],
  isMirrored: boolean,
): HTMLElement {
  const mean = figureOf(data, point, "sample_mean");
  const curve = relativeDensity(family, parameters, isMirrored, mean, figureOf(data, point, "sample_sd"));
  const colour = colourOf(family);
  const picture = chart("The fitted density", (width) => ({
    height: 200,
    marginLeft: 24,
    x: { label: data.quantity, ticks: width / TICK_ROOM, tickFormat },
    y: { axis: null, domain: [0, 1.05] },
    marks: [
      areaY(curve, { x: "0", y: "1", fill: colour, fillOpacity: 0.2 }),
      line(curve, { stroke: colour, strokeWidth: 2 }),
      ruleY([0]),
    ],
  }));
  const zeros = figureOf(data, point, "zero_probability");
  return figure(picture, `The fitted density${zeros > 0 ? `, without the ${percent(zeros)} of zeros` : ""}`);
}

/** The return levels, or else the quantiles if they have bands. */
function levelFigures(data: FitReportData, point: Point, family: Family): HTMLElement[] {
  const { maps, confidence } = data;
  const isPeriods = maps.layers[0].name === "return_level";
  if (!isPeriods && confidence === undefined) return [];
  const levels = maps.layers
    .flatMap((layer, i) => {
      const [lower, upper] = bandOf(data, point, layer);
      return layer.name === (isPeriods ? "return_level" : "quantiles")
        ? [{ at: Number(layer.at), value: point.values[i], lower, upper }]
        : [];
    })
    .sort((a, b) => a.at - b.at);
  const colour = colourOf(family);
  const band = { x: "at", y1: "lower", y2: "upper" };
  const picture = chart("Levels of the fit", () => ({
    height: 200,
    marginLeft: 64,
    x: {
      label: isPeriods ? "Return period (years)" : "Probability",
      type: isPeriods ? "log" : "linear",
      ticks: levels.map(({ at }) => at),
      tickFormat,
      inset: 12,
    },
    y: { label: data.quantity, grid: true, nice: true, ticks: 4, tickFormat },
    marks: [
      ...(confidence === undefined
        ? []
        : [areaY(levels, { ...band, fill: colour, fillOpacity: 0.2 }), ruleX(levels, { ...band, stroke: colour })]),
      line(levels, { x: "at", y: "value", stroke: colour, strokeWidth: 2 }),
      dot(levels, { x: "at", y: "value", fill: colour }),
    ],
  }));
  const name = isPeriods ? "Return levels" : "Quantiles";
  return [figure(picture, confidence === undefined ? name : `${name}, with their ${percent(confidence)} band`)];
}
