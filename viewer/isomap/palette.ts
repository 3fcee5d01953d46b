/** Turns a way of colouring into a colour and a text for each point, and its key. */

import { type Colouring, timeOf } from "../../lib/isomap/embed/picture.ts";
import { formatNumber } from "../../lib/units.ts";
import { CLASSES, classKey, legend, RAMP_STEPS, rampImage, VIRIDIS } from "../kit/colour.ts";
import { bytesOf } from "../kit/report.ts";

export interface Palette {
  readonly name: string;
  colour(point: number): string;
  /** For a point outside the sample, by its cell in the table. */
  colourOfCell(cell: unknown): string;
  /** The point's value in words. */
  describe(point: number): string;
  readonly key: HTMLElement;
}

export const GREY = "#b4b9be";
/** Float32 fractions of a range are good to about this share of it. */
const PRECISION = 1e-6;

export const floatsOf = (base64: string): Float32Array => new Float32Array(bytesOf(base64).buffer as ArrayBuffer);

export function paletteOf({ name, values: packed, classes = [], range, isDate, texts }: Colouring): Palette {
  const values = floatsOf(packed);
  const codes = texts && floatsOf(texts.codes);
  const textOf = (point: number): string | undefined => codes && texts.distinct[codes[point]];
  if (!range) {
    return {
      name,
      colour: (point) => CLASSES[values[point]] ?? GREY,
      colourOfCell: (cell) => CLASSES[classes.indexOf(String(cell))] ?? GREY,
      describe: (point) => textOf(point) ?? classes[values[point]] ?? "missing",
      key: classKey(classes),
    };
  }
  const { data } = rampImage(VIRIDIS);
  const ramp = Array.from(
    { length: RAMP_STEPS },
    (_, step) => `rgb(${data.subarray(4 * step, 4 * step + 3).join(" ")})`,
  );
  const [low, high] = range;
  const colourAt = (share: number): string =>
    ramp[Math.round(Math.max(0, Math.min(1, share)) * (RAMP_STEPS - 1))] ?? GREY;
  const step = 10 ** Math.ceil(Math.log10(PRECISION * (high - low) || 1));
  const format = isDate ? (time: number): string => new Date(time).toISOString().slice(0, 10) : undefined;
  const word = format ?? ((value: number): string => formatNumber(Math.round(value / step) * step, 10));
  return {
    name,
    colour: (point) => colourAt(values[point]),
    colourOfCell: (cell) =>
      colourAt(((isDate ? timeOf(String(cell)) : Number(cell ?? Number.NaN)) - low) / (high - low)),
    describe: (point) =>
      textOf(point) ?? (Number.isNaN(values[point]) ? "missing" : word(low + values[point] * (high - low))),
    key: legend(VIRIDIS, low, high, "", { title: name, format, isWhole: range.every(Number.isInteger) }),
  };
}
