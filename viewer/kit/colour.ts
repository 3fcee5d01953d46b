import { formatNumber } from "../../lib/units.ts";
import { element } from "./dom.ts";

/** Evenly spaced colours as `#rrggbb`, from the lowest value to the highest. */
export type Ramp = readonly string[];

/** For quantities: viridis, with both ends drawn in so that they show on a dark and on a light page. */
export const VIRIDIS: Ramp = ["#8047c4", "#5d6bcf", "#3686b9", "#219a9b", "#28ae80", "#5ec962", "#a5d234", "#f0d51d"];

/** For classes that have no order. They hold up on a light and on a dark page. */
export const CLASSES = [
  "#3f7fd1",
  "#e8912d",
  "#35a57a",
  "#de5260",
  "#9a6fd0",
  "#55bfd6",
  "#c7b22e",
  "#e47fbb",
  "#96694a",
  "#8c949c",
  "#7fbf45",
  "#7279dc",
  "#c9703f",
  "#2fa3a8",
  "#b5609a",
];

export const RAMP_STEPS = 256;

/** The ramp as one row of `RAMP_STEPS` pixels, to look colours up in or to use as a texture. */
export function rampImage(ramp: Ramp): ImageData {
  const image = new ImageData(RAMP_STEPS, 1);
  const channel = (stop: number, c: number): number => Number.parseInt(ramp[stop].slice(1 + 2 * c, 3 + 2 * c), 16);
  for (let step = 0; step < RAMP_STEPS; step++) {
    const position = (step / (RAMP_STEPS - 1)) * (ramp.length - 1);
    const stop = Math.min(Math.floor(position), ramp.length - 2);
    const mix = (c: number): number => channel(stop, c) + (position - stop) * (channel(stop + 1, c) - channel(stop, c));
    image.data.set([mix(0), mix(1), mix(2), 255], 4 * step);
  }
  return image;
}

interface LegendOptions {
  /** What the colours stand for. */
  readonly title?: string;
  /** The data's own range. An end of the scale that it passes is marked with ≤ or ≥. */
  readonly range?: readonly [least: number, greatest: number];
  /** For counts, whose ticks are whole numbers. */
  readonly isWhole?: boolean;
  /** For values that are no plain numbers, such as dates. */
  format?(value: number): string;
}

export function legend(ramp: Ramp, low: number, high: number, unit: string, options: LegendOptions = {}): HTMLElement {
  const { title, range: [least, greatest] = [low, high], isWhole, format } = options;
  const strip = element("div", "ramp");
  strip.style.background = `linear-gradient(90deg, ${ramp.join(", ")})`;
  // Rounded to about a thousandth of the range, which tells the ticks apart however narrow it is.
  const step = 10 ** Math.floor(Math.log10((high - low || Math.abs(low) || 1) / 500));
  const word = format ?? ((value: number): string => formatNumber(Math.round(value / step) * step, 10));
  const middle = (low + high) / 2;
  const hasMiddle = high > low && !format && (!isWhole || Number.isInteger(middle));
  const ticks = [
    `${least < low ? "≤ " : ""}${word(low)}`,
    ...(hasMiddle ? [word(middle)] : []),
    `${greatest > high ? "≥ " : ""}${word(high)} ${title ? "" : unit}`.trim(),
  ];
  return element(
    "div",
    "legend",
    title !== undefined && element("div", "title", unit ? `${title} (${unit})` : title),
    strip,
    element("div", "ticks", ...ticks.map((tick) => element("span", "", tick))),
  );
}

export function swatch(colour: string): HTMLElement {
  const patch = element("span", "swatch");
  patch.style.background = colour;
  return patch;
}

/** The legend of classes: each name beside its colour. */
export function classKey<Name extends string>(
  names: readonly Name[],
  colourOf: (name: Name, index: number) => string = (_, index) => CLASSES[index],
): HTMLElement {
  return element("div", "key", ...names.map((name, i) => element("span", "", swatch(colourOf(name, i)), name)));
}
