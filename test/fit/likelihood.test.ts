import { describe, expect, test } from "vitest";
import { FAMILIES, PARAMETERS, STATUSES } from "../../lib/fit/families.ts";
import { Fitter } from "../../lib/fit/fitter.ts";
import { Law } from "../../lib/fit/law.ts";
import { COLUMN } from "../../lib/fit/rows.ts";
import { Random } from "../../lib/random.ts";
import { BY_LIKELIHOOD, draw, fitOne, isEligible, KINDS, LOG_DENSITY, sum } from "./oracle.ts";

const BOUNDS = { t: [1, 200], gev: [-0.5, 0.5] };

/** The parameters moved by `step`, in units in which the likelihood is about round. */
function moved(family, [a, b, c], [u, v, w]) {
  if (family === "exponential") return [a * Math.exp(u)];
  if (family === "geometric") return [Math.min(1, a * Math.exp(u))];
  if (family === "uniform") return [a + u * (b - a), b + v * (b - a)];
  if (family === "gamma") return [a * Math.exp(u), b * Math.exp(u + v / Math.sqrt(a))];
  if (family === "weibull") return [a * Math.exp(u), b * Math.exp(v / a)];
  const [low, high] = BOUNDS[family] ?? [];
  return [a + u * b, b * Math.exp(v), Math.min(high, Math.max(low, family === "t" ? c * Math.exp(10 * w) : c + w))];
}

describe.each(BY_LIKELIHOOD)("%s", (family) => {
  test("is fitted exactly when eligible, and no nearby parameters are likelier", () => {
    const random = new Random(FAMILIES.indexOf(family));
    let fitted = 0;
    for (const kind of Object.keys(KINDS)) {
      for (const count of [6, 31, 200]) {
        const x = draw(kind, count, random);
        const { status, parameters, loglik } = fitOne(x, { types: [family], shapeRange: BOUNDS.gev });
        const where = `${count} of ${kind}`;
        expect(STATUSES[status], where).toBe(isEligible(family, x) ? "fitted" : "noCandidate");
        if (status !== 0) continue;
        fitted++;
        const at = (p) => sum(x.map(LOG_DENSITY[family](...p))) / count;
        expect(parameters, where).toHaveLength(PARAMETERS[family].length);
        expect(loglik / count, where).toBeCloseTo(at(parameters), 7);
        const rivals = [1e-2, 2e-3, 4e-4].flatMap((size) =>
          Array.from({ length: 12 }, () =>
            at(
              moved(
                family,
                parameters,
                [0, 0, 0].map(() => size * random.normal()),
              ),
            ),
          ),
        );
        expect(Math.max(...rivals) - at(parameters), where).toBeLessThan(2e-7);
      }
    }
    expect(fitted).toBeGreaterThanOrEqual(6);
  });
});

test("df stops at 200 and at 1, and xi at limits that widen with the samples", () => {
  const random = new Random(1);
  expect(fitOne(draw("uniform", 500, random), { types: ["t"] }).p3).toBe(200);
  expect(fitOne(draw("near zero", 500, random), { types: ["t"] }).p3).toBe(1);
  const xiOf = (kind, count, shapeRange) => fitOne(draw(kind, count, random), { types: ["gev"], shapeRange }).p3;
  expect([20, 49, 500].map((count) => xiOf("lognormal", count))).toEqual([0.5, 0.7, 1]);
  expect(xiOf("bounded", 500, [-0.5, 0.5])).toBe(-0.5);
  expect(xiOf("bounded", 500, [0.1, 0.2])).toBe(0.1);
  expect(xiOf("maxima", 500, [0, 0])).toBe(0);
});

test("t finds the peak on a clump of few samples", () => {
  expect(fitOne([-1, 0, 0.01, 0.02, 0.03, 1], { types: ["t"] }).p3).toBe(1);
});

test("a fit is the same in any unit", () => {
  const x = draw("maxima", 101, new Random(2));
  for (const family of BY_LIKELIHOOD) {
    const errors = [1, 1e-150, 1e150].map(
      (unit) =>
        fitOne(
          x.map((value) => value * unit),
          { types: [family] },
        ).error,
    );
    if (family !== "geometric") for (const error of errors) expect(error, family).toBeCloseTo(errors[0], 8);
  }
});

