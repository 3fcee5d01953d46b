/** The report of `apsp`: a lattice of the distances, as a heat map and as a histogram. */
import { type Histogram, histogramOf } from "../../lib/histogram.ts";
import type { PathsReportData } from "../../lib/isomap/paths/tally.ts";
import { formatCount, formatNumber } from "../../lib/units.ts";
import { canvas } from "../kit/canvas.ts";
import { histogramChart } from "../kit/chart.ts";
import { legend, RAMP_STEPS, rampImage, VIRIDIS } from "../kit/colour.ts";
import { element, section } from "../kit/dom.ts";
import { bytesOf, showReport } from "../kit/report.ts";

const BINS = 60;
const NO_PATH = [150, 150, 150, 70];

showReport<PathsReportData>((data) => {
  const { shape, sources, targets } = data;
  const lengths = new Float64Array(bytesOf(data.lengths).buffer);
  const loops = new Set(data.loops);
  const finite = lengths.filter((length, cell) => length < Infinity && !loops.has(cell));
  const [rows, columns] = shape.map(formatCount);
  const isWhole = lengths.length === shape[0] * shape[1];
  const scope = isWhole
    ? `All ${rows} × ${columns} entries`
    : `${sources.length} × ${targets.length} evenly spaced entries of ${rows} × ${columns}`;
  const noPath = lengths.includes(Infinity) ? " Grey pairs have no path." : "";
  const longest = finite.reduce((a, b) => Math.max(a, b), 0);
  return [
    section(
      "Distances",
      `${scope}: sources down, targets across, in the order of their ids.${noPath}`,
      ...heatMap(data, lengths, longest),
    ),
    finite.length > 0 &&
      section(
        "How far apart",
        `The ${formatCount(finite.length)} pairs above that are two vertices with a path between them.`,
        histogramChart(binned(finite, longest), "length of the shortest path", "pairs"),
      ),
  ];
});

function heatMap({ sources, targets }: PathsReportData, lengths: Float64Array, longest: number): HTMLElement[] {
  const [ramp, image] = [rampImage(VIRIDIS).data, new ImageData(targets.length, sources.length)];
  for (const [cell, length] of lengths.entries()) {
    const step = Math.round((length / (longest || 1)) * (RAMP_STEPS - 1));
    image.data.set(length < Infinity ? ramp.subarray(4 * step, 4 * step + 4) : NO_PATH, 4 * cell);
  }
  const cells = Object.assign(element("canvas", ""), { width: image.width, height: image.height });
  cells.getContext("2d")?.putImageData(image, 0, 0);
  const aspect = Math.max(1, Math.min(8, image.width / image.height));
  const map = canvas({ label: "Heat map of the distances", aspect, maxHeight: 600 }, (context, width, height) => {
    context.imageSmoothingEnabled = false;
    context.drawImage(cells, 0, 0, width, height);
  });
  const readout = element("p", "note", "Point at the map to read an entry.");
  map.addEventListener("pointermove", ({ offsetX, offsetY }) => {
    const cellAt = (share: number, count: number): number =>
      Math.max(0, Math.min(count - 1, Math.floor(share * count)));
    const [row, column] = [
      cellAt(offsetY / map.clientHeight, image.height),
      cellAt(offsetX / map.clientWidth, image.width),
    ];
    const length = lengths[row * image.width + column];
    readout.textContent = `${sources[row]} → ${targets[column]}: ${length < Infinity ? formatNumber(length) : "no path"}`;
  });
  readout.style.textAlign = "center";
  return [map, legend(VIRIDIS, 0, longest, ""), readout];
}

/** Counts of hops get a bar for each, as bins of another width would catch uneven numbers of them. */
function binned(lengths: Float64Array, longest: number): Histogram {
  if (!lengths.every(Number.isInteger) || longest > 2 ** 40) return histogramOf(lengths, BINS);
  const width = Math.ceil((longest + 1) / (2 * BINS));
  const counts = new Array<number>(Math.floor(longest / width) + 1).fill(0);
  for (const length of lengths) counts[Math.floor(length / width)]++;
  return { edges: Array.from({ length: counts.length + 1 }, (_, edge) => edge * width - 0.5), counts };
}
