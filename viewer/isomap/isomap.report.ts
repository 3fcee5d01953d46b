/** The `isomap` command's part of `report.html`. */
import { barY, dot, line, ruleY } from "@observablehq/plot";
import type { IsomapPicture } from "../../lib/isomap/embed/picture.ts";
import { formatCount, formatNumber } from "../../lib/units.ts";
import { chart } from "../kit/chart.ts";
import { figure, gallery, section } from "../kit/dom.ts";
import { showReport } from "../kit/report.ts";
import { mixingSection } from "./mixing.ts";
import { floatsOf } from "./palette.ts";
import { scatterSection } from "./scatter.ts";

const ACCENT = "var(--accent)";
/** A logarithmic axis has no place for an error of 0. */
const LEAST_ERROR = 1e-16;
const DECADES = Array.from({ length: 17 }, (_, power) => 1 / 10 ** power);
const tickFormat = (value: number): string => formatNumber(value, 3);

showReport<IsomapPicture>((data) => [
  scatterSection("Embedding", data.scatter, data.mixing && floatsOf(data.mixing.trajectories)),
  dimensionSection(data),
  data.transition && transitionSection(data.transition),
  data.mixing && mixingSection(data.mixing),
]);

function dimensionSection({ eigenvalues, residualVariance, residualCurve }: IsomapPicture): HTMLElement {
  const rows = eigenvalues.map((eigenvalue, j) => ({ dimension: j + 1, eigenvalue }));
  const ticksOf = (count: number): number[] =>
    Array.from({ length: count }, (_, j) => j + 1).filter((dimension) => count <= 16 || dimension % 10 === 0);
  const ticks = ticksOf(rows.length);
  const sampled = residualCurve && residualCurve.length > rows.length ? residualCurve : undefined;
  const curve = (sampled ?? residualVariance).map((residual, j) => ({ dimension: j + 1, residual }));
  const residuals = chart("Residual variance by dimension", () => ({
    x: { label: "dimensions", type: "point", ticks: ticksOf(curve.length) },
    y: { label: "residual variance", grid: true, zero: true, nice: true, tickFormat },
    marks: [
      ruleY([0]),
      line(curve, { x: "dimension", y: "residual", stroke: ACCENT }),
      dot(curve, { x: "dimension", y: "residual", fill: ACCENT, r: 4, tip: { format: { y: tickFormat } } }),
      dot([curve[rows.length - 1]], { x: "dimension", y: "residual", stroke: ACCENT, r: 8 }),
    ],
  }));
  const spectrum = chart("Eigenvalues by dimension", () => ({
    marginLeft: 80,
    x: { label: "dimension", type: "band", ticks, padding: rows.length < 5 ? 0.6 : 0.2 },
    y: {
      label: "eigenvalue",
      grid: true,
      nice: true,
      tickFormat: (value: number) => (value < 1e7 ? tickFormat(value) : value.toExponential(1)),
    },
    marks: [
      barY(rows, { x: "dimension", y: "eigenvalue", fill: ACCENT, tip: { format: { y: tickFormat } } }),
      ruleY([0]),
    ],
  }));
  return section(
    "Dimensions",
    "The data has about as many dimensions as it takes for the residual variance to stop falling. The ring marks --dims.",
    gallery([
      figure(residuals, `What the first dimensions leave unexplained${sampled ? ", among up to 1,000 points" : ""}`),
      figure(spectrum, "The spread along each axis"),
    ]),
  );
}

function transitionSection({ curve, stable, batch }: NonNullable<IsomapPicture["transition"]>): HTMLElement {
  const points = curve.map(({ size, error }) => ({ size, error: Math.max(error, LEAST_ERROR) }));
  const least = Math.min(Math.max(stable, LEAST_ERROR), ...points.map(({ error }) => error));
  return section(
    "Transition point",
    `How much two samples of each size disagree about the same 100 points. The dashed line is --stable. The batch is ${formatCount(batch)} points.`,
    chart("Procrustes error by sample size", () => ({
      x: { label: "sample size", type: "point" },
      y: {
        label: "Procrustes error",
        type: "log",
        grid: true,
        domain: [10 ** Math.floor(Math.log10(least)), 1],
        ticks: DECADES.filter((tick) => tick > least / 10),
        tickFormat,
      },
      marks: [
        ruleY([Math.max(stable, LEAST_ERROR)], { stroke: "var(--warn)", strokeDasharray: "4 4" }),
        line(points, { x: "size", y: "error", stroke: ACCENT }),
        dot(points, { x: "size", y: "error", fill: ACCENT, r: 4, tip: { format: { y: tickFormat } } }),
      ],
    })),
  );
}
