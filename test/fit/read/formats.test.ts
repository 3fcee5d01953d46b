import { describe, expect, test } from "vitest";
import { writeCoordinates } from "../../../functions/fit/read/coordinates.ts";
import { writeGeoTiff } from "../../../lib/formats/tiff/write.ts";
import { classic, fixture, zarrStore } from "./makers.ts";
import { indices, openEnsemble } from "./support.ts";

const samplesOf = async (files, options) => (await openEnsemble(files, options)).all();
async function coordinatesOf(files, options) {
  const { state, task, written } = await openEnsemble(files, options);
  const coordinates = await writeCoordinates(state, task, "g");
  const doubles = (key) => [...new Float64Array(new Uint8Array(written.get(`g/${key}`)).buffer)];
  return { ...coordinates, ...state, doubles, written, warnings: task.warnings };
}

describe("NetCDF 3", () => {
  test.each([1, 2, 5])("version %i has padded records, unless one variable is alone in them", async (version) => {
    expect(await samplesOf({ "a.nc": classic(version, ["v"]) })).toEqual([
      [0, 3],
      [1, 4],
      [2, 5],
    ]);
    expect(await samplesOf({ "a.nc": classic(version, ["v", "w"]) }, { variable: "w" })).toEqual([
      [100, 103],
      [101, 104],
      [102, 105],
    ]);
  });

  test("a streamed file's records are counted from its size", async () => {
    expect((await samplesOf({ "a.nc": classic(1, ["v"]).fill(255, 4, 8) }))[0]).toEqual([0, 3]);
  });
});

describe("NetCDF 4", () => {
  const files = { "a.nc": fixture("small.nc") };

  test("filtered chunks are read, and what was never written is missing", async () => {
    const expected = indices([3, 4]).map(([y, x]) => [
      ...[0, 100, 200, 300].map((t) => t + 10 * y + x),
      y + x > 0 ? Number.NaN : 400,
    ]);
    expect(await samplesOf(files)).toEqual(expected);
  });

  test("a variable in a group has its group's coordinates", async () => {
    const options = { variable: "inner/w", runDim: ["y"] };
    expect(await samplesOf(files, options)).toEqual([
      [1, 2, 3],
      [4, 5, 6],
    ]);
    expect((await coordinatesOf(files, options)).doubles("z/c/0")).toEqual([0.5, 1.5]);
  });

  test("labels are cut by --select", async () => {
    const { written } = await coordinatesOf(files, { select: ["y=1"] });
    expect(written.get("g/y/c/0").toString()).toBe("\x01\0\0\0\x03\0\0\0<b>");
  });

  test.each(["oldest", "fixed", "extensible", "tree"])("the %s index finds its chunks", async (index) => {
    expect(await samplesOf({ "a.h5": fixture(`${index}.h5`) })).toEqual(
      indices([6]).map(([x]) => [0, 6, 12, 18, 24].map((row) => row + x)),
    );
  });
});

test.each([
  [
    { "a.nc": fixture("small.nc") },
    { variable: "inner/squeezed" },
    /a\.nc: inner\/squeezed is stored with the filter bzip2/,
  ],
  [{ "a.nc": fixture("small.nc").subarray(0, -1) }, {}, /a\.nc: is cut short/],
  [
    { "a.nc": fixture("small.nc") },
    { variable: "u" },
    /has no variable u\. Its data variables are: v, inner\/squeezed, inner\/w/,
  ],
  [{ "a.nc": classic(1, ["v"]).subarray(0, -1) }, {}, /a\.nc: is cut short/],
  [{ "a.nc": classic(1, ["v", "w"]) }, {}, /several variables\. Give --variable one of: v, w/],
  [{ "a.nc": "<html>Not found" }, {}, /a\.nc: is a web page/],
  [{ "a.bin": Buffer.alloc(8) }, {}, /give --shape/],
  [{ "a.csv": "a,b\n1,2\n3,4\n5,x\n" }, {}, /a\.csv: line 4, column "b": "x" is not a number/],
  [{ "a.csv": "run,a\nx,1\ny,2\nMean,1.5\n" }, {}, /line 4: "Mean" names a summary/],
  [{ "a.csv": "1,2\n3,4\n" }, { variable: "v" }, /Leave out --variable/],
  [zarrStore("a", { v: { dimensions: ["i", "j"], shape: [2, 2], value: Number } }), {}, /--run-dim\. It has: i, j/],
  [
    { ...zarrStore("a", { v: { dimensions: ["run"], shape: [2], value: Number } }), "a/v/c/0": "12345678" },
    {},
    /a\/v: .*Zarr/,
  ],
  [
    { "a/.zarray": '{"zarr_format":2,"shape":[100000,100000],"chunks":[9,9],"dtype":"<f4"}' },
    {},
    /claims 40 GB of values/,
  ],
])("bad input %# is refused", async (files, options, message) => {
  await expect(samplesOf(files, options)).rejects.toThrow(message);
});

