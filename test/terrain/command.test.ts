import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { beforeAll, describe, expect, test } from "vitest";
import { writeGeoTiff } from "../../lib/formats/tiff/write.ts";
import { decodeTile } from "../../lib/terrain/decode.ts";
import { sheaf, sheafJson, startSheaf, until } from "../support/cli.ts";
import { dataHashes, temporaryFolder } from "../support/files.ts";
import { expectPlanToMatch } from "../support/plan.ts";

const PIXEL = 1 / 64;
const SIDE = 160;
const ground = (lon, lat) => 900 + 400 * Math.sin(2 * lon) * Math.cos(3 * lat) + 150 * Math.sin(9 * lon + 5 * lat);

function raster(west, north, height = ground) {
  const pixels = Float32Array.from({ length: SIDE ** 2 }, (_, i) =>
    height(west + ((i % SIDE) + 0.5) * PIXEL, north - (Math.floor(i / SIDE) + 0.5) * PIXEL),
  );
  const transform = [west, PIXEL, 0, north, 0, -PIXEL];
  return writeGeoTiff({ width: SIDE, height: SIDE, pixels, transform, epsg: 4326, nodata: -9999 });
}

const input = temporaryFolder({ "a.tif": raster(10, 47), "b.TIF": raster(12.5, 47), "notes.txt": "not a raster" });
const job = ["terrain", input, "--grid-size", 64, "--max-error", 5, "--geoid", "none"];
const newOut = () => join(temporaryFolder(), "out");
const tilesIn = (out) => readdirSync(out, { recursive: true }).filter((path) => /^\d.*\.terrain$/.test(path));

async function run(...args) {
  const out = newOut();
  return { out, result: await sheafJson([...args, "--out", out]), hashes: await dataHashes(out) };
}

