import { expect, test } from "vitest";
import { buildGraph } from "../../lib/polygonize/graph.ts";
import { pairedSegments } from "../../lib/polygonize/noding/pairs.ts";
import { keyOf } from "../../lib/polygonize/z-order.ts";
import { Random } from "../../lib/random.ts";
import { many } from "./shapes.ts";

const byPlace = (a, b) => a[0] - b[0] || a[1] - b[1];
const tidy = (segments) => segments.filter(([a, b]) => byPlace(a, b) !== 0).map((ends) => ends.toSorted(byPlace));
const side = (a, b, c) => Math.sign((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]));

/** Short walks on a lattice, repeats, and the spokes of one hub. */
function segmentsOf(random, size) {
  const point = () => many(2, () => random.below(size));
  const walks = many(300, () => {
    const points = [point()];
    while (random.below(4) > 0) points.push(points.at(-1).map((value) => Math.abs(value + random.below(7) - 3)));
    return points.slice(1).map((end, i) => [points[i], end]);
  }).flat();
  const hub = point();
  return tidy([...walks, ...many(50, () => walks[random.below(20)]), ...many(60, () => [hub, point()])]);
}

// In the larger roots many points share a key, and in the largest all do.
test.each([256, 2 ** 31, 2 ** 40])("a graph has the order and the fans that sorting gives, in a root of %i", (size) => {
  const root = { x: -1, y: -1, size };
  const segments = segmentsOf(new Random(size), 200);
  const layout = { root, margin: 0, starts: Float64Array.of(0), levels: Uint8Array.of(0), regions: Uint32Array.of(0) };
  const { graph, keys, edgeOf } = buildGraph(Float64Array.from(segments.flat(2)), layout, 0);

  const points = [...new Map(segments.flat().map((point) => [`${point}`, point])).values()];
  points.sort((a, b) => keyOf(root, ...a) - keyOf(root, ...b) || byPlace(a, b));
  expect([...graph.xy]).toEqual(points.flat());
  expect([...keys]).toEqual(points.map((point) => keyOf(root, ...point)));

  const endsOf = (half) => [points[graph.origin[half]], points[graph.origin[half ^ 1]]];
  expect(Array.from(edgeOf, (edge) => endsOf(2 * edge))).toEqual(segments);
  expect(graph.origin.length / 2).toBe(new Set(segments.map(String)).size);

  // From just right of straight down, counter-clockwise.
  const angle = (half) => {
    const [from, to] = endsOf(half);
    const turned = Math.atan2(to[0] - from[0], from[1] - to[1]);
    return Math.round(1e9 * (turned > 0 ? turned : turned + 2 * Math.PI));
  };
  const expected = [];
  for (const vertex of points.keys()) {
    const fan = [...graph.origin.keys()].filter((half) => graph.origin[half] === vertex);
    fan.sort((a, b) => angle(a) - angle(b) || graph.origin[a ^ 1] - graph.origin[b ^ 1]);
    for (const [i, half] of fan.entries()) expected[half] = fan.at(i - 1);
  }
  expect([...graph.around]).toEqual(expected);
});

test.each([30, 300, 3000])("every segment in a conflict with a new one is a suspect, on a lattice of %i", (size) => {
  const segments = segmentsOf(new Random(size), size);
  const isInside = (point, [a, b]) => side(a, b, point) === 0 && byPlace(a, point) < 0 && byPlace(point, b) < 0;
  const straddles = ([a, b], [c, d]) => side(a, b, c) * side(a, b, d) < 0;
  const conflict = (one, other) =>
    (straddles(one, other) && straddles(other, one)) ||
    one.some((end) => isInside(end, other)) ||
    other.some((end) => isInside(end, one));
  for (const firstNew of [0, segments.length - 10]) {
    const search = { box: [0, 0, 2 * size, 2 * size], pad: 1e-9, firstNew, onlyConflicts: true };
    const suspects = new Set(pairedSegments(Float64Array.from(segments.flat(2)), search));
    const guilty = [...segments.keys()].filter((i) =>
      segments.some((other, j) => Math.max(i, j) >= firstNew && conflict(segments[i], other)),
    );
    expect(guilty.length).toBeGreaterThan(0);
    expect(guilty.filter((i) => !suspects.has(i))).toEqual([]);
    if (size === 3000) expect(suspects.size).toBeLessThan(segments.length / 2);
  }
});
