/** The part of `report.html` that `survey` draws. */
import { dot, line, rectY } from "@observablehq/plot";
import type { SliceBand, SurveyReportData } from "../../lib/fit/report/data.ts";
import { formatNumber } from "../../lib/units.ts";
import { chart } from "../kit/chart.ts";
import { caution, figure, gallery, section } from "../kit/dom.ts";
import { showReport } from "../kit/report.ts";
import { colourOf, criterionCaution, familyKey, percent } from "./families.ts";

const MOST_DOTS = 80;

showReport<SurveyReportData>((data) => {
  const { bands } = data;
  if (bands.every(({ mean }) => mean === null))
    return [caution("No sampled point could be fitted, so there is nothing to draw.")];
  const grouping = bands[0].to > 1 ? ` Every ${bands[0].to} slices are averaged.` : "";
  const note = `From ${bands[0].label} to ${bands[bands.length - 1].label}.${grouping}`;
  const moments = gallery([momentFigure(data, "mean", "Mean"), momentFigure(data, "sd", "Standard deviation")]);
  moments.style.gridTemplateColumns = "repeat(auto-fit, minmax(min(100%, 380px), 1fr))";
  return [
    shareSection(data, note),
    section("Moments", "Weighted averages over the sampled points of each slice.", moments),
  ];
});

function sliceAxis({ bands, dimension }: SurveyReportData): object {
  const count = bands[bands.length - 1].to;
  return {
    label: `Slice of ${dimension}`,
    domain: [-0.5, count - 0.5],
    ticks: Math.min(count, 8),
    tickFormat: (slice: number) => (Number.isInteger(slice) ? formatNumber(slice) : ""),
  };
}

function shareSection(data: SurveyReportData, note: string): HTMLElement {
  const { bands, families, criterion } = data;
  const boxes = bands.flatMap(({ from, to, label, shares }) =>
    families.flatMap((family, i) => {
      const share = shares[i];
      return share
        ? [
            {
              family,
              share,
              from: from - 0.5,
              to: to - 0.5,
              colour: colourOf(family),
              title: `${label}\n${family} ${percent(share)}`,
            },
          ]
        : [];
    }),
  );
  const stack = chart("Share of each family by slice", () => ({
    height: 320,
    x: sliceAxis(data),
    y: { label: "Share of points", domain: [0, 1], tickFormat: percent },
    marks: [
      rectY(boxes, {
        x1: "from",
        x2: "to",
        y: "share",
        fill: "colour",
        title: "title",
        tip: true,
        shapeRendering: "crispEdges",
      }),
    ],
  }));
  const key = familyKey(families.filter((family) => boxes.some((box) => box.family === family)));
  key.style.marginBottom = "14px";
  return section("Families", note, stack, key, families.length > 1 && criterionCaution(criterion));
}

function momentFigure(data: SurveyReportData, moment: "mean" | "sd", name: string): HTMLElement {
  const { bands, units } = data;
  const channels = {
    x: ({ from, to }: SliceBand) => (from + to - 1) / 2,
    y: (band: SliceBand) => band[moment] ?? Number.NaN,
  };
  const title = (band: SliceBand): string => `${band.label}\n${formatNumber(band[moment] ?? Number.NaN, 6)}`;
  const picture = chart(`${name} by slice`, () => ({
    marginLeft: 64,
    x: sliceAxis(data),
    y: { label: units ?? null, grid: true, nice: true, tickFormat: (value: number) => formatNumber(value, 8) },
    marks: [
      line(bands, { ...channels, stroke: "var(--accent)", strokeWidth: 2 }),
      dot(bands, { ...channels, title, fill: "var(--accent)", r: bands.length > MOST_DOTS ? 1 : 2.5, tip: true }),
    ],
  }));
  return figure(picture, name);
}
