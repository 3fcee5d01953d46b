/** The sections for `pairs/`, `routes/` and `nearest/`. */
import { dot, lineY } from "@observablehq/plot";
import {
  type NearestReport,
  type PairRow,
  type PairsReport,
  type RoutesReport,
  SHOWN_ROWS,
} from "../../lib/isomap/paths/report.ts";
import { formatCount, formatNumber } from "../../lib/units.ts";
import { chart, histogramChart } from "../kit/chart.ts";
import { controls, picker } from "../kit/controls.ts";
import { type Child, element, section, table } from "../kit/dom.ts";
import { finder, MOST_MATCHES, matching } from "../kit/search.ts";
import { fetchRows, isServed } from "../kit/served.ts";

const lengthOf = ({ distance }: PairRow): string =>
  Number.isFinite(distance) ? formatNumber(distance as number, 7) : "no path";

/** A table of `rows`. Under `sheaf view`, a search replaces them by those of `name` that have a vertex in `column`. */
export function searchable<Row>(
  name: string,
  column: string,
  rows: readonly Row[],
  columns: Readonly<Record<string, (row: Row) => string>>,
): Child[] {
  const place = element("div", "", table(rows, columns));
  if (!isServed) return [place, element("p", "note", "Run sheaf view on the result to look up any vertex.")];
  const show = async (id: string): Promise<void> => {
    const found = await fetchRows<Row>({ name, where: { [column]: id }, limit: 3 * SHOWN_ROWS });
    const isEmpty = found.rows.length === 0 && found.next === undefined;
    const note = isEmpty ? "It has no row." : found.next !== undefined && `There may be more rows in ${name}/.`;
    place.replaceChildren(table(found.rows, columns), element("p", "note", note));
  };
  const search = finder(column === "source" ? "From" : "Vertex", "its id", async (text, signal) => {
    const ids = new Set<string>();
    for (const id of [text, { contains: text }]) {
      const found = await fetchRows<{ id: string }>(
        { name: "vertices", columns: ["id"], where: { id }, limit: MOST_MATCHES },
        signal,
      );
      for (const row of found.rows) ids.add(row.id);
    }
    const names = [...ids];
    return matching(names, text).map((i) => ({
      name: names[i],
      choose: () =>
        show(names[i]).catch((error) => place.replaceChildren(`sheaf view gave no answer. ${error.message}`)),
    }));
  });
  return [controls(search), place];
}

export function pairsSection({ rows, first, histogram }: PairsReport, quantity: string): HTMLElement {
  if (rows === 0) return section("Pairs", "No pair lies within the greatest distance.");
  const sampled = histogram.counts.reduce((sum, count) => sum + count, 0);
  return section(
    "Pairs",
    `The lengths of ${formatCount(sampled)} of the ${formatCount(rows)} pairs, all of two vertices with a path, and the first rows.`,
    sampled > 0 && histogramChart(histogram, quantity, "pairs"),
    ...searchable("pairs", "source", first, { From: (row) => row.source, To: (row) => row.target, Length: lengthOf }),
  );
}

export function routesSection({ count, first }: RoutesReport): HTMLElement {
  if (first.length === 0) return section("Routes", "No route leads from one vertex to another.");
  let [route] = first;
  const profile = chart("The length along a route", () => {
    const along = { x: "step", y: "distance" };
    const title = ({ vertex, distance }: (typeof route.steps)[number]): string =>
      `${vertex}: ${formatNumber(distance, 7)}`;
    return {
      x: { label: "step", tickFormat: (step: number) => (Number.isInteger(step) ? formatCount(step) : "") },
      y: { label: "length from the source", grid: true },
      marks: [
        lineY(route.steps, { ...along, stroke: "var(--accent)" }),
        dot(route.steps, { ...along, fill: "var(--accent)", title, tip: true }),
      ],
    };
  });
  const words = (): string =>
    route.steps
      .map(({ step, vertex }, i) => (i > 0 && step > route.steps[i - 1].step + 1 ? `… → ${vertex}` : vertex))
      .join(" → ");
  const vertices = element("p", "note", words());
  const names = first.map(({ source, target }) => `${source} → ${target}`);
  const choice = picker("Route", names, 0, (index) => {
    route = first[index];
    vertices.textContent = words();
    profile.redraw();
  });
  return section(
    "Routes",
    `The first ${first.length} of ${formatCount(count)} routes.`,
    controls(choice),
    profile,
    vertices,
  );
}

export function nearestSections(
  { sources, unreached, histogram, catchments, farthest }: NearestReport,
  quantity: string,
): HTMLElement[] {
  const missed = unreached > 0 ? ` No source reaches ${formatCount(unreached)} of them.` : "";
  return [
    section(
      "Nearest source",
      `How far the vertices lie from the closest of ${formatCount(sources)} sources, and those that lie farthest.${missed}`,
      histogramChart(histogram, quantity, "vertices"),
      ...searchable("nearest", "target", farthest, {
        Vertex: (row) => row.target,
        Source: (row) => row.source ?? "none",
        Length: lengthOf,
      }),
    ),
    section(
      "Catchments",
      "The sources that are closest to the most vertices.",
      table(catchments, {
        Source: (row) => row.source,
        Vertices: (row) => formatCount(row.vertices),
        "Mean length": (row) => formatNumber(row.mean),
        Farthest: (row) => formatNumber(row.farthest),
      }),
    ),
  ];
}
