import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { beforeAll, expect } from "vitest";
import { sheaf } from "../../support/cli.ts";
import { temporaryFolder } from "../../support/files.ts";
import { tableRows } from "../../support/parquet.ts";
import { serve } from "../../support/sources.ts";
import { needing, python } from "../support/peers.ts";

const PYTHON = ["scipy", "pyarrow", "h5py", "netCDF4", "zarr"];
const inPython = (args) => python(args, PYTHON);
const test = needing(PYTHON);
let folder;
let scipy;
let first;

beforeAll(async () => {
  folder = temporaryFolder();
  scipy = JSON.parse(await inPython([fileURLToPath(new URL("points.py", import.meta.url)), folder]));
  first = await neighbours(join(folder, "csv/p.csv"), "first");
});

async function neighbours(input, name) {
  const out = join(folder, `out-${name}`);
  const { code, stderr } = await sheaf(["knn", input, "--neighbors", "3", "--partition-size", "20", "--out", out]);
  expect(code, stderr).toBe(0);
  return tableRows(out, "neighbors");
}

test("the neighbours are SciPy's", () => {
  expect(first.map(({ target }) => Number(target))).toEqual(scipy);
});

test.each(["csv", "jsonl", "parquet", "npy", "npz", "h5", "nc", "zarr"])(
  "a .%s of the same points gives the same neighbours from a folder, a zip and the web",
  async (ending) => {
    // A web address names one file, so a Zarr store is served as a zip.
    const served = ending === "zarr" ? "zarr-packed.zip" : `${ending}/p.${ending}`;
    const { url } = await serve({ [served]: readFileSync(join(folder, served)) });
    const inputs = { folder: join(folder, ending), zip: join(folder, `${ending}-packed.zip`), web: `${url}/${served}` };
    for (const [way, input] of Object.entries(inputs)) {
      expect(await neighbours(input, `${ending}-${way}`), way).toEqual(first);
    }
  },
);
