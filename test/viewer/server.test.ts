import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { symlinkSync } from "node:fs";
import { request, Server } from "node:http";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { afterAll, expect, test, vi } from "vitest";
import { view } from "../../cli/view/index.ts";
import { createSiteServer } from "../../cli/view/server.ts";
import { openStore } from "../../lib/store/open.ts";
import { temporaryFolder } from "../support/files.ts";

const table = randomBytes(9 << 20);
const root = temporaryFolder({
  "secret.txt": "secret",
  "globe/index.html": "globe",
  "out/report.html": "report",
  "out/result.json": '{"formatVersion":1,"job":"fit","options":{}}',
  "out/layer.json": "{}",
  "out/0/1/0.terrain": "tile",
  "out/own page.html": "page",
  "out/faces/part-0.parquet": table,
  "out/.sheaf/claim": "secret",
  "out/.env": "secret",
  "unfinished/report.html": "",
  "newer/result.json": '{"formatVersion":2}',
  "damaged/result.json": '{"formatVersion":1,"jo',
  "foreign/result.json": "null",
});
symlinkSync(join(root, "secret.txt"), join(root, "out/link.txt"));
symlinkSync(root, join(root, "out/up"));
symlinkSync(join(root, "out/.sheaf"), join(root, "out/scratch"));
symlinkSync(join(root, "out"), join(root, "linked-out"));

async function serve(site) {
  const server = createSiteServer({ result: await openStore(join(root, "linked-out")), ...site });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return server;
}
const terrain = await serve({ globe: await openStore(join(root, "globe")), gzippedTiles: true });
const plain = await serve({ gzippedTiles: false });

afterAll(() => {
  for (const server of [terrain, plain]) server.close();
});

/** Unlike `fetch`, this sends the path and the headers as given. */
async function get(path: string, options = {}, server = terrain) {
  const sent = request({ host: "127.0.0.1", port: server.address().port, path, agent: false, ...options }).end();
  const [response] = await once(sent, "response");
  return { status: response.statusCode, headers: response.headers, body: await buffer(response) };
}

test("the root leads to the globe if there is one, and else to the report", async () => {
  expect(String((await get((await get("/")).headers.location)).body)).toBe("globe");
  expect(String((await get((await get("/", {}, plain)).headers.location, {}, plain)).body)).toBe("report");
});

test("other origins may read the tiles and layer.json only", async () => {
  const allowed = async (path, method = "GET") => (await get(path, { method })).headers["access-control-allow-origin"];
  for (const path of ["/layer.json", "/0/1/0.terrain?v=1", "/9/9/9.terrain"]) expect(await allowed(path)).toBe("*");
  expect(await allowed("/layer.json", "OPTIONS")).toBe("*");
  for (const path of ["/result.json", "/report.html", "/faces/part-0.parquet"])
    expect(await allowed(path)).toBeUndefined();
});

test("only gzipped tiles are declared so", async () => {
  expect((await get("/0/1/0.terrain?v=1")).headers["content-encoding"]).toBe("gzip");
  expect((await get("/layer.json")).headers["content-encoding"]).toBeUndefined();
  expect((await get("/0/1/0.terrain", {}, plain)).headers["content-encoding"]).toBeUndefined();
});

test("a large file arrives whole, and no page but the report is sent as one", async () => {
  expect((await get("/faces/part-0.parquet")).body.equals(table)).toBe(true);
  expect((await get("/faces/part-0.parquet", { method: "HEAD" })).headers["content-length"]).toBe(`${table.length}`);
  expect(await get("/own%20page.html")).toMatchObject({
    status: 200,
    headers: { "content-type": "application/octet-stream" },
  });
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
  "/.sheaf/claim",
  "/scratch/claim",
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
