/** Whole runs on made inputs, held to SciPy, xarray, xclim and R's lmom. */
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { BY_L_MOMENTS } from "../../../lib/fit/families.ts";
import { sheafJson } from "../../support/cli.ts";
import { temporaryFolder } from "../../support/files.ts";
import { expectPlanToMatch } from "../../support/plan.ts";
import { findPeer, needing, python } from "../support/peers.ts";

const SCRIPT = fileURLToPath(new URL("peers.py", import.meta.url));
const XARRAY = ["xarray", "scipy", "zarr", "netCDF4", "pyarrow"];
const XCLIM = [...XARRAY, "xclim"];
const inputs = new Map();

async function runAndCheck(name, line, modules = XARRAY, ...more) {
  if (!inputs.has(name)) {
    inputs.set(name, temporaryFolder());
    await python([SCRIPT, "make", name, inputs.get(name)], modules);
  }
  const folder = inputs.get(name);
  const args = ["fit", join(folder, "in"), ...line.split(" ")];
  const result = await sheafJson([...args, "--out", join(folder, "out"), "--overwrite", "--workers", 1]);
  await python([SCRIPT, "check", name, folder, ...more], modules);
  expectPlanToMatch(await sheafJson(["plan", ...args]), result);
}

const test = needing(XARRAY);

test("the default search is as good as SciPy's", () => runAndCheck("mixed", "--exceed 1,40,290"));

test.each([
  ["daily:standard", "--return-periods 10,100"],
  ["daily:noleap", "--rolling 7 --reduce min --return-periods 10 --year-start 10 --partition-size 2"],
  ["daily:360_day", "--block season --reduce sum --by season --period 1980:1999"],
  ["daily:julian", "--block month --reduce mean --accumulate 3 --max-missing 0.02"],
  ["daily:all_leap", "--block year --reduce sum --max-missing 0.5"],
])("the blocks of %s with %s are xarray's", (name, line) => runAndCheck(name, line));

test.each(["csv", "parquet"])("a long table in %s gives a table of return levels", (name) =>
  runAndCheck(name, "--return-periods 100 --confidence 0.9"),
);

test("90% bands hold the true 100-year level at 86 to 94% of the points", () =>
  runAndCheck("bands", "--return-periods 100 --confidence 0.9"));

needing(XCLIM)("the SPI is xclim's", () =>
  runAndCheck(
    "daily",
    "--block month --reduce mean --accumulate 3 --by month --types gamma --standardize --period 1981:1998",
    XCLIM,
  ),
);

needing(XARRAY, "lmom").each(BY_L_MOMENTS)("%s by L-moments is that of R's lmom", (family) =>
  runAndCheck("maxima", `--estimator lmoments --types ${family} --quantiles 0.01,0.5,0.999`, XARRAY, findPeer("lmom")),
);
