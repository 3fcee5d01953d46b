import { expect, test } from "vitest";
import { openGeoTiff } from "../../lib/formats/tiff/geotiff.ts";
import { writeGeoTiff } from "../../lib/formats/tiff/write.ts";
import { memorySource } from "../../lib/source.ts";
import { openHeights } from "../../lib/terrain/surface/heights.ts";
import { findValidPixels } from "../../lib/terrain/surface/mask.ts";
import { CODECS, geoTags, seeded, TYPES, tiffOf } from "./tiff-files.ts";
import { mutated, outcomeOf } from "./tiff-fuzz.ts";

const open = (bytes) => openGeoTiff(memorySource("dem.tif", bytes));
const whole = ({ width, height }) => ({ left: 0, top: 0, width, height });
const slope = (column, row) => column + 100 * row;
const pixelsIn = ({ left, top, width, height }, value) =>
  Array.from({ length: width * height }, (_, i) => value(left + (i % width), top + Math.floor(i / width)));

function counted(bytes) {
  const source = memorySource("dem.tif", bytes);
  const reads = [];
  const read = async (start, end) => reads[reads.push(await source.read(start, end)) - 1];
  return { reads, source: { ...source, read } };
}

function randomFile(random) {
  const below = (n) => Math.floor(random() * n);
  const pick = (items) => items[below(items.length)];
  const [type, codec] = [pick(Object.keys(TYPES)), pick(Object.keys(CODECS))];
  const [format, bits] = TYPES[type];
  const stored = (unit) => {
    if (format === 3) return bits === 32 ? Math.fround(unit * 1e4 - 5e3) : unit * 1e4 - 5e3;
    return Math.floor((unit - (format === 2 ? 0.5 : 0)) * 2 ** Math.min(bits, 50));
  };
  return {
    ...{ type, codec, width: 1 + below(24), height: 1 + below(24), bands: 1 + below(3) },
    ...{ planar: random() < 0.5, bigEndian: random() < 0.5, bigTiff: random() < 0.5 },
    ...(random() < 0.5 ? { tile: [16, 16] } : { strip: 1 + below(30) }),
    predictor: codec === "lzw" || codec === "deflate" ? 1 + below(format === 3 ? 3 : 2) : 1,
    value: (column, row, band) => stored(seeded((column >> 2) + 64 * row + 4096 * band)()),
  };
}

test("any window of any layout, type, codec, predictor and byte order gives the pixels written", async () => {
  const random = seeded(1);
  for (let round = 0; round < 200; round++) {
    const file = randomFile(random);
    const [left, top] = [Math.floor(random() * file.width), Math.floor(random() * file.height)];
    const window = {
      left,
      top,
      width: Math.ceil(random() * (file.width - left)),
      height: Math.ceil(random() * (file.height - top)),
    };
    const bands = [...Array(file.bands).keys()].reverse();
    const arrays = await (await open(tiffOf(file))).read(window, bands);
    const expected = bands.map((band) => pixelsIn(window, (column, row) => file.value(column, row, band)));
    expect(
      arrays.map((array) => [...array]),
      JSON.stringify(file),
    ).toEqual(expected);
  }
});

test("LZW goes on through wider codes and a full table", async () => {
  const value = (column, row) => (row % 9 ? Math.floor(seeded(column + 200 * row)() * 40) : 7);
  const file = { width: 200, height: 100, type: "Uint8", codec: "lzw", value };
  const [pixels] = await (await open(tiffOf(file))).read(whole(file), [0]);
  expect([...pixels]).toEqual(pixelsIn(whole(file), value));
});

test("a header takes one read, and so does a row of neighbouring blocks", async () => {
  const size = { width: 1100, height: 300 };
  const pixels = Float32Array.from({ length: 1100 * 300 }, seeded(2));
  const transform = [5, 0.3, 0.1, 50, 0.1, -0.3];
  const { source, reads } = counted(writeGeoTiff({ ...size, pixels, transform, epsg: 4326, nodata: -1 }));
  const tiff = await openGeoTiff(source);
  expect(tiff).toMatchObject({ ...size, transform, bands: [{ nodata: -1 }] });
  expect(reads).toHaveLength(1);
  const window = { left: 200, top: 260, width: 400, height: 3 };
  expect([...(await tiff.read(window, [0]))[0]]).toEqual(
    pixelsIn(window, (column, row) => pixels[row * 1100 + column]),
  );
  expect(reads).toHaveLength(2);
  expect(reads[1].length).toBeLessThan(source.size / 8);
});

test("an image in one uncompressed strip is read in parts", async () => {
  const { source, reads } = counted(tiffOf({ width: 512, height: 300, type: "Float64", value: slope }));
  const window = { left: 3, top: 290, width: 4, height: 10 };
  expect([...(await (await openGeoTiff(source)).read(window, [0]))[0]]).toEqual(pixelsIn(window, slope));
  expect(reads[1].length).toBeLessThan(source.size / 4);
});

