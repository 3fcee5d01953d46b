import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { rmSync, symlinkSync } from "node:fs";
import { request, Server } from "node:http";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { afterAll, expect, test, vi } from "vitest";
import { view } from "../../cli/view/index.ts";
import { createSiteServer } from "../../cli/view/server.ts";
import { openSite } from "../../cli/view/site.ts";
import { BUILD } from "../../functions/runtime/build.ts";
import { writeClaim } from "../../functions/runtime/claim.ts";
import { completeOutput } from "../../functions/runtime/finish.ts";
import { OutputWriter } from "../../functions/runtime/output/writer.ts";
import { WriteQueue } from "../../functions/runtime/write-queue.ts";
import { openStore } from "../../lib/store/open.ts";
import { temporaryFolder } from "../support/files.ts";

const table = randomBytes(9 << 20);
const result = (job, options) => JSON.stringify({ formatVersion: 1, job, options });
const files = { "layer.json": "{}", "0/1/0.terrain": "tile", "faces/part-0.parquet": table, "link.txt": "" };
const root = temporaryFolder({
  "secret.txt": "secret",
  "globe/index.html": "globe",
  "out/own page.html": "secret",
  "out/9/9/9.terrain": "secret",
  "out/.env": "secret",
  "old/result.json": result("terrain", { minZoom: 2 }),
  "old/report.html": "report",
  "old/0/1/0.terrain": "tile",
  "old/notes.txt": "secret",
  "old/.sheaf/claim.json": JSON.stringify({
    formatVersion: 1,
    key: "k",
    attempt: "a",
    names: ["*/*/*.terrain"],
    phase: "writing",
  }),
  "bare/result.json": result("terrain", {}),
  "bare/layer.json": "{}",
  "bare/notes.txt": "secret",
  "unfinished/report.html": "",
  "newer/result.json": '{"formatVersion":2}',
  "damaged/result.json": '{"formatVersion":1,"jo',
  "foreign/result.json": "null",
});
const written = { out: await openStore(join(root, "out")), run: { attempt: "a" } };
const claim = {
  formatVersion: 1,
  build: BUILD,
  key: "k",
  attempt: "a",
  names: ["**"],
  phase: "writing",
  isRecorded: true,
};
await writeClaim(written.out, claim);
const writer = new OutputWriter(written, claim, new WriteQueue());
for (const [key, body] of Object.entries(files)) await writer.write(key, body);
await writer.flush();
await completeOutput(written, writer.pages, Buffer.from("report"), Buffer.from(result("terrain", { gzip: true })));
rmSync(join(root, "out/link.txt"));
symlinkSync(join(root, "secret.txt"), join(root, "out/link.txt"));
symlinkSync(root, join(root, "out/up"));
symlinkSync(join(root, "out/.sheaf"), join(root, "out/scratch"));
symlinkSync(join(root, "out"), join(root, "linked-out"));

const siteAt = async (folder) => openSite(await openStore(join(root, folder)), folder);

async function serve(folder) {
  const site = await siteAt(folder);
  const page = site.page && { ...site.page, files: await openStore(join(root, "globe")) };
  const server = createSiteServer({ ...site, page });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return Object.assign(server, { root: site.root.slice(0, -1) });
}
const terrain = await serve("linked-out");
const plain = await serve("old");

afterAll(() => {
  for (const server of [terrain, plain]) server.close();
});

/** Unlike `fetch`, this sends the path and the headers as given. */
async function get(path: string, options = {}, server = terrain) {
  const sent = request({
    host: "127.0.0.1",
    port: server.address().port,
    path: server.root + path,
    agent: false,
    ...options,
  }).end();
  const [response] = await once(sent, "response");
  return { status: response.statusCode, headers: response.headers, body: await buffer(response) };
}

test("the root leads to the globe if there is one, and else to the report", async () => {
  expect(String((await get("", { path: (await get("/")).headers.location })).body)).toBe("globe");
  expect(String((await get("", { path: (await get("", {}, plain)).headers.location }, plain)).body)).toBe("report");
});

test("other origins may read the tiles and layer.json only", async () => {
  const allowed = async (path, method = "GET") => (await get(path, { method })).headers["access-control-allow-origin"];
  for (const path of ["/layer.json", "/0/1/0.terrain?v=1", "/9/9/9.terrain"]) expect(await allowed(path)).toBe("*");
  expect(await allowed("/layer.json", "OPTIONS")).toBe("*");
  for (const path of ["/result.json", "/report.html", "/faces/part-0.parquet"])
    expect(await allowed(path)).toBeUndefined();
});

