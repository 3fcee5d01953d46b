/** The shape of a fit's density, for the browser, which has no kernel. Constant factors are left out. */
import type { Family } from "../families.ts";

const logistic = (y: number): number => -Math.abs(y) - 2 * Math.log1p(Math.exp(-Math.abs(y)));
/** ln(1 + shape · z) / shape */
const reduced = (z: number, shape: number): number => (shape === 0 ? z : Math.log1p(shape * z) / shape);
/** Of a gamma, at `1 + excess` times its mean. */
const gamma = (shape: number, excess: number): number => (shape - 1) * Math.log1p(excess) - shape * excess;
const pearson = (z: number, skewness: number): number =>
  skewness === 0 ? (-z * z) / 2 : gamma(4 / skewness ** 2, (z * skewness) / 2);

/** NaN or −Infinity outside the support. */
function logDensity(family: Family, [a, b, c]: readonly number[], x: number): number {
  const z = (x - a) / b;
  switch (family) {
    case "normal":
      return (-z * z) / 2;
    case "uniform":
      return x >= a && x <= b ? 0 : -Infinity;
    case "exponential":
      return x >= 0 ? -a * x : -Infinity;
    case "lognormal":
      return -(((Math.log(x) - a) / b) ** 2) / 2 - Math.log(x);
    case "cauchy":
      return -Math.log1p(z * z);
    case "gamma":
      return gamma(a, (x * b) / a - 1);
    case "geometric":
      return x >= -0.5 ? Math.round(x) * Math.log1p(-a) : -Infinity;
    case "logistic":
      return logistic(z);
    case "t":
      return (-(c + 1) / 2) * Math.log1p((z * z) / c);
    case "weibull":
      return (a - 1) * Math.log(x / b) - (x / b) ** a;
    case "gumbel":
      return -z - Math.exp(-z);
    case "gev":
      return -(1 + c) * reduced(z, c) - Math.exp(-reduced(z, c));
    case "pearson3":
      return pearson(z, c);
    case "logpearson3":
      return pearson((Math.log10(x) - a) / b, c) - Math.log(x);
    case "genlogistic":
      return c * reduced(z, -c) + logistic(reduced(z, -c));
  }
}

const STEPS = 300;
/** The curve is looked for within so many standard deviations of the mean, and ends below this share of its top. */
const REACH = 6;
const FAINT = 2e-3;

/** Points of x and the density, whose greatest is 1. */
export function relativeDensity(
  family: Family,
  parameters: readonly number[],
  isMirrored: boolean,
  mean: number,
  sd: number,
): [number, number][] {
  const xs = Array.from({ length: STEPS }, (_, i) => mean + REACH * sd * ((2 * i + 1) / STEPS - 1));
  const logs = xs
    .map((x) => logDensity(family, parameters, isMirrored ? -x : x))
    .map((log) => (Number.isFinite(log) ? log : -Infinity));
  const top = Math.max(...logs);
  const curve = xs.map((x, i): [number, number] => [x, Math.exp(logs[i] - top)]);
  const isSeen = ([, density]: readonly number[]): boolean => density > FAINT;
  return curve.slice(Math.max(0, curve.findIndex(isSeen) - 1), curve.findLastIndex(isSeen) + 2);
}
