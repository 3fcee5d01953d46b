/** Reading, querying and exporting a result that is made here by hand, so that no job has to run. */
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { exportItem } from "../../api/export/index.ts";
import { read } from "../../api/read.ts";
import { openContents } from "../../api/results/contents.ts";
import { findRows } from "../../cli/view/rows.ts";
import { createSiteServer } from "../../cli/view/server.ts";
import { openSite } from "../../cli/view/site.ts";
import { BUILD } from "../../functions/runtime/build.ts";
import { writeClaim } from "../../functions/runtime/claim.ts";
import { completeOutput } from "../../functions/runtime/finish.ts";
import { OutputWriter } from "../../functions/runtime/output/writer.ts";
import { WriteQueue } from "../../functions/runtime/write-queue.ts";
import { bytesOf } from "../../lib/arrays.ts";
import { npyHeader } from "../../lib/formats/npy.ts";
import { encodeParquet } from "../../lib/formats/parquet/write.ts";
import { arrayMetadata, groupMetadata } from "../../lib/formats/zarr/write.ts";
import { openStore } from "../../lib/store/open.ts";
import { temporaryFolder } from "../support/files.ts";

const TEXTS = ["=1+1", " @cmd", "-5", 'a;"b"\n=c', "+x", null];
const VALUES = [-1.5, 0.1 + 0.2, Number.NaN, Infinity, 2, 1e-300];
const GEO = JSON.stringify({
  primary_column: "geometry",
  columns: { geometry: { geometry_types: ["Point"], crs: null } },
});

function part(rows) {
  const wkb = rows.map((row) => Buffer.concat([Buffer.of(1, 1, 0, 0, 0), bytesOf(Float64Array.of(row, 100 * row))]));
  const columns = [
    { name: "id", type: "int64", values: Float64Array.from(rows) },
    { name: "=name", type: "string", values: rows.map((row) => TEXTS[row]) },
    { name: "ID", type: "float64", values: Float64Array.from(rows, (row) => VALUES[row]) },
    { name: "geometry", type: "binary", bytes: Buffer.concat(wkb), offsets: Uint32Array.of(0, 21, 42, 63) },
  ];
  return encodeParquet(columns, { geo: GEO });
}

function zarr(arrays) {
  const files = Object.entries(arrays).flatMap(([name, [dimensions, shape, values]]) => [
    [
      `g.zarr/${name}/zarr.json`,
      arrayMetadata({ shape, chunkShape: shape, dimensions, dtype: "float64", fill: Number.NaN }),
    ],
    [`g.zarr/${name}/c/${shape.map(() => 0).join("/")}`, bytesOf(Float64Array.from(values))],
  ]);
  return { ...Object.fromEntries(files), "g.zarr/zarr.json": groupMetadata(new Map()) };
}

async function makeResult() {
  const root = temporaryFolder({ "out/own/part-0.parquet": Buffer.concat(part([0, 1, 2])) });
  const out = join(root, "out");
  const written = { out: await openStore(out), run: { attempt: "a" } };
  const claim = {
    formatVersion: 1,
    key: "k",
    build: BUILD,
    attempt: "a",
    names: ["**"],
    phase: "writing",
    isRecorded: true,
  };
  await writeClaim(written.out, claim);
  const writer = new OutputWriter(written, claim, new WriteQueue());
  const files = {
    "spots/part-000000.parquet": part([0, 1, 2]),
    "spots/part-000001.parquet": part([3, 4, 5]),
    "spots.npy": [npyHeader("float64", [2, 3]), bytesOf(Float64Array.of(1, 2, 3, 4, 5, 6))],
    ...zarr({
      rain: [
        ["lat", "lon"],
        [3, 1],
        [7, 8, 9],
      ],
      lat: [["lat"], [3], [0, 1, 5]],
      lon: [["lon"], [1], [20]],
    }),
  };
  for (const [key, body] of Object.entries(files)) await writer.write(key, body);
  const result = Buffer.from(JSON.stringify({ formatVersion: 1, job: "unheard-of", options: {} }));
  await writer.flush();
  await completeOutput(written, writer.pages, Buffer.from(""), result);
  const notices = [];
  const save = async (name, file, flags = {}) => {
    const to = join(root, file);
    await exportItem(await (await openContents(out)).open(name), {
      to,
      notice: (text) => notices.push(text),
      ...flags,
    });
    return readFileSync(to, "utf8");
  };
  return { root, out, save, notices };
}

const { root, out, save, notices } = await makeResult();

test("the names are those of the result's own tables and arrays", async () => {
  const contents = await openContents(out);
  expect(await contents.names()).toEqual(["g.zarr/lat", "g.zarr/lon", "g.zarr/rain", "spots", "spots.npy"]);
  await expect(contents.open("own")).rejects.toThrow("has no table or array own. The choices are: g.zarr/lat");
});

test("read gives typed batches of a table, and windows of an array", async () => {
  const table = await read(out, "spots");
  const batches = [];
  for await (const batch of table.batches({ id: "number", "=name": "text" })) batches.push(batch);
  expect(batches).toEqual([
    { rows: 3, columns: { id: Float64Array.of(0, 1, 2), "=name": TEXTS.slice(0, 3) } },
    { rows: 3, columns: { id: Float64Array.of(3, 4, 5), "=name": TEXTS.slice(3) } },
  ]);
  await expect(table.batches({ id: "text" }).next()).rejects.toThrow("has no text column id");
  const array = await read(out, "spots", { kind: "array" });
  expect([array.shape, await array.window([0, 1], [2, 2])]).toEqual([[2, 3], Float64Array.of(2, 3, 5, 6)]);
  await expect(array.window([1, 0], [2, 1])).rejects.toThrow("holds no window");
});