test("samples at the ends of the doubles get a finite fit or a reason", () => {
  const random = new Random(3);
  const extremes = [Number.MAX_VALUE, -Number.MAX_VALUE, Number.MIN_VALUE, 0, 1e-310, 1e200, 1, 1 + 2 ** -52, 2];
  for (let round = 0; round < 300; round++) {
    const x = Array.from({ length: 7 }, () => extremes[random.below(extremes.length)]);
    const fit = fitOne(x, { criterion: ["error", "aic", "ks"][round % 3] });
    if (fit.status === 0) expect([fit.p1, fit.error, fit.score].every(Number.isFinite), x.join()).toBe(true);
    else expect([fit.type, fit.error]).toEqual([-1, Number.NaN]);
  }
});

test("ties are found wherever they lie", () => {
  for (const count of [5, 6]) {
    for (let pattern = 0; pattern < 3 ** count; pattern++) {
      const x = [...pattern.toString(3).padStart(count, "0")].map((digit, i) => [i % 2 ? 0 : -0, 1, 2 + i][digit]);
      expect(fitOne(x, { types: ["cauchy"], bins: 1 }, () => {}).status === 0, x.join()).toBe(isEligible("cauchy", x));
    }
  }
});

test.each([
  ["empty", [Number.NaN, Infinity, -Infinity], {}, { n: 0, mean: Number.NaN, zeroShare: Number.NaN }],
  ["constant", [0.1, Number.NaN], {}, { n: 1, mean: 0.1, sd: Number.NaN }],
  ["constant", [0.1, 0.1, 0.1, 0.1, 0.1, 0.1], {}, { n: 6, mean: 0.1, sd: 0 }],
  ["constant", [0, 0, 0], { zeroMass: true }, { zeroShare: 1 }],
  ["tooFew", [1, 2, Number.NaN, 3, Infinity], {}, { n: 3, mean: 2, sd: 1 }],
  ["tooFew", [0, 0, 0, 0, 1, 2, 3, 4], { zeroMass: true }, { n: 8, mean: 1.25, zeroShare: 0.5 }],
  ["noCandidate", [0, 2, 2, 2, 2, 2], { zeroMass: true }, { n: 6 }],
  ["noCandidate", [0, 1, 2, 3, 4], { types: ["gamma", "weibull"] }, { n: 5 }],
])("%s: %j %j", (status, x, options, expected) => {
  const unfitted = { type: -1, p1: Number.NaN, error: Number.NaN };
  expect(fitOne(x, options)).toMatchObject({ status: STATUSES.indexOf(status), ...unfitted, ...expected });
});

describe("criteria", () => {
  const cdfOf = (fit) => {
    const law = new Law().take(fit.row);
    // Just below a whole number, for the geometric.
    return {
      upTo: (x) => law.fittedCdf(x),
      below: (x) => law.fittedCdf(FAMILIES[fit.type] === "geometric" ? x - 1e-9 : x),
    };
  };
  const scores = {
    error(fit, x, bins) {
      const [min, max, { upTo, below }] = [Math.min(...x), Math.max(...x), cdfOf(fit)];
      const binOf = (value) => Math.min(bins - 1, Math.floor(((value - min) * bins) / (max - min) + 1e-9));
      const edge = (k) => (k === bins ? upTo(max) : below(min + ((max - min) * k) / bins));
      const gap = (_, k) => Math.abs(x.filter((value) => binOf(value) === k).length / x.length - edge(k + 1) + edge(k));
      return sum(Array.from({ length: bins }, gap));
    },
    aic: (fit) => 2 * fit.parameters.length - 2 * fit.loglik,
    bic: (fit, x) => Math.log(x.length) * fit.parameters.length - 2 * fit.loglik,
    ks(fit, x) {
      const { upTo, below } = cdfOf(fit);
      const gaps = (value, rank) => [(rank + 1) / x.length - upTo(value), below(value) - rank / x.length];
      return Math.max(...x.toSorted((a, b) => a - b).flatMap(gaps));
    },
  };

  test.each(Object.keys(scores))("%s follows its formula, and the search takes the least", (criterion) => {
    const random = new Random(4);
    for (const [i, kind] of Object.keys(KINDS).entries()) {
      const [x, bins] = [draw(kind, 60 + i, random), 2 + i];
      const alone = BY_LIKELIHOOD.map((family) => fitOne(x, { types: [family], criterion, bins })).filter(
        (fit) => fit.status === 0,
      );
      for (const fit of alone)
        expect(fit.score, `${FAMILIES[fit.type]} on ${kind}`).toBeCloseTo(scores[criterion](fit, x, bins), 8);
      expect(fitOne(x, { criterion, bins }).row).toEqual(alone.reduce((a, b) => (b.score < a.score ? b : a)).row);
    }
  });
});