describe("a mosaic of two files", () => {
  let first = {};
  beforeAll(async () => {
    first = await run(...job, "--workers", 1);
  });

  test("layer.json and the summary list exactly what was written", () => {
    const { available, bounds } = JSON.parse(readFileSync(join(first.out, "layer.json"), "utf8"));
    const listed = [];
    for (const [z, ranges] of available.entries()) {
      for (const { startX, endX, startY, endY } of ranges) {
        for (let x = startX; x <= endX; x++) for (let y = startY; y <= endY; y++) listed.push(`${z}/${x}/${y}.terrain`);
      }
    }
    expect(listed.sort()).toEqual(tilesIn(first.out).sort());
    expect(bounds).toEqual([10, 44.5, 15, 47]);
    const files = listed.map((path) => readFileSync(join(first.out, path)));
    expect(first.result.summary).toMatchObject({
      files: 2,
      pixels: 2 * SIDE ** 2,
      maxZoom: 8,
      tiles: listed.length,
      bytes: files.reduce((sum, bytes) => sum + bytes.length, 0),
      vertices: files.reduce((sum, bytes) => sum + decodeTile(bytes).u.length, 0),
      cappedTiles: 0,
    });
    expect(first.result.summary.levels.filter((level) => level.measuredError > level.allowedError)).toEqual([]);
    expect(first.result.warnings).toEqual([]);
  });

  test("vertices lie on the ground, across the files' border too", () => {
    const { u, v, heights } = decodeTile(readFileSync(join(first.out, "8/273/193.terrain")));
    const errors = heights.map((h, i) => h - ground(((273 + u[i]) * 180) / 256 - 180, ((193 + v[i]) * 180) / 256 - 90));
    expect(heights.length).toBeGreaterThan(100);
    expect(Math.max(...errors.map(Math.abs))).toBeLessThan(1);
  });

  test.each([
    [1, 2],
    [20, 3],
    [1e6, 1],
  ])("--partition-size %i and --workers %i give the same bytes", async (size, workers) => {
    const { result, hashes } = await run(...job, "--partition-size", size, "--workers", workers);
    expect(hashes).toEqual(first.hashes);
    expect(result.summary).toEqual(first.result.summary);
    if (size === 1) expect(result.stages.find(({ name }) => name === "bottom").tasks).toBeGreaterThan(40);
  });

  test("--merge meshes gives the same bytes for any partition size, and other parents than grid", async () => {
    const [small, large] = await Promise.all(
      [4, 1e6].map((size) => run(...job, "--merge", "meshes", "--partition-size", size, "--workers", 1)),
    );
    expect(small.hashes).toEqual(large.hashes);
    expect(small.hashes["8/273/193.terrain"]).toBe(first.hashes["8/273/193.terrain"]);
    expect(small.hashes).not.toEqual(first.hashes);
  });

  test("a run that is killed resumes, skips what it had finished, and gives the same bytes", async () => {
    const out = newOut();
    const args = [...job, "--partition-size", 1, "--workers", 1, "--out", out];
    const { child, done } = startSheaf(args);
    await until(() => existsSync(join(out, "8")) && readdirSync(join(out, "8")).length >= 4);
    child.kill("SIGKILL");
    expect((await done).signal).toBe("SIGKILL");
    expect(existsSync(join(out, "result.json"))).toBe(false);
    const identity = (path) => `${path} ${statSync(join(out, path), { bigint: true }).mtimeNs}`;
    const before = tilesIn(out).map(identity);

    const { summary } = await sheafJson(args);
    expect(await dataHashes(out)).toEqual(first.hashes);
    expect(summary).toEqual(first.result.summary);
    const after = new Set(tilesIn(out).map(identity));
    expect(before.length).toBeGreaterThan(4);
    expect(before.filter((tile) => !after.has(tile)).length, "tiles that were written again").toBeLessThanOrEqual(2);
  });

  test("the plan is within a factor of two of the run", async () => {
    expectPlanToMatch(await sheafJson(["plan", ...job]), first.result);
  });

  test("--min-zoom, --gzip and --attribution change no tile's content", async () => {
    const { out, result } = await run(...job, "--min-zoom", 7, "--gzip", "--attribution", '© "Survey"');
    expect(tilesIn(out).sort()).toEqual(
      tilesIn(first.out)
        .filter((path) => /^[78]/.test(path))
        .sort(),
    );
    for (const path of tilesIn(out)) {
      expect(gunzipSync(readFileSync(join(out, path))).equals(readFileSync(join(first.out, path))), path).toBe(true);
    }
    expect(JSON.parse(readFileSync(join(out, "layer.json"), "utf8")).attribution).toBe('© "Survey"');
    expect(result.warnings).toEqual([expect.stringContaining("--min-zoom 7")]);
  });
});

test("capped tiles and files with no data are warned of", async () => {
  const empty = join(temporaryFolder({ "sea.tif": raster(-40, 0, () => -9999) }), "sea.tif");
  const { result } = await run("terrain", input, empty, "--max-error", 0, "--max-points", 512);
  expect(result.summary.cappedTiles).toBeGreaterThan(0);
  expect(result.summary.bounds).toEqual([10, 44.5, 15, 47]);
  expect(result.warnings.join("\n")).toMatch(/sea\.tif: it has no valid pixel/);
  expect(result.warnings.join("\n")).toMatch(/--max-points 512/);
});

test.each([
  ["no valid pixel anywhere", [temporaryFolder({ "sea.tif": raster(0, 0, () => -9999) })], /sea\.tif: it has no valid/],
  ["a file that is no raster", [input, temporaryFolder({ "bad.tif": "<html>Not found</html>" })], /bad\.tif/],
  ["a top level below the data", [input, "--min-zoom", 12], /--min-zoom: 12 is deeper than level 6/],
  ["more tiles than could be written", [input, "--max-zoom", 24], /Lower --max-zoom/],
])("%s is refused before any tile is written", async (_, args, message) => {
  const out = newOut();
  const { code, stderr } = await sheaf(["terrain", ...args, "--out", out]);
  expect([code, stderr]).toEqual([2, expect.stringMatching(message)]);
  expect(["result.json", "0"].filter((name) => existsSync(join(out, name)))).toEqual([]);
});
