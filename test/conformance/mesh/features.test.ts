/** Features, persistence in both directions and volumes, against GUDHI and SciPy. */
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect } from "vitest";
import { runMesh, tablesOf } from "../../mesh/run-mesh.ts";
import { grid, nrrdOf, porous } from "../../mesh/shapes.ts";
import { temporaryFolder } from "../../support/files.ts";
import { needing, python } from "../support/peers.ts";

const test = needing("gudhi", "scipy");
const SCRIPT = fileURLToPath(new URL("topology.py", import.meta.url));
const KINDS = ["minimum", "maximum"];
const lines = (rows) => rows.map(String).sort();
const waves = (random, x, y, z) => Math.sin(x / 2) * Math.cos(y / 3) + Math.sin(z / 2) + 0.4 * random.normal();

async function ask(oracle, given) {
  const file = join(temporaryFolder({ "mesh.json": JSON.stringify(given) }), "mesh.json");
  return JSON.parse(await python([SCRIPT, oracle, file], [oracle === "pairs" ? "gudhi" : "scipy"]));
}

test.each([
  ["noisy waves", grid([16, 15, 14], 1, waves), 0.5],
  [
    "plateaus in a porous block",
    porous(
      grid([14, 13, 12], 2, (random) => random.below(8)),
      0.3,
      2,
    ),
    1,
  ],
])("%s", async (_, mesh, least) => {
  const pairs = await ask("pairs", { ...mesh, least });
  const extrema = (kind) => pairs[kind].filter(([dim]) => dim === 0).map(([, ...ends]) => ends);
  const kept = Object.fromEntries(KINDS.map((kind) => [kind, extrema(kind).map(([vertex]) => vertex)]));
  const regions = await ask("regions", { ...mesh, least, kept });
  for (const [partitionSize, superlevel] of [
    [1e6, true],
    [3000, false],
    [200, true],
  ]) {
    const options = { compute: ["features", "persistence"], minPersistence: least, partitionSize, superlevel };
    const run = await runMesh(tablesOf(mesh), options);
    const found = (await run.rows("persistence")).map(([dim, , , birth, death]) => [dim, birth, death]);
    expect(lines(found)).toEqual(lines(pairs[superlevel ? "maximum" : "minimum"]));
    const [features, segments] = [await run.rows("features"), await run.rows("segments")];
    for (const [k, kind] of KINDS.entries()) {
      const own = features.filter((row) => row[0] === kind);
      expect(lines(own.map((row) => [row[1], row[7]]))).toEqual(lines(extrema(kind)));
      expect(Object.fromEntries(segments.map((row) => [row[0], row[1 + k]]))).toEqual(regions[kind].of);
      for (const row of own)
        expect(row.slice(9)).toEqual(regions[kind].sums[row[1]].map((sum) => expect.closeTo(sum, 8)));
    }
  }
});

test.each([1e6, 4000])("a volume in blocks of %i tets has SciPy's components at each level", async (partitionSize) => {
  const [size, levels] = [
    [24, 20, 18],
    [-1.5, -0.7, 0, 0.6, 1.4],
  ];
  const mesh = grid(size, 3, waves);
  const run = await runMesh({ "a.nrrd": nrrdOf(mesh, size) }, { compute: ["persistence"], partitionSize });
  const pairs = await run.rows("persistence");
  const found = levels.map((level) => {
    const dims = pairs.filter(([, birth, death]) => birth <= level && level < death).map(([dim]) => dim);
    return [dims.filter((dim) => dim === 0).length, dims.reduce((sum, dim) => sum + (-1) ** dim, 0)];
  });
  expect(found).toEqual(await ask("levels", { ...mesh, least: 0, size, levels }));
});
