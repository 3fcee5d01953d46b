/** Stations and other named points, as bars and a table. */
import { barX, ruleX, text } from "@observablehq/plot";
import type { FitReportData, MapSlice } from "../../lib/fit/report/data.ts";
import { formatCount, formatNumber } from "../../lib/units.ts";
import { chart } from "../kit/chart.ts";
import { controls } from "../kit/controls.ts";
import { element, table } from "../kit/dom.ts";
import { describeSelection, type Reading } from "../kit/readout.ts";
import { finder, matching } from "../kit/search.ts";
import { detailsOf, figureOf, type Point, pointsOf, wordFamily, wordValue } from "./points.ts";

interface Row {
  readonly name: string;
  readonly point: Point;
}

const MOST_BARS = 15;
const MOST_ROWS = 25;
const LONGEST_TICK = 14;

export function pointList(data: FitReportData, slice: MapSlice, layer: number): HTMLElement {
  const { across, layers } = data.maps;
  const { title, units } = layers[layer];
  const pointAt = pointsOf(slice) as (cell: number) => Point;
  const rows = across.labels.map((name, cell) => ({ name, point: pointAt(cell) }));
  const heightOf = ({ point }: Row): number => point.values[layer];
  const ranked = rows.filter((row) => Number.isFinite(heightOf(row))).sort((a, b) => heightOf(b) - heightOf(a));

  const selection = element("div", "selection");
  const select = ({ name, point }: Row): void => {
    const reading: Reading = { title: name, facts: [["Family", wordFamily(data, point)]] };
    selection.replaceChildren(...describeSelection(reading, detailsOf(data, point), () => selection.replaceChildren()));
    selection.scrollIntoView({ block: "nearest" });
  };
  const bars = ranked.slice(0, MOST_BARS).map((row, rank) => ({ rank, name: row.name, value: heightOf(row) }));
  const tickOf = (rank: number): string => {
    const { name } = bars[rank];
    return name.length > LONGEST_TICK ? `${name.slice(0, LONGEST_TICK)}…` : name;
  };
  const picture = chart(`${title} by ${across.name}`, () => ({
    height: 24 * bars.length + 60,
    marginBottom: 50,
    marginTop: 4,
    marginLeft: 16 + 7 * Math.max(0, ...bars.map(({ rank }) => tickOf(rank).length)),
    marginRight: 70,
    x: {
      label: units ? `${title} (${units})` : title,
      ticks: 3,
      labelOffset: 36,
      tickFormat: (value: number) => formatNumber(value),
    },
    y: { type: "band", label: null, tickSize: 0, tickFormat: tickOf },
    marks: [
      barX(bars, { x: "value", y: "rank", fill: "var(--accent)" }),
      text(bars, {
        x: ({ value }) => Math.max(0, value),
        y: "rank",
        text: ({ value }) => formatNumber(value),
        textAnchor: "start",
        dx: 6,
      }),
      ruleX([0]),
    ],
  }));
  const listed = [...ranked, ...rows.filter((row) => !Number.isFinite(heightOf(row)))].slice(0, MOST_ROWS);
  const columns = {
    [across.name]: ({ name }: Row) => name,
    [title]: ({ point }: Row) => wordValue(data, point, layer) ?? "",
    Family: ({ point }: Row) => wordFamily(data, point),
    Samples: ({ point }: Row) => formatCount(figureOf(data, point, "n")),
  };
  const search = finder("Find", `one of ${formatCount(rows.length)}`, (typed) =>
    matching(across.labels, typed).map((cell) => ({ name: rows[cell].name, choose: () => select(rows[cell]) })),
  );
  const cut =
    rows.length > MOST_ROWS &&
    element("p", "note", `The ${MOST_ROWS} highest of ${formatCount(rows.length)}. The search finds the others.`);
  return element(
    "div",
    "",
    bars.length > 1 && picture,
    controls(search),
    table(listed, columns, select),
    cut,
    selection,
  );
}
