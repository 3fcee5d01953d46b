import assert from "node:assert/strict";
import { test } from "vitest";
import { Random } from "../../lib/random.ts";
import { assertFollows, assertNoded, assertSubdivision } from "./oracle.ts";
import { box, many } from "./shapes.ts";
import { ALL_TABLES, runTopology } from "./topology.ts";

const TIMES = Number(process.env.SHEAF_FUZZ ?? 1);
const SCHEMES = ["mu", "m1lu", "1lu", "2lu", "root"];

/** Runs the features whole and in many partitions, which must give the same tables. */
async function runBothWays(features, random, options = {}) {
  const tables = [...ALL_TABLES, "near_misses"];
  const whole = await runTopology(features, { tables, ...options });
  const split = {
    partitionSize: 1 + random.below(6),
    rem: ["ic", "rh"][random.below(2)],
    repartition: SCHEMES[random.below(5)],
  };
  const parted = await runTopology(features, { tables, ...options, ...split });
  for (const table of tables) assert.deepEqual(parted[table], whole[table], `${table} with ${JSON.stringify(split)}`);
  return parted;
}

function property(name, seeds, check) {
  test(name, { timeout: 60_000 * TIMES }, async () => {
    for (let seed = 0; seed < seeds * TIMES; seed++) {
      await check(new Random(seed)).catch((error) => {
        throw new Error(`Seed ${seed}: ${error.message}`, { cause: error });
      });
    }
  });
}

const probesIn = (side, random) => many(30, () => [side * random.uniform(), side * random.uniform()]);

property("lines and polygons on a small grid, which cross, touch and overlap", 25, async (random) => {
  const side = 3 + random.below(5);
  const point = () => [random.below(side), random.below(side)];
  const ring = () => {
    const points = many(3 + random.below(2), point);
    return [...points, points[0]];
  };
  const features = many(2 + random.below(7), () =>
    random.below(3) === 0 ? { rings: many(1 + random.below(2), ring) } : many(2 + random.below(2), point),
  );
  const result = await runBothWays(features, random);
  assertSubdivision(result, features, probesIn(side, random));
  assertFollows(result, features, 1e-11 * side);
});

property("nested islands, with dangles and cut paths between them", 25, async (random) => {
  const side = 24;
  const frames = many(random.below(4), (i) => ({ rings: [box(i - 5, i - 5, side + 14 - 2 * i, side + 14 - 2 * i)] }));
  const features = many(4 + random.below(14), () => {
    const [x, y, size] = [random.below(side), random.below(side), 1 + random.below(1 + random.below(5))];
    if (random.below(3) > 0) return { rings: [box(x, y, size, size)] };
    return many(2 + random.below(6), (i) => [x + i, y + (i & size & 1)]);
  }).concat(frames);
  assertSubdivision(await runBothWays(features, random), features, probesIn(side, random));
});

property("unit edges of a lattice, which need no noding", 20, async (random) => {
  const [side, share] = [4 + random.below(7), 0.35 + 0.4 * random.uniform()];
  const features = many(2 * side * side, (i) => {
    const [x, y] = [(i >> 1) % side, Math.floor((i >> 1) / side)];
    return [[x, y], i & 1 ? [x + 1, y] : [x, y + 1]];
  }).filter(() => random.uniform() < share);
  const result = await runBothWays(features, random, { noding: ["none", "check"][random.below(2)] });
  assertSubdivision(result, features, probesIn(side, random));
  assert.equal(result.edges.length, features.length);
});

property("lines through almost one point", 15, async (random) => {
  const [x, y] = [1 + random.uniform(), 1 + random.uniform()];
  const spread = [Math.PI, 0.1, 1e-7][random.below(3)];
  const features = many(5 + random.below(10), () => {
    const angle = 0.4 + spread * random.uniform();
    return [1, -random.uniform()].map((reach) => [x + reach * Math.cos(angle), y + reach * Math.sin(angle)]);
  });
  const result = await runBothWays(features, random, { snap: [0, 1e-13][random.below(2)] });
  assertSubdivision(result, features);
  assertFollows(result, features, 3e-11);
});

property("lines that almost lie on each other", 15, async (random) => {
  const slope = 3 * random.uniform();
  const features = many(4 + random.below(7), () =>
    many(2, () => 1 + random.uniform()).map((x) => [x, slope * x + 0.1]),
  );
  const result = await runBothWays(features, random, { snap: 0 });
  assertSubdivision(result, features);
  assertFollows(result, features, 6e-11);
  assert.equal((await runBothWays(features, random)).summary.faces, 0);
});

property("snapping over distances as long as the lines", 20, async (random) => {
  const snap = 0.1 + random.uniform();
  const features = many(4 + random.below(10), () =>
    many(2 + random.below(2), () => many(2, () => 8 * random.uniform())),
  );
  const result = await runBothWays(features, random, { snap });
  assertSubdivision(result, features);
  assertFollows(result, features, 2 * snap);
});

property("slivers merge into a valid subdivision of the same area", 12, async (random) => {
  const features = many(3 + random.below(6), () => ({ rings: [box(...many(4, () => 1 + random.below(7)))] }));
  const minArea = 1 + random.below(12);
  const [plain, merged] = [await runTopology(features), await runBothWays(features, random, { minArea })];
  assertSubdivision(merged, features);
  assert.equal(merged.summary.area, plain.summary.area);
  assert.equal(merged.summary.faces, plain.summary.faces - merged.summary.mergedFaces);
  const small = new Set(merged.faces.filter(({ area }) => area < minArea).map((face) => face.face_id));
  for (const { left_face: left, right_face: right } of merged.edges) {
    assert.ok(Math.min(left, right) < 0 || !(small.has(left) || small.has(right)), `${left} and ${right} stayed apart`);
  }
});

property("snap rounding", 30, async (random) => {
  const grid = [1, 0.1, 0.3, 2][random.below(4)];
  // Half of the inputs have their points on the borders and corners of pixels.
  const coordinate = random.below(2) ? () => 8 * grid * random.uniform() : () => (grid * random.below(16)) / 2;
  const features = many(3 + random.below(8), () => many(2 + random.below(2), () => many(2, coordinate)));
  const result = await runBothWays(features, random, { grid });
  assertSubdivision(result, features);
  assertFollows(result, features, grid);
  for (const value of result.vertices.flatMap((vertex) => vertex.geometry)) {
    assert.ok(Math.abs(value / grid - Math.round(value / grid)) < 1e-14, `${value} is off the grid`);
  }
});

property("many short lines, which fill the search's bins", 3, async (random) => {
  const features = many(400, (i) => {
    const start = many(2, () => 50 * random.uniform() ** 3);
    return [start, start.map((value) => value + (i % 50 === 0 ? 30 : 0.4) * (random.uniform() - 0.5))];
  });
  const { edges } = await runBothWays(features, random);
  assertNoded(edges.map((edge) => edge.geometry));
});

property("--noding none ends on lines that cross", 15, async (random) => {
  const ring = () => [[0, 0], ...many(4, () => [random.below(6), random.below(6)]), [0, 0]];
  const features = many(2 + random.below(5), (i) => ({ rings: [ring().map(([x, y]) => [x + i, y])] }));
  const { summary, edges } = await runTopology(features, { noding: "none", partitionSize: 1 + random.below(20) });
  assert.equal(summary.edges, edges.length);
});