test("another point's fit is scored on one's own samples", () => {
  const [x, other] = [5, 6].map((seed) => draw("counts", 51, new Random(seed)).map((count) => count + 1));
  for (const family of BY_LIKELIHOOD) {
    const { row, parameters } = fitOne(other, { types: [family] });
    const { loglik } = fitOne(x, {}, (fitter) => fitter.adopt(row.subarray(COLUMN.type)));
    expect(loglik, family).toBeCloseTo(sum(x.map(LOG_DENSITY[family](...parameters))), 5);
  }
});

test("a key tells order and gaps, whatever the blocks, the sign of zero or the mark of a missing value", () => {
  const keyOf = (...blocks) => {
    const fitter = new Fitter({ types: [4], criterion: "error", bins: 10, minSamples: 5, zeroMass: false }, 5);

    const strided = blocks.map((values) => ({ values, runs: values.length, pointStride: 0, runStride: 1 }));
    return fitter.keysOf({ points: 1, blocks: strided }).join();
  };
  const key = keyOf(Float64Array.of(0, 1, Number.NaN, 2, 3));
  expect(keyOf(Float32Array.of(-0, 1), Float64Array.of(Infinity, 2, 3))).toBe(key);
  const others = [
    [1, 0, Number.NaN, 2, 3],
    [0, 1, 2, Number.NaN, 3],
    [0, 1, Number.NaN, 2, 3 + 2 ** -51],
    [0, -1, Number.NaN, -2, 3],
  ];
  expect(new Set([key, ...others.map((x) => keyOf(Float64Array.from(x)))]).size).toBe(5);
});

test("samples stored by run get the rows that they get alone, and equal keys only if they are equal", () => {
  const [points, runs] = [1100, 7];
  const random = new Random(8);
  const alphabet = [0, -0, 1, -1, Number.NaN, Infinity];
  const values = Float32Array.from({ length: points * runs }, (_, i) =>
    i < 3 * points ? 2 + Math.floor(i / points) : alphabet[random.below(6)],
  );
  const samplesOf = (point) => Array.from({ length: runs }, (_, run) => values[run * points + point]);
  const blocks = [{ values, runs, pointStride: 1, runStride: points }];
  const fitter = new Fitter({ types: [4], criterion: "bic", bins: 10, minSamples: 5, zeroMass: false }, runs);
  const places = [3, 4, 17, 1023, 1024, 1099];
  const rows = [];
  fitter.forEach({ points: places.length, places, blocks }, () => {
    if (fitter.describe()) fitter.search();
    rows.push([...fitter.row]);
  });
  expect(rows).toEqual(places.map((point) => [...fitOne(samplesOf(point), { types: [4], criterion: "bic" }).row]));
  const keys = fitter.keysOf({ points, blocks });
  const firstsBy = (label) =>
    Array.from({ length: points }, (_, point) => label(point)).map((one, _, all) => all.indexOf(one));
  expect(firstsBy((point) => keys.subarray(3 * point, 3 * point + 3).join())).toEqual(
    firstsBy((point) => samplesOf(point).join().replaceAll("Infinity", "NaN")),
  );
});
