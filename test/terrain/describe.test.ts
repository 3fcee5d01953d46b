import proj4 from "proj4";
import { expect, test } from "vitest";
import { writeGeoTiff } from "../../lib/formats/tiff/write.ts";
import { memorySource } from "../../lib/source.ts";
import { describeRaster } from "../../lib/terrain/surface/describe.ts";
import { mayHoldData, reaches } from "../../lib/terrain/surface/footprint.ts";
import { checkGeoid } from "../../lib/terrain/surface/geoid.ts";
import { openHeights } from "../../lib/terrain/surface/heights.ts";
import { findValidPixels } from "../../lib/terrain/surface/mask.ts";
import { boxOf, geographic } from "../../lib/terrain/tiling.ts";
import { geoTags, tiffOf } from "../formats/tiff-files.ts";

const tagged = (tags) => memorySource("dem.tif", tiffOf({ width: 2, height: 2, value: () => 1, tags }));
const flat = (epsg, transform, width, height, pixels = new Float32Array(width * height)) =>
  memorySource("dem.tif", writeGeoTiff({ width, height, pixels, transform, epsg, nodata: -1 }));
const near = (numbers, digits) => numbers.map((number) => expect.closeTo(number, digits));
const UTM = geoTags([5e5, 5e6], 30, { 1024: 1, 3072: 32632 });

// The places are PROJ's.
test.each([
  ["the British grid", [300000, 500000], { 3072: 27700 }, [-3.54135, 54.385634]],
  ["NAD27", [557820, 5121990], { 3072: 26710 }, [-122.251101, 46.250797]],
  [
    "the Swiss grid spelled out",
    [2642695.42, 1205590.52],
    {
      2048: 4150,
      3072: 32767,
      3075: 9815,
      3089: [46.95240556],
      3088: [7.43958333],
      3094: [90],
      3090: [26e5],
      3091: [12e5],
    },
    [8, 47],
  ],
  ["US feet", [6e6, 21e5], { 3072: 2227, 4099: 9003 }, [-122.442726, 37.746199]],
  ["a newer code", [3e5, 58e5], { 3072: 7855 }, [144.724472, -37.925582]],
  [
    "a polar grid spelled out",
    [1e5, -2e6],
    { 2048: 4326, 3072: 32767, 3075: 15, 3081: [70], 3095: [-45] },
    [-42.137595, 71.666105],
  ],
])("%s lands where it should", async (_, [x, y], keys, place) => {
  const [box] = (await describeRaster(tagged(geoTags([x - 1, y + 1], 1, { 1024: 1, ...keys })), {})).boxes;
  expect([(box[0] + box[2]) / 2, (box[1] + box[3]) / 2]).toEqual(near(place, 4));
});

test.each([
  [
    "across 180°",
    4326,
    [179, 0.5, 0, 2, 0, -0.5],
    [
      [179, 0, 180, 2],
      [-180, 0, -179, 2],
    ],
  ],
  ["east of 180°", 4326, [200, 0.5, 0, 0, 0, 0.5], [[-160, 0, -158, 2]]],
  ["up to 180°", 4326, [178, 0.5, 0, 2, 0, -0.5], [[178, 0, 180, 2]]],
  ["round the globe", 4326, [0, 90, 0, 90, 0, -45], [[-180, -90, 180, 90]]],
  ["round a pole", 3031, [-2e5, 1e5, 0, 2e5, 0, -1e5], [[-180, -90, 180, -87.4]]],
])("the box of a file %s", async (_, epsg, transform, boxes) => {
  expect((await describeRaster(flat(epsg, transform, 4, 4), {})).boxes).toEqual(boxes.map((box) => near(box, 1)));
});

test.each([
  ["a diagonal strip", 32632, [5e5, 70, 70, 5e6, 70, -70], [1000, 10], 12, 0.3],
  ["a strip beside the pole", 3413, [-5e5, 1e3, 0, 3e4, 0, -1e3], [1000, 10], 7, 0.6],
  ["a strip across 180°", 32760, [7e5, 200, 200, 81e5, 200, -200], [1000, 10], 11, 0.3],
])("the footprint of %s holds every pixel and little else", async (_, epsg, t, [width, height], zoom, share) => {
  const raster = await describeRaster(flat(epsg, t, width, height), {});
  const under = (z, x, y) => {
    const box = boxOf(geographic(64), [z, x, y]);
    if (!mayHoldData(raster, box)) return [];
    expect(reaches(raster.reach, box)).toBe(true);
    return z === zoom ? [`${x} ${y}`] : [0, 1, 2, 3].flatMap((k) => under(z + 1, 2 * x + (k & 1), 2 * y + (k >> 1)));
  };
  const found = new Set([...under(0, 0, 0), ...under(0, 1, 0)]);
  const side = 180 / 2 ** zoom;
  const { inverse } = proj4(
    epsg === 3413 ? "+proj=stere +lat_0=90 +lat_ts=70 +lon_0=-45 +datum=WGS84" : `EPSG:${epsg}`,
  );
  const missed = [...Array(width * height).keys()].filter((i) => {
    const [column, row] = [(i % width) + 0.5, Math.floor(i / width) + 0.5];
    const [lon, lat] = inverse([t[0] + t[1] * column + t[2] * row, t[3] + t[4] * column + t[5] * row]);
    return !found.has(`${Math.floor((lon + 180) / side)} ${Math.floor((lat + 90) / side)}`);
  });
  expect(missed).toEqual([]);
  const inBoxes = raster.boxes.reduce((sum, [w, s, e, n]) => sum + ((e - w) / side + 1) * ((n - s) / side + 1), 0);
  expect(found.size).toBeLessThan(share * inBoxes);
});

