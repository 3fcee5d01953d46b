/** How far Entropy-Isomap had to reach to mix the trajectories. */

import { barX, dot, line, ruleY } from "@observablehq/plot";
import type { MixingPicture } from "../../lib/isomap/embed/picture.ts";
import { formatCount } from "../../lib/units.ts";
import { chart, histogramChart } from "../kit/chart.ts";
import { CLASSES, classKey } from "../kit/colour.ts";
import { caution, figure, gallery, section } from "../kit/dom.ts";
import { floatsOf } from "./palette.ts";

const LONGEST_TICK = 24;

export function mixingSection(mixing: MixingPicture): HTMLElement {
  const { largest, trajectoryCount, unmixed, unmixedCount, sizeCounts, leastSize } = mixing;
  const others = trajectoryCount - largest.length;
  const edges = Array.from({ length: sizeCounts.length + 1 }, (_, i) => leastSize + i - 0.5);
  const more = unmixedCount > unmixed.length ? `, and ${formatCount(unmixedCount - unmixed.length)} more` : "";
  return section(
    "Mixing",
    `A neighbourhood grows until the trajectories in it have an entropy of ${mixing.bits} bits.`,
    unmixedCount > 0 && caution(`These trajectories have no neighbour on another: ${unmixed.join(", ")}${more}.`),
    gallery([
      figure(histogramChart({ edges, counts: sizeCounts }, "k", "points"), "Neighbours of each point"),
      figure(linkChart(mixing), "Whose points each trajectory has as neighbours"),
    ]),
    figure(entropyChart(mixing), "Entropy along each trajectory. Below the line, a point ran out of neighbours."),
    classKey([...largest.map(({ name }) => name), ...(others > 0 ? [`${formatCount(others)} others`] : [])]),
  );
}

function tickOf({ largest }: MixingPicture, rank: number): string {
  const { name } = largest[rank];
  return name.length > LONGEST_TICK ? `${name.slice(0, LONGEST_TICK)}…` : name;
}

const marginOf = (mixing: MixingPicture): number =>
  16 + 7 * Math.max(...mixing.largest.map((_, rank) => tickOf(mixing, rank).length));

function linkChart(mixing: MixingPicture): HTMLElement {
  const bars = mixing.largest.flatMap(({ links }, rank) =>
    links.map((count, other) => ({ rank, count, colour: CLASSES[other] })),
  );
  return chart("Neighbours by trajectory", () => ({
    marginLeft: marginOf(mixing),
    x: { label: "share of links", tickFormat: "%", ticks: 4 },
    y: { label: null, tickFormat: (rank: number) => tickOf(mixing, rank) },
    color: { type: "identity" },
    marks: [barX(bars, { x: "count", y: "rank", fill: "colour", offset: "normalize" })],
  }));
}

function entropyChart(mixing: MixingPicture): HTMLElement {
  const entropies = floatsOf(mixing.entropies);
  const tracks = mixing.largest.map((): number[] => []);
  for (const [point, rank] of floatsOf(mixing.trajectories).entries()) tracks[rank]?.push(entropies[point]);
  const steps = tracks.flatMap((track, rank) =>
    track.map((entropy, i) => ({ rank, entropy, along: i / Math.max(1, track.length - 1) })),
  );
  const channels = { x: "along", y: "entropy", fy: "rank", stroke: (step: { rank: number }) => CLASSES[step.rank] };
  return chart("Entropy along each trajectory", () => ({
    height: 70 + 48 * tracks.length,
    marginRight: marginOf(mixing),
    x: { label: "share of the trajectory's rows", tickFormat: "%" },
    y: { label: "bits", zero: true, ticks: 1 },
    fy: { label: null, axis: "right", padding: 0.25, tickFormat: (rank: number) => tickOf(mixing, rank) },
    color: { type: "identity" },
    marks: [
      ruleY([mixing.bits], { stroke: "var(--soft)", strokeDasharray: "2 3" }),
      line(steps, { ...channels, strokeWidth: 1.2 }),
      dot(
        steps.filter(({ rank }) => tracks[rank].length === 1),
        channels,
      ),
    ],
  }));
}
