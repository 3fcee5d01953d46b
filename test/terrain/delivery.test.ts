import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { PMTiles } from "pmtiles";
import { expect, test } from "vitest";
import { openText } from "../../functions/terrain/delivery.ts";
import { memorySource } from "../../lib/source.ts";
import { archiveHead } from "../../lib/terrain/archive.ts";
import { geoTags, tiffOf } from "../formats/tiff-files.ts";
import { dataHashes, temporaryFolder } from "../support/files.ts";
import { zipOf } from "../support/sources.ts";
import { runTerrain, squareTiff } from "./run.ts";

const SMALL = { gridSize: 64, geoid: "none" };
const level = (height, step = 0.25) => squareTiff(10, 47, 2 / step, step, () => height);
const N = Number.NaN;
const HEADER = "ncols 3\nnrows 2\nxllcorner 10\nyllcorner 20\ncellsize 2\nNODATA_value -1\n";

async function gridOf(text) {
  const file = await openText(memorySource("dem.txt", Buffer.from(text)));
  const values = [];
  await file.convert(async (piece) => void values.push(...piece), 0);
  return { ...file.grid, values };
}

test.each([
  `${HEADER}1.5 2 3\n4 -1 6\n`,
  `\ufeff${HEADER}1,5 2\n3 4 -1\n6`.replaceAll("\n", "\r\n"),
  "NCOLS 3\rNROWS 2\rXLLCENTER 11\rYLLCENTER 21\rDX 2\rDY 2\rnodata_value nan\r1.5 2 3 4 nan 6",
  "11 23 1.5\n13 23 2\n15 23 3\n11 21 4\n15 21 6\n",
  "# made\nY;X;Z\n21;15;6\n23;11;1,5\n21;11;4\n23;15;3\n21;13;\n23;13;2",
  '"x","y","z"\r\n11, 21, 4\r\n15, 21, 6\r\n\r\n11, 23, 1.5\r\n13, 23, 2\r\n15, 23, 3\r\n',
])("%j is one grid", async (text) => {
  expect(await gridOf(text)).toEqual({
    width: 3,
    height: 2,
    transform: [10, 2, 0, 24, 0, -2],
    values: [1.5, 2, 3, 4, N, 6],
  });
});

test.each([
  [`${HEADER}1 2 3 4 5`, /fewer values than the 3 × 2/],
  [`${HEADER}1 2 3 4 5 6 7`, /more values/],
  [`${HEADER}1 2 3\n4 x 6`, /line 8 has "x"/],
  [HEADER.replace("cellsize 2", "cellsize 0"), /no usable cellsize or dx/],
  ["0 0 1\n1 1 1\n2.4 2 1\n", /point cloud/],
  ["0.01 0.02 1\n0.02 0.03 1\n7.31 9.44 1\n", /point cloud/],
  ["0 0 1\n1 1 1\n2 2", /line 3 does not have x, y and z/],
])("%j is refused", (text, message) => expect(gridOf(text)).rejects.toThrow(message));

test("a zip with gzipped text, a picture, a mask and an old edition gives the clean file's tiles", async () => {
  const tags = geoTags([10, 47], 0.25, { 1024: 2, 2048: 4326 });
  const text = `ncols 8\nnrows 8\nxllcorner 10\nyllcorner 45\ncellsize 0.25\n${"300 ".repeat(64)}`;
  const members = {
    "dem.asc.gz": gzipSync(text),
    "dem.prj": "EPSG:4326",
    "num.tif": tiffOf({ width: 8, height: 8, type: "Uint8", value: () => 3, tags }),
    "photo.tif": tiffOf({ width: 8, height: 8, type: "Uint8", value: () => 3, tags: { ...tags, 262: [3, 2] } }),
    "old.tif": level(280),
  };
  const folder = temporaryFolder({ "in/all.zip": await zipOf(members), "clean.tif": level(300), "other/x.img": "?" });
  await expect(runTerrain(folder, SMALL)).rejects.toThrow(
    /old\.tif: it has the grid and extent of .*dem\.asc.*--exclude/,
  );
  await expect(runTerrain(folder, SMALL, { inputs: ["other"] })).rejects.toThrow(/x\.img: .*leave a hole/);
  const { inputs, warnings } = await runTerrain(folder, { ...SMALL, exclude: ["*old.tif", "typo*"] });
  expect(inputs.skipped.map(({ name }) => name.split("/").at(-1)).sort()).toEqual(["num.tif", "old.tif", "photo.tif"]);
  expect(warnings).toEqual([expect.stringContaining("No file matches typo*")]);
  await runTerrain(folder, SMALL, { inputs: ["clean.tif"], out: "clean" });
  expect(await dataHashes(join(folder, "out"))).toEqual(await dataHashes(join(folder, "clean")));
});

