/** Charts with axes, drawn by Observable Plot. Import marks by name, so that the rest stays out of the report. */
import { type PlotOptions, plot, rectY, ruleY } from "@observablehq/plot";
import type { Histogram } from "../../lib/histogram.ts";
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

/** `quantity` and `counted` name the axes. */
export function histogramChart({ edges, counts }: Histogram, quantity: string, counted: string, scale?: "log"): Chart {
  const bars = counts.map((count, bin) => ({ from: edges[bin], to: edges[bin + 1], count }));
  return chart(`Histogram of ${quantity}`, () => ({
    x: { label: quantity, type: scale },
    y: { label: counted, grid: true, tickFormat: "~s" },
    marks: [
      rectY(bars, { x1: "from", x2: "to", y: "count", fill: "var(--accent)", insetLeft: 0.5, tip: true }),
      ruleY([0]),
    ],
  }));
}
