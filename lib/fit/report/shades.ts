import { type Shades, shadeOf } from "./data.ts";

/** The range is found from about this many values. */
const SAMPLED = 2000;
/** The share at each end that is clipped, so that a few outliers do not take all the colours. */
const CLIPPED = 0.01;

export function shadesOf(values: Float64Array): Shades {
  const finite = new Float64Array(values.length);
  let count = 0;
  let least = Infinity;
  let greatest = -Infinity;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (!Number.isFinite(value)) continue;
    finite[count++] = value;
    if (value < least) least = value;
    if (value > greatest) greatest = value;
  }
  const size = Math.min(count, SAMPLED);
  const sorted = new Float64Array(size);
  for (let i = 0; i < size; i++) sorted[i] = finite[Math.floor((i * count) / size)];
  sorted.sort();
  const cut = Math.floor(CLIPPED * size);
  const skipped = sorted[cut] < sorted[size - 1 - cut] ? cut : 0;
  const [low = 0, high = 0] = [sorted[skipped], sorted[size - 1 - skipped]];
  const cells = Buffer.alloc(values.length);
  for (let i = 0; i < values.length; i++) cells[i] = shadeOf(values[i], low, high);
  return { cells: cells.toString("base64"), low, high, range: count > 0 ? [least, greatest] : [low, high] };
}
