/** What any right result must satisfy, by brute force in whole numbers. It shares nothing with the job. */
import assert from "node:assert/strict";

const cache = new Map();
/** Exact for every double that the tests make. */
function whole(value) {
  if (!cache.has(value)) cache.set(value, BigInt(value * 2 ** 400));
  return cache.get(value);
}

function side(a, b, c) {
  const quick = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
  if (Math.abs(quick) > 1e-6) return Math.sign(quick);
  const [ax, ay, bx, by, cx, cy] = [...a, ...b, ...c].map(whole);
  return Math.sign(Number((bx - ax) * (cy - ay) - (by - ay) * (cx - ax)));
}

const order = (a, b) => a[0] - b[0] || a[1] - b[1];
const isInside = ([a, b], point) => order(a, point) * order(point, b) > 0 && side(a, b, point) === 0;
const sidesOf = (line) => line.slice(1).map((point, i) => [line[i], point]);
export const segmentsOf = (feature) => (feature.rings ?? [feature]).flatMap(sidesOf).filter(([a, b]) => order(a, b));

export function assertNoded(edges) {
  assert.equal(new Set(edges.map((edge) => `${edge.toSorted(order)}`)).size, edges.length, "an edge is repeated");
  for (const [i, [a, b]] of edges.entries()) {
    for (const [c, d] of edges.slice(0, i)) {
      if (Math.max(a[0], b[0]) < Math.min(c[0], d[0]) || Math.max(c[0], d[0]) < Math.min(a[0], b[0])) continue;
      const crosses = side(a, b, c) * side(a, b, d) < 0 && side(c, d, a) * side(c, d, b) < 0;
      const touches = isInside([a, b], c) || isInside([a, b], d) || isInside([c, d], a) || isInside([c, d], b);
      if (crosses || touches) assert.fail(`${a} ${b} meets ${c} ${d}`);
    }
  }
}

function distance([x, y], [[ax, ay], [bx, by]]) {
  const along = Math.max(
    0,
    Math.min(1, ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2)),
  );
  return Math.hypot(ax + along * (bx - ax) - x, ay + along * (by - ay) - y);
}

/** Each edge lies along the feature that it names, and points all along the input lie on edges. */
export function assertFollows({ edges }, features, tolerance) {
  for (const { geometry, source_row } of edges) {
    const isAlong = (segment) => geometry.every((point) => distance(point, segment) <= tolerance);
    assert.ok(segmentsOf(features[source_row]).some(isAlong), `${geometry} is not on row ${source_row}`);
  }
  for (const [a, b] of features
    .flatMap(segmentsOf)
    .filter(([a, b]) => Math.hypot(a[0] - b[0], a[1] - b[1]) > 2 * tolerance)) {
    for (const t of [0, 0.31, 0.77, 1]) {
      const point = [a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1])];
      assert.ok(
        edges.some(({ geometry }) => distance(point, geometry) <= tolerance),
        `${point} is on no edge`,
      );
    }
  }
}

function countComponents(vertices, edges) {
  const parent = vertices.map((_, vertex) => vertex);
  const root = (vertex) => (parent[vertex] === vertex ? vertex : root(parent[vertex]));
  for (const edge of edges) parent[root(edge.from_vertex)] = root(edge.to_vertex);
  return parent.filter((above, vertex) => above === vertex).length;
}

function assertKinds({ vertices, edges }) {
  let core = edges;
  for (let before = Infinity; core.length < before; ) {
    before = core.length;
    const degrees = vertices.map(() => 0);
    for (const edge of core) for (const vertex of [edge.from_vertex, edge.to_vertex]) degrees[vertex]++;
    core = core.filter((edge) => degrees[edge.from_vertex] > 1 && degrees[edge.to_vertex] > 1);
  }
  const components = countComponents(vertices, edges);
  for (const edge of edges) {
    const isBridge = () =>
      countComponents(
        vertices,
        edges.filter((other) => other !== edge),
      ) > components;
    assert.equal(edge.kind, !core.includes(edge) ? "dangle" : isBridge() ? "cut" : "boundary", `${edge.geometry}`);
  }
}

