/** The whole workflow against brute force, and against itself under other partitions and strategies. */
import { describe, expect, test } from "vitest";
import { FEATURES, RELATIONS } from "../../functions/mesh/results.ts";
import { BruteMesh } from "./brute-force.ts";
import { runMesh, tablesOf } from "./run-mesh.ts";
import { fan, grid, porous, scrambled, soup } from "./shapes.ts";

const lines = (rows) => rows.map(String).sort().join("\n");
const steps = (random) => [-1, -0, 0, 1][random.below(4)];

async function expectFeatures(mesh, options, keeps) {
  const brute = new BruteMesh(mesh, keeps);
  const run = await runMesh(tablesOf(mesh), { compute: FEATURES, fieldScale: 2, ...options });
  const { features, segments } = brute.features(options.minPersistence);
  const expected = {
    segments,
    ...brute.morse(),
    critical_points: brute.criticalPoints(),
    persistence: brute[options.superlevel ? "superlevel" : "persistence"](options.minPersistence),
    basins: brute.basins(),
  };
  for (const [table, rows] of Object.entries(expected)) expect(lines(await run.rows(table)), table).toBe(lines(rows));
  const found = await run.rows("features");
  expect(lines(found.map((row) => row.slice(0, 10)))).toBe(lines(features.map((row) => row.slice(0, 10))));
  for (const row of features) {
    const sums = found.find(([kind, vertex]) => kind === row[0] && vertex === row[1]).slice(10);
    expect(sums).toEqual(row.slice(10).map((sum) => expect.closeTo(sum, 9)));
  }
  const kept = (kind) => features.filter((row) => row[0] === kind).length;
  expect(run.summary.features).toEqual({ minimum: kept("minimum"), maximum: kept("maximum") });
  const distortion = await run.rows("distortion");
  expect(lines(distortion.map((row) => row.slice(0, 2)))).toBe(
    lines(brute.ids.map((id) => [id, brute.boundary.has(id)])),
  );
  for (const [id, , value] of distortion) expect(value).toBeCloseTo(brute.distortion(id, 2), 6);
  const count = (rows, matches) =>
    [0, 1, 2, 3].map((dim) => rows.filter((row) => row[0] === dim && matches(row)).length);
  expect(run.summary).toMatchObject({
    ...brute.summary,
    criticalCells: count(expected.critical_cells, () => true),
    persistencePairs: expected.persistence.length,
    betti: count(expected.persistence, (row) => row[4] === -1),
  });
  for (const [type, found] of Object.entries(run.summary.criticalPoints)) {
    expect(found).toBe(expected.critical_points.filter((row) => row[6] === type).length);
  }
  return run;
}

const SHAPES = {
  noise: (seed) => grid([5, 4, 4], seed),
  plateaus: (seed) => scrambled(grid([4, 4, 4], seed, steps), seed),
  "a constant field": (seed) =>
    scrambled(
      grid([4, 4, 3], seed, () => 7),
      seed,
    ),
  "values that float32 would tie": (seed) => grid([4, 3, 3], seed, (random) => -1 - 2 ** -50 * random.below(99)),
  "a porous block": (seed) => porous(grid([5, 5, 4], seed), 0.35 + 0.15 * seed, seed),
  "ids up to 2^53": (seed) => scrambled(grid([4, 4, 3], seed), seed, 2 ** 53 - 1 - 47 * 2 ** 32, 2 ** 32),
  "ids around 2^32": (seed) => scrambled(grid([4, 4, 3], seed), seed, 2 ** 32 - 20),
  "ids above 2^31": (seed) => scrambled(grid([4, 3, 3], seed), seed, 2 ** 31, 3),
  "a sparse soup": (seed) => soup(24, 90, seed),
  "a dense soup": (seed) => soup(9, 110, seed),
};

describe.each(Object.entries(SHAPES))("features of %s", (_, make) => {
  test.each([
    [2, { partitionSize: 12 }],
    [3, { partitionSize: 40, partitionBy: "id", strategy: "global", superlevel: true, minPersistence: 0.15 }],
  ])("seed %i, %o", (seed, options) => expectFeatures(make(seed), options));
});

test("value limits, NaN and --min-persistence", async () => {
  const mesh = grid([5, 5, 4], 4, (random) => [Number.NaN, Infinity, 0.1, 0.9][random.below(50)] ?? random.uniform());
  const options = { minValue: 0.1, maxValue: 0.9, nan: "drop", minPersistence: 0.05, partitionSize: 30 };
  const { summary } = await expectFeatures(mesh, options, (value) => value >= 0.1 && value <= 0.9);
  expect(summary.filteredTets).toBeGreaterThan(0);
});

