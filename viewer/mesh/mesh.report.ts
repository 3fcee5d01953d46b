/** The mesh job's part of `report.html`. */
import { rectY, ruleY } from "@observablehq/plot";
import type { Histogram } from "../../lib/histogram.ts";
import type { MeshReportData } from "../../lib/mesh/sketch/data.ts";
import { formatCount } from "../../lib/units.ts";
import { chart } from "../kit/chart.ts";
import { section, table } from "../kit/dom.ts";
import { showReport } from "../kit/report.ts";
import { COUNT_FLOOR, countAxis } from "./axes.ts";
import { featureSection } from "./features.ts";
import { persistenceSections } from "./persistence.ts";
import { shapeSection } from "./shape.ts";
import { Threshold } from "./threshold.ts";

const SIMPLICES = ["Vertices", "Edges", "Triangles", "Tetrahedra"];

showReport<MeshReportData>((data) => {
  const field = data.field ?? "the field";
  const threshold = new Threshold();
  const shape = data.surface && shapeSection(data, data.surface, threshold);
  return [
    shape?.element,
    data.features && featureSection(data.features, field, threshold, (feature) => shape?.show(feature.vertex)),
    ...(data.persistence ? persistenceSections(data.persistence, field, threshold) : []),
    data.distortion && distortionSection(data.distortion),
    countSection(data),
  ];
});

/** Most vertices are nearly flat, so the counts are on a log scale that shows the few that are not. */
function distortionSection({ edges, counts }: Histogram): HTMLElement {
  const bars = counts
    .map((count, bin) => ({ from: edges[bin], to: edges[bin + 1], count }))
    .filter(({ count }) => count > 0);
  return section(
    "Distortion",
    "The solid angle that each vertex loses when the mesh is lifted by the field: positive at peaks and pits.",
    chart("Histogram of distortion", () => ({
      x: { label: "Distortion (steradians)" },
      y: countAxis("Vertices", counts),
      marks: [
        rectY(bars, { x1: "from", x2: "to", y1: COUNT_FLOOR, y2: "count", fill: "var(--accent)", insetLeft: 0.5 }),
        ruleY([COUNT_FLOOR]),
      ],
    })),
  );
}

function countSection({ simplices, criticalCells, persistence }: MeshReportData): HTMLElement {
  const column = (heading: string, counts?: readonly number[]): Record<string, (dim: number) => string> =>
    counts ? { [heading]: (dim) => formatCount(counts[dim]) } : {};
  const note = [
    "After cleaning.",
    criticalCells && "Critical cells are those that the gradient leaves unpaired.",
    persistence && "The Betti numbers count the mesh's components, tunnels and cavities.",
  ];
  return section(
    "Counts by dimension",
    note.filter(Boolean).join(" "),
    table([0, 1, 2, 3], {
      Dimension: (dim) => `${dim}: ${SIMPLICES[dim].toLowerCase()}`,
      ...column("Simplices", simplices),
      ...column("Critical cells", criticalCells),
      ...column("Betti number", persistence?.betti),
    }),
  );
}
