import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readBox } from "../../lib/formats/box.ts";
import { decodeLzf } from "../../lib/formats/lz.ts";
import { encodeNpy, npyHeader } from "../../lib/formats/npy.ts";
import { packingOf, unpacker } from "../../lib/formats/packing.ts";
import { indices } from "../fit/read/support.ts";
import { arrayOf, inFolder, valuesOf } from "./open-array.ts";
import { geoTags, tiffOf } from "./tiff-files.ts";

const MISSING = Number.NaN;
const variableOf = (dtype, attributes, more) => ({ name: "v", dimensions: ["i"], dtype, attributes, ...more });
const PLAIN = packingOf("a", variableOf("float64", {}));

describe("a box", () => {
  const label = (index) => index.reduce((sum, i) => 10_000 * sum + i, 1);
  function dense(shape, fortranOrder) {
    const axes = fortranOrder ? shape.toReversed() : shape;
    const labelAt = (offset) => {
      const index = axes.map(
        (length, axis) => Math.floor(offset / axes.slice(axis + 1).reduce((a, b) => a * b, 1)) % length,
      );
      return label(fortranOrder ? index.reverse() : index);
    };
    const storage = {
      fortranOrder,
      values: 0,
      async read(first, count) {
        storage.values += count;
        return new Float64Array(count).map((_, i) => labelAt(first + i));
      },
    };
    return storage;
  }
  const chunked = (chunkShape) => ({
    chunkShape,
    async readChunks(positions, _, use) {
      for (const [i, position] of positions.entries()) {
        const corner = position.map((k, axis) => k * chunkShape[axis]);
        use(i, Float64Array.from(indices(chunkShape, corner), label));
      }
    },
  });

  test("is the same from C order, Fortran order and any chunks", async () => {
    const axis = fc.record({
      before: fc.nat(3),
      length: fc.nat(4),
      after: fc.nat(3),
      chunk: fc.integer({ min: 1, max: 5 }),
    });
    const property = fc.asyncProperty(fc.array(axis, { maxLength: 3 }), async (axes) => {
      const shape = axes.map(({ before, length, after }) => before + length + after);
      const box = { start: axes.map(({ before }) => before), lengths: axes.map(({ length }) => length) };
      for (const storage of [dense(shape, false), dense(shape, true), chunked(axes.map(({ chunk }) => chunk))]) {
        expect([...(await readBox(storage, shape, PLAIN, box))]).toEqual(indices(box.lengths, box.start).map(label));
      }
    });
    await fc.assert(property, { seed: 1, numRuns: 300 });
  });

  test.each([false, true])("of a large array is read without the wide gaps (Fortran: %s)", async (fortranOrder) => {
    const shape = [9000, 9000, 9000];
    const storage = dense(shape, fortranOrder);
    const box = { start: [7, 8, 9], lengths: [2, 3, 4] };
    expect([...(await readBox(storage, shape, PLAIN, box))]).toEqual(indices(box.lengths, box.start).map(label));
    expect(storage.values).toBe(24);
  });
});

