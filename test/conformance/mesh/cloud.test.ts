/** Each branch of the workflow after reading, on the emulated cloud. The embedded run gives the same bytes. */

import { join } from "node:path";
import { expect } from "vitest";
import { grid, nrrdOf } from "../../mesh/shapes.ts";
import { temporaryFolder } from "../../support/files.ts";
import { CLOUD, useCloud } from "../support/cloud.ts";
import { judge, needing } from "../support/peers.ts";

const test = needing("shared", ...CLOUD);
const cloud = useCloud();

test.each([
  ["--compute all --paraview --partition-size 400", "deliver stars jump close reduce merge spread label rank paraview"],
  ["--compute critical,gradient,FV,TT --strategy symmetric", "clean emit group invert features"],
])("%s", async (flags, stages) => {
  const file = join(temporaryFolder(), "mesh.vtu");
  await judge("mesh", "make", file, "--tets", 750, "--values", "noise");
  const { out, result } = await cloud.runAndCompare(["mesh", file, ...flags.split(" ")]);
  expect(result.stages.map(({ name }) => name)).toEqual(expect.arrayContaining(stages.split(" ")));
  await judge("mesh", "check", file, "--out", out, ...flags.split(" "));
});

test("a volume in blocks", async () => {
  const size = [7, 6, 6];
  const file = join(temporaryFolder({ "a.nrrd": nrrdOf(grid(size, 1), size) }), "a.nrrd");
  const flags = ["--compute", "persistence,features", "--superlevel", "--partition-size", "450"];
  const { result } = await cloud.runAndCompare(["mesh", file, ...flags]);
  expect(result.stages.map(({ name }) => name)).not.toContain("deliver");
});
