import { describe, expect, test } from "vitest";
import { loadNeighbors } from "../../functions/isomap/knn/lists.ts";
import { savePointBlock, savePointSet } from "../../functions/isomap/points/sets.ts";
import { bridgesAmong, edgesOfPairs } from "../../lib/isomap/knn/bridges.ts";
import { Coder } from "../../lib/isomap/knn/codes.ts";
import { numbered } from "../../lib/isomap/knn/neighbors.ts";
import { scanFor, scanWithin } from "../../lib/isomap/knn/scan.ts";
import { nearestNeighbors } from "../../lib/isomap/knn/search.ts";
import { sketchesOf } from "../../lib/isomap/knn/sketch.ts";
import { Random } from "../../lib/random.ts";
import { fanOut, pointsTask, searchSet } from "./knn-stages.ts";

const EUCLIDEAN = { metric: "euclidean" };

/** Each makes one value. Those on a grid have exact sums, so that their many ties have one right order. */
const KINDS = {
  noise: (random) => random.normal(),
  "a grid": (random) => random.below(3),
  "few distinct points": (_, point, axis) => ((point * 7) % 5) * (axis + 1),
  "identical points": () => 0.1,
  "a large offset": (random) => 6.4e9 + random.below(50) / 64,
  "tiny units": (random) => 1e-40 * random.normal(),
  "far clusters": (random, point) => 1e7 * (point % 3) + random.normal(),
  "one wild value": (random, point, axis) => (point === 17 && axis === 0 ? 1e30 : random.normal()),
  "a line, in order": (_, point) => point / 4,
};

function make(kind, count, dimensions, seed = 1) {
  const random = new Random(seed);
  const values = new Float64Array(count * dimensions);
  return { dimensions, values: values.map((_, i) => kind(random, Math.floor(i / dimensions), i % dimensions)) };
}

function length(a, i, b, j) {
  let sum = 0;
  for (let axis = 0, { dimensions } = a; axis < dimensions; axis++) {
    const gap = a.values[i * dimensions + axis] - b.values[j * dimensions + axis];
    sum += gap * gap;
  }
  return Math.sqrt(sum);
}

/** Checks every `step`-th list against a sort of all points. */
function expectExact({ k, targets, distances }, base, queries, step = 1) {
  const asked = queries ?? base;
  expect(targets.length).toBe((k * asked.values.length) / asked.dimensions);
  const [found, expected] = [[], []];
  for (let i = 0; i * k < targets.length; i += step) {
    const lengths = new Float64Array(base.values.length / base.dimensions).map((_, j) =>
      !queries && i === j ? Infinity : length(asked, i, base, j),
    );
    const limit = lengths.toSorted()[k - 1];
    const best = [...lengths.keys()]
      .filter((j) => lengths[j] <= limit)
      .sort((a, b) => lengths[a] - lengths[b] || a - b);
    const isRight = (j, rank) => Math.abs(distances[i * k + rank] - lengths[j]) <= 1e-14 * lengths[j];
    expected.push(`${i}: ${best.slice(0, k)}`);
    found.push(`${i}: ${Array.from(targets.subarray(i * k, (i + 1) * k), (j, rank) => (isRight(j, rank) ? j : "?"))}`);
  }
  expect(found).toEqual(expected);
}

