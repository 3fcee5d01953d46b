import { expect, test } from "vitest";
import { tableRows } from "../support/parquet.ts";
import {
  bruteGeodesics,
  bruteReach,
  bruteResidual,
  bruteScaling,
  csvOf,
  distances,
  expectClose,
  runJob,
  sheet,
} from "./embed-support.ts";

const points = sheet(40);

test("any number of components is joined by a spanning tree", async () => {
  const line = Array.from({ length: 220 }, (_, i) => [10 * (i >> 1) + (i & 1)]);
  const { y, summary, out } = await runJob("isomap", line, { neighbors: 1, dims: 1 });
  expect([summary.components, (await tableRows(out, "bridges")).length]).toEqual([110, 109]);
  expectClose(
    y.map(([value]) => Math.abs(value - y[0][0])),
    line,
  );
});

test.each([false, true])("copies embed where their originals do (precomputed: %s)", async (precomputed) => {
  const repeated = [...points, ...points, ...points, ...points, ...points, ...points];
  const { y } = await runJob("isomap", precomputed ? distances(repeated) : repeated, {
    neighbors: 5,
    precomputed,
    partitionSize: 100,
  });
  const expected = bruteScaling(bruteGeodesics(points, 5), 2).y;
  expectClose(
    y,
    repeated.map((_, i) => expected[i % 40]),
  );
});

test("a sorted stream is fitted on rows from all over, and the rest are projected", async () => {
  const sorted = sheet(150).sort((a, b) => a[0] - b[0]);
  const { y, out } = await runJob("isomap", sorted, { method: "streaming", batch: 50, neighbors: 6 });
  const rows = (await tableRows(out, "embedding")).filter(({ fitted }) => fitted).map(({ row }) => row);
  expect([rows.length, rows.at(-1) > 120]).toEqual([50, true]);
  expect([...new Set((await tableRows(out, "neighbors")).map(({ source }) => source))]).toEqual(rows);
  const batch = rows.map((row) => sorted[row]);
  const g = bruteGeodesics(batch, 6);
  const { place } = bruteScaling(g, 2);
  expectClose(
    y,
    sorted.map((point) => place(bruteReach(point, batch, g, 6))),
  );
});

test("a table with the same names across and down is a matrix, whose model places rows by name", async () => {
  const names = points.map((_, i) => (i === 3 ? "label" : `s${i}`));
  const matrix = distances(points).map((row, i) => [names[i], ...row.map((value) => value || -1e-16)]);
  const { y, out } = await runJob("isomap", csvOf([["sample", ...names], ...matrix]), { neighbors: 5 });
  expectClose(y, bruteScaling(bruteGeodesics(points, 5), 2).y);
  expect((await tableRows(out, "embedding")).map(({ id }) => id)).toEqual(names);
  const reversed = [["", ...names], ...matrix.slice(5, 8)].map(([name, ...cells]) => [name, ...cells.reverse()]);
  expectClose((await runJob("project", csvOf(reversed), { model: out })).y, y.slice(5, 8));
});

test("the residual curve and the trustworthiness are those of brute force", async () => {
  const { y, summary } = await runJob("isomap", points, { neighbors: 5, dims: 1, partitionSize: 16 });
  const g = bruteGeodesics(points, 5);
  const wide = bruteScaling(g, 2).y;
  expect(summary.residualCurve).toHaveLength(10);
  expectClose(
    summary.residualCurve.slice(0, 2),
    [1, 2].map((dims) => bruteResidual(g, wide, dims)),
    1e-4,
  );
  const orders = (rows) => distances(rows).map((row) => [...row.keys()].sort((a, b) => row[a] - row[b]));
  const given = orders(points);
  const penalties = orders(y).flatMap((order, i) => order.slice(1, 6).map((j) => Math.max(0, given[i].indexOf(j) - 5)));
  expect(summary.trustworthiness).toBeCloseTo(
    1 - (2 * penalties.reduce((a, b) => a + b)) / (40 * 5 * (80 - 15 - 1)),
    12,
  );
  expect(summary.trustworthiness).toBeLessThan(1);
});
