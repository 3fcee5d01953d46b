import { expect, test } from "vitest";
import { searchDocument } from "../../functions/polygonize/read/search-document.ts";
import { BASE_MEMORY_BYTES } from "../../functions/runtime/settings.ts";
import { LineBuilder } from "../../lib/polygonize/read/builder.ts";
import { DOCUMENT_START } from "../../lib/polygonize/read/json-scan.ts";
import { fuzz } from "../support/fuzz.ts";
import { memoryTask } from "../support/task.ts";
import { readLines } from "./read-lines.ts";

const square = [
  [0, 0],
  [2, 0],
  [2, 2],
  [0, 0],
];
const FEATURES = [
  [
    {
      type: "LineString",
      coordinates: [
        [0.5, 0, 9],
        [1, 1, 9],
        [1, 1, 8],
      ],
    },
    { kind: 'a "}] \\', lanes: 2 },
  ],
  [null, { kind: "b" }],
  [
    { type: "MultiPolygon", coordinates: [[square]] },
    { kind: "é", lanes: 0 },
  ],
  [
    {
      type: "GeometryCollection",
      geometries: [
        { type: "Point", coordinates: [5, 5] },
        {
          type: "MultiLineString",
          coordinates: [
            [
              [3, 3],
              [4, 4],
            ],
          ],
        },
      ],
    },
    null,
  ],
].map(([geometry, properties]) => ({ properties, geometry, type: "Feature" }));
const COLLECTION = JSON.stringify({ type: "FeatureCollection", features: FEATURES });
const SEQUENCE = FEATURES.map((feature) => JSON.stringify(feature)).join("\n");
const WKT = `kind,WKT,lanes
"a ""}] \\","LINESTRING Z (0.5 -0 9, 1 1 nan,1 1 8)",2
b,,
é,"SRID=4326;multipolygon(((0 0,2 0,
2 2,0 0)))",0
,"GEOMETRYCOLLECTION (MULTIPOINT ((5 5), EMPTY), POLYGON EMPTY, MULTILINESTRING ((3 3, 4 4)))",
`;
const LINES = ["0:0 0.5 0, 1 1", "0:2* 0 0, 2 0, 2 2, 0 0", "0:3 3 3, 4 4"];

const SAVED = [
  ["a.geojson", COLLECTION],
  [
    "a.json",
    `\ufeff${JSON.stringify({ bbox: [0, 1], features: FEATURES, name: "features", type: "FeatureCollection" }, null, 2)}`,
  ],
  ["list.json", JSON.stringify(FEATURES)],
  ["sequence.json", SEQUENCE],
  [
    "western.geojson",
    Buffer.from(COLLECTION.replace("{", '{"name": "Zürich", ').replace(/[^\0-\xff]/gu, "?"), "latin1"),
  ],
  ["wide.geojson", Buffer.from(`\ufeff${COLLECTION}`, "utf16le")],
  ["a.geojsonl", `${SEQUENCE.replaceAll("\n", "\r\n\r\n")}\n`],
  ["a.geojsons", SEQUENCE.replace(/^/gm, "\x1e")],
  ["a.csv", WKT],
  ["A.CSV", Buffer.from(`\ufeffRoads\r\n${WKT.replace("WKT", " geom ").replaceAll("\n", "\r\n")}`, "utf16le")],
];

test.each(SAVED)("%s gives the same lines however it is cut", async (name, content) => {
  for (const unitBytes of [1, 90, 1e6]) {
    const read = await readLines({ [name]: content }, { unitBytes });
    expect(read).toMatchObject({ lines: LINES, segments: 5, skippedFeatures: 1, bounds: [0, 0, 4, 4] });
    expect(read.keys.filter((key) => !/^(lines\/|parts$|chunks$|origin$)/.test(key))).toEqual([]);
  }
  const kept = async (options) => (await readLines({ [name]: content }, options)).lines;
  expect(await kept({ keep: ["lanes"] })).toEqual([LINES[0]]);
  expect(await kept({ keep: ['kind=é,a "}] \\'], drop: ["lanes=2"] })).toEqual([LINES[1]]);
});

test("rows of coordinates, and WKB in hexadecimal", async () => {
  const hex = "0102000020E610000002000000000000000000F03F000000000000004000000000000008400000000000001040";
  const { lines } = await readLines({ "b.csv": "Y1;X1;x2;y2\n1,5;2;3;4\n", "a.csv": `geom\n${hex}\n` });
  expect(lines).toEqual(["0:0 1 2, 3 4", "1:0 2 1.5, 3 4"]);
});

