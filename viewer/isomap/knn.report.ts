import { areaY, dot, lineY, ruleY } from "@observablehq/plot";
import type { KnnReport } from "../../lib/isomap/knn/profile.ts";
import { formatCount, formatNumber } from "../../lib/units.ts";
import { chart, histogramChart } from "../kit/chart.ts";
import { controls } from "../kit/controls.ts";
import { caution, element, figure, gallery, section, table } from "../kit/dom.ts";
import { showReport } from "../kit/report.ts";
import { finder } from "../kit/search.ts";
import { fetchRows, isServed } from "../kit/served.ts";
import { findPoints, nameOf, type PointRow } from "./points.ts";

showReport<KnnReport>((report) => [
  lookUp(report),
  distances(report),
  report.k > 1 && growth(report),
  isolated(report),
]);

function nounOf({ hasQuery }: KnnReport): string {
  return hasQuery ? "queries" : "points";
}

const MOST_LISTED = 100;

function lookUp({ hasQuery, isolated }: KnnReport): HTMLElement {
  if (!isServed) return section("Neighbours", "Run sheaf view on the result to look up the neighbours of any point.");
  const hasIds = isolated.some(({ id }) => id !== undefined);
  const list = element("div", "");
  const search = finder("Find", hasIds ? "id or row" : "row", async (text, signal) =>
    (await findPoints(hasQuery ? "queries" : "points", text, hasIds, signal)).map((point) => ({
      name: nameOf(point),
      choose: async () => list.replaceChildren(await neighbourTable(point).catch((error) => caution(error.message))),
    })),
  );
  return section("Neighbours", `The nearest of any one point, up to ${MOST_LISTED}.`, controls(search), list);
}

async function neighbourTable({ row }: PointRow): Promise<HTMLElement> {
  type Link = Record<"target" | "rank" | "distance", number>;
  const links = await fetchRows<Link>({ name: "neighbors", where: { source: row }, limit: MOST_LISTED });
  if (links.rows.length === 0) return caution("It has a missing value, and was left out.");
  const oneOf = links.rows.map(({ target }) => target);
  const points = await fetchRows<PointRow>({ name: "points", where: { row: { oneOf } }, limit: oneOf.length });
  const names = new Map(points.rows.map((point) => [point.row, nameOf(point)]));
  return table(links.rows, {
    Neighbour: ({ target }) => names.get(target) ?? "",
    Rank: ({ rank }) => String(rank),
    Distance: ({ distance }) => formatNumber(distance, 7),
  });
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
