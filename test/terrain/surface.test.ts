import proj4 from "proj4";
import { expect, test } from "vitest";
import { writeGeoTiff } from "../../lib/formats/tiff/write.ts";
import { memorySource } from "../../lib/source.ts";
import { describeRaster } from "../../lib/terrain/surface/describe.ts";
import { reaches } from "../../lib/terrain/surface/footprint.ts";
import { placeRasters } from "../../lib/terrain/surface/mosaics.ts";
import { createSurface } from "../../lib/terrain/surface/surface.ts";
import { syntheticRaster } from "../../lib/terrain/synthetic.ts";
import { geographic, postsOf } from "../../lib/terrain/tiling.ts";
import { sampledBox } from "../../lib/terrain/tree.ts";
import { geoTags, tiffOf } from "../formats/tiff-files.ts";

const CELLS = 64;
const SIDE = CELLS + 3;
const FILL = -7;

/** A file of `width` × `height` pixels at (left, top) on the grid `t`. `value` takes the grid's columns and rows. */
function file(name, epsg, t, [left, top, width, height], value) {
  const pixels = new Float32Array(width * height).map(
    (_, i) => value(left + (i % width), top + Math.floor(i / width)) || -9999,
  );
  const transform = [t[0] + t[1] * left + t[2] * top, t[1], t[2], t[3] + t[4] * left + t[5] * top, t[4], t[5]];
  const pixel = (column, row) =>
    (column >= left && column < left + width && row >= top && row < top + height && value(column, row)) || undefined;
  return { ...memorySource(name, writeGeoTiff({ width, height, pixels, transform, epsg, nodata: -9999 })), pixel };
}

async function sampler(files, settings = {}) {
  const overrides = settings.overrides ?? {};
  const described = files.map(async (source) => ({ ...(await describeRaster(source, overrides)), ...source.stacking }));
  const rasters = placeRasters(await Promise.all(described));
  const warnings = new Set();
  const surface = await createSurface({
    resampling: "bilinear",
    side: SIDE,
    fill: FILL,
    cacheBytes: 1e8,
    ...settings,
    rasters: rasters.filter(settings.keep ?? (() => true)).reverse(),
    open: (raster) => files.find(({ name }) => name === raster.name),
    remarks: { warn: (message) => warnings.add(message), assume: () => {} },
  });
  const sample = async (tile) => {
    const posts = new Float32Array(SIDE * SIDE);
    sample.covered = Number.isFinite((await surface.sample(postsOf(tile, CELLS), posts)).lowest);
    return posts;
  };
  return Object.assign(sample, { rasters, warnings });
}

const near = (tile) => (raster) => reaches(raster.voidReach, sampledBox(geographic(CELLS), tile));
const tileAt = (z, lon, lat) => [z, Math.floor(((lon + 180) / 180) * 2 ** z), Math.floor(((lat + 90) / 180) * 2 ** z)];
const hills = (column, row) => 500 + 40 * Math.sin(column / 5) * Math.cos(row / 4);
const holed = (column, row) => (column % 23 < 4 && row % 17 < 3 ? 0 : hills(column, row) + 30);
const UTM = "+proj=utm +zone=32";

/** H at one point. `mosaics` are listed with the winner first, and so are their files. */
function bruteForce(mosaics, lon, lat, resampling, [dx, dy]) {
  let sliver;
  for (const { project, t, files, period = Infinity } of mosaics) {
    const [x, y] = project([lon, lat]);
    const area = t[1] * t[5] - t[2] * t[4];
    const column = ((x - t[0]) * t[5] - (y - t[3]) * t[2]) / area + dx;
    const row = ((y - t[3]) * t[1] - (x - t[0]) * t[4]) / area + dy;
    const pixel = (c, r) =>
      files.map((f) => f.pixel(c, r) ?? f.pixel(c + period, r) ?? f.pixel(c - period, r)).find(Boolean);
    const held = pixel(Math.floor(column), Math.floor(row));
    if (held && resampling === "nearest") return held;
    let [sum, weights] = [0, 0];
    for (const c of [Math.round(column) - 1, Math.round(column)]) {
      for (const r of [Math.round(row) - 1, Math.round(row)]) {
        const weight = (1 - Math.abs(c + 0.5 - column)) * (1 - Math.abs(r + 0.5 - row));
        if (pixel(c, r)) [sum, weights] = [sum + weight * pixel(c, r), weights + weight];
      }
    }
    if (held) return sum / weights;
    if (weights > 0) sliver ??= sum / weights;
  }
  return sliver ?? FILL;
}

