import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect } from "vitest";
import { valuesOf } from "../../formats/open-array.ts";
import { sheaf } from "../../support/cli.ts";
import { temporaryFolder } from "../../support/files.ts";
import { filesIn } from "../support/files-in.ts";
import { needing, python } from "../support/peers.ts";

const PYTHON = ["osgeo", "rasterio", "h5py", "netCDF4", "zarr", "xarray"];
const inPython = (args) => python(args, PYTHON);
const test = needing(PYTHON);
test("arrays are read as netCDF4, h5py, zarr and GDAL read them", async () => {
  const folder = temporaryFolder();
  const cases = JSON.parse(await inPython([fileURLToPath(new URL("arrays.py", import.meta.url)), folder]));
  expect(cases.length).toBeGreaterThan(60);
  for (const { file, name, values } of cases) {
    const read = await valuesOf(filesIn(folder, file), { name: name ?? undefined }).catch((error) => error.message);
    expect.soft(read, `${file} ${name}`).toEqual(values.map((value) => value ?? Number.NaN));
  }
});

test.each(["EPSG:32633", "EPSG:4326", "+proj=laea +lat_0=47 +lon_0=11 +ellps=GRS80"])(
  "GDAL finds %s in a fit of LERC GeoTIFFs",
  async (crs) => {
    const folder = temporaryFolder();
    const run = (code) =>
      inPython(["-c", `import os, sys, numpy, rasterio, rasterio.warp\nos.chdir(sys.argv[1])\n${code}`, folder, crs]);
    await run(`with rasterio.open("a.tif", "w", "GTiff", 3, 2, 6, sys.argv[2], rasterio.Affine(1, 0, 10, 0, -1, 50), "uint32", compress="lerc") as file:
    file.write(numpy.arange(36).reshape(6, 2, 3))`);
    const { code } = await sheaf(["fit", join(folder, "a.tif"), "--out", join(folder, "out"), "--types", "normal"]);
    expect(code).toBe(0);
    const moved = await run(
      `print(rasterio.warp.transform(rasterio.open('ZARR:"out/fit.zarr":/p1').crs, sys.argv[2], [10], [50]))`,
    );
    expect(moved.match(/[\d.]+/g).map(Number)).toEqual([expect.closeTo(10, 3), expect.closeTo(50, 3)]);
  },
);

test("fit takes the one array of most dimensions from an .npz, compressed or not", async () => {
  const folder = temporaryFolder();
  const script = `import os, sys, numpy
os.chdir(sys.argv[1])
for save in numpy.savez, numpy.savez_compressed:
    save(save.__name__, runs=numpy.arange(60.0).reshape(10, 2, 3), x=[1, 2, 3], ids=["a", "b"])`;
  await inPython(["-c", script, folder]);
  for (const name of ["savez", "savez_compressed"]) {
    const { stdout } = await sheaf(["fit", join(folder, `${name}.npz`), "--out", join(folder, name), "--json"]);
    const { summary, assumed } = JSON.parse(stdout);
    expect(summary).toMatchObject({ points: 6, runs: 10, averageMean: 29.5 });
    expect(assumed).toEqual(
      expect.arrayContaining([expect.stringMatching(/is runs.*--variable/), expect.stringMatching(/dim_0.*--run-dim/)]),
    );
  }
});
