import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { eulerRoll } from "../../lib/isomap/roll.ts";
import { temporaryFolder } from "../support/files.ts";
import { tableRows } from "../support/parquet.ts";
import {
  bruteGeodesics,
  bruteReach,
  bruteResidual,
  bruteScaling,
  csvOf,
  distance,
  distances,
  expectClose,
  npyOf,
  runJob,
  sheet,
} from "./embed-support.ts";

const points = sheet(90);
const fresh = sheet(60, 2);
const g = bruteGeodesics(points, 10);
const exact = bruteScaling(g, 2);
const isomap = (input, options) => runJob("isomap", input, options);
const project = (input, { out }, options) => runJob("project", input, { model: out, ...options });
const apart = [...points.slice(0, 20).map(([x, y, z]) => [x + 9, y, z]), ...points];
const NOWHERE = [Number.NaN, Number.NaN];

describe("equals brute force", () => {
  test.each([
    [{}, 1e-7],
    [{ partitionSize: 23, eigensolver: "power" }, 1e-7],
    [{ partitionSize: 37, solver: "blocked-cb", precision: "float32" }, 1e-5],
  ])("exact, and project from few and from many points: %o", async (options, tolerance) => {
    const run = await isomap(points, options);
    expectClose(run.y, exact.y, tolerance);
    expectClose(run.summary.eigenvalues, exact.values, tolerance);
    expectClose(
      run.summary.residualVariance,
      [1, 2].map((dims) => bruteResidual(g, exact.y, dims)),
      10 * tolerance,
    );
    const placed = await project([...fresh, ...points], run, { partitionSize: options.partitionSize });
    expectClose(
      placed.y,
      [...fresh.map((point) => exact.place(bruteReach(point, points, g, 10))), ...exact.y],
      tolerance,
    );
    const nearest = (await tableRows(placed.out, "embedding")).map((row) => row.nearest);
    expectClose(
      nearest,
      distances([...fresh, ...points], points).map((row) => Math.min(...row)),
    );
  });

  test("landmark, whose seed and not the partitions picks the landmarks", async () => {
    const fittedOf = async ({ out }) =>
      (await tableRows(out, "embedding")).filter((row) => row.fitted).map((row) => row.row);
    const run = await isomap(points, { method: "landmark", landmarks: 21, partitionSize: 13 });
    const fitted = await fittedOf(run);
    const pick = (row) => fitted.map((j) => row[j]);
    const { place } = bruteScaling(pick(g).map(pick), 2);
    expectClose(
      run.y,
      g.map((row) => place(pick(row))),
    );
    expectClose(
      (await project(fresh.slice(0, 3), run)).y,
      fresh.slice(0, 3).map((point) => place(pick(bruteReach(point, points, g, 10)))),
    );
    expect(await fittedOf(await isomap(points, { method: "landmark", landmarks: 21 }))).toEqual(fitted);
    expect(await fittedOf(await isomap(points, { method: "landmark", landmarks: 21, seed: 1 }))).not.toEqual(fitted);
  });

  test("streaming past a dropped row and a component that is left out", async () => {
    const options = { method: "streaming", batch: 110, disconnected: "largest", missing: "drop", partitionSize: 17 };
    const { y, summary, out } = await isomap([[1, Number.NaN, 1], ...apart, ...fresh], options);
    const streamed = fresh.map((point) => exact.place(bruteReach(point, points, g, 10)));
    expectClose(y, [...Array(21).fill(NOWHERE), ...exact.y, ...streamed]);
    expect(summary).toMatchObject({ points: 171, dropped: 1, fitted: 90, components: 2 });
    const neighbors = await tableRows(out, "neighbors");
    expect([neighbors.length, neighbors[0].source, neighbors.at(-1).rank]).toEqual([1100, 1, 10]);
  });

  test("components are bridged by their closest points, also in a matrix", async () => {
    const between = distances(apart.slice(0, 20), points);
    const least = Math.min(...between.flat());
    const source = between.findIndex((row) => row.includes(least));
    const target = 20 + between[source].indexOf(least);
    const { y } = bruteScaling(bruteGeodesics(apart, 10, [[source, target]]), 1);
    for (const run of [
      await isomap(apart, { dims: 1 }),
      await isomap(distances(apart), { dims: 1, precomputed: true, partitionSize: 30 }),
    ]) {
      expect(await tableRows(run.out, "bridges")).toEqual([{ source, target, distance: expect.closeTo(least, 12) }]);
      expect(run.warnings).toEqual([expect.stringMatching(/2 components, of 90 and 20 points/)]);
      expectClose(run.y, y);
    }
  });

  test("pca, mds and mds of a matrix give the same coordinates, far from the origin too", async () => {
    const linear = bruteScaling(distances(points), 2);
    const far = (rows) => rows.map((row) => row.map((value) => value + 6e6));
    const cases = [
      [far(points), far(fresh), { method: "pca", partitionSize: 31 }],
      [points, fresh, { method: "mds", partitionSize: 31 }],
      [distances(points), distances(fresh, points), { method: "mds", precomputed: true, partitionSize: 31 }],
    ];
    const total =
      distances(points)
        .flat()
        .reduce((sum, length) => sum + length ** 2, 0) /
      (2 * points.length);
    for (const [input, others, options] of cases) {
      const run = await isomap(input, options);
      expectClose(run.y, linear.y);
      expectClose((await project(others, run)).y, distances(fresh, points).map(linear.place));
      const residual =
        options.method === "pca" ? 1 - linear.values[0] / total : bruteResidual(distances(points), linear.y, 1);
      expect(run.summary.residualVariance[0]).toBeCloseTo(residual, 7);
    }
  });

  test("a matrix whose smaller component is left out, and rows of distances to all its points", async () => {
    const run = await isomap(distances(apart), { precomputed: true, disconnected: "largest" });
    expectClose(run.y, [...Array(20).fill(NOWHERE), ...exact.y]);
    expectClose(
      (await project(distances(fresh, apart), run)).y,
      fresh.map((point) => exact.place(bruteReach(point, points, g, 10))),
    );
    await expect(project(distances(fresh, points), run)).rejects.toThrow(/has 90 columns.* 110 points/);
  });

  test("knn's graph through apsp and mds is Isomap", async () => {
    const paths = await runJob("apsp", { path: join((await isomap(points)).out, "neighbors") });
    expectClose(
      (await isomap({ path: join(paths.out, "distances.zarr") }, { precomputed: true, method: "mds" })).y,
      exact.y,
    );
  });

  test("entropy grows neighbourhoods, and counts how trajectories mix", async () => {
    const track = (name, count, y, x = 0) =>
      Array.from({ length: count }, (_, i) => [x + i + Math.sin(i + y) / 9, y, name]);
    const rows = [...track("a", 20, 0), ...track("<b>", 20, 3), ...track("far", 12, 1, 30)];
    const options = { method: "entropy", trajectory: "RUN", neighbors: 2, maxExtra: 7, entropy: 0.55, dims: 1 };
    const { out } = await isomap(csvOf([["x", "y", "run"], ...rows]), options);
    const entropyOf = (list) =>
      [...new Set(list)]
        .map((name) => list.filter((other) => other === name).length / list.length)
        .reduce((sum, p) => sum - p * Math.log2(p), 0);
    const lists = rows.map((row) => {
      const away = (other) => distance(other.slice(0, 2), row);
      const names = rows
        .filter((other) => other !== row)
        .sort((a, b) => away(a) - away(b))
        .map((other) => other[2]);
      return names.slice(0, [2, 3, 4, 5, 6, 7, 8].find((k) => entropyOf(names.slice(0, k)) >= 0.55) ?? 9);
    });
    const table = await tableRows(out, "embedding");
    expect(table.map((row) => row.k)).toEqual(lists.map((list) => list.length));
    expectClose(
      table.map((row) => row.entropy),
      lists.map(entropyOf),
    );
    const of = (name) => lists.filter((_, i) => rows[i][2] === name);
    const names = ["a", "<b>", "far"];
    expect(await tableRows(out, "trajectories")).toEqual(
      names.map((trajectory) => ({
        trajectory,
        points: of(trajectory).length,
        mean_entropy: expect.closeTo(
          of(trajectory).reduce((sum, list) => sum + entropyOf(list), 0) / of(trajectory).length,
          9,
        ),
        capped: of(trajectory).filter((list) => entropyOf(list) < 0.55).length,
      })),
    );
    const pairs = names.flatMap((a) =>
      names.map((b) => [
        a,
        b,
        of(a)
          .flat()
          .filter((name) => name === b).length,
      ]),
    );
    expect((await tableRows(out, "mixing")).map(Object.values)).toEqual(pairs.filter(([, , links]) => links > 0));
  });
});

