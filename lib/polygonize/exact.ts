/** Geometry in whole numbers of any size, for what doubles cannot decide. */

export type Point = readonly [x: number, y: number];

const float = new DataView(new ArrayBuffer(8));

/** Each value is `integers[i] × 2^exponent`. */
function toIntegers(values: readonly number[]): { integers: bigint[]; exponent: number } {
  const exponents = values.map((value) => {
    float.setFloat64(0, value);
    return value === 0 ? 0 : Math.max(1, (float.getUint16(0) >>> 4) & 0x7ff) - 1075;
  });
  const exponent = Math.min(0, ...exponents);
  const integers = values.map((value, i) => {
    float.setFloat64(0, Math.abs(value));
    const high = float.getUint32(0);
    const mantissa = ((high & 0xfffff) + (high > 0xfffff ? 2 ** 20 : 0)) * 2 ** 32 + float.getUint32(4);
    return BigInt(value < 0 ? -mantissa : mantissa) << BigInt(exponents[i] - exponent);
  });
  return { integers, exponent };
}

/** The sign of the turn through three points, given as six coordinates. */
export function exactTurn(points: readonly number[]): number {
  const [ax, ay, bx, by, cx, cy] = toIntegers(points).integers;
  const area = (bx - ax) * (cy - ay) - (by - ay) * (cx - ax);
  return area > 0n ? 1 : area < 0n ? -1 : 0;
}

/** Rounds `numerator / denominator × 2^exponent`. The denominator is positive, and the exponent is not. */
type Rounding = (numerator: bigint, denominator: bigint, exponent: number) => number;

export const toNearestDouble: Rounding = (numerator, denominator, exponent) => {
  if (numerator === 0n) return 0;
  const size = numerator < 0n ? -numerator : numerator;
  for (let shift = 16; ; ) {
    const [top, bottom] = shift > 0 ? [size << BigInt(shift), denominator] : [size, denominator << BigInt(-shift)];
    const quotient = top / bottom;
    // A last bit that stands for the remainder keeps the conversion from taking a near tie for a tie.
    const value = Number(quotient * bottom === top ? quotient : quotient | 1n);
    if (value < 2 ** 56) shift += 64;
    else if (value > 2 ** 512) shift -= 256;
    else {
      const half = (exponent - shift) >> 1;
      return (numerator < 0n ? -value : value) * 2 ** half * 2 ** (exponent - shift - half) + 0;
    }
  }
};

/** Halves go up, as in `Math.round`. */
export const toNearestInteger: Rounding = (numerator, denominator, exponent) => {
  const unit = denominator << BigInt(-exponent);
  const top = 2n * numerator + unit;
  const bottom = 2n * unit;
  return Number(top / bottom - (top % bottom < 0n ? 1n : 0n));
};

/**
 * Where segments `i` and `j` cross. The point is rounded once from its exact value, so it does not depend on which
 * comes first, and lines through one point all meet in one vertex.
 */
export function crossingOf(xy: Float64Array, i: number, j: number, round: Rounding): Point {
  const a = 4 * i;
  const b = 4 * j;
  const sure = round === toNearestDouble && sureCrossing(xy, a, b);
  if (sure) return sure;
  const ends = [xy[a], xy[a + 1], xy[a + 2], xy[a + 3], xy[b], xy[b + 1], xy[b + 2], xy[b + 3]];
  const { integers, exponent } = toIntegers(ends);
  const [ax, ay, bx, by, cx, cy, dx, dy] = integers;
  const [ux, uy, vx, vy] = [bx - ax, by - ay, dx - cx, dy - cy];
  let whole = ux * vy - uy * vx;
  let part = (cx - ax) * vy - (cy - ay) * vx;
  if (whole < 0n) [whole, part] = [-whole, -part];
  return [round(ax * whole + ux * part, whole, exponent), round(ay * whole + uy * part, whole, exponent)];
}

/** Eight times the rounding of one operation, which covers the five or fewer that each term below goes through. */
const ERROR = 2 ** -50;
/** Below this, products may underflow. */
const SMALLEST = 1e-50;

/** The same in doubles, if their error cannot change how it rounds. Mostly it cannot: segments are short beside their coordinates. */
function sureCrossing(xy: Float64Array, a: number, b: number): Point | undefined {
  const ux = xy[a + 2] - xy[a];
  const uy = xy[a + 3] - xy[a + 1];
  const vx = xy[b + 2] - xy[b];
  const vy = xy[b + 3] - xy[b + 1];
  const wx = xy[b] - xy[a];
  const wy = xy[b + 1] - xy[a + 1];
  const whole = ux * vy - uy * vx;
  const wholeError = ERROR * (Math.abs(ux * vy) + Math.abs(uy * vx));
  if (!(Math.abs(whole) > 8 * wholeError + SMALLEST)) return undefined;
  const share = (wx * vy - wy * vx) / whole;
  const partError = ERROR * (Math.abs(wx * vy) + Math.abs(wy * vx));
  const error = (partError + Math.abs(share) * wholeError) / Math.abs(whole) + ERROR * Math.abs(share);
  const x = sureSum(xy[a], ux * share, Math.abs(ux) * error);
  const y = sureSum(xy[a + 1], uy * share, Math.abs(uy) * error);
  return Math.abs(x) > SMALLEST && Math.abs(y) > SMALLEST ? [x, y] : undefined;
}

/** NaN unless the sum rounds alike for every step within `error` of this one. */
function sureSum(start: number, step: number, error: number): number {
  const sum = start + step;
  const taken = sum - start;
  const lost = start - (sum - taken) + (step - taken);
  const slack = error + ERROR * Math.abs(lost);
  return sum + (lost + slack) === sum && sum + (lost - slack) === sum ? sum : Number.NaN;
}