test.each([
  ["a default fill", "int16", {}, { defaultFill: -32767 }, [-32767, 1], [MISSING, 1]],
  [
    "a default fill beside _FillValue",
    "int16",
    { _FillValue: 1 },
    { defaultFill: -32767 },
    [-32767, 1],
    [-32767, MISSING],
  ],
  ["a valid range", "uint8", { valid_range: [1, 100] }, {}, [0, 1, 100, 250], [MISSING, 1, 100, MISSING]],
  ["a valid range as text", "uint8", { valid_range: "1, 100" }, {}, [0, 1], [MISSING, 1]],
  ["one limit", "float32", { valid_max: 0.1 }, {}, [Math.fround(0.1), 0.2], [Math.fround(0.1), MISSING]],
  ["a stored range", "int16", { valid_range: [0, 4], scale_factor: 0.5 }, {}, [4, 5], [2, MISSING]],
  [
    "an unpacked range",
    "int16",
    { valid_range: [0, 4], scale_factor: 0.5 },
    { floatAttributes: ["valid_range"] },
    [8, 9],
    [4, MISSING],
  ],
  ["a negative scale", "int16", { valid_min: 0.5, scale_factor: -0.5 }, {}, [-2, -1, 0], [1, 0.5, MISSING]],
  ["an unsigned range", "int16", { valid_range: [0, -6], _Unsigned: "true" }, {}, [-6, -5], [65530, MISSING]],
  ["bytes made unsigned by their range", "int8", { valid_range: [0, 250] }, {}, [-6, -5], [250, MISSING]],
  ["a reversed range", "int16", { valid_range: [0, -1] }, {}, [5], [5]],
  ["the range of an axis", "float64", { valid_range: [-180, 180] }, { dimensions: ["v"] }, [270], [270]],
  ["a packed zero", "int16", { scale_factor: 0.1, add_offset: 0.3 }, {}, [-3, 0], [0, 0.3]],
  ["no packed zero", "int16", { scale_factor: 1, add_offset: 0.25 }, {}, [0], [0.25]],
])("the rule for missing values and packing takes %s", (_, dtype, attributes, more, stored, expected) => {
  const values = new Float64Array(stored.length);
  unpacker(Float64Array.from(stored), packingOf("a", variableOf(dtype, attributes, more)))(
    0,
    1,
    values,
    0,
    1,
    values.length,
  );
  expect([...values]).toEqual(expected);
});

describe("Zarr 2", () => {
  const store = (attributes, fill = "0") =>
    inFolder("a.zarr", {
      ".zarray": `{"zarr_format":2,"shape":[3],"chunks":[3],"dtype":"|u1","order":"C","fill_value":${fill}}`,
      ".zattrs": attributes,
      0: Uint8Array.of(0, 4, 8),
    });

  test("a fill of 0 is missing only in a packed array, and that is a guess", async () => {
    const said = [];
    expect(await valuesOf(store('{"scale_factor": 2}'), { assume: (words) => said.push(words) })).toEqual([
      MISSING,
      8,
      16,
    ]);
    expect(said).toEqual([expect.stringMatching(/^A stored 0/)]);
    expect(await valuesOf(store('{"scale_factor": 2}'), { nodata: "none" })).toEqual([0, 8, 16]);
    expect(await valuesOf(store('{"scale_factor": 2}', "null"))).toEqual([0, 8, 16]);
    expect(await valuesOf(store('{"top": -Infinity, "note": "NaN"}'))).toEqual([0, 4, 8]);
  });

  test("a range is in unpacked units if it is written as floats", async () => {
    expect(await valuesOf(store('{"scale_factor": 2, "valid_range": [0, 8]}', "null"))).toEqual([0, 8, 16]);
    expect(await valuesOf(store('{"scale_factor": 2, "valid_range": [\n0.0, 8.0]}', "null"))).toEqual([0, 8, MISSING]);
  });
});

describe("among several arrays", () => {
  const npy = (shape, ...values) => Buffer.concat(encodeNpy(Float64Array.from(values), shape));
  const words = Buffer.concat([Buffer.from(npyHeader("int32", [1])), Buffer.alloc(4)]);
  words.write("<U1", words.indexOf("<i4"));
  const files = inFolder("a.npz", { "y.npy": npy([2], 5, 6), "X.npy": npy([1, 2], 1, 2), "ids.npy": words });

  test("the only one of the right rank needs no flag", async () => {
    const said = [];
    expect(await valuesOf(files, { assume: (sentence) => said.push(sentence) })).toEqual([1, 2]);
    expect(said).toEqual(["The data is X, the only variable of 2 dimensions. --array chooses another: y."]);
    expect(await valuesOf(files, { rank: 1 })).toEqual([5, 6]);
    expect(await valuesOf(files, { name: "y" })).toEqual([5, 6]);
  });

  test("two of that rank, or one that is no numbers, are refused", async () => {
    await expect(arrayOf({ ...files, "a.npz/Z.npy": npy([1, 1], 0) })).rejects.toThrow("Give --array one of: X, Z.");
    await expect(arrayOf(files, { name: "ids" })).rejects.toThrow("ids does not hold numbers");
  });
});