test.each([
  [{}, {}, /^dem.tif: it is not georeferenced.*gdal_translate/],
  [geoTags([0, 0], 1, {}), {}, /^dem.tif: it names no coordinate system.*--crs/],
  [geoTags([0, 0], 1, { 1024: 1, 3072: 32767 }), {}, /^dem.tif: it names no coordinate system/],
  [geoTags([0, 0], 1, { 1024: 1, 3072: 1234 }), {}, /EPSG:1234 is not a horizontal system that PROJ knows.*--crs/],
  [{ ...UTM, 262: [3, 2] }, {}, /^dem.tif: this is a colour picture/],
  [UTM, { crs: "EPSG:4326" }, /^dem.tif: its coordinates, around \(500030, 4999970\), are off the Earth/],
  [UTM, { crs: "UTM 32" }, /^--crs: "UTM 32" is neither/],
  [UTM, { crs: "EPSG:5703" }, /^--crs: EPSG:5703 is not a horizontal system/],
  [UTM, { crs: "+proj=unheard" }, /^--crs: .* is not a horizontal system that PROJ knows/],
  [UTM, { crs: "+proj=utm +zone=32 +nadgrids=x.gsb" }, /needs a grid/],
  [UTM, { crs: "+proj=eqc +a=3396190 +b=3396190" }, /is not on the Earth/],
  [UTM, { band: 2 }, /no band 2. Change --band/],
])("bad input %# is refused with the way out", async (tags, overrides, message) => {
  await expect(describeRaster(tagged(tags), overrides)).rejects.toThrow(message);
});

test("feet with no unit of height are refused, and an old datum with no shift is warned of", async () => {
  const feet = (keys) => tagged(geoTags([6e6, 2e6], 3, { 1024: 1, 3072: 2227, ...keys }));
  await expect(describeRaster(feet({}), {})).rejects.toThrow(/^dem.tif: .*feet.*--z-unit/);
  expect((await describeRaster(feet({}), { zUnit: "ft" })).warnings).toEqual([]);
  expect((await describeRaster(feet({ 4096: 6360 }), {})).warnings).toEqual([]);
  const { warnings } = await describeRaster(tagged(UTM), { crs: "+proj=utm +zone=32 +ellps=bessel" });
  expect(warnings).toEqual([expect.stringMatching(/\+towgs84/)]);
});

test("an .hgt file is placed by its name and checked by its size", async () => {
  const hgt = (name, side) => describeRaster(memorySource(name, new Uint8Array(2 * side * side)), {});
  expect((await hgt("srtm/s02w071.SRTMGL1.HGT", 11)).boxes).toEqual([near([-71.05, -2.05, -69.95, -0.95], 9)]);
  await expect(hgt("N46E007/tile.hgt", 11)).rejects.toThrow(/placed by its name/);
  await expect(hgt("N46E007.hgt", 1000)).rejects.toThrow(/cut short/);
});

test("one valid pixel is found wherever it is", async () => {
  const pixels = new Float32Array(600 * 300).fill(-1);
  const source = () => flat(4326, [0, 0.01, 0, 9, 0, -0.01], 600, 300, pixels);
  const find = async () => findValidPixels(await openHeights(source(), {}));
  expect((await find()).hasData).toBe(false);
  pixels[599] = 5;
  const { hasData, mask } = await find();
  const raster = { ...(await describeRaster(source(), {})), mask };
  expect([hasData, mayHoldData(raster, [5.9, 8.9, 7, 10]), mayHoldData(raster, [0, 0, 5.9, 10])]).toEqual([
    true,
    true,
    false,
  ]);
});

test.each([
  ["an undeclared -9999 on land", [500, -9999, 510, -999], {}, [500, Number.NaN, 510, Number.NaN]],
  ["-9999 on a seabed", [-9950, -9999, -10020, -1], {}, [-9950, -9999, -10020, Number.NaN]],
  ["a second marker", [7, -1, 9999, 3], { nodata: 7 }, [Number.NaN, Number.NaN, Number.NaN, 3]],
  ["centimetres and an offset", [1e4, 2e4, 0, -9999], { zUnit: "cm", offset: 2 }, [102, 202, 2, Number.NaN]],
])("the heights of %s", async (_, values, reading, heights) => {
  const file = await openHeights(flat(4326, [0, 1, 0, 2, 0, -1], 2, 2, Float32Array.from(values)), reading);
  expect([...(await file.read({ left: 0, top: 0, width: 2, height: 2 }))]).toEqual(heights);
});

test("a projected geoid is refused", async () => {
  await expect(checkGeoid(tagged(UTM))).rejects.toThrow(/longitude and latitude/);
});
