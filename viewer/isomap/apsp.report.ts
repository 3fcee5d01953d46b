/** The report of `apsp`: a section or two for each thing that was computed. */
import { type ApspReportData, binned } from "../../lib/isomap/paths/report.ts";
import type { PathsReportData } from "../../lib/isomap/paths/tally.ts";
import { formatCount } from "../../lib/units.ts";
import { histogramChart } from "../kit/chart.ts";
import { type Child, section } from "../kit/dom.ts";
import { showReport } from "../kit/report.ts";
import { centralitySections } from "./centrality.ts";
import { Distances } from "./distances.ts";
import { heatMapSection } from "./heat-map.ts";
import { nearestSections, pairsSection, routesSection } from "./travel.ts";

showReport<ApspReportData>(({ isInHops, distances, pairs, routes, nearest, centrality }) => {
  const quantity = isInHops ? "hops" : "length of the shortest path";
  return [
    ...(distances ? distanceSections(distances, quantity) : []),
    pairs && pairsSection(pairs, quantity),
    routes && routesSection(routes),
    ...(nearest ? nearestSections(nearest, quantity) : []),
    ...(centrality ? centralitySections(centrality) : []),
  ];
});

function distanceSections(data: PathsReportData, quantity: string): Child[] {
  const distances = new Distances(data);
  const loops = new Set(data.loops);
  const finite = distances.lattice.lengths.filter((length, cell) => length < Infinity && !loops.has(cell));
  const whose = distances.isWhole ? "All" : "A sample of";
  return [
    heatMapSection(distances),
    finite.length > 0 &&
      section(
        "How far apart",
        `${whose} ${formatCount(finite.length)} pairs of two vertices with a path between them.`,
        histogramChart(binned(finite), quantity, "pairs"),
      ),
  ];
}
