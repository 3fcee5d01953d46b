/** A volume that is worked as a grid gives the rows of its twin in tets. */
import { expect, test } from "vitest";
import { runMesh, tablesOf } from "./run-mesh.ts";
import { grid, nrrdOf } from "./shapes.ts";

const TABLES = ["critical_points", "persistence", "basins", "segments", "features", "distortion"];
const ON_STENCIL = ["critical", "persistence", "basins", "features", "distortion"];
const FIELDS = {
  noise: (random) => random.uniform(),
  plateaus: (random) => random.below(3),
  holes: (random) => (random.below(9) === 0 ? Number.NaN : random.below(50)),
};

function twins(size, field) {
  const { vertices, tets } = grid(size, size[0], field);
  const [nx, ny] = size;
  const points = vertices.map(([id, , , , value]) => [
    id,
    (id % nx) / 2,
    Math.floor(id / nx) % ny,
    2 * Math.floor(id / nx / ny),
    value,
  ]);
  return {
    volume: { "a.nrrd": nrrdOf({ vertices }, size) },
    tables: tablesOf({ vertices: points, tets }),
  };
}

async function rowsOf(run, names) {
  const rounded = (cell) => (typeof cell === "number" && Number.isFinite(cell) ? Math.round(cell * 1e7) / 1e7 : cell);
  return Promise.all(names.map(async (name) => (await run.rows(name)).map((row) => String(row.map(rounded))).sort()));
}

test.each([
  ["noise", [9, 8, 7], {}],
  ["noise", [6, 7, 6], { partitionSize: 100, superlevel: true }],
  ["noise", [6, 6, 6], { partitionSize: 200, minValue: 0.1, minPersistence: 0.2 }],
  ["plateaus", [7, 6, 6], { partitionSize: 300, superlevel: true }],
  ["plateaus", [30, 2, 3], { partitionSize: 70 }],
  ["plateaus", [2, 3, 2], { partitionSize: 1 }],
  ["holes", [9, 8, 8], { partitionSize: 500, nan: "drop" }],
])("%s on %j with %j", async (field, size, options) => {
  const { volume, tables } = twins(size, FIELDS[field]);
  const blocks = await runMesh(volume, { compute: ON_STENCIL, ...options });
  const twin = await runMesh(tables, { compute: ON_STENCIL, ...options, partitionSize: 1e6 });
  expect(await rowsOf(blocks, TABLES)).toEqual(await rowsOf(twin, TABLES));
  expect(blocks.summary).toEqual(twin.summary);
  expect(blocks.state).toMatchObject({ isGrid: true, isShuffled: false });
  expect(blocks.scratchKeys.filter((key) => !key.startsWith("tally/"))).toEqual([]);
});

test("blocks list their tets for the results that name simplices", async () => {
  const { volume } = twins([6, 5, 5], FIELDS.holes);
  const options = { compute: ["morse", "TV", "FT"], partitionSize: 70 };
  const [blocks, shuffled] = [await runMesh(volume, options), await runMesh(volume, { ...options, partitionBy: "id" })];
  const names = ["gradient", "morse_boundary", "relation_TV", "relation_FT"];
  expect([blocks.state.isShuffled, shuffled.state.isShuffled]).toEqual([false, true]);
  expect(await rowsOf(blocks, names)).toEqual(await rowsOf(shuffled, names));
  expect(blocks.summary).toEqual(shuffled.summary);
});

test("--nan error names a missing value on the stencil too", async () => {
  const run = runMesh(twins([4, 4, 4], FIELDS.holes).volume, { compute: ["features"], nan: "error" });
  await expect(run).rejects.toThrow(/is NaN at vertex \d+/);
});