test("the port alone gives nothing, and a result keeps its own address", async () => {
  for (const path of ["/", "/layer.json", "/result.json", "/_globe/", `${plain.root}/layer.json`]) {
    const { status, headers, body } = await get("", { path });
    expect([status, headers["access-control-allow-origin"]]).toEqual([404, undefined]);
    expect(JSON.stringify(headers) + body).not.toContain(terrain.root);
  }
  expect((await siteAt("out")).root).toBe(`${terrain.root}/`);
  expect(terrain.root).toMatch(/^\/[\da-f]{32}$/);
});

test("without a record, the claim's globs or else the command's tell the result's files", async () => {
  expect(["0/1/0.terrain", "notes.txt"].map((await siteAt("old")).isOwn)).toEqual([true, false]);
  expect(["layer.json", "notes.txt"].map((await siteAt("bare")).isOwn)).toEqual([true, false]);
});

test("a range is answered with those bytes", async () => {
  const ranged = (range, more) => get("/faces/part-0.parquet", { headers: { range, ...more } });
  const size = table.length;
  for (const [range, from, to] of [
    ["5-9", 5, 10],
    ["-8", size - 8, size],
    ["100-", 100, size],
  ]) {
    const { status, headers, body } = await ranged(`bytes=${range}`);
    expect([status, headers["content-range"]]).toEqual([206, `bytes ${from}-${to - 1}/${size}`]);
    expect(body.equals(table.subarray(from, to))).toBe(true);
  }
  expect((await ranged(`bytes=${size}-`)).status).toBe(416);
  expect((await ranged("bytes=0-1", { "if-range": '"older"' })).status).toBe(200);
});

test("only gzipped tiles are declared so", async () => {
  expect((await get("/0/1/0.terrain?v=1")).headers["content-encoding"]).toBe("gzip");
  expect((await get("/layer.json")).headers["content-encoding"]).toBeUndefined();
  expect((await get("/0/1/0.terrain", {}, plain)).headers["content-encoding"]).toBeUndefined();
});

test("a large file arrives whole, and the report as a page", async () => {
  expect((await get("/faces/part-0.parquet")).body.equals(table)).toBe(true);
  expect((await get("/faces/part-0.parquet", { method: "HEAD" })).headers["content-length"]).toBe(`${table.length}`);
  expect((await get("/report.html")).headers["content-type"]).toContain("text/html");
});

test.each([
  "/../secret.txt",
  "/%2e%2e%2fsecret.txt",
  "/..%5csecret.txt",
  "/_globe/../secret.txt",
  `/${root}/secret.txt`,
  "/link.txt",
  "/up/secret.txt",
  "/.sheaf/claim.json",
  "/scratch/claim.json",
  "/own%20page.html",
  "/9/9/9.terrain",
  "/.env",
  "/report.html%00",
  "/report.html/x",
  "/0",
  "/0/",
])("does not serve %s", async (path) => {
  expect((await get(path)).status).toBe(404);
});

test("refuses other host names, writing and malformed addresses", async () => {
  expect((await get("/layer.json", { headers: { host: "localhost.example" } })).status).toBe(403);
  expect((await get("/layer.json", { headers: { host: "localhost:9000" } })).status).toBe(200);
  expect((await get("/layer.json", { method: "PUT" })).status).toBe(405);
  expect((await get("/%zz")).status).toBe(400);
});

test.each([
  ["missing", "no finished result"],
  ["unfinished", "no finished result"],
  ["secret.txt", "no finished result"],
  ["newer", "format version 2"],
  ["damaged", "damaged"],
  ["foreign", "not written by Sheaf"],
])("refuses to view %s", async (folder, cause) => {
  await expect(view(join(root, folder), { port: 0, open: false })).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringMatching(`${folder}: .*${cause}`),
  });
});

test("listens on loopback only, and refuses a port that is taken", async () => {
  const listen = vi.spyOn(Server.prototype, "listen");
  await expect(view(join(root, "out"), { port: plain.address().port, open: false })).rejects.toThrow(
    /--port: .* in use/,
  );
  expect(listen.mock.calls).toEqual([[plain.address().port, "127.0.0.1"]]);
});
