import { randomBytes } from "node:crypto";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { openInput, PIECE_BYTES } from "../../functions/runtime/input-access.ts";
import { findInputs } from "../../functions/runtime/inputs.ts";
import { forecastUnpack } from "../../functions/runtime/unpack.ts";
import { sequentialSource, WINDOW_BYTES } from "../../lib/chunks.ts";
import { openStore } from "../../lib/store/open.ts";
import { Killed, killAt, runToy } from "../runtime/run-toy.ts";
import { toyCommand, toyStages } from "../runtime/toy-job.ts";
import { temporaryFolder } from "../support/files.ts";
import { serve, zipOf } from "../support/sources.ts";

const rules = { ...toyCommand.inputs, isOutput: () => false };
const textOf = async (source) => String(Buffer.from(await source.read(0, source.size)));

/** A job that only reads: each file with its side files, as a stage sees them. */
async function readInRun(folder, inputs, settings = {}) {
  const texts = [];
  const plan = async (_state, task) => {
    texts.length = 0;
    for (const file of await task.inputs())
      for (const each of [file, ...file.companions]) texts.push(await textOf(task.open(each)));
    return [];
  };
  const result = await runToy(folder, { inputs, stages: { read: { ...toyStages.read, plan } }, ...settings });
  return { texts, unpacks: result.stages.find(({ name }) => name === "unpack") };
}

const LONG = "1 2 3\n".repeat(500);
const PLAIN = { "a.txt": LONG, "a.txt.note": "note" };
const FORMS = {
  ...PLAIN,
  "gz/a.txt.gz": gzipSync(LONG),
  "gz/a.txt.note.gz": gzipSync("note"),
  "unmarked/a.txt": Buffer.concat([gzipSync(LONG.slice(0, 7)), gzipSync(LONG.slice(7))]),
  "unmarked/a.txt.note": "note",
  "stored.zip": await zipOf(PLAIN, { level: 0, zip64: true }),
  "deflated.zip": await zipOf(PLAIN),
  download: await zipOf(PLAIN),
  "gz.zip": await zipOf({ "a.txt.gz": gzipSync(LONG), "a.txt.note": "note" }),
  "nested.zip": await zipOf({ "in.zip": await zipOf(PLAIN) }),
};
const BY_RANGE = ["a.txt", "stored.zip/a.txt"];

test.each([...BY_RANGE, "gz/a.txt.gz", "unmarked/a.txt", "deflated.zip", "download", "gz.zip", "nested.zip"])(
  "%s is the same file on a disk, and on servers with and without ranges",
  async (path) => {
    for (const server of [undefined, {}, { ranges: false, isDynamic: !path.includes("/") }]) {
      const folder = temporaryFolder(server ? {} : FORMS);
      const input = server ? `${(await serve(FORMS, server)).url}/${path}` : join(folder, path);
      const { texts, unpacks } = await readInRun(folder, [input]);
      expect(texts).toEqual([LONG, "note"]);
      expect(unpacks?.tasks).toBe(BY_RANGE.includes(path) && server?.ranges !== false ? undefined : 1);

      const { files } = await findInputs([input], rules, openStore);
      expect(await textOf(openInput(files[0], openStore))).toBe(LONG);
      const forecast = [];
      forecastUnpack({ "": files }, { fanOut: (_name, { tasks }) => forecast.push(tasks) });
      expect(forecast[0]).toBe(unpacks?.tasks);
    }
  },
);

test("a file that spans pieces of scratch is whole, also after a kill, and no piece is left", async () => {
  const large = randomBytes(2 ** 12)
    .toString("hex")
    .repeat(PIECE_BYTES / 2 ** 13 + 1);
  const folder = temporaryFolder({ "in/1.txt.gz": gzipSync("7"), "in/2.txt.gz": gzipSync(large, { level: 1 }) });
  const around = killAt(({ op }) => op === "gather");
  await expect(readInRun(folder, ["in"], { around })).rejects.toThrow(Killed);
  const { texts } = await readInRun(folder, ["in"]);
  expect([texts[0], texts[1] === large]).toEqual(["7", true]);
  expect(readdirSync(join(folder, "out"), { recursive: true }).join()).not.toContain("unpacked");
});

test.each([0, 6])("one member of a remote zip at level %i is read without the rest", async (level) => {
  const zip = await zipOf({ "x.txt": randomBytes(2 ** 20), "b.txt": LONG, "y.txt": randomBytes(2 ** 20) }, { level });
  const { url, seen } = await serve({ "large.zip": zip });
  expect((await readInRun(temporaryFolder(), [`${url}/large.zip/b.txt`])).texts).toEqual([LONG]);
  expect(seen.bytes).toBeLessThan(2 ** 17);
});

