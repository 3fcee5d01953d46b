/** Densities straight from the textbook, and samples that are hard to fit. They share nothing with the kernel. */
import { FAMILIES } from "../../lib/fit/families.ts";
import { Fitter } from "../../lib/fit/fitter.ts";
import { COLUMN } from "../../lib/fit/rows.ts";

export const sum = (values) => values.reduce((a, b) => a + b, 0);

/** ln Γ(a) − (a ln a − a), by shifting far up. */
function gammaExcess(a) {
  if (a >= 1000) return 0.5 * Math.log((2 * Math.PI) / a) + 1 / (12 * a);
  let logs = 0;
  for (let i = 0; i < 1000; i++) logs += Math.log(a + i);
  const b = a + 1000;
  return gammaExcess(b) + b * Math.log(b) - b - logs - (a * Math.log(a) - a);
}
const logGamma = (a) => gammaExcess(a) + a * Math.log(a) - a;
const scaled = (location, scale, standard) => (x) => standard((x - location) / scale) - Math.log(scale);
const gauss = (z) => -0.5 * z * z - 0.5 * Math.log(2 * Math.PI);

/** Each takes R's parameters, and returns the log-density. */
export const LOG_DENSITY = {
  normal: (mean, sd) => scaled(mean, sd, gauss),
  uniform: (min, max) => (x) => (x >= min && x <= max ? -Math.log(max - min) : -Infinity),
  exponential: (rate) => (x) => Math.log(rate) - rate * x,
  lognormal: (meanlog, sdlog) => (x) => scaled(meanlog, sdlog, gauss)(Math.log(x)) - Math.log(x),
  cauchy: (location, scale) => scaled(location, scale, (z) => -Math.log(Math.PI * (1 + z * z))),
  gamma(shape, rate) {
    const excess = gammaExcess(shape);
    return (x) => shape * (Math.log((x * rate) / shape) - ((x * rate) / shape - 1)) - excess - Math.log(x);
  },
  geometric: (prob) => (x) => Math.log(prob) + x * Math.log(1 - prob),
  logistic: (location, scale) => scaled(location, scale, (z) => -Math.abs(z) - 2 * Math.log1p(Math.exp(-Math.abs(z)))),
  t(location, scale, df) {
    const constant = logGamma((df + 1) / 2) - logGamma(df / 2) - 0.5 * Math.log(Math.PI * df);
    return scaled(location, scale, (z) => constant - ((df + 1) / 2) * Math.log1p((z * z) / df));
  },
  weibull: (shape, scale) => (x) => Math.log(shape / x) + shape * Math.log(x / scale) - (x / scale) ** shape,
  gumbel: (location, scale) => scaled(location, scale, (z) => -z - Math.exp(-z)),
  gev: (location, scale, xi) =>
    scaled(location, scale, (z) =>
      xi * z > -1 ? -(1 + 1 / xi) * Math.log1p(xi * z) - (1 + xi * z) ** (-1 / xi) : -Infinity,
    ),
};

export function isEligible(family, x) {
  if (["lognormal", "gamma", "weibull"].includes(family)) return x.every((value) => value > 0);
  if (family === "exponential") return x.every((value) => value >= 0);
  if (family === "geometric") return x.every((value) => value >= 0 && Number.isInteger(value));
  if (!["cauchy", "t", "gev"].includes(family)) return true;
  return x.every((value) => 2 * x.filter((other) => other === value).length < x.length);
}

const exponential = (random) => -Math.log(1 - random.uniform());

/** Each draws sample `i`. */
export const KINDS = {
  normal: (random) => random.normal(),
  uniform: (random) => 2 + random.uniform(),
  exponential,
  lognormal: (random) => Math.exp(2 * random.normal()),
  cauchy: (random) => random.normal() / random.normal(),
  counts: (random) => Math.floor(9 * exponential(random)),
  maxima: (random) => 30 + (exponential(random) ** -0.2 - 1) / 0.2,
  bounded: (random) => 9 - exponential(random) ** 0.7,
  pressure: (random) => 101325 + random.normal(),
  tiny: (random) => 1e-12 * (exponential(random) + exponential(random)),
  huge: (random) => 1e12 * (6 + random.normal()),
  "near zero": (random) => exponential(random) ** 9,
  "high outlier": (random, i) => (i === 3 ? 1e6 : 10 + random.normal()),
  "low outlier": (random, i) => (i === 3 ? 1e6 : 2e6 + random.normal()),
  "undeclared fill": (random, i) => (i === 0 ? 1e20 : 280 + random.normal()),
  "two modes": (random, i) => 20 + 15 * (i % 2) + random.normal(),
  rounded: (random) => Math.round(20 + 2 * random.normal()),
  rain: (random, i) => (i === 1 ? -1e-10 : i % 2 ? 1e-5 * exponential(random) : 0),
};

export const draw = (kind, count, random) => Array.from({ length: count }, (_, i) => KINDS[kind](random, i));

export const BY_LIKELIHOOD = FAMILIES.slice(0, 12);

/** The kernel's row for one point, by name. */
export function fitOne(x, options = {}, act = (fitter) => fitter.search(), screening = {}) {
  const defaults = { types: BY_LIKELIHOOD, criterion: "error", bins: 10, minSamples: 5, zeroMass: false };
  const fitter = new Fitter({ ...defaults, ...options }, x.length, screening);
  const block = { values: Float64Array.from(x), runs: x.length, pointStride: 0, runStride: 1 };
  fitter.forEach({ points: 1, blocks: [block] }, () => fitter.describe() && act(fitter));
  const named = Object.fromEntries(Object.entries(COLUMN).map(([name, at]) => [name, fitter.row[at]]));
  return { ...named, row: fitter.row, parameters: [named.p1, named.p2, named.p3].filter(Number.isFinite) };
}
