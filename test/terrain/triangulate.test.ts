import { describe, expect, test } from "vitest";
import { type Mesh, triangulate } from "../../lib/terrain/triangulate.ts";
import { hills, postsOf, seededRandom, storedAt } from "./ground.ts";

type Point = { u: number; v: number; height: number };
const TOP = 32767;
const limits = { gridSize: 64, latticeCells: 1, allowedError: 1, maxPoints: 65535 };

const verticesOf = (mesh: Mesh) => Array.from(mesh.u, (u, i) => ({ u, v: mesh.v[i], height: mesh.height[i] }));
const area = (a: Point, b: Point, c: Point) => (b.u - a.u) * (c.v - a.v) - (b.v - a.v) * (c.u - a.u);
const isInner = ({ u, v }: Point) => u % TOP !== 0 && v % TOP !== 0;

function trianglesOf(mesh: Mesh) {
  const vertices = verticesOf(mesh);
  return Array.from({ length: mesh.triangles.length / 3 }, (_, t) =>
    Array.from(mesh.triangles.subarray(3 * t, 3 * t + 3), (vertex) => vertices[vertex]),
  );
}

function pointsOf(posts: Float32Array, size: number) {
  return Array.from({ length: (size + 1) ** 2 }, (_, i) => {
    const [column, row] = [i % (size + 1), Math.floor(i / (size + 1))];
    return { u: storedAt(column, size), v: storedAt(row, size), height: posts[(row + 1) * (size + 3) + column + 1] };
  });
}

/** Each point's distance from the mesh, by trying every triangle. */
function distances(mesh: Mesh, points: Point[]) {
  const triangles = trianglesOf(mesh);
  return points.map((p) => {
    const [a, b, c] = triangles.find(
      (t) => area(t[0], t[1], p) >= 0 && area(t[1], t[2], p) >= 0 && area(t[2], t[0], p) >= 0,
    );
    const height = (a.height * area(b, c, p) + b.height * area(c, a, p) + c.height * area(a, b, p)) / area(a, b, c);
    return Math.abs(height - p.height);
  });
}
const largest = (values: number[]) => values.reduce((a, b) => Math.max(a, b), 0);

function insideCircle(corners: Point[], p: Point) {
  const [a, b, c] = corners.map(({ u, v }) => [u - p.u, v - p.v, (u - p.u) ** 2 + (v - p.v) ** 2].map(BigInt));
  return (
    a[0] * (b[1] * c[2] - b[2] * c[1]) - a[1] * (b[0] * c[2] - b[2] * c[0]) + a[2] * (b[0] * c[1] - b[1] * c[0]) > 0n
  );
}

/** Covers the tile once, is Delaunay at every edge, and numbers its vertices in order of use. */
function expectSound(mesh: Mesh) {
  const triangles = trianglesOf(mesh);
  const areas = triangles.map(([a, b, c]) => area(a, b, c));
  expect(areas.every((twice) => twice > 0)).toBe(true);
  expect(areas.reduce((a, b) => a + b)).toBe(2 * TOP ** 2);
  expect([...new Set(mesh.triangles)].every((vertex, i) => vertex === i)).toBe(true);
  expect(new Set(mesh.triangles).size).toBe(mesh.u.length);
  const name = (a: Point, b: Point) => `${a.u} ${a.v} ${b.u} ${b.v}`;
  const sides = triangles.flatMap(([a, b, c]) => [
    [a, b, c],
    [b, c, a],
    [c, a, b],
  ]);
  const apexes = new Map(sides.map(([a, b, c]) => [name(a, b), c]));
  expect(apexes.size).toBe(sides.length);
  const faulty = sides.filter(([a, b, c]) => {
    const across = apexes.get(name(b, a));
    const onBorder = (a.u === b.u && a.u % TOP === 0) || (a.v === b.v && a.v % TOP === 0);
    return across ? insideCircle([a, b, c], across) : !onBorder;
  });
  expect(faulty).toEqual([]);
}

