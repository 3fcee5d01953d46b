import { deflateSync } from "node:zlib";
import script from "../../generated/polygonize/polygonize.report.ts";
import { asBuffer, indices } from "../../lib/arrays.ts";
import type { Histogram } from "../../lib/histogram.ts";
import { MISS } from "../../lib/polygonize/near-misses.ts";
import type { MapData, ReportData } from "../../lib/polygonize/preview/data.ts";
import { paintRuns, rasterOf } from "../../lib/polygonize/preview/pixels.ts";
import { unitOf, WHOLE_REACH } from "../../lib/polygonize/preview/shapes.ts";
import { BINS_OF_DECADE, type Frame, type Sketch } from "../../lib/polygonize/sketch.ts";
import { boxOfCell } from "../../lib/polygonize/z-order.ts";
import type { Conclusion, Task } from "../runtime/stage.ts";
import type { PolygonizeOptions } from "./options.ts";
import type { Origin } from "./read/state.ts";
import type { Setting } from "./state.ts";
import type { PolygonizeSummary } from "./summary.ts";

const MOST_BARS = 60;
const MOST_MISSES = 500;
const MOST_FILES = 1000;
const UNITS = { m2: { distance: "m", area: "m²" }, ft2: { distance: "ft", area: "ft²" } };

export async function buildReport(
  summary: PolygonizeSummary,
  { sketch, misses, origin }: { sketch: Sketch; misses: Float64Array; origin: Origin },
  { frame, measure }: Setting,
  task: Task<PolygonizeOptions>,
): Promise<Conclusion["report"]> {
  const { edges, dangles, cutEdges, nearMisses, areaUnit, rounds } = summary;
  const units = areaUnit ? UNITS[areaUnit] : { distance: "", area: "" };
  const data: ReportData = {
    isGeographic: measure.kind === "geographic" && measure.unit === 1,
    units,
    carried: origin.columns.map(({ name }) => name),
    rowNames: origin.files.slice(0, MOST_FILES).map(({ rowName }) => rowName),
    nearMisses: indices(Math.min(nearMisses, MOST_MISSES)).map((miss) => {
      const [x, y, distance, file, row, otherFile, otherRow] = misses.subarray(
        MISS.width * miss,
        MISS.width * (miss + 1),
      );
      return { x, y, distance, source: [file, row], other: [otherFile, otherRow] };
    }),
    hasFaces: task.options.tables.includes("faces"),
    map: edges > 0 ? mapOf(sketch, frame, rounds[0].level) : undefined,
    counts: { dangles, cutEdges, crossings: sketch.crossings, nearMisses },
    areas: areaHistogram(sketch.areas),
    rounds,
    passed: task.options.rem === "ic" ? "Chains" : "Half-edges",
  };
  const leading = [
    { label: "Faces", value: summary.faces },
    { label: "Area", value: summary.area, unit: units.area },
    { label: "Dangles", value: dangles },
    { label: "Near misses", value: nearMisses },
  ];
  return { script, data, leading, fields: { area: { unit: units.area }, snap: { unit: units.distance } } };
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
