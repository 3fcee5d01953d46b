import { expect, test } from "vitest";
import { bytesOf } from "../../lib/arrays.ts";
import { decodeNumbers } from "../../lib/formats/dtype.ts";
import { encodeNpy, openNpy, readValues } from "../../lib/formats/npy.ts";
import { arrayMetadata, chunkKey } from "../../lib/formats/zarr/write.ts";
import { memorySource } from "../../lib/source.ts";
import { fuzz } from "../support/fuzz.ts";
import { arrayOf, inFolder } from "./open-array.ts";

const NPY = Buffer.concat(encodeNpy(Float32Array.of(1, 2, 3, 4, 5, 6), [2, 3]));
const edited = (from, to) => memorySource("a.npy", Buffer.from(NPY.toString("latin1").replace(from, to), "latin1"));

test("types that have no typed array are widened", () => {
  const bytes = (hex) => new Uint8Array(Buffer.from(hex, "hex"));
  expect([...decodeNumbers(bytes("3c00c00000017c00"), "float16", false)]).toEqual([1, -2, 2 ** -24, Infinity]);
  expect([...decodeNumbers(bytes("fffffffffffffffe001fffffffffffff"), "int64", false)]).toEqual([-2, 2 ** 53 - 1]);
  expect([...decodeNumbers(bytes("0000000000000080"), "uint64", true)]).toEqual([2 ** 63]);
});

test("an .npy file is read by range", async () => {
  const source = memorySource("a.npy", NPY);
  const array = await openNpy(source);
  expect(array).toEqual({ shape: [2, 3], dtype: "float32", littleEndian: true, fortranOrder: false, offset: 128 });
  expect([...(await readValues(source, array, 2, 3))]).toEqual([3, 4, 5]);
});

test.each([
  ["(2, 3)", "(9, 3)", /cut short: shape \(9, 3\) needs 108 bytes, and it has 24/],
  ["(2, 3)", "(1, 3)", /more than one array/],
  ["<f4", "<c8", /type c8/],
  ["'<f4'", "[('a'", /named fields/],
  ["NUMPY", "NUMBS", /not a NumPy file/],
])("an .npy file with %s as %s is refused", async (from, to, message) => {
  await expect(openNpy(edited(from, to))).rejects.toThrow(message);
});

test("a damaged .npy file is read or refused", async () => {
  expect((await fuzz(NPY, (bytes) => openNpy(memorySource("a.npy", bytes)))).refused).toBeGreaterThan(100);
});

test("a box of a Zarr array spans chunks, and a missing chunk is the fill value", async () => {
  const files = {
    "zarr.json": Buffer.from(
      arrayMetadata({ shape: [3, 3], chunkShape: [2, 2], dtype: "float64", fill: Infinity, dimensions: ["a", "b"] }),
    ),
    [chunkKey([0, 0])]: bytesOf(Float64Array.of(1, 2, 4, 5)),
    [chunkKey([0, 1])]: bytesOf(Float64Array.of(3, 0, 6, 0)),
    [chunkKey([1, 0])]: bytesOf(Float64Array.of(7, 8, 0, 0)),
  };
  const array = await arrayOf(inFolder("d.zarr", files));
  expect([...(await array.read([1, 1], [2, 2]))]).toEqual([5, 6, 8, Infinity]);
  await expect(arrayOf({ "d.zarr/zarr.json": "{}" })).rejects.toThrow(/^d.zarr: cannot be read as a Zarr array/);
});
