/** Turns the merged sketch into the data of `report.html`. */

import script from "../../generated/mesh/mesh.report.ts";
import { asBuffer } from "../../lib/arrays.ts";
import { histogramFrom } from "../../lib/mesh/sketch/bins.ts";
import type { EmbeddedSurface, MeshReportData } from "../../lib/mesh/sketch/data.ts";
import { extremesOf } from "../../lib/mesh/sketch/features.ts";
import { SUM_WIDTH, type Surface } from "../../lib/mesh/sketch/surface.ts";
import type { Sketch } from "../../lib/mesh/sketch.ts";
import type { Conclusion } from "../runtime/stage.ts";
import type { MeshOptions } from "./options.ts";
import type { MeshInput } from "./parts.ts";
import type { MeshSummary } from "./summary.ts";

const FIELDS = {
  tets: { label: "tetrahedra" },
  eulerCharacteristic: { label: "Euler characteristic" },
  betti: { label: "Betti numbers", items: ["components", "tunnels", "cavities", "dimension 3"] },
  criticalCells: { items: ["vertices", "edges", "triangles", "tetrahedra"] },
};

export function buildReport(
  summary: MeshSummary,
  { surface, critical = [], distortion, pairs = [], lifetimes = [], features = [] }: Sketch,
  { field }: Pick<MeshInput, "field">,
  { minPersistence, superlevel }: Pick<MeshOptions, "minPersistence" | "superlevel">,
): Conclusion["report"] {
  const { criticalPoints, criticalCells, betti, persistencePairs = 0 } = summary;
  const data: MeshReportData = {
    field,
    boundaryTriangles: summary.boundaryTriangles,
    surface: surface && embed(surface),
    critical: criticalPoints && { sample: critical, counts: criticalPoints },
    features: summary.features && { ranking: features, counts: summary.features },
    persistence: betti && {
      isSuperlevel: superlevel,
      pairs,
      count: persistencePairs,
      betti,
      minPersistence,
      lifetimes: lifetimes.map((bins) => (bins ? histogramFrom(bins) : null)),
    },
    distortion: distortion && histogramFrom(distortion),
    simplices: [summary.vertices, summary.edges, summary.triangles, summary.tets],
    criticalCells,
  };
  const { lowest, highest } = extremesOf(critical);
  const leading = [
    { label: "Tetrahedra", value: summary.tets },
    { label: `Lowest ${field}`, value: lowest?.spot[4] ?? features.find(({ kind }) => kind === "minimum")?.value },
    { label: `Highest ${field}`, value: highest?.spot[4] ?? features.find(({ kind }) => kind === "maximum")?.value },
    { label: summary.features ? "Kept minima" : "Minima", value: (summary.features ?? criticalPoints)?.minimum },
    { label: summary.features ? "Kept maxima" : "Maxima", value: (summary.features ?? criticalPoints)?.maximum },
    { label: "Tunnels", value: betti?.[1] },
  ];
  return { script, data, leading, fields: FIELDS };
}

function embed({ cells, sums, triangles }: Surface): EmbeddedSurface {
  const [low, high] = [Infinity, -Infinity].map((start) => [start, start, start, start]);
  const means = new Float64Array(4 * cells.length).map((_, at) => {
    const [first, k] = [SUM_WIDTH * (at >> 2), at & 3];
    const mean = sums[first + k] / sums[first + 4];
    [low[k], high[k]] = [Math.min(low[k], mean), Math.max(high[k], mean)];
    return mean;
  });
  // Summing leaves a constant field with a range of a few rounding errors, which must not become colours.
  if (high[3] - low[3] <= 1e-12 * Math.abs(low[3])) high[3] = low[3];
  const fractions = means.map((mean, at) => Math.round((65535 * (mean - low[at & 3])) / (high[at & 3] - low[at & 3])));
  const base64 = (values: ArrayLike<number>): string => asBuffer(new Uint16Array(values)).toString("base64");
  return { low, high, vertices: base64(fractions), triangles: base64(triangles) };
}