test.each([
  [
    "a.csv",
    'wkt\n"LINESTRING (0 0, 1 1)"\n"LINESTRING (0 0, 1)"',
    /a.csv: line 3 has WKT with "\)" where a finite number should be/,
  ],
  ["a.csv", 'wkt\n"LINESTRING (0 0, 1 1 2 2)"', /line 2 has WKT with "2 2\)" where , or \) should be/],
  ["a.csv", 'wkt\n"CIRCULARSTRING (0 0, 1 1)"', /line 2 has an arc that lacks a point/],
  ["a.csv", "wkt\nTIN EMPTY", /line 2 is a TIN.*ogr2ogr/],
  ["a.csv", 'a,b\n"POINT (0 0)","POINT (1 1)"', /has the columns a, b. Name the one .* --geometry/],
  ["a.csv", "wkt\nSRID=4326;POINT (0 0)\nSRID=3857;POINT (0 0)", /the SRIDs 4326 and 3857/],
  ["a.csv", `wkt\n${"GEOMETRYCOLLECTION(".repeat(9999)}`, /more than 32 deep/],
  ["a.csv", "x1,y1,x2,y2\n0,0,1,1\n0,0,NaN,1\n0,0,1,1", /line 3 has the coordinates NaN, 1/],
  ["a.csv", "x,y\n1,2\n", /has the columns x, y. It needs a column of WKT/],
  ["a.geojson", COLLECTION.slice(0, -30), /open on line 1 never closes/],
  ["a.geojson", COLLECTION.slice(0, -2), /never closes/],
  ["a.geojson", "[".repeat(9999), /where a GeoJSON object should start/],
  ["a.geojson", `{"a":${"[".repeat(9999)}`, /nests over 200 deep/],
  ["a.geojson", "", /is empty/],
  ["a.geojson", '{"features":[\n{"attributes":{},"geometry":{"paths":[]}}]}', /on line 2 has no type.*ogr2ogr/],
  [
    "a.geojsonl",
    `${SEQUENCE}\n{"type":"LineString","coordinates":[[0,NaN],[1,1]]}`,
    /line 5 has a position that is not two finite numbers/,
  ],
  ["a.geojsonl", '{"type":"LineString","coordinates":[[0,1e999],[1,1]]}', /line 1 has the coordinates 0, Infinity/],
  ["a.zip", "PK", /a.zip: is a zip archive.*Expected: Parquet.*Unpack it/],
])("%s as %j is refused", async (name, content, message) => {
  await expect(readLines({ [name]: content })).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringMatching(message),
  });
});

test("what may be a mistake is warned of", async () => {
  const content = 'wkt,kind\n"POLYGON ((0 0, 1 0, 1 1))",a\n"LINESTRING (179 0, -179 0)",a\nPOINT (0 0),a\n';
  const { warnings, lines } = await readLines({ "a.csv": content }, { drop: ["knid"] });
  expect(lines[0]).toBe("0:0* 0 0, 1 0, 1 1, 0 0");
  expect(warnings.join("\n")).toMatch(/no attribute knid, only wkt, kind.\n.*skipped: 1.\n.*180°/);
});

test("a long document is searched in turns that go on where the last one stopped", async () => {
  const task = memoryTask(
    { "a.json": JSON.stringify(JSON.parse(COLLECTION), null, 1) },
    { memoryBytes: BASE_MEMORY_BYTES + 32 * 50 },
  );
  const entry = { index: 0, file: (await task.inputs())[0], format: "geoJson" };
  const from = { offset: 0, place: DOCUMENT_START };
  const turns = [await searchDocument(entry, from, task, 1)];
  while (turns.at(-1).rest) turns.push(await searchDocument(entry, turns.at(-1).rest.document, task, 1));
  expect(turns.length).toBeGreaterThan(2);
  expect(turns.flatMap(({ units }) => units)).toEqual((await searchDocument(entry, from, task)).units);
});

test("parts that cut a long line keep each segment once", () => {
  for (const most of [1, 2, 3, 7, 100]) {
    const builder = new LineBuilder();
    const expected = [];
    for (const [row, points] of [2, 11, 3, 2, 6].entries()) {
      for (let i = 0; i < points; i++) builder.addPoint(row, i);
      for (let i = 1; i < points; i++) expected.push(`${row} ${row},${i - 1},${row},${i}`);
      builder.endLine(false);
      builder.endFeature(row);
    }
    const found = [];
    for (const { xy, starts, rows } of builder.take(0, most)) {
      expect(xy.length / 2).toBeLessThanOrEqual(most + 2);
      for (const [line, row] of rows.entries()) {
        expect(starts[line + 1] - starts[line]).toBeGreaterThan(1);
        for (let i = starts[line]; i + 1 < starts[line + 1]; i++) found.push(`${row} ${xy.subarray(2 * i, 2 * i + 4)}`);
      }
    }
    expect(found).toEqual(expected);
  }
});

test.each([SAVED[1], SAVED[6], SAVED[8]])("a damaged %s is read or refused", async (name, content) => {
  const { refused } = await fuzz(content, (bytes) =>
    readLines({ [name]: bytes }, { unitBytes: 200, drop: ["lanes=7"] }),
  );
  expect(refused).toBeGreaterThan(50);
});
