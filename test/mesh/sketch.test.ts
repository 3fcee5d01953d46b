import { expect, test } from "vitest";
import { buildReport } from "../../functions/mesh/report.ts";
import { criticalIndex, encodeCriticalPiece, encodeTetPiece, tetIndex } from "../../lib/mesh/paraview.ts";
import { FEATURE_LIMITS } from "../../lib/mesh/sketch/features.ts";
import { mergeSketches, sketchCritical, sketchDistortion, sketchPairs, sketchSurface } from "../../lib/mesh/sketch.ts";
import { Random } from "../../lib/random.ts";
import { readMesh } from "./read-mesh.ts";

/** A wavy square of `side` × `side` vertices, whose values tie often. */
function sheet(side) {
  const random = new Random(side);
  const ids = Float64Array.from({ length: side * side }, (_, i) => 2 ** 40 + i);
  const place = (i) => [i % side, Math.floor(i / side), Math.round(4 * Math.sin(i / side / 9))];
  const points = Float64Array.from([...ids.keys()].flatMap(place));
  const corners = [...ids.keys()].filter((i) => i % side < side - 1 && i < side * (side - 1));
  const triangles = Int32Array.from(corners.flatMap((i) => [i, i + 1, i + side, i + 1, i + side + 1, i + side]));
  return { ids, points, values: ids.map(() => random.below(50)), triangles, bounds: [0, 0, -4, side - 1, side - 1, 4] };
}

/** Of the share from `from` to `to` of everything. */
function sketchOf(mesh, from, to) {
  const cut = (array, width) =>
    array.subarray(width * Math.floor((from * array.length) / width), width * Math.floor((to * array.length) / width));
  const own = { ids: cut(mesh.ids, 1), points: cut(mesh.points, 3), values: cut(mesh.values, 1) };
  const deaths = {
    ...own,
    ids: own.ids.map((id) => (id % 100 === 0 ? -1 : id)),
    values: own.values.map((value, i) => (own.ids[i] % 100 === 0 ? Infinity : 2 * value + 1)),
  };
  return mergeSketches([
    sketchSurface(mesh, cut(mesh.triangles, 3), mesh.bounds),
    sketchCritical({ ...own, types: Uint8Array.from(own.ids, (id) => id % 5) }),
    sketchDistortion(own.values.map((value, i) => (value - 20) * (own.ids[i] - 2 ** 40) * 1e-6)),
    sketchPairs({ dims: Uint8Array.from(own.ids, (id) => id % 3), births: own, deaths }),
  ]);
}

test("a sketch is bounded, counts everything, and is the same however the mesh is cut", () => {
  const mesh = sheet(260);
  const whole = sketchOf(mesh, 0, 1);
  const parts = [0, 0.01, 0.3, 0.35].map((from, i, cuts) => sketchOf(mesh, from, cuts[i + 1] ?? 1));
  const merged = mergeSketches([mergeSketches(parts.slice(0, 2)), mergeSketches([]), mergeSketches(parts.slice(2))]);
  const comparable = ({ surface, ...rest }) =>
    JSON.stringify([rest, surface.level, surface.triangles.length, surface.sums.toSorted()]);
  expect(comparable(merged) === comparable(whole)).toBe(true);

  const sum = (counts) => counts.reduce((a, b) => a + b);
  expect(sum(whole.distortion.counts)).toBe(260 ** 2);
  expect(sum(whole.lifetimes.map(({ counts }) => sum(counts)))).toBe(260 ** 2 * 0.99);
  expect(whole.critical.length).toBe(5 * FEATURE_LIMITS.pointsOfType);
  const dying = whole.pairs.filter(({ death }) => death);
  expect([dying.length, dying[0].death[4] - dying[0].birth[4]]).toEqual([FEATURE_LIMITS.pairs, 50]);
  expect(whole.surface.triangles.length / 3).toBeGreaterThan(15_000);
  const { data } = buildReport({ criticalPoints: {}, betti: [] }, whole, { field: "f" }, { minPersistence: 0 });
  expect(JSON.stringify(data).length).toBeLessThan(1.5e6);
});

test("a small surface is kept exactly", () => {
  const mesh = sheet(9);
  const { sums, triangles } = sketchSurface(mesh, mesh.triangles, mesh.bounds).surface;
  const means = [...triangles].map((cluster) =>
    [0, 1, 2, 3].map((k) => sums[5 * cluster + k] / sums[5 * cluster + 4] + 0),
  );
  expect(means).toEqual(
    [...mesh.triangles].map((vertex) =>
      [...mesh.points.subarray(3 * vertex, 3 * vertex + 3), mesh.values[vertex]].map((x) => x + 0),
    ),
  );
});

test("ParaView pieces hold the used vertices and their 64-bit ids, under an index of the same arrays", async () => {
  const ids = Float64Array.of(9, 2 ** 53 - 1, 2 ** 32, 5, 6);
  const vertices = {
    ids,
    points: Float64Array.of(9, 9, 9, 0, 0, 0, 0, 1, 0, 1, 0, 0, 0, 0, 1),
    values: ids.map((_, i) => i / 3),
  };
  const field = 'T "°C" <mean>';
  const piece = Buffer.concat(encodeTetPiece(vertices, Int32Array.of(1, 2, 3, 4), { minimum: ids }, field));
  const index = tetIndex(["a.vtu"], ["minimum"], field);
  const read = await readMesh({ "m.pvtu": index, "a.vtu": piece }, { field: "vertex" });
  expect(read.vertices).toEqual([
    [0, 0, 0, 0, 2 ** 53 - 1],
    [1, 0, 1, 0, 2 ** 32],
    [2, 1, 0, 0, 5],
    [3, 0, 0, 1, 6],
  ]);
  const named = await readMesh({ "m.pvtu": index, "a.vtu": piece }, { field });
  expect(named.vertices.map((vertex) => vertex[4])).toEqual([...vertices.values.subarray(1)]);
  const declared = (text) =>
    String(text)
      .split("PointData")[1]
      .match(/type="\w+" Name="\w+"/g);
  expect(declared(index)).toEqual(declared(piece));
  expect(declared(criticalIndex([]))).toEqual(
    declared(Buffer.concat(encodeCriticalPiece({ ...vertices, types: new Uint8Array(5) }))),
  );
});