function mosaic(epsg, proj, t, parts, period) {
  const files = parts.map(([name, place, value]) => file(name, epsg, t, place, value));
  return { t, files, period, project: proj ? proj4(proj).forward : (point) => point };
}

const SCENES = {
  "a fine mosaic with holes over a rotated coarse file": {
    mosaics: [
      mosaic(
        32632,
        UTM,
        [499e3, 30, 0, 5001e3, 0, -30],
        [
          ["c", [30, 30, 40, 40], holed],
          ["b", [50, 0, 50, 60], hills],
          ["a", [0, 0, 50, 60], hills],
        ],
      ),
      mosaic(32632, UTM, [497e3, 80, 60, 5e6, 60, -80], [["z", [0, 0, 50, 50], (c, r) => hills(c, r) / 2]]),
    ],
    tiles: [3, 11, 12, 15].map((z) => tileAt(z, 9.005, 45.152)),
  },
  "a file far wider than a window": {
    mosaics: [mosaic(32632, UTM, [48e4, 20, 0, 5001e3, 0, -20], [["a", [0, 0, 2600, 60], holed]])],
    tiles: [7, 9].map((z) => tileAt(z, 9.005, 45.155)),
  },
  "a globe from 0° to 360°": {
    mosaics: [mosaic(4326, undefined, [0, 3, 0, 90, 0, -3], [["a", [0, 0, 120, 60], holed]], 120)],
    tiles: [
      [0, 0, 0],
      [0, 1, 0],
      [3, 15, 7],
    ],
  },
  "a projected file across 180°": {
    mosaics: [
      mosaic(32760, "+proj=utm +zone=60 +south", [76e4, 2e3, 0, 82e5, 0, -2e3], [["a", [0, 0, 60, 50], holed]]),
    ],
    tiles: [tileAt(7, 179.9, -16.6), tileAt(7, -179.9, -16.6)],
  },
  "a pole": {
    mosaics: [
      mosaic(
        3031,
        "+proj=stere +lat_0=-90 +lat_ts=-71",
        [-41e4, 2e4, 0, 53e4, 0, -2e4],
        [["a", [0, 0, 50, 50], holed]],
      ),
    ],
    tiles: [
      [1, 0, 0],
      [4, 31, 0],
      [6, 40, 1],
    ],
  },
};
const filesOf = (scene) => scene.mosaics.flatMap(({ files }) => files);
const SHIFTS = [
  [0, 0],
  [-0.01, -0.01],
  [0.01, -0.01],
  [-0.01, 0.01],
  [0.01, 0.01],
];

for (const [title, scene] of Object.entries(SCENES)) {
  test.each(["bilinear", "nearest"])(`${title}: %s is within 0.01 pixel of brute force`, async (resampling) => {
    const sample = await sampler(filesOf(scene), { resampling });
    let withData = 0;
    for (const [z, x, y] of scene.tiles) {
      const posts = await sample([z, x, y]);
      const wrong = [...posts.keys()].filter((post) => {
        const lon = ((x + ((post % SIDE) - 1) / CELLS) * 180) / 2 ** z - 180;
        const lat = Math.max(-90, Math.min(90, ((y + (Math.floor(post / SIDE) - 1) / CELLS) * 180) / 2 ** z - 90));
        if (Math.abs(bruteForce(scene.mosaics, lon, lat, resampling, [0, 0]) - posts[post]) < 0.02) return false;
        const around = SHIFTS.map((shift) => bruteForce(scene.mosaics, lon, lat, resampling, shift));
        return !(posts[post] >= Math.min(...around) - 1e-3 && posts[post] <= Math.max(...around) + 1e-3);
      });
      expect(wrong, `tile ${z}/${x}/${y}`).toEqual([]);
      expect(sample.covered).toBe(posts.some((height) => height !== FILL));
      withData += posts.filter((height) => height !== FILL).length;
    }
    expect(withData).toBeGreaterThan(100);
  });

  test(`${title}: a post has the same bits from a neighbour, a child, a task's own files and a tiny cache`, async () => {
    const sample = await sampler(filesOf(scene));
    const columns = (posts, first) => posts.filter((_, post) => post % SIDE >= first && post % SIDE < first + 3);
    const everyOther = (posts, start, step) =>
      Array.from(
        { length: 33 * 33 },
        (_, i) => posts[(start + step * Math.floor(i / 33)) * SIDE + start + step * (i % 33)],
      );
    for (const [z, x, y] of scene.tiles) {
      const posts = await sample([z, x, y]);
      expect(columns(await sample([z, (x + 1) % 2 ** (z + 1), y]), 0)).toEqual(columns(posts, CELLS));
      expect(everyOther(await sample([z + 1, 2 * x + 1, 2 * y + 1]), 1, 2)).toEqual(everyOther(posts, 33, 1));
      const alone = await sampler(filesOf(scene), {
        cacheBytes: 1,
        keep: near([z, x, y]),
      });
      expect(await alone([z, x, y])).toEqual(posts);
    }
  });
}

