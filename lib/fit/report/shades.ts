import { BLANK, type Shades } from "./data.ts";

/** The range is found from about this many values. */
const SAMPLED = 2000;
/** The share at each end that is clipped, so that a few outliers do not take all the colours. */
const CLIPPED = 0.01;

export function shadesOf(values: Float64Array): Shades {
  const finite = new Float64Array(values.length);
  let count = 0;
  for (const value of values) if (Number.isFinite(value)) finite[count++] = value;
  const size = Math.min(count, SAMPLED);
  const sorted = new Float64Array(size).map((_, i) => finite[Math.floor((i * count) / size)]).sort();
  const cut = Math.floor(CLIPPED * size);
  const skipped = sorted[cut] < sorted[size - 1 - cut] ? cut : 0;
  const [low = 0, high = 0] = [sorted[skipped], sorted[size - 1 - skipped]];
  const cells = Buffer.alloc(values.length, BLANK);
  for (let i = 0; i < values.length; i++) {
    const share = high > low ? Math.min(1, Math.max(0, (values[i] - low) / (high - low))) : 0.5;
    if (Number.isFinite(values[i])) cells[i] = Math.round(share * (BLANK - 1));
  }
  return { cells: cells.toString("base64"), low, high };
}
