import { expect, test } from "vitest";
import { FAMILIES } from "../../lib/fit/families.ts";
import { Law } from "../../lib/fit/law.ts";
import { COLUMN, CONSTANT, ROW } from "../../lib/fit/rows.ts";
import { LOG_DENSITY } from "./oracle.ts";

function lawOf(family, parameters, zeroShare = 0) {
  const row = new Float64Array(ROW);
  row.set([FAMILIES.indexOf(family), ...parameters], COLUMN.type);
  row[COLUMN.zeroShare] = zeroShare;
  return new Law().take(row);
}

/** Simpson's rule. */
function integrate(f, from, to) {
  const steps = 400;
  let total = f(from) + f(to);
  for (let i = 1; i < steps; i++) total += (i % 2 ? 4 : 2) * f(from + ((to - from) * i) / steps);
  return (total * (to - from)) / (3 * steps);
}

const PROBABILITIES = [
  1e-12,
  1e-9,
  1e-6,
  1e-4,
  0.003,
  0.05,
  0.3,
  0.49,
  0.5,
  0.8,
  0.97,
  0.999,
  1 - 1e-5,
  1 - 1e-7,
  1 - 1e-9,
];

test.each([
  ["normal", [3, 2]],
  ["uniform", [0, 5]],
  ["exponential", [0.25]],
  ["lognormal", [1, 1.5]],
  ["cauchy", [2, 3]],
  ...[0.05, 0.7, 1, 4.5, 24.9, 25, 300, 1000, 27_000, 1e10].map((shape) => ["gamma", [shape, 3]]),
  ["logistic", [2, 3]],
  ...[1, 1.7, 4, 9, 30, 200].map((df) => ["t", [2, 3, df]]),
  ...[0.4, 3, 1e5].map((shape) => ["weibull", [shape, 7]]),
  ["gumbel", [2, 3]],
  ...[-0.5, -0.1, 1e-6, 0.5].map((xi) => ["gev", [2, 3, xi]]),
])("%s %j: the density between its quantiles holds their probability", (family, parameters) => {
  const law = lawOf(family, parameters);
  const logDensity = LOG_DENSITY[family](...parameters);
  const quantiles = PROBABILITIES.map((probability) => law.quantile(probability));
  // A change of variable tames poles at 0 and long tails.
  const [to, from, slope] = quantiles[0] > 0 ? [Math.log, Math.exp, Math.exp] : [Math.asinh, Math.sinh, Math.cosh];
  for (const [i, probability] of PROBABILITIES.entries()) {
    const [found, wanted] =
      probability < 0.5 ? [law.fittedCdf(quantiles[i]), probability] : [law.exceedance(quantiles[i]), 1 - probability];
    expect(found / wanted, `at ${probability}`).toBeCloseTo(1, 5);
    if (i === 0) continue;
    const mass = integrate((u) => Math.exp(logDensity(from(u))) * slope(u), to(quantiles[i - 1]), to(quantiles[i]));
    expect(mass / (probability - PROBABILITIES[i - 1]), `up to ${probability}`).toBeCloseTo(1, 4.5);
  }
  const [mode, step] = [law.mode(), 1e-3 * (quantiles[9] - quantiles[6])];
  if (mode > 0)
    expect(Math.max(logDensity(mode - step), logDensity(mode + step))).toBeLessThanOrEqual(logDensity(mode));
});

test("the geometric counts failures", () => {
  const law = lawOf("geometric", [0.5]);
  expect([0.1, 0.5, 0.51, 0.75, 0.9].map((probability) => law.quantile(probability))).toEqual([0, 0, 1, 1, 3]);
  for (const [threshold, above] of [
    [-0.5, 1],
    [0, 0.5],
    [0.9, 0.5],
    [2, 0.125],
  ])
    expect(law.exceedance(threshold)).toBeCloseTo(above, 12);
});

test("zeros take their share between the negative and the positive values", () => {
  const law = lawOf("uniform", [-1, 3], 0.2);
  for (const [probability, value] of [
    [0.1, -0.5],
    [0.25, 0],
    [0.39, 0],
    [0.6, 1],
  ])
    expect(law.quantile(probability)).toBeCloseTo(value, 12);
  for (const [threshold, above] of [
    [-2, 1],
    [-0.5, 0.9],
    [0, 0.6],
    [1, 0.4],
  ])
    expect(law.exceedance(threshold)).toBeCloseTo(above, 12);
});

test("a constant point is a step, and any other without a fit is undefined", () => {
  const row = new Float64Array(ROW).fill(7);
  row[COLUMN.status] = CONSTANT;
  const answers = (law) => [law.quantile(0.1), law.exceedance(6), law.exceedance(7), law.mode()];
  expect(answers(new Law().take(row))).toEqual([7, 1, 0, Number.NaN]);
  row[COLUMN.status]++;
  expect(answers(new Law().take(row))).toEqual(Array(4).fill(Number.NaN));
});