const square = (name, west, height, step = 0.25) =>
  file(name, 4326, [west, step, 0, 2, 0, -step], [0, 0, 2 / step, 2 / step], () => height);
const INSIDE = tileAt(10, 1, 1);
const heightsIn = async (sample, tile = INSIDE) => [...new Set(await sample(tile))];

test("smaller pixels win, and then the last name", async () => {
  expect(await heightsIn(await sampler([square("a", 0, 1, 0.125), square("b", 0, 2)]))).toEqual([1]);
  expect(await heightsIn(await sampler([square("b", 0.1, 2), square("a", 0, 1)]))).toEqual([2]);
  expect(await heightsIn(await sampler([square("b", 0.1, 2), square("a", 0, 1), square("c", 0, 3)]))).toEqual([3]);
});

test("a file that ends on 180° covers the posts there from both sides", async () => {
  const sample = await sampler([square("a", 178, 9, 1 / 16)]);
  expect([...(await sample(tileAt(6, -180, 1))).subarray(9 * SIDE, 9 * SIDE + 3)]).toEqual([9, 9, FILL]);
});

test("scale, offset and unit apply after nodata is compared", async () => {
  const items = '<Item sample="0" role="scale">2</Item><Item sample="0" role="offset">10</Item>';
  const tags = {
    ...geoTags([0, 2], 1, { 1024: 2, 2048: 4326, 4099: 9002 }),
    42112: `<GDALMetadata>${items}</GDALMetadata>`,
    42113: "100",
  };
  const files = [memorySource("a", tiffOf({ width: 2, height: 2, type: "Int16", value: () => 45, tags }))];
  expect(await heightsIn(await sampler(files))).toEqual([Math.fround(30.48)]);
  expect(await heightsIn(await sampler(files, { overrides: { zUnit: "m" } }))).toEqual([100]);
  expect(await heightsIn(await sampler(files, { overrides: { nodata: 45 } }))).toEqual([FILL]);
});

test("an undeclared marker is no data, with one warning", async () => {
  const sample = await sampler([square("a", 0, 5), square("b", 0, -32768)]);
  expect(await heightsIn(sample)).toEqual([5]);
  expect([...sample.warnings]).toEqual([expect.stringMatching(/^b: heights below −12,000 m or above 9,000 m/)]);
});

test("a geoid's file lifts data and fill, and EGM96 serves beyond it", async () => {
  const sample = await sampler([square("a", 0, 5)], { geoid: "own", geoids: { own: square("geoid", 0.5, 40) } });
  expect(await heightsIn(sample)).toEqual([45]);
  expect(await heightsIn(sample, tileAt(10, 2.3, 1))).toEqual([FILL + 40]);
  const plain = await sampler([square("a", 0, 5)], { geoid: "egm96" });
  for (const tile of [tileAt(10, 9, 1), tileAt(10, 0.2, 1)]) expect(await sample(tile)).toEqual(await plain(tile));
});

const STEP = 2 ** -12;
/** Its pixels' centres are the posts of level 12 at a quarter of their spacing, near 0°, 0°. */
const GRID = [0, STEP, 0, 0.25, 0, -STEP];
const placeOf = ([z, x, y], post) => {
  const { lons, lats } = postsOf([z, x, y], CELLS);
  return [lons[post % SIDE] / STEP, (0.25 - lats[Math.floor(post / SIDE)]) / STEP];
};