test("in CSV no text is a formula, and numbers stay numbers", async () => {
  expect((await save("spots", "spots.csv")).split(/,"POINT .*\n/)).toEqual([
    `"id","'=name","ID","WKT"\n0,"'=1+1",-1.5`,
    `1,"' @cmd",0.30000000000000004`,
    '2,"-5",',
    '3,"a;""b""\n=c",inf',
    `4,"'+x",2`,
    "5,,1e-300",
    "",
  ]);
  expect(await save("rain", "rain.csv")).toBe('"lat","lon","rain"\n0,20,7\n1,20,8\n5,20,9\n');
});

test("a GeoPackage keeps texts as they are, and both of two names that differ in case", async () => {
  await save("spots", "spots.gpkg");
  const database = new (await import("node-sqlite3-wasm")).default.Database(join(root, "spots.gpkg"));
  const rows = database.all('SELECT "=name" AS text, ID_2 AS value FROM spots');
  database.close();
  expect(rows).toEqual(TEXTS.map((text, i) => ({ text, value: Number.isNaN(VALUES[i]) ? null : VALUES[i] })));
  expect(notices.join()).toMatch(/no coordinate system.*ID is named ID_2/);
});

test("what a format cannot hold is refused, and leaves nothing behind", async () => {
  const before = readdirSync(root);
  await expect(save("spots", "a.geojson")).rejects.toThrow("State it with --crs");
  await expect(save("spots", "a.geojson", { crs: "EPSG:4326" })).rejects.toThrow("the point 1 100 is not on the globe");
  await expect(save("spots", "a.tif")).rejects.toThrow("is a table");
  await expect(save("rain", "a.tif")).rejects.toThrow("lat has uneven steps");
  await expect(save("spots", "a.xlsx")).rejects.toThrow("must end in");
  expect(readdirSync(root)).toEqual(before);
});

test("a file is replaced only with --overwrite, and only by a whole one", async () => {
  const mine = join(root, "mine.geojson");
  writeFileSync(mine, "mine");
  await expect(save("spots", "mine.geojson", { crs: "EPSG:3857" })).rejects.toThrow("add --overwrite");
  await expect(save("spots", "mine.geojson", { crs: "EPSG:4326", overwrite: true })).rejects.toThrow(
    "not on the globe",
  );
  expect(readFileSync(mine, "utf8")).toBe("mine");
  const { features } = JSON.parse(await save("spots", "mine.geojson", { crs: "EPSG:3857", overwrite: true }));
  expect(features[1].geometry.coordinates[0]).toBeCloseTo(180 / Math.PI / 6378137, 12);
});

test("a part that is lost, or is a link to another file, stops the export", async () => {
  const damaged = await makeResult();
  const lost = join(damaged.out, "spots/part-000001.parquet");
  rmSync(lost);
  await expect(damaged.save("spots", "a.csv")).rejects.toThrow("part-000001.parquet: is missing");
  symlinkSync(join(out, "spots/part-000001.parquet"), lost);
  await expect(damaged.save("spots", "a.csv")).rejects.toThrow("is a link");
  expect(existsSync(join(damaged.root, "a.csv"))).toBe(false);
});

test("a report's query finds rows by value, range, text, box and position", async () => {
  const table = await (await openContents(out)).table("spots");
  const ask = (query) => findRows(table, { name: "spots", ...query }, () => false);
  const idsOf = async (query) => (await ask(query)).rows.map(({ id }) => id);
  expect(await idsOf({ where: { id: 4 } })).toEqual([4]);
  expect(await idsOf({ where: { id: { oneOf: [0, 5] } } })).toEqual([0, 5]);
  expect(await idsOf({ where: { ID: { min: 0, max: 2 }, id: { max: 4 } } })).toEqual([1, 4]);
  expect(await idsOf({ where: { "=name": { contains: "C" } } })).toEqual([1, 3]);
  expect(await idsOf({ box: [2, 0, 9, 300] })).toEqual([2, 3]);
  expect(await ask({ from: 3, limit: 1, columns: ["ID", "geometry"] })).toEqual({
    rows: [{ ID: "Infinity", geometry: { type: "Point", coordinates: [3, 300] } }],
    next: 4,
  });
  await expect(ask({ columns: ["nope"] })).rejects.toThrow("has no column nope");
});

test("queries are answered only under the secret path, within bounds, and of the result's own files", async () => {
  const site = await openSite(await openStore(out), out);
  const server = createSiteServer(site);
  await once(server.listen(0, "127.0.0.1"), "listening");
  const ask = (kind, query, path = site.root) =>
    fetch(
      `http://127.0.0.1:${server.address().port}${path}_query/${kind}?q=${encodeURIComponent(JSON.stringify(query))}`,
    );
  const window = await ask("window", { name: "spots.npy", start: [1, 1], lengths: [1, 2] });
  expect(window.headers.get("Access-Control-Allow-Origin")).toBeNull();
  expect(new Float64Array(await window.arrayBuffer())).toEqual(Float64Array.of(5, 6));
  const refused = await Promise.all([
    ask("rows", { name: "spots" }, "/"),
    ask("rows", { name: "own" }),
    ask("rows", { name: "spots", limit: 20_001 }),
    ask("window", { name: "spots.npy", start: [0, 0], lengths: [2000, 2000] }),
    ask("labels", { name: "rain" }),
  ]);
  server.close();
  server.closeAllConnections();
  expect(refused.map(({ status }) => status)).toEqual([404, 400, 400, 400, 400]);
});