describe("on posts", () => {
  const random = seededRandom(5);
  test.each([
    ["hills", 64, 1, 2, hills(1)],
    ["hills from a lattice", 64, 16, 4, hills(2)],
    ["hills", 128, 2, 12, hills(3)],
    ["a bowl", 256, 1, 30, (c, r) => ((c - 90) ** 2 + (r - 170) ** 2) / 50],
    ["a bowl", 512, 4, 400, (c, r) => ((c - 300) ** 2 + (r - 100) ** 2) / 50],
    ["a slanting cliff", 64, 1, 0.5, (c, r) => (3 * c > 2 * r + 20 ? 800 : 0)],
    ["rare spikes", 64, 1, 0.5, () => (random() < 0.01 ? -50 : 0)],
  ])(
    "%s of %i cells: the mesh is sound, and its stated error is the true one",
    (_, gridSize, latticeCells, allowedError, ground) => {
      const posts = postsOf(gridSize, ground);
      const mesh = triangulate(posts, { ...limits, gridSize, latticeCells, allowedError });
      const points = pointsOf(posts, gridSize);
      expectSound(mesh);
      expect(mesh.error).toBeCloseTo(largest(distances(mesh, points)), 2);
      expect(mesh.error).toBeLessThanOrEqual(allowedError);
      expect(mesh.capped).toBe(false);
      expect(mesh.highest).toBe(points.reduce((most, p) => Math.max(most, p.height), -Infinity));
      expect(mesh.lowest).toBe(points.reduce((least, p) => Math.min(least, p.height), Infinity));
    },
  );

  test("each insertion takes the post that is furthest from the mesh", () => {
    const posts = postsOf(64, hills(4));
    const inner = pointsOf(posts, 64).filter(isInner);
    const cappedAt = (maxPoints: number) => triangulate(posts, { ...limits, allowedError: 0.01, maxPoints });
    // The edges' limit is the same from 512 to 519.
    for (let count = 512; count < 519; count++) {
      const before = cappedAt(count);
      const known = new Set(verticesOf(before).map(({ u, v }) => `${u} ${v}`));
      const added = verticesOf(cappedAt(count + 1)).filter(({ u, v }) => !known.has(`${u} ${v}`));
      expect(added).toHaveLength(1);
      expect(distances(before, added)[0]).toBeCloseTo(largest(distances(before, inner)), 3);
    }
  });

  test.each([65535, 512])("neighbours choose the same vertices on their edge, with at most %i points", (maxPoints) => {
    const ground = hills(6);
    const meshAt = (east: number, north: number) => {
      const posts = postsOf(128, (column, row) => ground(column + east, row + north));
      return verticesOf(triangulate(posts, { gridSize: 128, latticeCells: 2, allowedError: 0.05, maxPoints }));
    };
    const edge = (vertices: Point[], axis: string, at: number) =>
      vertices
        .filter((p) => p[axis] === at)
        .map((p) => [p.u + p.v - at, p.height])
        .sort((a, b) => a[0] - b[0]);
    const here = meshAt(0, 0);
    expect(edge(here, "u", TOP)).toEqual(edge(meshAt(128, 0), "u", 0));
    expect(edge(here, "v", TOP)).toEqual(edge(meshAt(0, 128), "v", 0));
    expect(edge(here, "u", TOP).length > 64).toBe(maxPoints > 512);
  });

  test("a limit on points stops the mesh, which says so", () => {
    const mesh = triangulate(postsOf(64, hills(7)), { ...limits, allowedError: 0, maxPoints: 600 });
    expectSound(mesh);
    expect([mesh.u.length, mesh.capped]).toEqual([600, true]);
  });

  test("with no error allowed, noise keeps every post and flat ground only the lattice", () => {
    const noise = triangulate(
      postsOf(64, () => 100 * random()),
      { ...limits, allowedError: 0 },
    );
    expectSound(noise);
    expect([noise.u.length, noise.error, noise.capped]).toEqual([65 ** 2, 0, false]);
    expect(
      triangulate(
        postsOf(64, () => 7),
        { ...limits, allowedError: 0, latticeCells: 4 },
      ).u,
    ).toHaveLength(25);
  });

  test("the largest mesh fits", () => {
    const mesh = triangulate(
      postsOf(512, () => 100 * random()),
      { ...limits, gridSize: 512 },
    );
    expect([mesh.u.length, mesh.capped, mesh.triangles.at(-1) < 65535]).toEqual([65535, true, true]);
  });
});

describe("on scattered points", () => {
  const random = seededRandom(9);
  const anywhere = () => Math.floor(random() * (TOP + 1));
  // Rounding puts these so nearly on one circle that doubles could not tell inside from outside.
  const onCircle = (i: number) => [Math.cos(i), Math.sin(i)].map((t) => Math.round(16384 + 16000 * t));
  test.each([
    ["anywhere", () => [anywhere(), anywhere()]],
    ["on a circle", onCircle],
    ["on a coarse grid, repeated, and on the border", () => [anywhere(), anywhere()].map((t) => storedAt(t % 17, 16))],
    ["one unit from the border", (i) => [anywhere(), i % 2 ? 1 : TOP - 1]],
  ])("%s: the mesh is sound, and within its error of each inner point", (_, place) => {
    const ground = hills(8);
    const points = Array.from({ length: 800 }, (_, i) => place(i)).map(([u, v]) => ({
      u,
      v,
      height: Math.fround(ground((u / TOP) * 64, (v / TOP) * 64)),
    }));
    const mesh = triangulate(
      postsOf(64, ground),
      { ...limits, latticeCells: 2 },
      {
        u: Uint16Array.from(points, (p) => p.u),
        v: Uint16Array.from(points, (p) => p.v),
        height: Float32Array.from(points, (p) => p.height),
      },
    );
    expectSound(mesh);
    const error = largest(distances(mesh, points.filter(isInner)));
    expect(error).toBeLessThanOrEqual(mesh.error + 1e-4);
    expect(mesh.error).toBeLessThanOrEqual(1);
    expect(verticesOf(mesh).filter(isInner).length).toBeLessThan(points.length);
  });
});