test("a server without ranges is asked once for the members of a zip, after its first look", async () => {
  const members = Object.fromEntries(Array.from({ length: 40 }, (_, i) => [`${i}.txt`, `${i}`]));
  const { url, seen } = await serve({ "a.zip": await zipOf(members) }, { ranges: false });
  expect((await readInRun(temporaryFolder(), [`${url}/a.zip`])).texts).toEqual(Object.values(members));
  expect(seen.paths.length).toBeLessThanOrEqual(3);
});

const flipped = Buffer.from(await zipOf({ "a.txt": LONG }));
flipped[flipped.lastIndexOf("PK\x01\x02") + 16] ^= 1;

test.each([
  ["a.txt.gz", gzipSync(LONG).subarray(0, 30), "a.txt.gz: the gzip stream is cut short"],
  ["a.zip", FORMS["deflated.zip"].subarray(0, 90), "a.zip: is no zip archive, or is damaged or cut short"],
  ["b.zip", flipped, "b.zip/a.txt: is damaged in its zip archive: its checksum is wrong"],
  ["c.zip", await zipOf(PLAIN, { password: "x", zipCrypto: true }), "c.zip/a.txt: is encrypted"],
])("a bad %s is refused", async (name, bytes, message) => {
  await expect(readInRun(temporaryFolder({ [name]: bytes }), [name])).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringContaining(message),
  });
});

test("a web address is followed, retried and named without its query", async () => {
  let busy = 2;
  const before = (path, request, response) => {
    if (!request.url.endsWith("?token=secret")) return response.writeHead(403).end();
    if (path === "a b.txt") return response.writeHead(302, { location: "/real.txt?token=secret" }).end();
    if (path !== "real.txt") return response.writeHead(200).end("<!DOCTYPE html><p>Not found");
    return busy-- > 0 && response.writeHead(503).end();
  };
  const served = { "real.txt": "1" };
  const { url } = await serve(served, { before });
  const [file] = (await findInputs([`${url}/a%20b.txt?token=secret`], rules, openStore)).files;
  expect(file).toMatchObject({ name: `${url}/a b.txt`, size: 1, companions: [] });
  served["real.txt"] = "2";
  await expect(textOf(openInput(file, openStore))).rejects.toThrow("was changed or removed during the run");
  await expect(findInputs([`${url}/b.txt?token=secret`], rules, openStore)).rejects.toThrow(/b.txt: there is no such/);
  await expect(findInputs([`${url}/b.txt?token=old`], rules, openStore)).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringContaining("b.txt: the server answers 403"),
  });
});

test.each([
  [{ ".zarray": '{"shape":[3,2],"chunks":[2,2],"fill_value":NaN}', ".zattrs": "{}", "0.0": "a", "1.0": "b" }],
  [
    {
      ".zgroup": "{}",
      ".zmetadata": '{"metadata":{".zgroup":{},"v/.zarray":{"shape":[4],"chunks":[2]}}}',
      "v/.zarray": "{}",
      "v/1": "b",
    },
  ],
  [
    {
      "v/c/0": "a",
      "v/zarr.json": "{}",
      "zarr.json": JSON.stringify({
        consolidated_metadata: {
          metadata: {
            v: {
              shape: [1],
              chunk_grid: { configuration: { chunk_shape: [1] } },
              chunk_key_encoding: { name: "default" },
            },
          },
        },
      }),
    },
  ],
])("a Zarr store on the web is listed from its metadata (%#)", async (objects) => {
  const { url } = await serve(
    Object.fromEntries(Object.entries(objects).map(([key, body]) => [`x.zarr/${key}`, body])),
  );
  const { files } = await findInputs([`${url}/x.zarr`], { ...rules, accepts: () => true }, openStore);
  expect(files.map(({ relative }) => relative)).toEqual(Object.keys(objects));
});

test("a stream gives any range, in any order", async () => {
  const bytes = randomBytes(2 * WINDOW_BYTES);
  const step = 1_000_003;
  const source = sequentialSource("a", bytes.length, async function* () {
    for (let at = 0; at < bytes.length; at += step) yield bytes.subarray(at, at + step);
  });
  const range = fc.tuple(fc.nat(bytes.length + 9), fc.nat(2 * step));
  const isRight = async ([start, length]) =>
    bytes.subarray(start, start + length).equals(await source.read(start, start + length));
  await fc.assert(fc.asyncProperty(range, isRight), { seed: 1, numRuns: 60 });
});
