import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { brotliCompressSync, deflateSync, gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { planDescribed } from "../../cli/described.ts";
import { parseRequest } from "../../functions/ingest/request-file.ts";
import { openParquet, toNumbers } from "../../lib/formats/parquet/read.ts";
import { memorySource } from "../../lib/source.ts";
import { arrayOf, inFolder } from "../formats/open-array.ts";
import { temporaryFolder } from "../support/files.ts";
import { fuzz } from "../support/fuzz.ts";
import { gzipBomb, numberColumns, parquetOf, zarrOf, zstdBomb } from "./hostile.ts";

const refusal = (pattern) => ({ name: "InputError", message: expect.stringMatching(pattern) });

describe("a Zarr chunk", () => {
  async function read(codec, chunk) {
    const array = await arrayOf(inFolder("a.zarr", zarrOf(codec, chunk)));
    return [...(await array.read([0, 0], [4, 4]))];
  }
  const values = Float64Array.from({ length: 16 }, (_, i) => i);

  test.each([
    ["gzip", gzipSync],
    ["zlib", deflateSync],
  ])("of the right size is read from %s", async (codec, pack) => {
    expect(await read(codec, pack(values))).toEqual([...values]);
  });

  test.each([
    ["gzip", gzipBomb(1), /unpacks to more/],
    ["zlib", deflateSync(Buffer.alloc(2 ** 20)), /unpacks to more/],
    ["zstd", zstdBomb(1), /wrong size/],
    ["blosc", Buffer.alloc(32, 0x7f), /claims 2139062143 bytes/],
    ["lz4", Buffer.alloc(32, 0x7f), /outside the block/],
  ])("is not unpacked from %s beyond its shape", async (codec, chunk, cause) => {
    await expect(read(codec, chunk)).rejects.toMatchObject(refusal(cause));
  });

  test("that is cut short is refused, not filled with zeros", async () => {
    await expect(read(undefined, Buffer.alloc(64, 1))).rejects.toMatchObject(refusal(/chunk \(0, 0\) has the wrong/));
  });
});

describe("a Parquet page", () => {
  async function read(layout, budget?) {
    const file = await openParquet(memorySource("a.parquet", parquetOf(numberColumns("x"), layout)), budget);
    return [...toNumbers((await file.read(0, ["x"]))[0])];
  }

  test.each([
    ["GZIP", gzipSync],
    ["BROTLI", brotliCompressSync],
  ])("of the right size is read from %s", async (codec, pack) => {
    expect(await read({ codec, body: pack(Float64Array.of(2.5)) })).toEqual([2.5]);
  });

  test.each([
    ["claims 2 GB", { codec: "SNAPPY", page: { bytes: 2e9 } }, /larger than the footer declares/],
    ["claims 2 billion values", { page: { values: 2e9 } }, /larger than the footer declares/],
    ["is a gzip bomb", { codec: "GZIP", body: gzipBomb(1) }, /unpacks to more/],
    ["is a Brotli bomb", { codec: "BROTLI", body: brotliCompressSync(Buffer.alloc(2 ** 16)) }, /unpacks to more/],
    ["is a Zstandard bomb", { codec: "ZSTD", body: zstdBomb(1) }, /length 0 does not match/],
  ])("is refused if it %s", async (_, layout, cause) => {
    await expect(read(layout)).rejects.toMatchObject(refusal(cause));
  });
});

test("a damaged request file is read or refused", async () => {
  const request = { job: "knn", inputs: ["s3://b/a.csv"], options: { neighbors: 3 }, out: "s3://b/o", overwrite: true };
  const read = async (bytes) => parseRequest("a.json", bytes);
  expect((await fuzz(Buffer.from(JSON.stringify(request)), read)).refused).toBeGreaterThan(0);
});

test.each(readdirSync("bench/papers"))("a damaged description like %s is planned or refused", async (name) => {
  const described = JSON.parse(readFileSync(join("bench/papers", name), "utf8"));
  const file = join(temporaryFolder(), name);
  const read = (bytes) => {
    writeFileSync(file, bytes);
    return planDescribed(described.command, file, {});
  };
  expect((await fuzz(Buffer.from(JSON.stringify(described)), read, 20)).refused).toBeGreaterThan(0);
});