describe.each(Object.entries(KINDS))("%s", (_, kind) => {
  test.each([1, 3, 5, 37])("in %i dimensions has the neighbours of brute force", (dimensions) => {
    const [base, queries] = [make(kind, 131, dimensions), make(kind, 21, dimensions, 2)];
    for (const k of [1, 9, 130]) {
      expectExact(nearestNeighbors(base, EUCLIDEAN, k), base, undefined, k > 9 ? 9 : 1);
      expectExact(nearestNeighbors(base, EUCLIDEAN, k, queries), base, queries);
    }
  });

  test("gets the same bits from a tree and a scan", () => {
    const base = make(kind, 300, 4);
    expect(scanWithin(numbered(base), 6)).toEqual(nearestNeighbors(base, EUCLIDEAN, 6));
  });

  test.each([2, 9])("in %i dimensions gets the same lists and bridges however it is cut", async (dimensions) => {
    const points = make(kind, 150, dimensions);
    const part = (from, to) => ({ dimensions, values: points.values.subarray(from * dimensions, to * dimensions) });
    const labels = Uint32Array.from({ length: 150 }, (_, i) => (i > 140 ? 5 : (i >> 1) % 5));
    for (const partitionSize of [undefined, 37, 12]) {
      const task = pointsTask({}, { partitionSize });
      const { scratch } = task;
      await savePointBlock(scratch, "set", 0, part(0, 50));
      await savePointBlock(scratch, "set", 1, part(50, 150));
      const columns = { named: false, features: Array(dimensions).fill(""), labels: [] };
      const set = await savePointSet(scratch, "set", { columns, space: EUCLIDEAN }, [50, 100]);
      const all = { set, from: 0, to: 150 };
      const own = await searchSet(task, { key: "own", k: 14, base: all });
      expect(await loadNeighbors(scratch, own)).toEqual(nearestNeighbors(points, EUCLIDEAN, 14));
      expect(task.items.search > 1).toBe(partitionSize !== undefined);
      const rest = await searchSet(task, {
        key: "rest",
        k: 14,
        base: { ...all, to: 70 },
        queries: { ...all, from: 70 },
      });
      expect(await loadNeighbors(scratch, rest)).toEqual(nearestNeighbors(part(0, 70), EUCLIDEAN, 14, part(70, 150)));
      if (partitionSize === 12) continue;
      await scratch.save("labels", { labels, components: 6 });
      await fanOut("bridge", { bridging: { key: "bridges", base: all, labels: "labels" } }, task);
      expect(await scratch.load("bridges")).toEqual(
        edgesOfPairs(bridgesAmong(numbered(points), { labels, components: 6 })),
      );
    }
  });

  test.each([2, 9])("in %i dimensions has the spanning tree of brute force", (dimensions) => {
    const points = make(kind, 60, dimensions);
    const labels = Uint32Array.from({ length: 60 }, (_, i) => (i === 40 ? 9 : (i >> 2) % 9));
    const pairs = [...labels.keys()].flatMap((i) =>
      [...labels.keys()].slice(i + 1).map((j) => [i, j, length(points, i, points, j)]),
    );
    let joined = labels;
    const expected = [];
    for (const [i, j, least] of pairs.sort((a, b) => a[2] - b[2])) {
      const [a, b] = [joined[i], joined[j]];
      if (a === b) continue;
      joined = joined.map((label) => (label === b ? a : label));
      expected.push(`${i} ${j} ${least.toPrecision(11)}`);
    }
    const found = bridgesAmong(numbered(points), { labels, components: 10 });
    expect(found.map(({ source, target, length }) => `${source} ${target} ${length.toPrecision(11)}`).sort()).toEqual(
      expected.sort(),
    );
  });
});

test.each([
  ["a curved sheet", (u, v, axis) => Math.sin(u * (1 + (axis % 5)) + v * (axis % 7))],
  [
    "a flat grid, which sketches keep whole and on which most lengths tie",
    (u, v, axis) => Math.round(20 * (axis % 3 ? u : v)),
  ],
])("sketches lose no neighbour on %s", (_, valueAt) => {
  const places = make((random) => random.uniform(), 2200, 2).values;
  const all = make((_, point, axis) => valueAt(places[2 * point], places[2 * point + 1], axis), 2200, 61);
  const [base, queries] = [0, 1].map((half) => ({
    ...all,
    values: all.values.subarray(half * 67_100, (half + 1) * 67_100),
  }));
  const coder = new Coder();
  const codes = coder.encode(coder.arena.put(base.values), 1100, 61);
  expect(sketchesOf(coder, codes, 1100, 8).width).toBe(16);
  expectExact(scanWithin(numbered(base), 8), base, undefined, 3);
  expectExact(scanFor(queries, numbered(base), 8), base, queries, 7);
});

test("noise is scanned without sketches", () => {
  const coder = new Coder();
  const codes = coder.encode(coder.arena.put(make(KINDS.noise, 1100, 64).values), 1100, 64);
  expect(sketchesOf(coder, codes, 1100, 8)).toBe(codes);
});

test("the cosine distance is 1 − cos, whatever the lengths", () => {
  const values = Float64Array.of(2, 0, 0, 1e-170, 5e90, 5e90, -1, 0);
  const { targets, distances } = nearestNeighbors({ values, dimensions: 2 }, { metric: "cosine" }, 3);
  expect([...targets.subarray(0, 3)]).toEqual([2, 1, 3]);
  for (const [rank, expected] of [1 - Math.SQRT1_2, 1, 2].entries()) expect(distances[rank]).toBeCloseTo(expected, 14);
});

test("very many copies of a point list the lowest of them", () => {
  const { targets } = nearestNeighbors(make(KINDS["identical points"], 100_000, 3), EUCLIDEAN, 2);
  expect([...targets.subarray(0, 4), ...targets.subarray(-2)]).toEqual([1, 2, 0, 2, 0, 1]);
});