test("--batch auto stops at the first size that is stable, and else warns", async () => {
  const roll = eulerRoll(520, 1);
  const rows = Array.from({ length: 520 }, (_, i) => [...roll.truth.subarray(2 * i, 2 * i + 2)]);
  const truth = join(temporaryFolder({ "truth.npy": npyOf(rows) }), "truth.npy");
  const loose = await isomap(rows, { method: "streaming", stable: 0.1, truth });
  expect(loose.summary).toMatchObject({ fitted: 300, transition: [{ size: 100 }], plateau: null });
  expect(loose.summary.procrustes).toBeLessThan(0.01);
  const strict = await isomap(rows, { method: "streaming", stable: 0 });
  expect(strict.summary).toMatchObject({ fitted: 520, transition: [{ size: 100 }, { size: 200 }] });
  expect(strict.warnings).toEqual([expect.stringMatching(/No transition point.*samples of 200/)]);
});

describe("awkward points", () => {
  const line = Array.from({ length: 30 }, (_, i) => [3 * i, 4 * i]);

  test.each(["exact", "landmark", "pca", "mds"])(
    "%s gives zero columns above the rank, in project too",
    async (method) => {
      const run = await isomap(line, { method, dims: 3, landmarks: method === "landmark" ? 9 : undefined });
      expect(run.warnings).toEqual(["The points span only 1 of the 3 dimensions, so y2 to y3 are zero."]);
      expectClose(distances(run.y), distances(line));
      expect([...run.y, ...(await project([[7, 1]], run)).y].flatMap((row) => row.slice(1))).toEqual(Array(62).fill(0));
      // The two ends tie, so the first row is positive.
      if (method !== "landmark") expect(run.y[0][0]).toBeCloseTo(72.5, 9);

      const same = await isomap(Array(14).fill([0.1, 0.7]), { method });
      expect([same.y.flat(), same.summary.residualVariance]).toEqual([Array(28).fill(0), [null, null]]);
    },
  );

  test("tiny units only scale the answer, and copies of a point share its place", async () => {
    const tiny = await isomap(points.map((row) => row.map((value) => value * 1e-9)));
    expectClose(
      tiny.y.flat().map((value) => value * 1e9),
      exact.y,
    );
    const { y } = await isomap([...points, ...Array(15).fill(points[0])]);
    expectClose(y.slice(90), Array(15).fill(y[0]));
  });

  test("ids and labels are carried, and project finds the features by name", async () => {
    const rows = points.map((row, i) => [`p${i}`, ...row, i % 2 ? "odd" : "even"]);
    const run = await isomap(csvOf([["id", "a", "b", "c", "y1"], ...rows]), { scale: "standard", metric: "cosine" });
    expect(Object.keys((await tableRows(run.out, "embedding"))[0])).toEqual([
      "row",
      "id",
      "y1",
      "y2",
      "fitted",
      "y1_input",
    ]);
    const turned = csvOf([["c", "b", "a"], ...points.map((row) => row.toReversed())]);
    expectClose((await project(turned, run)).y, run.y);
    await expect(project("a,b,d\n1,2,3\n", run)).rejects.toThrow(/\bc\b/);
  });

  test("the limit on passes gives a warning and the estimate so far", async () => {
    const { summary, warnings } = await isomap(points, { maxIterations: 1 });
    expect([summary.iterations, summary.converged, warnings]).toEqual([
      1,
      false,
      [expect.stringMatching(/--max-iterations 1/)],
    ]);
  });

  const lopsided = distances(points).map((row, i) =>
    row.map((length, j) => (i === 5 && j === 70 ? length + 0.1 : length)),
  );
  const matrix = { precomputed: true, neighbors: 1, dims: 1 };
  test.each([
    [/--neighbors: 10 neighbours need more than the 10 points/, points.slice(0, 10), {}],
    [/--dims: 3 dimensions need more than the 3 fitted/, points, { method: "landmark", landmarks: 3, dims: 3 }],
    [/2 components.*larger --neighbors/, apart, { disconnected: "error" }],
    [/too large to square/, points.map((row) => row.map((value) => value * 1e90)), {}],
    [/--trajectory: is needed/, points, { method: "entropy" }],
    [
      /--trajectory: data row 2 has no run/,
      "x,run\n1,a\n2,\n3,b\n",
      { method: "entropy", trajectory: "run", neighbors: 1 },
    ],
    [/--metric: pca is Euclidean/, points, { method: "pca", metric: "cosine" }],
    [/--scale: has no meaning/, points, { precomputed: true, scale: "standard" }],
    [/90 rows and 3 columns/, points, matrix],
    [
      /entry \[0, 1\] is -1/,
      [
        [0, -1],
        [1, 0],
      ],
      matrix,
    ],
    [
      /distance to itself is 0/,
      [
        [1, 0.5],
        [0.5, 1],
      ],
      matrix,
    ],
    [
      /row 1 has only 0 finite/,
      [
        [0, 1],
        [Infinity, 0],
      ],
      matrix,
    ],
    [/not symmetric/, lopsided, { precomputed: true, method: "mds" }],
  ])("refuses with %s", async (message, input, options) => {
    await expect(isomap(input, options)).rejects.toMatchObject({
      name: "InputError",
      message: expect.stringMatching(message),
    });
  });
});
