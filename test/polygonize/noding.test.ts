import { expect, test } from "vitest";
import { crossingOf, toNearestDouble, toNearestInteger } from "../../lib/polygonize/exact.ts";
import { applyCuts } from "../../lib/polygonize/noding/apply-cuts.ts";
import { findConflicts } from "../../lib/polygonize/noding/conflicts.ts";
import { findCuts } from "../../lib/polygonize/noding/find-cuts.ts";
import { padOf, passesOf, precisionOf } from "../../lib/polygonize/noding/passes.ts";
import { turn } from "../../lib/polygonize/predicates.ts";
import { Random } from "../../lib/random.ts";
import { assertNoded } from "./oracle.ts";
import { line, many } from "./shapes.ts";

const flatten = (segments) =>
  Float64Array.from(segments.flatMap((ends) => ends.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]).flat()));
const cross = (a, b, c, d) => (b[0] - a[0]) * (d[1] - c[1]) - (b[1] - a[1]) * (d[0] - c[0]);

test("a crossing is its exact value, rounded once, at any scale", () => {
  const random = new Random(1);
  for (let i = 0; i < 2000; i++) {
    const [a, b, c, d] = many(4, () => many(2, () => random.below(41) - 20));
    const [whole, part] = [cross(a, b, c, d), cross(a, c, c, d)];
    if (whole === 0) continue;
    // Small whole numbers are exact, and so one division rounds correctly.
    const expected = [0, 1].map((axis) => (a[axis] * whole + (b[axis] - a[axis]) * part) / whole + 0);
    const xy = Float64Array.from([a, b, c, d].flat());
    const scale = 2 ** (random.below(1200) - 900);
    expect(
      crossingOf(
        xy.map((value) => value * scale),
        0,
        1,
        toNearestDouble,
      ),
    ).toEqual(expected.map((value) => value * scale));
    expect(crossingOf(xy, 1, 0, toNearestInteger)).toEqual(expected.map((value) => Math.round(value) + 0));
  }
});

test("a turn is exact where products round or underflow", () => {
  expect(turn(0.5 + 2 ** -53, 0.5, 12, 12, 24, 24)).toBeLessThan(0);
  expect(turn(0, 0, 1e-300, 0, 0, 1e-300)).toBeGreaterThan(0);
  expect(turn(0, 0, 1e-300, 1e-300, 1, 1)).toBeCloseTo(0, 323);
});

test("the search finds the crossings that trying every pair finds, among short lines, long lines and spokes", () => {
  const random = new Random(2);
  const point = () => many(2, () => Math.floor(1e6 * random.uniform() ** 4));
  const segments = many(1500, (i) => {
    const start = point();
    if (i % 4 === 1)
      return [
        [1e6 + i, 1e6],
        [11e5, 11e5 - i + (i % 100 === 1 ? 30 : 0)],
      ];
    if (i % 10 === 0) return [i % 30 === 0 ? point() : [70_000, 50_000], start];
    return [start, start.map((value) => value + 1 + random.below(10 + value / 20))];
  });
  const straddles = ([a, b], [c, d]) => Math.sign(cross(a, b, a, c)) * Math.sign(cross(a, b, a, d)) < 0;
  const expected = segments.flatMap((one, i) =>
    segments.slice(0, i).flatMap((other, j) => (straddles(one, other) && straddles(other, one) ? [`${j} ${i}`] : [])),
  );
  const found = [];
  const conflicts = { cross: (i, j) => found.push(`${Math.min(i, j)} ${Math.max(i, j)}`), touch() {} };
  findConflicts(flatten(segments), [0, 0, 2e6, 2e6], 1e-8, conflicts);
  expect(expected.length).toBeGreaterThan(1000);
  expect(found.sort()).toEqual(expected.sort());
});

test("the last resort leaves no conflict, in one pass", () => {
  const box = [0, 0, 4, 4];
  const precision = precisionOf(box, undefined);
  const pass = passesOf(precision).at(-2);
  const scope = { box, pad: padOf(precision), owns: () => true, allow() {} };
  for (let seed = 0; seed < 20; seed++) {
    const random = new Random(seed);
    const jitter = () => 2 + 6 * pass.grid * random.uniform();
    const xy = flatten(
      many(20, (i) => [many(2, jitter), i & 1 ? many(2, jitter) : many(2, () => 4 * random.uniform())]),
    );
    const { cuts } = findCuts(xy, 0, pass, scope);
    const pieces = applyCuts({ xy, sources: new Float64Array(0) }, cuts, pass, () => true).segments.xy;
    const edges = many(pieces.length / 4, (i) => line(...pieces.subarray(4 * i, 4 * i + 4)));
    assertNoded([...new Map(edges.map((edge) => [`${edge}`, edge])).values()]);
  }
});

test("a crossing found in doubles is the exact one, rounded once", () => {
  const random = new Random(3);
  const exactly = (...parts) => toNearestDouble(...parts);
  for (let i = 0; i < 5000; i++) {
    const [origin, size] = [10 ** (7 * random.uniform()), 10 ** (3 * random.uniform() - 2)];
    const lean = i % 2 ? 1 : 1e-4;
    const corners = [-1, -lean, 1, lean, -1, lean, 1, -lean];
    const xy = Float64Array.from(
      corners,
      (side, k) => origin + size * (side * (0.5 + random.uniform()) + (k & 1) * corners[k - (k & 1)]),
    );
    expect(crossingOf(xy, 0, 1, toNearestDouble)).toEqual(crossingOf(xy, 0, 1, exactly));
  }
});
