import { expect, test } from "vitest";
import { FAMILIES } from "../../lib/fit/families.ts";
import { cutAt, grow } from "../../lib/fit/tree/cart.ts";
import { learn, measure } from "../../lib/fit/tree/learn.ts";
import { parseModel } from "../../lib/fit/tree/model.ts";
import { Random } from "../../lib/random.ts";
import { fuzz } from "../support/fuzz.ts";
import { sum } from "./oracle.ts";

/** Any wrong family costs 0.1. */
function examplesOf(count, labelOf, random) {
  const rows = Array.from({ length: count }, () => Array.from({ length: 5 }, () => random.normal()));
  const labels = Uint8Array.from(rows, labelOf);
  const errors = Float64Array.from(
    [...labels].flatMap((label) => FAMILIES.map((_, code) => (code === label ? 0 : 0.1))),
  );
  return { rows, features: Float64Array.from(rows.flat()), labels, errors };
}

test("the first split has the least Gini index of all", () => {
  for (let seed = 0; seed < 20; seed++) {
    const random = new Random(seed);
    const examples = examplesOf(40, (row) => (row[seed % 5] > random.normal() ? 3 : random.below(2)), random);
    const gini = (feature, threshold) => {
      const sides = [true, false].map((isLeft) =>
        [...examples.labels].filter((_, i) => examples.rows[i][feature] <= threshold === isLeft),
      );
      const impurity = (side) => sum(side.map((a) => side.filter((b) => a !== b).length)) / side.length;
      return sides.some((side) => side.length < 3) ? Infinity : sum(sides.map(impurity));
    };
    const least = Math.min(...examples.rows.flatMap((row) => row.map((value, feature) => gini(feature, value))));
    const { split } = grow(examples, 5, 256, 1);
    expect(gini(split.feature, split.threshold)).toBeCloseTo(least, 9);
  }
});

test("shape features learn a rule that mean and sd cannot see, and the depth is no more than it needs", () => {
  const random = new Random(1);
  const rule = (row) => (row[3] > 0.5 ? 5 : row[4] > 0 ? 8 : 0);
  const [examples, heldOut] = [examplesOf(2000, rule, random), examplesOf(500, rule, random)];
  const settings = { treeFeatures: "shape", treeDepth: "auto", treeBins: "auto", criterion: "error" };
  const { summary } = learn(examples, heldOut, settings);
  expect(summary.wrongRate).toBeLessThan(0.01);
  expect(summary.extraError).toBeCloseTo(0.1 * summary.wrongRate, 12);
  expect(summary.depth).toBeLessThanOrEqual(4);
  expect(learn(examples, heldOut, { ...settings, treeFeatures: "moments" }).summary.wrongRate).toBeGreaterThan(0.5);
  expect(learn(examples, heldOut, { ...settings, treeDepth: 1, treeBins: 4 }).summary).toMatchObject({
    depth: 1,
    bins: 4,
  });
});

test("naming a family that is not eligible costs nothing, since the full search follows", () => {
  const heldOut = examplesOf(4, () => 0, new Random(2));
  heldOut.errors[5] = Number.NaN;
  expect(measure([{ type: "gamma" }], heldOut).wrongRate).toBe(0.75);
});

const split = { feature: "sd", threshold: 1, left: 1, right: 2 };
const leaves = [{ type: "t" }, { type: "gev" }];

test.each([
  [[], /no list of "nodes"/],
  [[{ type: "beta" }], /node 0 has a type outside/],
  [[null], /node 0 has neither/],
  [[{ ...split, threshold: "1" }, ...leaves], /threshold of node 0/],
  [[{ ...split, right: 3 }, ...leaves], /child of node 0/],
  [[{ ...split, right: 0 }, ...leaves], /not a tree/],
])("the model %j is refused", (nodes, message) => {
  expect(() => parseModel("model.json", JSON.stringify({ nodes }))).toThrow(message);
});

test("a model reads back, and a damaged one is a tree or is refused", async () => {
  const heldOut = examplesOf(200, (row) => Number(row[0] > row[1]), new Random(3));
  const nodes = cutAt(grow(heldOut, 5, 16, 3), 3);
  expect(parseModel("model.json", JSON.stringify({ nodes }))).toEqual(nodes);
  const read = (bytes) => measure(parseModel("model.json", String(bytes)), heldOut);
  expect((await fuzz(Buffer.from(JSON.stringify({ nodes })), read)).refused).toBeGreaterThan(0);
});