test.each([
  [{ 42113: "-9999" }, -9999],
  [{}, 0],
])("a block left out of a sparse file reads as nodata, or else as 0", async (tags, absent) => {
  const file = { width: 2, height: 3, strip: 1, omit: [1], value: slope, tags };
  expect([...(await (await open(tiffOf(file))).read(whole(file), [0]))[0]]).toEqual([0, 1, absent, absent, 200, 201]);
});

test.each([
  ["-3.402823e+38", -3.4028234663852886e38],
  ["-9999.9", Math.fround(-9999.9)],
  [" -9999,5 ", -9999.5],
  ["nan", Number.NaN],
  ["-1.#INF", -Infinity],
])("nodata %j is compared as a float32", async (text, nodata) => {
  expect((await open(tiffOf({ width: 1, height: 1, value: slope, tags: { 42113: text } }))).bands[0].nodata).toBe(
    nodata,
  );
});

test("each band has its own scale, offset and unit, and a point grid moves by half a pixel", async () => {
  const items = [
    ["scale", 0.5],
    ["offset", -3],
    ["unittype", "ft"],
  ];
  const metadata = items.map(([role, value]) => `<Item name="X" sample="1" role="${role}">${value}</Item>`).join("");
  const tags = { ...geoTags([100, 200], 10, { 1025: 2 }), 42112: `<GDALMetadata>${metadata}</GDALMetadata>` };
  expect(await open(tiffOf({ width: 1, height: 1, bands: 2, value: slope, tags }))).toMatchObject({
    transform: [95, 10, 0, 205, 0, -10],
    bands: [
      { scale: 1, offset: 0, unit: "" },
      { scale: 0.5, offset: -3, unit: "ft" },
    ],
  });
});

test("a file cut at any byte is refused from its header", async () => {
  const bytes = tiffOf({ width: 9, height: 9, strip: 2, codec: "deflate", value: slope });
  for (let length = 4; length < bytes.length; length++) {
    await expect(open(bytes.subarray(0, length))).rejects.toThrow(/^dem.tif: the file is cut short/);
  }
});

test.each([
  [{ 259: [3, 7] }, /JPEG.*gdal_translate/],
  [{ 339: [3, 6] }, /complex/],
  [{ 317: [3, 34894], 259: [3, 8] }, /predictor 34894/],
  [{ 256: [4, 2e9], 259: [3, 34887] }, /strips of over 256 MiB/],
  [{ 257: [4, 2e9] }, /calls for 1000000000 blocks/],
  [{ 256: [4, 3] }, /block 0 is listed as 16 bytes/],
  [{ 42113: "none" }, /nodata value, "none", is not a number/],
])("a header with %j is refused", async (tags, message) => {
  await expect(open(tiffOf({ width: 2, height: 2, value: slope, tags }))).rejects.toThrow(message);
});

test.each([
  ["", /is empty/],
  ["heights", /not a TIFF/],
])("%j is named for what it is", async (text, message) => {
  await expect(open(Buffer.from(text))).rejects.toThrow(message);
});

test("a damaged Deflate block is named by its place", async () => {
  const file = { width: 9, height: 9, strip: 5, codec: "deflate", value: slope };
  const bytes = tiffOf(file);
  bytes[bytes.length - 9] ^= 1;
  await expect((await open(bytes)).read(whole(file), [0])).rejects.toThrow(/^dem.tif: the block at column 0, row 5/);
});

test("whatever bytes change, the outcome is a result or an InputError", async () => {
  const random = seeded(3);
  const spelled = { 1024: 1, 2048: 4326, 3072: 32767, 3075: 1, 3076: 9001, 3080: [9], 3082: [5e5], 3092: [0.9996] };
  const outcomes = { read: 0, refused: 0 };
  for (let round = 0; round < 40; round++) {
    const tags = { ...geoTags([4e5, 5e6], 30, round % 2 ? spelled : { 1024: 1, 3072: 32632 }), 42113: "-9999" };
    const original = tiffOf({ ...randomFile(random), tags });
    for (let mutant = 0; mutant < 25; mutant++) outcomes[await outcomeOf(mutated(original, random, 700))]++;
  }
  expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(200);
});

test.each(["lzw", "deflate", "packBits"])(
  "a %s block too short for its claimed size is refused unread",
  async (codec) => {
    const tags = { 256: [4, 8000], 257: [4, 8000], 278: [4, 8000] };
    await expect(open(tiffOf({ width: 2, height: 2, codec, value: slope, tags }))).rejects.toThrow(
      /block 0 is listed as/,
    );
  },
);

test("a sparse file that claims 10^11 pixels and stores none is found empty from its header", async () => {
  const none = [4, ...Array(1600).fill(0)];
  const sizes = { 256: [4, 320_000], 257: [4, 320_000], 322: [3, 8000], 323: [3, 8000] };
  const tags = { ...sizes, 324: none, 325: none, 42113: "-9999" };
  const source = memorySource("dem.tif", tiffOf({ width: 2, height: 2, tile: [16, 16], value: slope, tags }));
  expect((await findValidPixels(await openHeights(source, {}))).hasData).toBe(false);
});
