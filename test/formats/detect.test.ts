import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { detect, formatAmong, requireFormat, taking } from "../../lib/formats/detect.ts";
import { memorySource } from "../../lib/source.ts";
import { withFormats } from "../../scripts/reference.ts";

const file = (name, head = "") => memorySource(name, Buffer.from(head, "latin1"));

test.each([
  ["points.csv", "PAR1\x15\x04", "parquet"],
  ["runs.nc", "\x89HDF\r\n\x1a\n", "hdf5"],
  ["runs.mat", `${"M".repeat(512)}\x89HDF\r\n\x1a\n`, "hdf5"],
  ["download", "CDF\x02", "netcdf"],
  ["dem.hgt", "MM\0*", "geoTiff"],
  ["a.vtu", '\xef\xbb\xbf<?xml version="1.0"?>\n<VTKFile version="1" type="PUnstructuredGrid">', "vtkPieces"],
  ["a.xml", '<VTKFile type="PolyData">', "vtkXml"],
  ["dem.tif", "\xef\xbb\xbfNCOLS 4\r\nNROWS 4", "asciiGrid"],
  ["dem.tif", "<!DOCTYPE html>", "webPage"],
  ["A.TSV.GZ", "GRIB\tCDF\n1\t2\n", "csv"],
  ["cut.npy", "", "npy"],
  ["lines.geojsonl", '{"features": []}', "jsonLines"],
  ["export", '{"a": 1}\n{"a": 2}\n', "jsonLines"],
  ["export", '{\n"type": "FeatureCollection",\n"features": [', "geoJson"],
  ["export", "1 2\n3 4\n", undefined],
])("%s is told by its bytes, then by its ending (%#)", async (name, head, format) => {
  expect(await detect(file(name, head))).toBe(format);
});

test("a known format that is not taken is named, with those that are", async () => {
  await expect(formatAmong(file("era5.nc", "GRIB\0\0\0\x02"), ["netcdf", "npy"])).rejects.toThrow(
    "era5.nc: is GRIB, which is not read here. Expected: NetCDF (.nc) or a NumPy array (.npy). Convert it to NetCDF",
  );
  expect(await formatAmong(file("points.dat", "1 2\n"), ["csv"])).toBeUndefined();
  await expect(requireFormat(file("points.dat", "1 2\n"), ["csv"])).rejects.toThrow(/neither.*Expected: CSV/);
});

test("folders, side files and uploads follow from the formats", () => {
  const { accepts, companions, standsAlone } = taking("data", ["geoTiff", "shapefile", "tetgen", "zarr"], ["text"]);
  const paths = ["a.TIF", "a.tif.gz", "a.tif.aux.xml", "a.shp", "a.txt", "a.csv", "store/c/0/1", "a.zarr/x/.zattrs"];
  expect(paths.filter(accepts)).toEqual(["a.TIF", "a.tif.gz", "a.shp", "store/c/0/1", "a.zarr/x/.zattrs"]);
  expect(paths.filter(standsAlone)).toEqual(["a.TIF", "a.tif.gz"]);
  expect(companions("A.B.TIF")).toEqual(expect.arrayContaining(["A.B.TIF.aux.xml", "A.B.TFW", "A.B.PRJ"]));
  expect(companions("a.1.node")).toEqual(["a.1.ele", "a.1.ele.gz"]);
});

test("the manual's table of formats is up to date (npm run reference)", () => {
  const page = readFileSync(new URL("../../docs/inputs.md", import.meta.url), "utf8");
  expect(withFormats(page.replace(/^\| GeoTIFF .*\.tiff.*\n/m, ""))).toBe(page);
  expect(page).toMatch(/^\| GeoTIFF .*`terrain`.*`fit`/m);
});
