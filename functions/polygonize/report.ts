import { deflateSync } from "node:zlib";
import script from "../../generated/polygonize/polygonize.report.ts";
import { asBuffer } from "../../lib/arrays.ts";
import type { Histogram } from "../../lib/histogram.ts";
import type { MapData, ReportData } from "../../lib/polygonize/preview/data.ts";
import { paintRuns, rasterOf } from "../../lib/polygonize/preview/pixels.ts";
import { unitOf, WHOLE_REACH } from "../../lib/polygonize/preview/shapes.ts";
import { BINS_OF_DECADE, type Frame, type Sketch } from "../../lib/polygonize/sketch.ts";
import { boxOfCell } from "../../lib/polygonize/z-order.ts";
import type { Conclusion, Task } from "../runtime/stage.ts";
import type { PolygonizeOptions } from "./options.ts";
import type { PolygonizeSummary } from "./summary.ts";

const MOST_BARS = 60;

export async function buildReport(
  summary: PolygonizeSummary,
  sketch: Sketch,
  frame: Frame,
  task: Task<PolygonizeOptions>,
): Promise<Conclusion["report"]> {
  const { edges, dangles, cutEdges, rounds } = summary;
  const data: ReportData = {
    map: edges > 0 ? mapOf(sketch, frame, rounds[0].level) : undefined,
    counts: { dangles, cutEdges, crossings: sketch.crossings },
    areas: areaHistogram(sketch.areas),
    rounds,
    passed: task.options.rem === "ic" ? "Chains" : "Half-edges",
  };
  return { script, data };
}

function mapOf({ detail, runs, leaves, deepest }: Sketch, frame: Frame, treeDepth: number): MapData {
  const { bounds, focus, root } = frame;
  const [unit, raster] = [unitOf(frame), rasterOf(bounds)];
  const pixels = (): string =>
    deflateSync(paintRuns(runs, raster.width * raster.height), { level: 1 }).toString("base64");
  return {
    bounds,
    focus,
    unit,
    shapes: asBuffer(detail.words).toString("base64"),
    overview: detail.reach < WHOLE_REACH ? { ...raster, reach: detail.reach * unit, pixels: pixels() } : undefined,
    leaves: leaves.map(({ start, level }) => boxOfCell(root, start, level)),
    isTreeCut: deepest < treeDepth,
  };
}

function areaHistogram(areas: Sketch["areas"]): Histogram {
  if (areas.size === 0) return { edges: [], counts: [] };
  const [first, last] = [Math.min(...areas.keys()), Math.max(...areas.keys())];
  const width = Math.ceil((last - first + 1) / MOST_BARS);
  const counts = new Array<number>(Math.floor((last - first) / width) + 1).fill(0);
  for (const [bin, count] of areas) counts[Math.floor((bin - first) / width)] += count;
  return { edges: [...counts, 0].map((_, bar) => 10 ** ((first + bar * width) / BINS_OF_DECADE)), counts };
}
