/** The judge, which recomputes every figure with SciPy and R's MASS, on real files and on made ones. */

import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { beforeAll, expect } from "vitest";
import { FAMILIES } from "../../../lib/fit/families.ts";
import { sheafJson } from "../../support/cli.ts";
import { temporaryFolder } from "../../support/files.ts";
import { dataFile, judge, judgesPython, needing } from "../support/peers.ts";

const test = needing("shared");
const folder = temporaryFolder();
const [layers, awkward] = ["layers.npy", "awkward.npy"].map((name) => join(folder, name));
const ALL = FAMILIES.slice(0, 12).join();

beforeAll(() =>
  Promise.all([
    judge("fit", "make", layers, "--grid", "4,15,20", "--duplicates", 0.3),
    judgesPython([fileURLToPath(new URL("fit-awkward.py", import.meta.url)), awkward, 101, 5]),
  ]),
);

async function runAndJudge(input, line) {
  const [out, options] = [join(temporaryFolder(), "out"), line.split(" ")];
  const result = await sheafJson(["fit", input, "--out", out, "--workers", 1, ...options]);
  await judge("fit", "check", input, "--out", out, "--sample", 150, ...options);
  return result;
}

const PAPER = "--types 10 --criterion error --no-zero-mass";

test.each([
  ["era5_cities.nc", "--variable pr"],
  ["stageiv_rain.nc", PAPER],
  ["bccaq", "--run-dim time --exceed 280,290"],
  ["cmip5_pr_pnw_mon.nc", "--run-dim model,run --criterion bic --method grouping"],
  ["era5_cities.nc", `--variable pr --zero-mass --types ${ALL} --exceed=-1e-9,0,1e-4 --quantiles 0.01,0.5,0.999`],
  ["ostia_monthly.nc", "--method reuse+ml --window 5 --max-error 0.3"],
  ["bcsd_obs_1999.nc", "--variable tas --criterion aic --types 4 --bins 4"],
  ["stageiv_rain.nc", "--zero-mass --method reuse --window 40 --min-samples 6"],
  ["packed_wind.nc", "--variable u --criterion ks"],
  ["L7_ETMs.tif", "--select y=0:20 --method grouping --group-by moments"],
])("fit %s %s", (file, options) => runAndJudge(dataFile("fit", file), options));

test.each([
  `--types ${ALL} --quantiles 1e-5,0.5,0.9999 --exceed=-1,0,101326`,
  "--exceed 1",
  "--types gev,weibull --criterion ks --zero-mass",
  "--types gamma,t,gumbel --criterion aic",
])("fit on awkward samples, %s", (options) => runAndJudge(awkward, options));

test("the tree stays within the paper's added error on shape, and warns on mean and sd alone", async () => {
  const shape = await runAndJudge(layers, `${PAPER} --method ml --seed 3 --partition-size 200`);
  expect(shape.warnings).toEqual([]);
  const flags =
    "--method grouping+ml --window 20 --tree-features moments --tree-depth 4 --tree-bins 32 --train-points 400";
  expect((await runAndJudge(layers, flags)).warnings.join()).toContain("Try --tree-features shape");
});
