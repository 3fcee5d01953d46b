/** Values that files often use for a missing sample without declaring them. */

export const MARKERS = [-99.9, -999, -999.9, -9999, -9999.9, -99999, -32768, 1e20];
/** No value between these is a marker, or lies beyond half of one. */
export const PLAIN_LOW = -49;
export const PLAIN_HIGH = 4e19;
/** What single precision, in the value or in its scale factor, may have done to a marker. */
const ROUNDING = 1e-7;

/** The bit of the marker that the value is, or 0. */
export function markerBit(value: number): number {
  if (value > PLAIN_LOW && value < PLAIN_HIGH) return 0;
  for (let i = 0; i < MARKERS.length; i++) {
    if (Math.abs(value - MARKERS[i]) <= ROUNDING * Math.abs(MARKERS[i])) return 1 << i;
  }
  return 0;
}

/** The bits of the markers that this sample makes plausible as data, by lying beyond half of them. */
export function plausibleBits(value: number): number {
  let bits = 0;
  for (let i = 0; i < MARKERS.length; i++) if (value / MARKERS[i] > 0.5) bits |= 1 << i;
  return bits;
}

/** Turns the markers among one point's valid samples into NaN, unless they are plausible. Returns how many. */
export function blankMarkers(samples: Float64Array): number {
  let low = 0;
  let high = 0;
  for (const value of samples) {
    if (markerBit(value) !== 0) continue;
    low = Math.min(low, value);
    high = Math.max(high, value);
  }
  const kept = plausibleBits(low) | plausibleBits(high);
  let count = 0;
  for (let i = 0; i < samples.length; i++) {
    if ((markerBit(samples[i]) & ~kept) === 0) continue;
    samples[i] = Number.NaN;
    count++;
  }
  return count;
}

export function markerGuess(count: number): string {
  const samples = count === 1 ? "1 sample was" : `${count} samples were`;
  return `${samples} taken for missing, being a usual marker (${MARKERS.join(", ").replace(/10{20}/, "1e20")}) far from all others of the point. --nodata none keeps them.`;
}
