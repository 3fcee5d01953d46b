/** Turns a way of colouring into a colour for each point, and its key. */

import type { Colouring } from "../../lib/isomap/embed/picture.ts";
import { formatNumber } from "../../lib/units.ts";
import { CLASSES, classKey, legend, RAMP_STEPS, rampImage, VIRIDIS } from "../kit/colour.ts";
import { bytesOf } from "../kit/report.ts";

export interface Palette {
  colour(point: number): string;
  /** The point's value in words. */
  describe(point: number): string;
  readonly key: HTMLElement;
}

export const GREY = "#b4b9be";

export const floatsOf = (base64: string): Float32Array => new Float32Array(bytesOf(base64).buffer as ArrayBuffer);

export function paletteOf({ values: packed, classes = [], range }: Colouring): Palette {
  const values = floatsOf(packed);
  if (!range) {
    return {
      colour: (point) => CLASSES[values[point]] ?? GREY,
      describe: (point) => classes[values[point]] ?? "missing",
      key: classKey(classes),
    };
  }
  const { data } = rampImage(VIRIDIS);
  const ramp = Array.from(
    { length: RAMP_STEPS },
    (_, step) => `rgb(${data.subarray(4 * step, 4 * step + 3).join(" ")})`,
  );
  const [low, high] = range;
  return {
    colour: (point) => ramp[Math.round(values[point] * (RAMP_STEPS - 1))] ?? GREY,
    describe: (point) =>
      Number.isNaN(values[point]) ? "missing" : formatNumber(low + values[point] * (high - low), 5),
    key: legend(VIRIDIS, low, high, ""),
  };
}