test("an enclosed void and a river follow a slope across files, and a bay gets the fill", async () => {
  const slope = (column, row) => 900 + column / 4 - row / 8;
  const isLake = (c, r) => Math.hypot(c - 300, r - 330) < 150;
  const isRiver = (c) => c >= 40 && c < 46;
  const isBay = (c, r) => c > 500 && r > 200 && r < 400;
  const value = (c, r) => (isLake(c, r) || isRiver(c) || isBay(c, r) ? 0 : slope(c + 0.5, r + 0.5));
  const files = [file("a", 4326, GRID, [0, 0, 280, 600], value), file("b", 4326, GRID, [280, 0, 320, 600], value)];
  const sample = await sampler(files, { fill: undefined });
  const tile = tileAt(10, 0.1, 0.1);
  const counts = { void: 0, bay: 0 };
  for (const [post, height] of (await sample(tile)).entries()) {
    const [c, r] = placeOf(tile, post);
    if (c < 1 || c > 599 || r < 1 || r > 599) continue;
    if (isBay(c - 2, r - 2) && isBay(c, r + 2)) counts.bay += Number(height === 0) || Number.NaN;
    else if (c < 498) expect(Math.abs(height - slope(c, r)), `${c} ${r}`).toBeLessThan(0.3);
    counts.void += Number(isLake(c, r) || isRiver(c));
  }
  expect(Math.min(counts.void, counts.bay)).toBeGreaterThan(40);
  const deep = tileAt(14, 0.07, 0.17);
  const alone = await sampler(files, { fill: undefined, keep: near(deep), cacheBytes: 1 });
  expect(await alone(deep)).toEqual(await sample(deep));
});

test("a blended layer fades by its distance from its outline, holes included and joins not", async () => {
  const metres = 111_320 * STEP;
  const stacking = { layer: 0, blendMetres: 30 * metres };
  const isHole = (c, r) => c >= 150 && c < 160 && r >= 500 && r < 510;
  const west = file("west", 4326, GRID, [100, 400, 120, 200], (c, r) => (isHole(c, r) ? 0 : 200));
  // A third of a pixel lies between the two.
  const east = file("east", 4326, [STEP / 3, ...GRID.slice(1)], [220, 400, 80, 200], () => 200);
  const below = file("below", 4326, [0, STEP / 2, 0, 0.25, 0, -STEP / 2], [150, 750, 500, 500], () => 100);
  const sample = await sampler([
    { ...west, stacking },
    { ...east, stacking },
    { ...below, stacking: { layer: 1 } },
  ]);
  const tile = tileAt(11, 0.05, 0.13);
  let blended = 0;
  for (const [post, height] of (await sample(tile)).entries()) {
    const [c, r] = placeOf(tile, post);
    if (c < 76 || c > 324 || r < 376 || r > 624 || Math.abs(c - 220.2) < 0.4) continue;
    const toHole = Math.hypot(Math.max(0, 150 - c, c - 160), Math.max(0, 500 - r, r - 510));
    const pixels = Math.max(0, Math.min(c - 100, 300.33 - c, r - 400, 600 - r, toHole));
    expect(Math.abs(height - 100 - 100 * Math.min(1, pixels / 30)), `${c} ${r}`).toBeLessThan(100 / 30);
    blended += Number(height > 105 && height < 195);
  }
  expect(blended).toBeGreaterThan(300);
});

test("EGM96 has its published height at 0°, 0°", async () => {
  const posts = await (await sampler([], { geoid: "egm96", fill: 0 }))([0, 1, 0]);
  expect(posts[(1 + CELLS / 2) * SIDE + 1]).toBeCloseTo(17.16, 2);
});

test("made mountains are the same ground however they are cut into files", async () => {
  const made = (size, column, row) =>
    memorySource(`${column} ${row}`, syntheticRaster({ seed: 1, size, column, row, pixelMetres: 50 }));
  const tile = tileAt(11, 8.6, 50.62);
  const posts = await (await sampler([made(80, 0, 0)]))(tile);
  expect(await (await sampler([made(40, 0, 0), made(40, 1, 0), made(40, 0, 1), made(40, 1, 1)]))(tile)).toEqual(posts);
  expect(new Set(posts).size).toBeGreaterThan(400);
});
