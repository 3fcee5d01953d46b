import { expect, test } from "vitest";
import { columnsOfTable } from "../../lib/formats/sqlite.ts";
import { decodeText, encodingNamed } from "../../lib/formats/text/encoding.ts";
import { Filter } from "../../lib/polygonize/read/filter.ts";
import { readLines } from "./read-lines.ts";

const select = (rules, properties) => {
  const filter = new Filter(rules);
  return filter.select((key) => properties[filter.keys[key]]);
};
const feature = (
  properties,
  coordinates = [
    [0, 0],
    [0.5, 0],
    [4, 0],
  ],
) => JSON.stringify({ type: "Feature", properties, geometry: { type: "LineString", coordinates } });
const pointsOf = (line) =>
  line
    .replace(/^\S+ /, "")
    .split(", ")
    .map((point) => point.split(" ").map(Number));

test("a bare key matches only what is set", () => {
  const unset = [
    undefined,
    null,
    "",
    " No ",
    "N",
    "False",
    "f",
    "NA",
    "NaN",
    "None",
    "null",
    0,
    "0.0",
    0n,
    false,
    [],
    ["no"],
    "[]",
  ];
  const set = ["yes", "viaduct", "True", 1, -1, "0.5", true, ["no", "yes"], { a: { b: 1 } }, "['no', 'yes']", "[sic"];
  expect([...unset, ...set].filter((a) => select({ keep: ["a"] }, { a }))).toEqual(set);
});

test.each([
  [{ highway: "residential", bridge: "yes" }, true],
  [{ highway: "primary_link", tunnel: "building_passage" }, true],
  [{ highway: "primary", tunnel: "yes" }, false],
  [{ highway: "pedestrian", area: "yes" }, false],
  [{ highway: "service" }, false],
  [{ railway: "rail" }, true],
  [{ railway: "rail", service: "yard" }, false],
  [{ natural: "coastline" }, true],
  [{ subtype: "road", class: "residential", road_flags: [{ values: ["is_bridge"], between: null }] }, true],
  [{ subtype: "rail", class: "standard_gauge", rail_flags: [{ values: ["is_tunnel"] }] }, false],
  [{ subtype: "rail", class: "subway" }, false],
])("the preset takes %j: %s", (properties, expected) => {
  expect(select({ isBlocks: true }, properties)).toBe(expected);
});

test("--also adds to --keep, and --drop still applies", () => {
  const rules = { keep: ["a"], also: ["b=1"], drop: ["c"] };
  expect([{ a: 1 }, { b: 1 }, { b: 2 }, { b: 1, c: 1 }].map((tags) => select(rules, tags))).toEqual([
    true,
    true,
    false,
    false,
  ]);
});

test("a flag holds only between its fractions", async () => {
  const road = feature({
    subtype: "road",
    class: "primary",
    road_flags: [{ values: ["is_tunnel"], between: [0.25, 0.5] }],
  });
  const read = async (options) => (await readLines({ "a.geojsonl": road }, options)).lines;
  expect(await read({ preset: "blocks" })).toEqual(["0:0 0 0, 0.5 0, 1 0", "0:0 2 0, 4 0"]);
  expect(await read({ keep: ["road_flags=is_tunnel"] })).toEqual(["0:0 1 0, 2 0"]);
});

test("a file that lacks a key of --keep is refused, and a key that none has is warned of", async () => {
  const files = { "a.geojsonl": feature({ KIND: "road" }), "b.geojsonl": feature({}) };
  await expect(readLines(files, { keep: ["kind"] })).rejects.toThrow(/b.geojsonl: has no attribute kind.*--within/);
  expect((await readLines(files, { drop: ["knid"] })).warnings).toEqual(["No input has the attribute knid."]);
  await expect(readLines(files, { also: ["kind"] })).rejects.toThrow(/--also: has an effect only with --keep/);
  await expect(readLines(files, { carry: ["knid"] })).rejects.toThrow(/--carry: No input has the attribute knid/);
});

test("--crs is refused if it contradicts every input", async () => {
  const files = { "a.csv": 'wkt\n"SRID=32632;LINESTRING (0 0, 1 1)"' };
  await expect(readLines(files, { crs: "EPSG:32633" })).rejects.toThrow(/--crs: has no effect/);
  expect((await readLines(files, { crs: "EPSG:32632" })).crs.id.code).toBe(32632);
});

test("arcs become chords of at most 4°, the same in either direction", async () => {
  const rows = [
    "CIRCULARSTRING (3 4, -4 3, 0 -5)",
    "COMPOUNDCURVE (CIRCULARSTRING (0 -5, -4 3, 3 4))",
    "MULTISURFACE (CURVEPOLYGON (CIRCULARSTRING (5 0, -5 0, 5 0)))",
  ];
  const { lines } = await readLines({
    "a.csv": `shape\n${rows.map((row) => `"${row}"\n`).join("")}`.replaceAll("\n", ",a\n"),
  });
  const [there, back, circle] = lines.map(pointsOf);
  expect(back).toEqual(there.toReversed());
  expect([there.length, circle.length, lines[2].startsWith("0:2*")]).toEqual([56, 91, true]);
  for (const point of [...there, ...circle]) expect(Math.hypot(...point)).toBeCloseTo(5, 12);
  expect(Math.min(...there.map(([x]) => x))).toBeLessThan(-4.99);
});

test.each([
  'the_geom,STREET\n"LINESTRING (0 0, 1 1)",Street 1\n"LINESTRING (2 2, 3 3)",Street 2\n',
  "STREET NAME;Shape\nStreet 1;LINESTRING (0 0, 1 1)\nStreet 2;LINESTRING (2 2, 3 3)\n",
  'the_geom\n"LINESTRING (0 0, 1 1)"\n"LINESTRING (2 2, 3 3)"\n',
])("the only column of geometries is found in %j", async (text) => {
  expect((await readLines({ "a.csv": text })).lines).toEqual(["0:0 0 0, 1 1", "0:1 2 2, 3 3"]);
});

test("SQLite's defaults and DOS code pages are known", () => {
  const columns = columnsOfTable(
    "CREATE TABLE t (a TEXT(9) DEFAULT 'it''s', b REAL DEFAULT (-1.5), c INT, d BOOLEAN DEFAULT TRUE)",
  );
  expect(columns.map(({ fallback }) => fallback)).toEqual(["it's", -1.5, null, 1]);
  expect(decodeText(Uint8Array.of(0x81, 0x9b), encodingNamed("850"))).toBe("üø");
});
