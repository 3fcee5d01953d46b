/** Axes and scale bars on a canvas. */
import { formatNumber } from "../../lib/units.ts";
import { themeColour } from "./canvas.ts";
import type { Lens } from "./pan-zoom.ts";

export interface Axis {
  /** With its unit. */
  readonly label: string;
  /** For indexes and counts: ticks are at whole numbers only. */
  readonly isWhole?: boolean;
  /** The text of a tick. `undefined` leaves it out. */
  format?(value: number): string | undefined;
}

/** CSS pixels that the axes take. */
export const GUTTER = { left: 64, bottom: 36 };
const FONT = "11px system-ui, sans-serif";
const TICK = 4;
const LINE = 14;
const TICK_ROOM = { x: 70, y: 44 };

export const LONGITUDE: Axis = { label: "longitude", format: (value) => `${formatNumber(value, 9)}°` };
export const LATITUDE: Axis = {
  label: "latitude",
  format: (value) => (Math.abs(value) > 90 ? undefined : `${formatNumber(value, 9)}°`),
};

/** The greatest of 1, 2 and 5 times a power of ten that is at most `length`. */
function roundLength(length: number): number {
  const decade = 10 ** Math.floor(Math.log10(length));
  return decade * ([5, 2].find((factor) => factor * decade <= length) ?? 1);
}

function ticksOf(axis: Axis, low: number, high: number, most: number): [value: number, text: string][] {
  const step = Math.max(axis.isWhole ? 1 : 0, roundLength((2 * (high - low)) / Math.max(2, most)));
  const first = Math.ceil(low / step);
  const count = Math.floor(high / step) - first + 1;
  return Array.from({ length: count || 0 }, (_, i) => (first + i) * step).flatMap((value) => {
    const text = axis.format ? axis.format(value) : formatNumber(value, 10);
    return text === undefined ? [] : [[value, text]];
  });
}

/** Covers the left and bottom gutters. A label that would touch the one before it is left out. */
export function drawAxes(context: CanvasRenderingContext2D, lens: Lens, axes: { x: Axis; y: Axis }): void {
  const { width, height } = lens;
  const [xmin, ymin, xmax, ymax] = lens.visible;
  const floor = height - GUTTER.bottom;
  context.fillStyle = themeColour("card");
  context.fillRect(0, 0, GUTTER.left, height);
  context.fillRect(0, floor, width, GUTTER.bottom);
  Object.assign(context, { fillStyle: themeColour("soft"), font: FONT, textAlign: "center", textBaseline: "middle" });
  let free = 0;
  for (const [value, text] of ticksOf(axes.x, xmin, xmax, (width - GUTTER.left) / TICK_ROOM.x)) {
    const x = lens.x(value);
    const half = context.measureText(text).width / 2;
    context.fillRect(x - 0.5, floor, 1, TICK);
    if (x - half < free || x + half > width) continue;
    context.fillText(text, x, floor + TICK + LINE / 2);
    free = x + half + LINE;
  }
  context.fillText(axes.x.label, (GUTTER.left + width) / 2, height - LINE / 2, width - GUTTER.left);
  context.textAlign = "right";
  for (const [value, text] of ticksOf(axes.y, ymin, ymax, floor / TICK_ROOM.y)) {
    const y = lens.y(value);
    context.fillRect(GUTTER.left - TICK, y - 0.5, TICK, 1);
    if (y > LINE / 2) context.fillText(text, GUTTER.left - TICK - 2, y, GUTTER.left - TICK - LINE - 2);
  }
  context.save();
  context.rotate(-Math.PI / 2);
  context.textAlign = "center";
  context.fillText(axes.y.label, -floor / 2, LINE / 2, floor);
  context.restore();
}

/** A bar of a round length, with its bottom left corner at `x`, `y`. Metres become kilometres when they are many. */
export function drawScaleBar(
  context: CanvasRenderingContext2D,
  { x, y, longest }: { x: number; y: number; longest: number },
  pixelsPerUnit: number,
  unit: string,
): void {
  const length = roundLength(longest / pixelsPerUnit);
  const text = unit === "m" && length >= 1000 ? `${formatNumber(length / 1000)} km` : `${formatNumber(length)} ${unit}`;
  const pixels = length * pixelsPerUnit;
  Object.assign(context, { fillStyle: themeColour("card"), font: FONT, textAlign: "left", textBaseline: "middle" });
  context.fillRect(x, y - LINE - TICK, pixels + context.measureText(text).width + 4 * TICK, LINE + TICK);
  context.fillStyle = themeColour("ink");
  context.fillRect(x + TICK, y - 10, pixels, 2);
  context.fillText(text, x + pixels + 2.5 * TICK, y - 9);
}