test("every mark of a missing value is compared as stored, before unpacking", async () => {
  const stored = [1, -1, -2, -3, -4, 9.969209968386869e36, 2];
  const attributes = { _FillValue: "AAAAAAAA8L8=", missing_value: [-2, "-3.f"], scale_factor: 0.5, add_offset: -2 };
  const files = zarrStore("a", { v: { dimensions: ["run"], shape: [7], value: (i) => stored[i], attributes } });
  expect(await samplesOf(files, { nodata: -4 })).toEqual([[-1.5, ...Array(5).fill(Number.NaN), -1]]);
});

describe("files that must agree", () => {
  const run = (folder, x, units = "K", since = "days since 2000-01-01") =>
    zarrStore(folder, {
      v: { dimensions: ["x"], shape: [2], value: Number, attributes: { units } },
      x: { dimensions: ["x"], shape: [2], value: (i) => x[i], attributes: { units: since } },
    });
  const first = run("a", [0.1, 0.2]);

  test("may differ by single precision and in how they spell a date", async () => {
    const second = run("b", [0.1, 0.2].map(Math.fround), "kelvin", "days since 2000-1-1 00:00:00");
    expect(await samplesOf({ ...first, ...second })).toEqual([
      [0, 0],
      [1, 1],
    ]);
  });

  test.each([
    [run("b", [0.2, 0.1]), /^b: value 0 of coordinate x is 2000-01-01 04:48, but in a it is 2000-01-01 02:24/],
    [run("b", [0.1, 0.2], "degC"), /^b: units is "degC", but in a it is "K"/],
    [run("b", [2.4, 2.5], "K", "hours since 2000-01-01"), /^b: value 1 of coordinate x/],
  ])("are refused if they do not (%#)", async (second, message) => {
    await expect(samplesOf({ ...first, ...second })).rejects.toThrow(message);
  });
});

test("GeoTIFFs give pixel centres and their system, which must be one", async () => {
  const tiff = (epsg) =>
    writeGeoTiff({ width: 2, height: 1, pixels: Float32Array.of(1, 2), transform: [100, 10, 0, 50, 0, -10], epsg });
  const { doubles, arrays, attributes } = await coordinatesOf({ "a.tif": tiff(32631), "b.tif": tiff(32631) });
  expect([doubles("x/c/0"), doubles("y/c/0")]).toEqual([[105, 115], [45]]);
  expect(arrays.get(attributes.grid_mapping).attributes).toMatchObject({
    crs_wkt: expect.stringMatching(/^PROJCS\["WGS 84 . UTM zone 31N"/),
  });
  await expect(samplesOf({ "a.tif": tiff(32631), "b.tif": tiff(32632) })).rejects.toThrow(
    /^b\.tif: is in EPSG:32632, but a\.tif is in EPSG:32631/,
  );
});

test("a name that a result has, or that is no folder's, is changed", async () => {
  const files = zarrStore("a", {
    v: { dimensions: ["run", "mode", "../x"], shape: [2, 2, 1], value: Number },
    mode: { dimensions: ["mode"], shape: [2], value: Number },
  });
  const { ensemble, arrays, warnings } = await coordinatesOf(files);
  expect([ensemble.dimensions, [...arrays.keys()]]).toEqual([["mode_", "_._x"], ["mode_"]]);
  expect(warnings).toContain("In the output, mode is named mode_.");
});

test.each([
  ["1.5,2\n3,NA\n"],
  ["run,a,b\nfirst,1.5,2\nsecond,3,\n"],
  [",0,1\n0,1.5,2\n1,3,\n"],
  ['"","a","b"\n"1",1.5,2\n"2",3,NA\n'],
  ["\ufeffa;b\r\n1,5;2\r\n3;\r\n"],
])("the table %j has two points", async (text) => {
  expect(await samplesOf({ "a.csv": text })).toEqual([
    [1.5, 3],
    [2, Number.NaN],
  ]);
});
