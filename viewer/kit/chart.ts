/** Charts with axes, drawn by Observable Plot. Import marks by name, so that the rest stays out of the report. */
import { type PlotOptions, plot, rectY, ruleY } from "@observablehq/plot";
import type { Histogram } from "../../lib/histogram.ts";
import { formatCount, formatNumber } from "../../lib/units.ts";
import { element } from "./dom.ts";

export type Chart = HTMLElement & { redraw(): void };

/** A chart as wide as its place. `describe` is called again on each `redraw` and change of width. */
export function chart(label: string, describe: (width: number) => PlotOptions): Chart {
  const place = element("div", "chart");
  let width = 0;
  const redraw = (): void => {
    width = place.clientWidth;
    const style = { fontSize: "12px", fontFamily: "inherit" };
    const defaults = { width, height: 260, marginLeft: 56, marginTop: 28, marginBottom: 40, ariaLabel: label, style };
    if (width > 0) place.replaceChildren(plot({ ...defaults, ...describe(width) }));
  };
  new ResizeObserver(() => place.clientWidth !== width && redraw()).observe(place);
  return Object.assign(place, { redraw });
}

/** CSS pixels along an axis for each tick, so that the labels stay apart. */
const TICK_ROOM = 90;
/** In a chart this narrow, a tip wraps so that it fits on one side of its bar. */
const NARROW = { pixels: 400, tipEms: 8 };

/** `quantity` and `counted` name the axes. Bins that are centred on whole numbers are named by them. */
export function histogramChart({ edges, counts }: Histogram, quantity: string, counted: string, scale?: "log"): Chart {
  const bars = counts.map((count, bin) => ({ from: edges[bin], to: edges[bin + 1], count }));
  const isWhole = edges.every((edge) => Number.isInteger(edge + 0.5));
  const title = ({ from, to, count }: (typeof bars)[number]): string => {
    const ends = isWhole ? [from + 0.5, to - 0.5] : [from, to];
    const span = [...new Set(ends.map((end) => formatNumber(end)))].join(" to ");
    return `${quantity}: ${span}\n${counted}: ${formatCount(count)}`;
  };
  const wholeOnly = (value: number): string => (Number.isInteger(value) ? formatCount(value) : "");
  return chart(`Histogram of ${quantity}`, (width) => ({
    marginLeft: Math.max(40, 16 + 7 * formatCount(Math.max(...counts)).length),
    x: {
      label: quantity,
      type: scale,
      ticks: width / TICK_ROOM,
      tickFormat: isWhole ? wholeOnly : (value: number) => formatNumber(value, 6),
    },
    y: { label: counted, grid: true, tickFormat: wholeOnly },
    marks: [
      rectY(bars, {
        x1: "from",
        x2: "to",
        y: "count",
        fill: "var(--accent)",
        insetLeft: 0.5,
        title,
        tip: { lineWidth: width < NARROW.pixels ? NARROW.tipEms : undefined },
      }),
      ruleY([0]),
    ],
  }));
}
