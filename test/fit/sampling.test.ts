import { expect, test } from "vitest";
import { Chunks } from "../../lib/fit/chunks.ts";
import { CentreTree, cluster } from "../../lib/fit/kmeans.ts";
import { Slicing } from "../../lib/fit/slices.ts";
import { unravel } from "../../lib/formats/dataset.ts";
import { Random } from "../../lib/random.ts";
import { sum } from "./oracle.ts";

test("a draw takes its quota of every slice, however the grid is cut", () => {
  const grid = [7, 5, 11];
  for (const axis of grid.keys()) {
    for (const rate of [0.001, 0.3, 1]) {
      const slicing = new Slicing(grid, axis);
      const drawn = [...slicing.draw({ start: 0, end: 385 }, rate, 3)];
      const counts = Array.from(
        { length: grid[axis] },
        (_, slice) => drawn.filter((point) => unravel(point, grid)[axis] === slice).length,
      );
      expect(counts).toEqual(Array(grid[axis]).fill(Math.max(1, Math.round((rate * 385) / grid[axis]))));
      expect([
        ...slicing.draw({ start: 0, end: 100 }, rate, 3),
        ...slicing.draw({ start: 100, end: 385 }, rate, 3),
      ]).toEqual(drawn);
    }
  }
});

test("every point of a slice is drawn about equally often", () => {
  const [slices, points] = [4000, 50];
  const counts = Array(points).fill(0);
  for (const point of new Slicing([slices, points], 0).draw({ start: 0, end: slices * points }, 0.2, 0))
    counts[point % points]++;
  // Chi-squared with 49 degrees of freedom passes 95 once in ten thousand times.
  expect(sum(counts.map((count) => (count - 800) ** 2 / (800 * 0.8)))).toBeLessThan(95);
});

test("the tree finds the nearest centre, also among repeated ones", () => {
  const random = new Random(1);
  for (const count of [1, 7, 300]) {
    const centres = Float64Array.from({ length: 2 * count }, () => Math.round(4 * random.normal()));
    const tree = new CentreTree(centres);
    for (let round = 0; round < 100; round++) {
      const [x, y] = [5 * random.normal(), 5 * random.normal()];
      const distances = Array.from({ length: count }, (_, i) => Math.hypot(x - centres[2 * i], y - centres[2 * i + 1]));
      expect(distances[tree.nearest(x, y, random.below(count))]).toBe(Math.min(...distances));
    }
  }
});

test("k-means parts two clumps in any units, and takes the middle of each", () => {
  const xy = [0, 1, 2, 100, 101, 102, 103, 104].flatMap((x) => [1e9 * x, 1e-9 * x]);
  const clusters = cluster(Float64Array.from(xy), 2, new Random(0)).sort((a, b) => a.point - b.point);
  expect(clusters).toEqual([
    { point: 1, size: 3 },
    { point: 5, size: 5 },
  ]);
  expect(cluster(new Float64Array(12).fill(3), 4, new Random(0))).toEqual([{ point: 0, size: 6 }]);
});

test.each([[[5]], [[600_001]], [[9, 300, 301]], [[3, 701, 801]], [[2, 3, 300_001]]])(
  "the chunks of %j tile it in C order",
  (grid) => {
    const chunks = new Chunks(grid);
    let next = 0;
    for (let chunk = 0; chunk < chunks.count; chunk++) {
      const { start, end } = chunks.range(chunk);
      expect([start, chunks.holding(start), chunks.holding(end - 1)]).toEqual([next, chunk, chunk]);
      expect(unravel(start, grid)).toEqual(chunks.position(chunk).map((index, axis) => index * chunks.shape[axis]));
      expect(end - start).toBeLessThanOrEqual(2 ** 18);
      next = end;
    }
    expect(next).toBe(grid.reduce((a, b) => a * b));
  },
);
