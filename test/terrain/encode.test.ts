import { expect, test } from "vitest";
import { decodeTile } from "../../lib/terrain/decode.ts";
import { encodeTile } from "../../lib/terrain/encode.ts";
import { mergePosts, remnantOf } from "../../lib/terrain/remnant.ts";
import { triangulate } from "../../lib/terrain/triangulate.ts";
import { hills, postsOf } from "./ground.ts";

const RADII = [6378137, 6378137, 6356752.314245179];
const limits = { gridSize: 64, latticeCells: 4, allowedError: 3, maxPoints: 65535 };
const minus = (a, b) => a.map((value, i) => value - b[i]);
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const angle = (a, b) => Math.atan2(Math.hypot(...cross(a, b)), a[0] * b[0] + a[1] * b[1] + a[2] * b[2]);

function position([z, x, y], across, up, height) {
  const [lon, lat] = [(x + across) / 2 ** z - 1, (y + up) / 2 ** z - 0.5].map((turns) => turns * Math.PI);
  const normal = [Math.cos(lat) * Math.cos(lon), Math.cos(lat) * Math.sin(lon), Math.sin(lat)];
  const length = Math.hypot(...normal.map((n, i) => n * RADII[i]));
  return normal.map((n, i) => (n * RADII[i] ** 2) / length + n * height);
}

function normalAt(bytes, count, vertex) {
  const [x, y] = [0, 1].map((i) => bytes[bytes.length - 2 * count + 2 * vertex + i] / 127.5 - 1);
  const z = 1 - Math.abs(x) - Math.abs(y);
  return z < 0 ? [(1 - Math.abs(y)) * Math.sign(x), (1 - Math.abs(x)) * Math.sign(y), z] : [x, y, z];
}

test.each([[[13, 8600, 6400]], [[12, 700, 500]], [[9, 1023, 255]]])(
  "tile %j holds its mesh, volumes and normals",
  (tile) => {
    const ground = hills(1);
    const posts = postsOf(64, ground);
    const mesh = triangulate(posts, limits);
    const bytes = encodeTile(tile, mesh, posts);
    const { u, v, heights, triangles } = decodeTile(bytes);
    expect([...triangles]).toEqual([...mesh.triangles]);
    expect([u, v].map((axis) => Uint16Array.from(axis, (t) => Math.round(t * 32767)))).toEqual([mesh.u, mesh.v]);
    expect(Math.max(...minus(heights, mesh.height).map(Math.abs))).toBeLessThan(0.51e-4 * (mesh.highest - mesh.lowest));

    const points = Array.from(heights, (height, i) => position(tile, u[i], v[i], height));
    const [x, y, z, radius, ...horizon] = new Float64Array(bytes.buffer, 32, 7);
    expect(Math.max(...points.map((p) => Math.hypot(...minus(p, [x, y, z]))))).toBeCloseTo(radius, 1);
    const scaled = points.map((p) => p.map((value, i) => value / RADII[i]));
    const widest = Math.max(...scaled.map((p) => angle(p, horizon) + Math.acos(1 / Math.hypot(...p))));
    expect(Math.acos(1 / Math.hypot(...horizon))).toBeCloseTo(widest, 7);

    const post = (column, row) => position(tile, column / 64, row / 64, ground(column, row));
    const turns = points.map((_, i) => {
      const [c, r] = [Math.round(64 * u[i]), Math.round(64 * v[i])];
      const truth = cross(minus(post(c + 1, r), post(c - 1, r)), minus(post(c, r + 1), post(c, r - 1)));
      return angle(truth, normalAt(bytes, u.length, i));
    });
    expect(Math.max(...turns)).toBeLessThan(Math.PI / 180);
    expect(encodeTile(tile, mesh)).toEqual(bytes.subarray(0, -5 - 2 * u.length));
  },
);

test("a root is never hidden by the horizon, and its poles point along the axis", () => {
  const posts = postsOf(64, hills(2));
  const mesh = triangulate(posts, limits);
  const bytes = encodeTile([0, 1, 0], mesh, posts);
  expect([...new Float64Array(bytes.buffer, 64, 3)].map((value) => Math.abs(Math.round(value)))).toEqual([0, 1e6, 0]);
  expect(angle(normalAt(bytes, mesh.u.length, mesh.v.indexOf(0)), [0, 0, -1])).toBeLessThan(0.01);
  expect(angle(normalAt(bytes, mesh.u.length, mesh.v.indexOf(32767)), [0, 0, 1])).toBeLessThan(0.01);
});

test("a parent has every second post of its children, and the slope of the ground across its edges", () => {
  const ground = (column, row) => 3 * column - 5 * row + column * row;
  const children = [0, 1, 2, 3].map((child) => {
    const posts = postsOf(64, (column, row) => ground(column + 64 * (child % 2), row + 64 * Math.floor(child / 2)));
    return remnantOf(posts, 64, triangulate(posts, limits), false);
  });
  const merged = new Float32Array(67 ** 2);
  mergePosts(children, 64, merged);
  const isCorner = (column, row) => Math.abs(column - 32) === 33 && Math.abs(row - 32) === 33;
  expect(merged).toEqual(postsOf(64, (column, row) => (isCorner(column, row) ? 0 : ground(2 * column, 2 * row))));
});