describe.each(["local", "global", "symmetric"])("relations by the %s strategy", (strategy) => {
  test.each([
    ["a porous block", porous(grid([4, 3, 3], 1), 0.6, 1), { partitionSize: 15 }],
    ["a soup with wide ids", scrambled(soup(9, 50, 2), 2, 2 ** 52, 2 ** 32), { partitionSize: 20, partitionBy: "id" }],
    ["one tet", { ...soup(4, 0, 3), tets: [[3, 1, 0, 2]] }, {}],
  ])("%s", async (_, mesh, options) => {
    const brute = new BruteMesh(mesh);
    const run = await runMesh(tablesOf(mesh), { compute: ["relations"], strategy, ...options });
    expect(run.summary).toMatchObject(brute.summary);
    for (const name of RELATIONS) {
      const rows = brute.relation(name);
      expect(lines(await run.rows(`relation_${name}`)), name).toBe(lines(rows));
      expect(run.summary.relations[name]).toBe(rows.length);
    }
    const ran = ["stars", "group", "invert"].map((stage) => run.tasks[stage] > 0);
    expect(ran).toEqual([strategy === "local", strategy !== "local", strategy === "symmetric"]);
  });
});

async function tablesFrom(mesh, options) {
  const run = await runMesh(tablesOf(mesh), {
    compute: ["critical", "morse", "persistence", "basins", "features"],
    ...options,
  });
  const names = [
    "critical_points",
    "critical_cells",
    "morse_boundary",
    "persistence",
    "basins",
    "features",
    "segments",
  ];
  return { ...run, tables: await Promise.all(names.map(async (name) => lines(await run.rows(name)))) };
}

test("150 partitions, with relays and a tree of four levels, give the rows of one", async () => {
  const bowl = (random, x, y, z) => random.uniform() - Math.hypot(x - 4, y - 5, z - 4) / 4;
  const mesh = scrambled(grid([11, 11, 11], 5, bowl), 5);
  const [one, many] = [await tablesFrom(mesh, {}), await tablesFrom(mesh, { partitionSize: 40, partitionBy: "id" })];
  expect(many.tables).toEqual(one.tables);
  expect(many.state).toMatchObject({ partitions: 150, level: 4 });
  expect(many.tasks.relay).toBeGreaterThan(0);
});

test.each([0, 0.25, 0.5])(
  "features over %d are the same to the bit in 1, 7 and 72 partitions",
  async (minPersistence) => {
    const mesh = scrambled(
      grid([9, 9, 7], 11, (random) => random.below(16) / 16),
      11,
    );
    const found = [];
    for (const partitionSize of [5000, 330, 32]) {
      const run = await runMesh(tablesOf(mesh), { compute: ["features"], minPersistence, partitionSize });
      found.push([lines(await run.rows("features")), lines(await run.rows("segments")), run.summary]);
    }
    expect(found.slice(1)).toEqual([found[0], found[0]]);
    expect(found[0][1]).toBe(lines(new BruteMesh(mesh).features(minPersistence).segments));
  },
);

test("a path across 64 partitions closes in a few rounds", async () => {
  const rod = grid([257, 2, 2], 6, (random, x) => x + random.uniform() / 2);
  const { state, tables } = await tablesFrom(rod, { partitionSize: 24 });
  expect(tables).toEqual((await tablesFrom(rod, {})).tables);
  expect(state.partitions).toBe(64);
  expect(state.round).toBeLessThanOrEqual(8);
});

test.each([0.5, 2])("a vertex in 6,000 tets, with the value %d", async (value) => {
  const { summary, tables } = await tablesFrom(fan(3000, 7, value), {});
  expect(summary).toMatchObject({ tets: 6000, boundaryTriangles: 6000, betti: [1, 0, 0, 0] });
  expect((await tablesFrom(fan(3000, 7, value), { partitionSize: 1500 })).tables).toEqual(tables);
});

test("a vertex in 80 tets", () => expectFeatures(fan(40, 8, 0.6), { partitionSize: 20 }));

test.each(["local", "symmetric"])("%s tasks may run twice, and release their scratch", async (strategy) => {
  const options = { compute: ["all"], paraview: true, partitionSize: 50, strategy, superlevel: strategy === "local" };
  const { scratchKeys } = await runMesh(tablesOf(grid([4, 4, 4], 9)), options, { runsTwice: true });
  expect(scratchKeys.filter((key) => !key.startsWith("tally/"))).toEqual([]);
});
