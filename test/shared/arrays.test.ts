import fc from "fast-check";
import { expect, test } from "vitest";
import { counting, Growable, groupByKey, prefixSums, upperBound } from "../../lib/arrays.ts";
import { packing } from "../../lib/packed.ts";
import { Random } from "../../lib/random.ts";
import { findRoot, unite } from "../../lib/union-find.ts";

const check = (...args) => fc.assert(fc.property(...args), { seed: 1 });
const digits = fc.array(fc.nat(9));

test("grouping is a stable sort, and its starts are the prefix sums of the counts", () => {
  check(digits, (keys) => {
    const { starts, order } = groupByKey(keys, 10);
    expect([...order]).toEqual([...keys.keys()].sort((a, b) => keys[a] - keys[b]));
    const counts = Array.from({ length: 10 }, (_, key) => keys.filter((other) => other === key).length);
    expect([...starts]).toEqual([...prefixSums(counts)]);
    expect(upperBound(keys.toSorted(), 4)).toBe(starts[5]);
  });
});

test("packed arrays come back, also from an odd offset", () => {
  check(digits, digits, (a, b) => {
    const grown = new Growable(Float64Array, 0);
    for (const value of b) grown.push(value);
    const pair = packing({ a: Uint8Array, b: Float64Array });
    const columns = { a: Uint8Array.from(a), b: grown.view() };
    const bytes = Buffer.concat([Buffer.of(0), ...pair.pack(columns)]).subarray(1);
    expect(pair.unpack(bytes)).toEqual(columns);
    expect([...pair.join([columns, columns]).b]).toEqual([...b, ...b]);
  });
});

test("a set's root is its lowest member", () => {
  check(fc.array(fc.tuple(fc.nat(9), fc.nat(9))), (pairs) => {
    const parent = counting(10);
    let labels = [...parent];
    for (const [a, b] of pairs) {
      const both = [labels[a], labels[b]];
      expect(unite(parent, a, b)).toBe(both[0] !== both[1]);
      labels = labels.map((label) => (both.includes(label) ? Math.min(...both) : label));
    }
    expect(labels.map((_, item) => findRoot(parent, item))).toEqual(labels);
  });
});

test("samples are distinct and even, and seeds name different streams", () => {
  const counts = new Array(10).fill(0);
  for (let seed = 0; seed < 5000; seed++) {
    const sample = new Random(7, seed).sample(10, 3);
    expect(sample[0] < sample[1] && sample[1] < sample[2]).toBe(true);
    for (const item of sample) counts[item]++;
  }
  for (const count of counts) expect(Math.abs(count - 1500)).toBeLessThan(120);
  expect([...new Random(0).sample(3, 9)]).toEqual([0, 1, 2]);
  expect(new Set([[1, 2], [2, 1], [1], [1 + 2 ** 32]].map((seeds) => new Random(...seeds).uniform())).size).toBe(4);
});
