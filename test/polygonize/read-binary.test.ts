import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { geoMetadata } from "../../functions/polygonize/read/geo.ts";
import { crsOf } from "../../lib/crs/crs.ts";
import { ParquetWriter } from "../../lib/formats/parquet/write.ts";
import { WkbReader } from "../../lib/formats/wkb.ts";
import { LineBuilder } from "../../lib/polygonize/read/builder.ts";
import { fuzz } from "../support/fuzz.ts";
import { readLines } from "./read-lines.ts";

const fixtures = (...names) =>
  Object.fromEntries(names.map((name) => [name, readFileSync(new URL(`../fixtures/lines/${name}`, import.meta.url))]));
const SHAPEFILE = fixtures("a.shp", "a.shx", "a.dbf", "a.prj");
/** As `make.py` beside the fixtures has them. */
const linesFrom = (first) => [
  `0:${first} 0 0, 1 0, 1 1`,
  `0:${first + 2} 2 2, 3 3`,
  `0:${first + 2} 4 4, 5 4`,
  `0:${first + 3} ${Array.from({ length: 60 }, (_, i) => `${i} ${(i * i) % 7}`).join(", ")}`,
  ...Array.from({ length: 30 }, (_, i) => `0:${first + 4 + i} ${i} 10, ${i} 11`),
];

/** Big-endian, with Z. */
function wkbLine(...coordinates) {
  const bytes = Buffer.alloc(9 + 8 * coordinates.length);
  bytes.writeUInt32BE(1002, 1);
  bytes.writeUInt32BE(coordinates.length / 3, 5);
  for (const [i, value] of coordinates.entries()) bytes.writeDoubleBE(value, 9 + 8 * i);
  return bytes;
}

function geoParquet(crs, groups = [[wkbLine(0, 0, 7, 1, 1, 7)], [Buffer.alloc(0), wkbLine(2, 2, 7, 3, 3, 7)]]) {
  const writer = new ParquetWriter();
  for (const rows of groups) {
    const offsets = Uint32Array.from({ length: rows.length + 1 }, (_, i) => Buffer.concat(rows.slice(0, i)).length);
    const lanes = { name: "lanes", type: "int64", values: Int8Array.from(rows, () => rows.length) };
    writer.add([{ name: "geometry", type: "binary", bytes: Buffer.concat(rows), offsets }, lanes]);
  }
  return Buffer.concat(writer.finish(geoMetadata(crs, "LineString")));
}

describe.each([
  ["a shapefile", SHAPEFILE, 0],
  ["a shapefile without its index", fixtures("a.shp", "a.dbf", "a.prj"), 0],
  ["FlatGeobuf", fixtures("a.fgb"), 0],
  ["a GeoPackage", fixtures("a.gpkg"), 1],
])("%s", (_, files, first) => {
  const lines = linesFrom(first);

  test("gives the same lines however it is cut", async () => {
    expect(await readLines(files)).toMatchObject({
      lines,
      skippedFeatures: 1,
      tasks: { parse: 1 },
      crs: { type: "ProjectedCRS" },
    });
    const cut = await readLines(files, { unitBytes: 500 });
    expect(cut.lines).toEqual(lines);
    expect(cut.tasks.parse).toBeGreaterThan(3);
  });

  test("is filtered by its attributes", async () => {
    expect((await readLines(files, { keep: ["KIND=Straße,road"], drop: ["lanes"] })).lines).toEqual(lines.slice(1, 3));
    expect((await readLines(files, { keep: ["lanes=2"] })).lines).toEqual(lines.slice(0, 1));
  });

  test("is refused if it is cut short", async () => {
    const [name] = Object.keys(files);
    for (const length of [0, 50, 1500, files[name].length - 1]) {
      await expect(readLines({ ...files, [name]: files[name].subarray(0, length) })).rejects.toThrow(
        new RegExp(`^${name}: `),
      );
    }
  });
});

test("FlatGeobuf's index cuts it without a search", async () => {
  const { lines, tasks } = await readLines(fixtures("indexed.fgb"), { unitBytes: 500 });
  expect(lines).toEqual((await readLines(fixtures("indexed.fgb"))).lines);
  const bare = (all) => all.map((line) => line.replace(/^\S+/, "")).sort();
  expect(bare(lines)).toEqual(bare(linesFrom(0)));
  expect([tasks.search, tasks.parse > 3]).toEqual([undefined, true]);
});

test("a shape whose dBASE row is deleted is not there", async () => {
  const table = Buffer.from(SHAPEFILE["a.dbf"]);
  table.write("*", table.readUInt16LE(8));
  expect((await readLines({ ...SHAPEFILE, "a.dbf": table })).lines).toEqual(linesFrom(-1).slice(1));
});

test("a GeoPackage is refused with a wrong layer, or with edits that are not in it yet", async () => {
  await expect(readLines(fixtures("a.gpkg"), { layer: "roads" })).rejects.toThrow(/has no layer roads, only lines/);
  await expect(readLines({ ...fixtures("a.gpkg"), "a.gpkg-wal": "edits" })).rejects.toThrow(/still in its -wal file/);
});

