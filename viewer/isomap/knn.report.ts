import { areaY, dot, lineY, ruleY } from "@observablehq/plot";
import type { KnnReport } from "../../lib/isomap/knn/profile.ts";
import { formatCount, formatNumber } from "../../lib/units.ts";
import { chart, histogramChart } from "../kit/chart.ts";
import { caution, figure, gallery, section, table } from "../kit/dom.ts";
import { showReport } from "../kit/report.ts";

showReport<KnnReport>((report) => [distances(report), report.k > 1 && growth(report), isolated(report)]);

function nounOf({ hasQuery }: KnnReport): string {
  return hasQuery ? "queries" : "points";
}

function distances(report: KnnReport): HTMLElement {
  const { k, queries, sampled, copies, scale } = report;
  const noun = nounOf(report);
  const whose =
    sampled < queries ? `${formatCount(sampled)} of the ${formatCount(queries)}` : `all ${formatCount(queries)}`;
  return section(
    "Distances",
    `Of ${whose} ${noun}.${scale ? " The scale is logarithmic, and leaves out 0." : ""}`,
    copies > 0 &&
      caution(`${noun[0].toUpperCase()}${noun.slice(1)} with a neighbour at distance 0: ${formatCount(copies)}.`),
    gallery([
      figure(histogramChart(report.nearest, "distance", noun, scale), "To the nearest neighbour"),
      ...(k > 1
        ? [figure(histogramChart(report.farthest, "distance", noun, scale), `To neighbour ${k}, the last`)]
        : []),
    ]),
  );
}

function growth({ ranks }: KnnReport): HTMLElement {
  return section(
    "Distance by rank",
    "The median, in a band from the 10th to the 90th percentile. The more dimensions the data fills, the flatter it is.",
    chart("Distance by rank", () => ({
      x: { label: "rank", ticks: ranks.map(({ rank }) => rank), tickFormat: "d" },
      y: { label: "distance", grid: true, zero: true },
      marks: [
        areaY(ranks, { x: "rank", y1: "low", y2: "high", fill: "var(--accent)", fillOpacity: 0.2 }),
        lineY(ranks, { x: "rank", y: "median", stroke: "var(--accent)" }),
        dot(ranks, { x: "rank", y: "median", fill: "var(--accent)", tip: true }),
        ruleY([0]),
      ],
    })),
  );
}

function isolated(report: KnnReport): HTMLElement {
  const rows = report.isolated;
  return section(
    `The most isolated ${nounOf(report)}`,
    "Those whose last neighbour is farthest away. Outliers show here first.",
    table(rows, {
      ...(rows.some(({ id }) => id !== undefined) && { Id: ({ id }) => id ?? "" }),
      Row: ({ row }) => String(row),
      "Nearest neighbour": ({ nearest }) => formatNumber(nearest),
      ...(report.k > 1 && { [`Neighbour ${report.k}`]: ({ farthest }) => formatNumber(farthest) }),
    }),
  );
}
