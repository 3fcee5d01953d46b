/** The part of `report.html` that `fit` draws. */
import { barX, line, rectY, ruleY, text } from "@observablehq/plot";
import { FAMILIES, PARAMETERS, STATUSES } from "../../lib/fit/families.ts";
import type { FitPicture, FitReportData } from "../../lib/fit/report/data.ts";
import { formatCount, formatNumber } from "../../lib/units.ts";
import { chart } from "../kit/chart.ts";
import { type Child, element, gallery, section } from "../kit/dom.ts";
import { showReport } from "../kit/report.ts";
import { colourOf, criterionCaution, percent, REASONS } from "./families.ts";
import { mapSection } from "./maps.ts";
import { TICK_ROOM } from "./points.ts";

showReport<FitReportData>((data) => [mapSection(data), shareSection(data), fitSection(data)]);

function shareSection({ status, types, criterion }: FitReportData): HTMLElement {
  const counts = STATUSES.filter((name) => status[name] > 0).map(
    (name) => `${formatCount(status[name])} ${REASONS[name]}`,
  );
  const note = `Points of the whole grid: ${counts.join(", ")}. Families that no point took are left out.`;
  if (status.fitted === 0) return section("Families", note);
  const bars = FAMILIES.filter((family) => (types[family] ?? 0) > 0)
    .map((family) => ({ family, share: (types[family] ?? 0) / status.fitted, colour: colourOf(family) }))
    .sort((a, b) => b.share - a.share);
  const shares = chart("Share of each family", () => ({
    ...{ height: 24 * bars.length + 14, marginTop: 0, marginBottom: 14, marginLeft: 90, marginRight: 60 },
    x: { axis: null },
    y: { label: null, tickSize: 0, domain: bars.map(({ family }) => family) },
    marks: [
      barX(bars, { x: "share", y: "family", fill: "colour" }),
      text(bars, { x: "share", y: "family", text: ({ share }) => percent(share), textAnchor: "start", dx: 6 }),
    ],
  }));
  return section("Families", note, shares, bars.length > 1 && criterionCaution(criterion));
}

function fitSection({ fits, quantity }: FitReportData): Child {
  if (fits.length === 0) return undefined;
  const figures = gallery(fits.map((fit) => fitFigure(fit, quantity)));
  figures.style.gridTemplateColumns = "repeat(auto-fit, minmax(min(100%, 280px), 1fr))";
  return section(
    "Fits",
    "The samples and the fitted density at the points of least, median and greatest error.",
    figures,
  );
}

function fitFigure(fit: FitPicture, quantity: string): HTMLElement {
  const { role, family, histogram, curve, zeroShare } = fit;
  const { edges, counts } = histogram;
  const total = counts.reduce((sum, count) => sum + count, 0);
  const bars = counts.map((count, bin) => ({ from: edges[bin], to: edges[bin + 1], share: count / total }));
  // On the bars' scale: the share of the samples that the density gives to one interval.
  const interval = (edges[counts.length] - edges[0]) / counts.length;
  const points = curve.x.map((x, i) => [x, curve.density[i] * interval]);
  const tallest = Math.max(...bars.map(({ share }) => share));
  const top = 1.05 * Math.max(tallest, Math.min(1, 1.5 * tallest, Math.max(...points.map(([, share]) => share))));
  const picture = chart(`The ${role} fit`, (width) => ({
    ...{ height: 220, marginLeft: 40 },
    x: { label: quantity, ticks: width / TICK_ROOM, tickFormat: (value: number) => formatNumber(value, 8) },
    y: { label: "Share of samples", domain: [0, top], ticks: 4, tickFormat: percent },
    marks: [
      rectY(bars, { x1: "from", x2: "to", y: "share", fill: "var(--soft)", fillOpacity: 0.3, insetLeft: 0.5 }),
      line(points, { stroke: colourOf(family), strokeWidth: 2.5, clip: true }),
      ruleY([0]),
    ],
  }));
  const parameters = PARAMETERS[family].map((name, i) => `${name} ${formatNumber(fit.parameters[i])}`);
  const lines = [
    element("b", "", `${role[0].toUpperCase()}${role.slice(1)}: ${family}, error ${formatNumber(fit.error, 3)}`),
    parameters.join(", "),
    fit.place,
    ...(zeroShare > 0 ? [`${percent(zeroShare)} of the samples are zero, and not drawn`] : []),
  ];
  return element("figure", "", picture, element("figcaption", "", ...lines.map((words) => element("div", "", words))));
}