test("a layer or a kind of way that was not asked for is recorded as a guess", async () => {
  const guesses = async (name, options) => (await readLines(fixtures(name), options)).assumed;
  expect(await guesses("a.gpkg")).toEqual([expect.stringMatching(/those of lines.*--layer/)]);
  expect(await guesses("a.gpkg", { layer: "lines" })).toEqual([]);
  expect(await guesses("a.osm.pbf")).toEqual([expect.stringMatching(/--preset blocks.*--keep/)]);
});

test("GeoParquet is cut by row group", async () => {
  const files = { "a.parquet": geoParquet(null) };
  expect(await readLines(files, { unitBytes: 1 })).toMatchObject({
    lines: ["0:0 0 0, 1 1", "0:2 2 2, 3 3"],
    tasks: { parse: 2 },
    crs: null,
  });
  expect((await readLines(files, { keep: ["lanes=2"] })).lines).toEqual(["0:2 2 2, 3 3"]);
  const broken = geoParquet(null, [[wkbLine(0, 0, 0, 1, 1, 1)], [wkbLine(0, 0, 0, 1, Infinity, 1)]]);
  await expect(readLines({ "a.parquet": broken })).rejects.toThrow(/a.parquet: row 1 has the coordinates 1, Infinity/);
});

test.each(["a.osm.pbf", "plain.osm.pbf"])(
  "the ways of %s find their nodes, and break at a missing one",
  async (name) => {
    const place = (node) => `${node}.0000001 -${node % 3}.5`.replace(/^0\.0000001/, "1e-7");
    const lines = Array.from(
      { length: 13 },
      (_, way) => `0:${100 + 3 * way} ${[0, 1, 2, 3].map((k) => place(3 * way + k)).join(", ")}`,
    );
    for (const unitBytes of [100, 1e6]) {
      const read = await readLines(fixtures(name), { unitBytes, keep: ["highway"] });
      expect(read).toMatchObject({ lines: [...lines, `0:139 ${place(0)}, ${place(1)}`], crs: undefined });
      expect(read.warnings).toEqual([expect.stringMatching(/outside the extract: 1/)]);
    }
    expect((await readLines(fixtures(name), { keep: ["building"] })).lines).toEqual([`0:900 ${place(0)}, ${place(1)}`]);
  },
);

describe("coordinate systems", () => {
  const line = (x, crs) =>
    JSON.stringify({
      type: "FeatureCollection",
      features: [
        {
          type: "LineString",
          coordinates: [
            [x, 0],
            [x, 1],
          ],
        },
      ],
      crs,
    });
  const named = (name) => ({ type: "name", properties: { name } });
  const BRITISH = { type: "ProjectedCRS", id: { authority: "EPSG", code: 27700 } };

  test.each([
    ["a bare code is looked up", { "a.json": line(1, named("urn:ogc:def:crs:EPSG::27700")) }, {}, BRITISH],
    [
      "CRS84 is 4326",
      { "a.json": line(1, named("urn:ogc:def:crs:OGC:1.3:CRS84")), "b.parquet": geoParquet(undefined) },
      {},
      undefined,
    ],
    ["GeoJSON is in degrees", { "a.json": line(1) }, {}, undefined],
    ["unless it cannot be", { "a.json": line(5e5) }, {}, null],
    ["one that has none takes the others'", { "a.json": line(5e5), ...fixtures("a.fgb") }, {}, BRITISH],
    ["or that of --crs", { "a.json": line(1) }, { crs: JSON.stringify(BRITISH) }, BRITISH],
  ])("%s", async (_, files, options, crs) => {
    expect(await readLines(files, options)).toMatchObject({ crs });
  });

  test("two that differ are refused", async () => {
    await expect(readLines({ "a.json": line(1), ...fixtures("a.fgb") })).rejects.toThrow(
      /a.json: is in EPSG:4326, but a.fgb is in EPSG:27700/,
    );
    await expect(readLines({ ...SHAPEFILE, ...fixtures("a.osm.pbf") })).rejects.toThrow(
      /British National Grid, but a.osm.pbf/,
    );
    await expect(readLines({ "a.json": line(1) }, { crs: "the usual one" })).rejects.toThrow(
      /neither a code, WKT, PROJJSON/,
    );
  });

  test("text that is no system is none", () => {
    expect(["undefined", "PROJCS[", "A[".repeat(99), "{", "]"].map(crsOf)).toEqual(new Array(5).fill(undefined));
  });
});

test.each([
  ...Object.keys(SHAPEFILE).map((name) => [name, SHAPEFILE]),
  ...["a.fgb", "indexed.fgb", "a.gpkg", "a.osm.pbf", "plain.osm.pbf"].map((name) => [name, fixtures(name)]),
  ["a.parquet", { "a.parquet": geoParquet(null) }],
])("a damaged %s is read or refused", async (name, files) => {
  const read = (bytes) => readLines({ ...files, [name]: bytes }, { unitBytes: 4000, drop: ["kind=x"] });
  const outcomes = await fuzz(files[name], read, 100);
  expect(outcomes.read + outcomes.refused).toBeGreaterThanOrEqual(100);
});

test("WKB that claims more points than it has is refused before any is stored", () => {
  const bytes = wkbLine(0, 0, 0, 1, 1, 1);
  bytes.writeUInt32BE(2 ** 32 - 1, 5);
  expect(() => new WkbReader(new LineBuilder()).add(bytes)).toThrow(/cut short/);
});
