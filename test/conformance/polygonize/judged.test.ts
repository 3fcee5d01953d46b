/** The judge, which is GEOS, on each method and scheme, from one partition to thousands. */

import { join } from "node:path";
import { expect } from "vitest";
import { sheafJson } from "../../support/cli.ts";
import { temporaryFolder } from "../../support/files.ts";
import { dataFile, judge, needing } from "../support/peers.ts";

const test = needing("shared");
const WITH_LABELS = "--tables faces,edges,vertices,half_edges,labels";

async function run(input, options) {
  const out = join(temporaryFolder(), "out");
  const args = [input, "--out", out, ...options.split(" ")];
  return { args, out, summary: (await sheafJson(["polygonize", ...args, "--workers", 1])).summary };
}

test.each([
  ["helsinki.osm.pbf", "--keep highway --drop type=multipolygon --partition-size 3 --rem rh --repartition 2lu", 1752],
  ["countries.fgb", `${WITH_LABELS} --partition-size 50 --repartition 1lu`, 364],
  ["us-atlas.gpkg", "--layer counties --tables faces,edges,labels --partition-size 2000 --repartition root", 3499],
])("%s %s", async (file, options, faces) => {
  const { args, summary } = await run(dataFile("polygonize", file), options);
  await judge("polygonize", "check", ...args);
  expect(summary.faces).toBe(faces);
});

test("snap rounding of real borders", async () => {
  const { args } = await run(
    dataFile("polygonize", "countries.fgb"),
    `--grid 0.25 ${WITH_LABELS} --partition-size 100`,
  );
  await judge("polygonize", "check", ...args);
});

test.each([
  ["crossing", "--rem rh --repartition m1lu"],
  ["islands", "--rem rh --repartition root"],
  ["lattice", "--repartition 2lu"],
])("made %s with %s are the same in one partition and in thousands", async (kind, options) => {
  const input = join(temporaryFolder(), "lines.parquet");
  await judge("polygonize", "make", input, "--kind", kind, "--segments", 12_000);
  const [whole, parted] = await Promise.all([run(input, options), run(input, `${options} --partition-size 6`)]);
  await judge("polygonize", "check", ...parted.args, "--same", whole.out);
  expect([whole.summary.partitions, parted.summary.partitions > 2000]).toEqual([1, true]);
});