function winding(ring) {
  const sum = sidesOf(ring).reduce(
    (total, [a, b]) => total + whole(a[0]) * whole(b[1]) - whole(a[1]) * whole(b[0]),
    0n,
  );
  return sum > 0n ? 1 : -1;
}

const covers = (rings, point) =>
  rings
    .flatMap(sidesOf)
    .filter(([a, b]) => a[1] > point[1] !== b[1] > point[1] && side(a, b, point) * (b[1] - a[1]) > 0).length %
    2 ===
  1;

function assertFaces({ faces, edges }) {
  const leftOf = new Map();
  for (const { face_id, geometry } of faces) {
    for (const [i, ring] of geometry.entries()) {
      assert.equal(new Set(ring.map(String)).size, ring.length - 1, "a ring is not simple");
      assert.equal(winding(ring), i === 0 ? 1 : -1);
      for (const half of sidesOf(ring)) leftOf.set(`${half}`, face_id);
    }
  }
  for (const { geometry, kind, left_face, right_face } of edges) {
    const expected = [geometry, geometry.toReversed()].map(
      (half) => leftOf.get(`${half}`) ?? (kind === "boundary" ? -1 : null),
    );
    assert.deepEqual([left_face, right_face], expected);
  }
}

/** A point lies in one face at most, which has the labels of the polygons that the point lies in. */
function assertProbes({ faces, labels }, features, probes) {
  for (const point of probes) {
    const around = faces.filter((face) => covers(face.geometry, point));
    assert.equal(around.length, +faces.some((face) => covers([face.geometry[0]], point)), `faces at ${point}`);
    const found = labels.filter((label) => label.face_id === around[0]?.face_id).map((label) => label.source_row);
    const expected = [...features.keys()].filter((row) => covers(features[row].rings ?? [], point));
    assert.deepEqual(found, expected, `labels at ${point}`);
  }
}

function assertLinks({ vertices, edges, half_edges: halves }) {
  const headOf = (half) => vertices[halves[half.twin].origin].geometry;
  for (const [id, half] of halves.entries()) {
    const edge = edges[id >> 1];
    const [origin, face] = id & 1 ? [edge.to_vertex, edge.right_face] : [edge.from_vertex, edge.left_face];
    assert.deepEqual({ ...half, next: 0 }, { half_edge_id: id, origin, twin: id ^ 1, next: 0, face });
    assert.deepEqual(vertices[origin].geometry, edge.geometry[id & 1]);
    if (face === null) {
      assert.equal(half.next, null);
      continue;
    }
    const hub = headOf(half);
    const isUpper = (one) => order(hub, headOf(one)) < 0;
    const fan = halves
      .filter((other) => other.origin === halves[half.twin].origin && other.face !== null)
      .sort((a, b) => isUpper(a) - isUpper(b) || side(hub, headOf(a), headOf(b)));
    assert.equal(half.next, fan[(fan.indexOf(halves[half.twin]) + 1) % fan.length].half_edge_id);
  }
  for (const [id, vertex] of vertices.entries()) {
    assert.equal(vertex.degree, halves.filter((half) => half.origin === id).length);
    assert.deepEqual([vertex.vertex_id, halves[vertex.half_edge].origin], [id, id]);
  }
}

/** `probes` are points that lie on no line. */
export function assertSubdivision(result, features, probes = []) {
  const { summary, vertices, edges, faces } = result;
  assertNoded(edges.map((edge) => edge.geometry));
  assert.equal(vertices.length - edges.length + faces.length, countComponents(vertices, edges), "Euler's formula");
  assertKinds(result);
  assertFaces(result);
  assertLinks(result);
  assertProbes(result, features, probes);
  const count = (kind) => edges.filter((edge) => edge.kind === kind).length;
  const holes = faces.reduce((sum, face) => sum + face.geometry.length - 1, 0);
  assert.deepEqual(
    [summary.vertices, summary.edges, summary.faces, summary.holes, summary.dangles, summary.cutEdges],
    [vertices.length, edges.length, faces.length, holes, count("dangle"), count("cut")],
  );
  assert.equal(
    summary.rounds.reduce((sum, round) => sum + round.faces, 0),
    faces.length,
  );
}
