/** The judge, which builds the whole mesh in NumPy and asks GUDHI, on real files and made ones. */

import { join } from "node:path";
import { expect } from "vitest";
import { sheafJson } from "../../support/cli.ts";
import { temporaryFolder } from "../../support/files.ts";
import { dataFile, judge, needing } from "../support/peers.ts";

const test = needing("shared");
const FEATURES = "distortion,critical,morse,persistence,basins";

async function runAndJudge(inputs, flags) {
  const args = [...inputs, "--out", join(temporaryFolder(), "out"), ...flags.split(" ").map(decodeURIComponent)];
  // The judge takes the cells as they are, and only their corners.
  const judged = args.filter((word) => word !== "--no-weld" && word !== "--corners");
  const result = await sheafJson(["mesh", ...args, "--workers", 1]);
  expect(await judge("mesh", "check", ...judged)).toMatch(/^(\d+)\/\1 checks agree/);
  return result;
}

test.each([
  ["post.vtk", `--no-weld --compute ${FEATURES} --field-scale 10 --paraview --partition-size 1000`],
  ["CylinderQuadratic.vtk", "--corners --field pressure --compute all --strategy global --partition-size 800"],
  ["notch_stress_fixed.vtk", "--field Nodal%20Stress-normed --compute distortion,persistence,TV --weld"],
  ["ironProt.vtk", "--min-value 50 --max-value 120 --compute persistence,basins --partition-size 400000"],
  ["vase_1comp.vti", "--min-value 190 --compute persistence --min-persistence 2"],
  ["fire_ug.vtu", "--field t --compute distortion,persistence --partition-by id --partition-size 20000"],
  ["beams.msh", "--field z --compute all --strategy symmetric --partition-size 500 --paraview"],
  ["quadratic_sphere_tet.msh", "--corners --field z --compute distortion,TV,basins --nan drop"],
  ["octahedron.node", "--compute relations --strategy local --partition-size 300 --paraview"],
  ["hexahedron_lz4.vtu", "--field z --compute distortion,TV"],
  ["hexahedron_lzma_inline_binary.vtu", "--field z --compute distortion,TV --partition-size 1"],
])("%s %s", (file, flags) => runAndJudge([dataFile("mesh", file)], flags));

test("noise on a Delaunay mesh, in 200 partitions", async () => {
  const file = join(temporaryFolder(), "mesh.vtu");
  await judge("mesh", "make", file, "--tets", 1e4, "--shape", "delaunay", "--values", "noise");
  const { stages } = await runAndJudge([file], `--compute ${FEATURES} --partition-by space --partition-size 48`);
  expect(stages.find(({ name }) => name === "stars").tasks).toBeGreaterThanOrEqual(200);
});

test("plateaus in a porous block, with ids that pass 32 bits", async () => {
  const folder = join(temporaryFolder(), "mesh");
  await judge(
    "mesh",
    "make",
    folder,
    "--tets",
    5e3,
    "--shape",
    "porous",
    "--values",
    "steps",
    "--first-id",
    2 ** 32 - 500,
  );
  await runAndJudge([join(folder, "vertices"), join(folder, "tets")], "--compute all --paraview --partition-size 900");
});
