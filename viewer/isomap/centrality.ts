/** The sections for the centralities of vertices and edges. */
import { type CentralityReport, type CentralVertex, MEASURES, type Measure } from "../../lib/isomap/paths/report.ts";
import { formatNumber } from "../../lib/units.ts";
import { histogramChart } from "../kit/chart.ts";
import { controls, picker } from "../kit/controls.ts";
import { type Child, element, section, table } from "../kit/dom.ts";
import { searchable } from "./travel.ts";

const cellOf =
  (measure: Measure) =>
  (row: CentralVertex): string =>
    Number.isFinite(row[measure]) ? formatNumber(row[measure] as number) : "none";

const COLUMNS = {
  Vertex: (row: CentralVertex) => row.id,
  Betweenness: cellOf("betweenness"),
  Closeness: cellOf("closeness"),
  Harmonic: cellOf("harmonic"),
  Eccentricity: cellOf("eccentricity"),
};

export function centralitySections({ measures, edges }: CentralityReport): Child[] {
  const viewOf = (index: number): HTMLElement => {
    const { histogram, top } = measures[MEASURES[index]];
    const spread = histogram.counts.length > 0 && histogramChart(histogram, MEASURES[index], "vertices");
    return element("div", "", spread, ...searchable("vertices", "id", top, COLUMNS));
  };
  const place = element("div", "", viewOf(0));
  const choice = picker("Measure", MEASURES, 0, (index) => place.replaceChildren(viewOf(index)));
  return [
    section(
      "Centrality",
      "One measure over all vertices, and those that have the most of it.",
      controls(choice),
      place,
    ),
    edges.length > 0 &&
      section(
        "Busiest edges",
        "The edges that the most shortest paths take.",
        table(edges, {
          From: (row) => row.source,
          To: (row) => row.target,
          Weight: (row) => formatNumber(row.weight),
          Betweenness: (row) => formatNumber(row.betweenness),
        }),
      ),
  ];
}
