/** The report of `apsp`: the distances as a heat map and as a histogram. */
import { type Histogram, histogramOf } from "../../lib/histogram.ts";
import type { PathsReportData } from "../../lib/isomap/paths/tally.ts";
import { formatCount } from "../../lib/units.ts";
import { histogramChart } from "../kit/chart.ts";
import { section } from "../kit/dom.ts";
import { showReport } from "../kit/report.ts";
import { Distances } from "./distances.ts";
import { heatMapSection } from "./heat-map.ts";

const BINS = 60;

showReport<PathsReportData>((data) => {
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
        histogramChart(binned(finite, data.diameter), data.isInHops ? "hops" : "length of the shortest path", "pairs"),
      ),
  ];
});

/** Counts of hops get a bar for each, as bins of another width would catch uneven numbers of them. */
function binned(lengths: Float64Array, longest: number): Histogram {
  if (!lengths.every(Number.isInteger) || longest > 2 ** 40) return histogramOf(lengths, BINS);
  const width = Math.ceil((longest + 1) / (2 * BINS));
  const counts = new Array<number>(Math.floor(longest / width) + 1).fill(0);
  for (const length of lengths) counts[Math.floor(length / width)]++;
  return { edges: Array.from({ length: counts.length + 1 }, (_, edge) => edge * width - 0.5), counts };
}
