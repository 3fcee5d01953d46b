/** GDAL reads back from each exported file what the result holds. */
import { open } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect } from "vitest";
import { writeBands } from "../../../lib/formats/tiff/write-bands.ts";
import { sheaf, sheafJson } from "../../support/cli.ts";
import { temporaryFolder } from "../../support/files.ts";
import { needing, python } from "../support/peers.ts";

const MODULES = ["osgeo", "pyarrow"];
const test = needing(MODULES);
const gdal = (...args) => python([fileURLToPath(new URL("gdal_peer.py", import.meta.url)), ...args], MODULES);

const square = (x, y, side) => [
  [x, y],
  [x + side, y],
  [x + side, y + side],
  [x, y + side],
  [x, y],
];
const lines = [
  square(500_000.1, 4e6, 100),
  square(500_010, 4_000_010, 1 / 3),
  [
    [499_000, 4e6],
    [499_500, 4e6],
  ],
];
const cwd = temporaryFolder({
  "lines.geojson": JSON.stringify({
    type: "FeatureCollection",
    crs: { type: "name", properties: { name: "EPSG:32633" } },
    features: lines.map((coordinates) => ({
      type: "Feature",
      properties: {},
      geometry: { type: "LineString", coordinates },
    })),
  }),
});

async function exported(out, name, file) {
  const { code, stderr } = await sheaf(["export", out, name, "--to", file], { cwd });
  expect(code, stderr).toBe(0);
  return join(cwd, file);
}

test("polygons, lines and points keep their values and their place in every format", async () => {
  await sheafJson(["polygonize", "lines.geojson", "--out", "faces", "--workers", 1], { cwd });
  for (const name of ["faces", "edges", "vertices"]) {
    for (const ending of ["csv", "gpkg", "geojson"]) {
      await gdal(
        "check_table",
        join(cwd, "faces", name),
        await exported("faces", name, `${name}.${ending}`),
        "EPSG:32633",
      );
    }
  }
});

test.each(["utm.tif", "custom.tif", "degrees.zarr", "conic.zarr"])(
  "a map of %s is north up and in its place",
  async (file) => {
    const [name] = file.split(".");
    await gdal("make_grid", name, join(cwd, file));
    await sheafJson(["fit", file, "--out", name, "--types", "normal", "--quantiles", "0.1,0.5", "--workers", 1], {
      cwd,
    });
    const mean = await exported(name, "sample_mean", `${name}-mean.tif`);
    await gdal("check_grid", name, mean, await exported(name, "fit.zarr/quantiles", `${name}-quantiles.tif`));
  },
);

test("a file that is too large for TIFF becomes BigTIFF", async () => {
  const path = join(cwd, "big.tif");
  const file = await open(path, "w");
  async function* tiles() {
    for (const band of [0, 1]) yield new Float64Array(256 ** 2).map((_, i) => i - 1000 * band);
  }
  const sink = {
    append: (bytes) => file.writeFile(bytes),
    replaceStart: (bytes) => file.write(bytes, 0, bytes.length, 0),
  };
  await writeBands({ width: 2, height: 2, dtype: "int32", bands: ["a", "<b>"], metadata: {} }, tiles(), sink, 0);
  await file.close();
  expect(JSON.parse(await gdal("values", path))).toEqual([
    [
      [0, 1],
      [256, 257],
    ],
    [
      [-1000, -999],
      [-744, -743],
    ],
  ]);
});