test.each([
  [548, /fine\.tif lies 48\.0 m above .*coarse\.tif.*geoid's height there.*fine\.tif probably/],
  [1640, /ratio is 3\.28, so .*fine\.tif is probably in feet/],
])("a step to %i m is warned of with its cause", async (height, message) => {
  const folder = temporaryFolder({ "in/fine.tif": level(height, 0.125), "in/coarse.tif": level(500) });
  expect((await runTerrain(folder, SMALL)).warnings).toEqual([expect.stringMatching(message)]);
});

test.each([
  ["{", /not sound JSON/],
  ['{"layers": [{"inputs": ["a.tif"], "zunit": "ft"}]}', /layer 1: there is no field "zunit"/],
  ['{"layers": [{"inputs": ["a.tif"], "blend": -1}]}', /layer 1: blend must be a number from 0/],
  ['{"layers": [{"inputs": ["b.tif"]}]}', /b\.tif: there is no such file/],
  ['{"layers": [{"inputs": ["x.layers.json"]}]}', /lists itself/],
])("the layers %s are refused", async (json, message) => {
  const folder = temporaryFolder({ "a.tif": level(1), "x.layers.json": json });
  await expect(runTerrain(folder, SMALL, { inputs: ["x.layers.json"] })).rejects.toThrow(message);
});

test("--crs places a layer that states no system, and leaves another layer where it is", async () => {
  const plain = tiffOf({ width: 2, height: 2, value: () => 5, tags: geoTags([5e5, 5e6], 30_000, {}) });
  const layers = [{ inputs: ["plain.tif"] }, { inputs: ["stated.tif"] }];
  const folder = temporaryFolder({
    "plain.tif": plain,
    "stated.tif": level(9),
    "x.layers.json": JSON.stringify({ layers }),
  });
  const { summary } = await runTerrain(folder, { ...SMALL, crs: "EPSG:32632" }, { inputs: ["x.layers.json"] });
  expect(summary.bounds).toEqual([expect.closeTo(9, 3), expect.closeTo(44.6, 1), 12, 47]);
});

const archiveOf = (bytes) =>
  new PMTiles({
    getKey: () => String(Math.random()),
    getBytes: async (at, length) => ({ data: new Uint8Array(bytes.subarray(at, at + length)).buffer }),
  });

test("an archive holds the loose tiles, whatever the partitions", async () => {
  const folder = temporaryFolder({ "in/a.tif": squareTiff(10, 47, 40, 1 / 32, (lon, lat) => 40 * lon + lat) });
  const { summary } = await runTerrain(folder, { format: "terrarium" });
  await runTerrain(folder, { format: "terrarium", archive: true, partitionSize: 1 }, { out: "one" });
  const archive = archiveOf(readFileSync(join(folder, "one/terrain.pmtiles")));
  expect(await archive.getHeader()).toMatchObject({
    numAddressedTiles: summary.tiles,
    maxZoom: summary.maxZoom,
    clustered: true,
  });
  for (const key of Object.keys(await dataHashes(join(folder, "out"))).filter((key) => key.endsWith(".png"))) {
    const { data } = await archive.getZxy(...key.slice(0, -4).split("/").map(Number));
    expect(Buffer.from(data).equals(readFileSync(join(folder, "out", key))), key).toBe(true);
  }
  expect(existsSync(join(folder, "one/.sheaf/notes"))).toBe(false);
});

test("the directories of many tiles lead to each one", async () => {
  const { tileIdToZxy } = await import("pmtiles");
  const ids = Array.from({ length: 20_000 }, (_, i) => 5e9 + 7 * i + (i % 3));
  const index = { ids, lengths: ids.map(() => 4) };
  const head = await archiveHead([index], {
    tiles: ids.length,
    minZoom: 0,
    maxZoom: 20,
    bounds: [0, 0, 1, 1],
    metadata: {},
  });
  const archive = archiveOf(Buffer.concat([head, Buffer.from(Uint32Array.from(ids.keys()).buffer)]));
  for (const i of [0, 4095, 4096, 12_345, 19_999]) {
    expect(new Uint32Array((await archive.getZxy(...tileIdToZxy(ids[i]))).data)[0]).toBe(i);
  }
  expect(await archive.getZxy(...tileIdToZxy(ids[0] + 1))).toBeUndefined();
});
