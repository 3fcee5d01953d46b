import { expect, test } from "vitest";
import { fitOptions, surveyOptions } from "../../functions/fit/options.ts";
import { resolveOptions } from "../../functions/runtime/options.ts";
import { Bootstrap } from "../../lib/fit/bootstrap.ts";
import { BY_L_MOMENTS, FAMILIES } from "../../lib/fit/families.ts";
import { Law } from "../../lib/fit/law.ts";
import { Random } from "../../lib/random.ts";
import { draw, fitOne, sum } from "./oracle.ts";

const DEFAULTS = resolveOptions(fitOptions, {});
const familyOf = (x, options) => FAMILIES[fitOne(x, { ...DEFAULTS, ...options }).type];

test.each([
  [{}, { types: ["auto"], criterion: "bic", estimator: "ml", zeroMass: "auto", shapeRange: "auto" }],
  [{ returnPeriods: [10] }, { types: ["gev"], criterion: "bic" }],
  [{ returnPeriods: [10], types: ["auto"] }, { types: ["auto"] }],
  [{ estimator: "lmoments" }, { types: ["gev"], criterion: "ks" }],
  [{ types: ["pearson3"] }, { estimator: "lmoments", criterion: "ks" }],
])("%j implies %j", (given, implied) => {
  expect(resolveOptions(fitOptions, given)).toMatchObject(implied);
});

test("survey fits, unless it is given an option of the tree", () => {
  expect(
    [{}, { seed: 1 }, { model: "m" }, { treeDepth: 3 }].map((given) => resolveOptions(surveyOptions, given).classify),
  ).toEqual(["fit", "fit", "tree", "tree"]);
});

test("auto tries uniform from 50 samples, and a named family always", () => {
  const even = (count) => Array.from({ length: count }, (_, i) => i - 20.5);
  expect([familyOf(even(49)), familyOf(even(50)), familyOf(even(9), { types: ["auto", "uniform"] })]).toEqual([
    "normal",
    "uniform",
    "uniform",
  ]);
});

test.each([
  [[0, -1e-4, 1e-4, 1, 2, 3, 4, 9], {}, 3 / 8],
  [[0, -1, 1, 2, 3, 4, 9, 5], {}, 0],
  [[0, -1, 1, 2, 3, 4, 9, 5], { zeroMass: true }, 1 / 8],
  [[0, 0, 1, 2, 3, 4, 9, 5], { zeroMass: false }, 0],
  [[0, 0, 1, 2, 3, 4, 9, 5], { types: ["gumbel"] }, 0],
])("of %j with %j, the share of zeros is %d", (x, options, zeroShare) => {
  expect(fitOne(x, { ...DEFAULTS, ...options })).toMatchObject({ status: 0, zeroShare });
});

test("a place with one wet day gets an exponential", () => {
  expect(fitOne([0, 0, 0, 0, 4], DEFAULTS)).toMatchObject({ type: 2, p1: 0.25, zeroShare: 0.8, error: 1 });
});

test("markers are dropped where nothing lies near them, and traces are zeros", () => {
  const screened = (x, screening) => fitOne(x, DEFAULTS, undefined, screening);
  const guess = { guessesMarkers: true };
  expect(screened([1, 3, -9999, Math.fround(-99.9), 1e20], guess)).toMatchObject({ n: 2, mean: 2, marked: 3 });
  expect(screened([-9999, -6000, -999], guess)).toMatchObject({ n: 3, marked: 0 });
  expect(screened([1, 3, -9999], {})).toMatchObject({ n: 3 });
  expect(screened([0.05, -999, 2], { ...guess, zeroBelow: 0.1 })).toMatchObject({ n: 2, mean: 1, zeroShare: 0.5 });
});

test.each(["ml", "lmoments"])("minima by %s are the mirror image of maxima", (estimator) => {
  const x = draw("maxima", 41, new Random(1));
  for (const family of ["gev", "gumbel"]) {
    const options = { types: [family], estimator, criterion: "ks" };
    const high = fitOne(x, options);
    const low = fitOne(
      x.map((value) => -value),
      { ...options, reduce: "min" },
    );
    for (const name of ["p1", "p2", "loglik", "score", "error"]) expect(low[name]).toBeCloseTo(high[name], 9);
    expect(new Law({ reduce: "min" }).take(low.row).quantile(0.1)).toBeCloseTo(
      -new Law().take(high.row).quantile(0.9),
      9,
    );
  }
});

test.each(BY_L_MOMENTS)("%s by L-moments has the samples' L-moments, and the density of its CDF", (family) => {
  for (const sign of [1, -1]) {
    const x = draw("maxima", 30, new Random(5)).map((value) => 50 + sign * (value - 30));
    const fit = fitOne(x, { types: [family], estimator: "lmoments", criterion: "ks" });
    const law = new Law().take(fit.row);
    const scale = family === "logpearson3" ? Math.log10 : Number;
    const y = x.map(scale).sort((a, b) => a - b);
    const pairs = y.flatMap((a, i) => y.slice(i + 1).map((b) => (b - a) / 2));
    const triples = y.flatMap((a, i) =>
      y.slice(i + 1).flatMap((b, j) => y.slice(i + j + 2).map((c) => (a - 2 * b + c) / 3)),
    );
    // The integral of the quantile function, in steps that grow short at both ends.
    const steps = Array.from({ length: 2000 }, (_, i) => (Math.PI * (i + 0.5)) / 2000);
    const terms = steps.map((t) => ({ p: (1 - Math.cos(t)) / 2, weight: (Math.PI * Math.sin(t)) / 4000 }));
    const moment = (factor) => sum(terms.map(({ p, weight }) => weight * factor(p) * (scale(law.quantile(p)) - y[0])));
    const l2 = sum(pairs) / pairs.length;
    expect((moment(() => 1) + y[0] - sum(y) / 30) / l2).toBeCloseTo(0, 3);
    expect(moment((p) => 2 * p - 1) / l2).toBeCloseTo(1, 3);
    if (fit.parameters.length === 3)
      expect(moment((p) => 6 * p * p - 6 * p + 1) / l2).toBeCloseTo(sum(triples) / triples.length / l2, 3);
    const density = (at) => (law.fittedCdf(at + 1e-3) - law.fittedCdf(at - 1e-3)) / 2e-3;
    expect(Math.exp(fit.loglik / 30)).toBeCloseTo(Math.exp(sum(x.map((at) => Math.log(density(at)))) / 30), 4);
    for (const step of [-0.02, 0.02]) expect(density(law.mode() + step)).toBeLessThan(density(law.mode()));
    expect(law.fittedCdf(law.quantile(0.97))).toBeCloseTo(0.97, 6);
  }
});

test("the band of a normal's median is that of its mean, and depends on the point and the seed alone", () => {
  const options = { ...DEFAULTS, types: ["normal"], confidence: 0.9, resamples: 4000 };
  const { row, p1, p2 } = fitOne(draw("normal", 16, new Random(6)), options);
  const bands = (start, rows, seed = 0) => [...new Bootstrap({ ...options, seed }, 16, [0.5]).bands({ start, rows })];
  const both = bands(0, Float64Array.of(...row, ...row));
  expect(both.map((end) => (end - p1) / (p2 / 4))).toEqual(
    [-1.645, 1.645, -1.645, 1.645].map((z) => expect.closeTo(z, 0.5)),
  );
  expect(bands(1, row)).toEqual(both.slice(2));
  expect(bands(1, row, 1)).not.toEqual(both.slice(2));
});