describe("a GeoTIFF", () => {
  const image = { width: 2, height: 1, bands: 2, type: "Int16", value: (column, _, band) => 1 + column + 10 * band };
  const placed = tiffOf({ ...image, tags: { ...geoTags([0, 0], 1, { 1024: 1, 3072: 32633 }), 42113: "1" } });
  const mask = (bands, value) => tiffOf({ width: 2, height: 1, bands, type: "Uint8", value });
  const centres = async ({ dataset }) =>
    Promise.all(dataset.variables.map(async (axis) => [...(await (await axis.open()).read(0, axis.shape[0]))]));

  test("takes its .aux.xml over its tags, band by band", async () => {
    const aux = `<PAMDataset><SRS>LOCAL_CS["a &amp; b"]</SRS><GeoTransform> 1e2, 2, 0, 50, 0, -2</GeoTransform>
      <PAMRasterBand band="2"><NoDataValue>1.2E+01</NoDataValue><Scale>2</Scale><Offset>1</Offset></PAMRasterBand></PAMDataset>`;
    const files = { "a.tif": placed, "a.tif.aux.xml": aux };
    expect(await valuesOf(files)).toEqual([MISSING, 2, 23, MISSING]);
    expect((await arrayOf(files)).dataset.crs).toBe('LOCAL_CS["a & b"]');
    expect(await centres(await arrayOf(files))).toEqual([[49], [101, 103]]);
  });

  test("takes a world file and a .prj only where its tags are silent", async () => {
    const sides = { "a.tfw": "\ufeff10\r\n0\r\n0\r\n-10,0\r\n105\r\n45\r\n", "a.prj": 'PROJCS["x"]\n' };
    const plain = await arrayOf({ "a.tif": tiffOf(image), ...sides });
    expect([plain.dataset.crs, await centres(plain)]).toEqual(['PROJCS["x"]', [[45], [105, 115]]]);
    const tagged = await arrayOf({ "a.tif": placed, ...sides });
    expect([tagged.dataset.crs, await centres(tagged)]).toEqual(["EPSG:32633", [[-0.5], [0.5, 1.5]]]);
  });

  test("is hidden by a .msk for all bands or for each, and by an alpha band, which is no data", async () => {
    const shared = mask(1, (column) => 255 * column);
    expect(await valuesOf({ "a.tif": tiffOf(image), "a.tif.msk": shared })).toEqual([MISSING, 2, MISSING, 12]);
    const each = mask(2, (column, _, band) => (column === band ? 255 : 0));
    expect(await valuesOf({ "a.tif": tiffOf(image), "a.tif.msk": each })).toEqual([1, MISSING, MISSING, 12]);
    const alpha = tiffOf({ ...image, value: (column, _, band) => (band ? column : 7), tags: { 338: [3, 2] } });
    expect(await valuesOf({ "a.tif": alpha })).toEqual([MISSING, 7]);
  });

  test.each([
    [{ "a.tif.aux.xml": "<PAMDataset><SRS>" }, /^a.tif.aux.xml: it is not sound XML/],
    [{ "a.tfw": "1\n0\n0\n" }, /^a.tfw: does not place the image/],
    [{ "a.tif.msk": tiffOf({ ...image, width: 3 }) }, /^a.tif.msk: .*differ in size/],
  ])("with a damaged side file is refused (%#)", async (side, message) => {
    await expect(arrayOf({ "a.tif": tiffOf(image), ...side })).rejects.toThrow(message);
  });
});

test("LZF copies runs and matches, and refuses those that leave the block", () => {
  expect([...decodeLzf(Uint8Array.of(1, 7, 8, 0x20, 1, 0xe0, 1, 0), 15)]).toEqual([7, 8, 7, 8, ...Array(11).fill(7)]);
  for (const bad of [
    [1, 7],
    [0, 7, 0x20, 1],
    [0, 7, 0x20],
    [0, 7, 0xe0, 99, 0],
  ]) {
    expect(() => decodeLzf(Uint8Array.from(bad), 15)).toThrow(/too long|outside/);
  }
});
