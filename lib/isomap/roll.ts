import { Random } from "../random.ts";

/** Enough terms of the power series for t ≤ 3, where the largest is about 170 and costs two digits. */
const TERMS = 60;

/**
 * The Euler Swiss roll: a 2 × 1 sheet bent along a Cornu spiral, which keeps every length on it.
 * `points` has three numbers for each point, and `truth` its two coordinates on the sheet.
 */
export function eulerRoll(count: number, seed: number): { points: Float64Array; truth: Float64Array } {
  const random = new Random(seed);
  const points = new Float64Array(3 * count);
  const truth = new Float64Array(2 * count);
  for (let i = 0; i < count; i++) {
    const along = 1 + 2 * random.uniform();
    const across = random.uniform();
    // The integral of exp(iτ²) from 0 to t is the sum of iⁿ t²ⁿ⁺¹ / (n! (2n + 1)).
    for (let n = 0, power = along; n < TERMS; power *= (along * along) / ++n) {
      points[3 * i + (n & 1 ? 0 : 1)] += (n & 2 ? -power : power) / (2 * n + 1);
    }
    points[3 * i + 2] = across;
    truth[2 * i] = along;
    truth[2 * i + 1] = across;
  }
  return { points, truth };
}
