import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { reportMeshes } from "../../functions/terrain/report/meshes.ts";
import { decodeTile } from "../../lib/terrain/decode.ts";
import { findAreas } from "../../lib/terrain/preview/areas.ts";

type Footprint = [west: number, south: number, east: number, north: number, zoom: number];

/** The layer of files with these footprints: a tile has four children if a deeper file reaches into it. */
function layerOf(files: Footprint[], minzoom = 0) {
  const maxzoom = Math.max(...files.map((file) => file[4]));
  const available = Array.from({ length: maxzoom + 1 }, (_, zoom) => {
    if (zoom < minzoom) return [];
    if (zoom === 0) return [{ startX: 0, startY: 0, endX: 1, endY: 0 }];
    const parent = 360 / 2 ** zoom;
    return files
      .filter((file) => file[4] >= zoom)
      .map(([west, south, east, north]) => ({
        startX: 2 * Math.floor((west + 180) / parent),
        startY: 2 * Math.floor((south + 90) / parent),
        endX: 2 * Math.ceil((east + 180) / parent) - 1,
        endY: 2 * Math.ceil((north + 90) / parent) - 1,
      }));
  });
  const bounds = [Math.min, Math.min, Math.max, Math.max].map((pick, i) => pick(...files.map((file) => file[i])));
  return { minzoom, maxzoom, available, bounds };
}

const near = (west, south, east, north) => ({
  west: expect.closeTo(west, 0),
  south: expect.closeTo(south, 0),
  east: expect.closeTo(east, 0),
  north: expect.closeTo(north, 0),
});

test.each<[string, Footprint[], unknown[]]>([
  ["a speck", [[7, 46, 7.001, 46.001, 15]], [{ west: 7, south: 46, east: 7.001, north: 46.001 }]],
  ["the whole Earth", [[-180, -90, 180, 90, 1]], [near(-180, -90, 180, 90)]],
  ["a polar cap", [[-180, 88, 180, 90, 6]], [near(-180, 88, 180, 90)]],
  [
    "a survey inside a coarse model",
    [
      [5, 45, 9, 48, 6],
      [7, 46, 7.1, 46.1, 16],
    ],
    [near(5, 45, 9, 48)],
  ],
  [
    "far-apart files",
    [
      [7, 46, 8, 47, 10],
      [-70, -34, -68, -32, 10],
    ],
    [near(-70, -34, -68, -32), near(7, 46, 8, 47)],
  ],
  [
    "the antimeridian",
    [
      [179, -17, 180, -16, 10],
      [-180, -17, -178, -16, 10],
    ],
    [near(179, -17, 182, -16)],
  ],
])("finds the data of %s", (_name, files, expected) => {
  expect(findAreas(layerOf(files))).toEqual(expected);
});

const scattered = Array.from(
  { length: 300 },
  (_, i): Footprint => [i - 150, (i % 17) * 5, i - 149.99, (i % 17) * 5 + 0.01, 15],
);

test.each<[string, Footprint[], number, number]>([
  ["a speck", [[7, 46, 7.001, 46.001, 15]], 0, 500],
  ["level 0 alone", [[7, 46, 8, 47, 0]], 0, 500],
  ["a country", [[5, 45, 10, 48, 17]], 0, 2000],
  ["a country in dense tiles", [[5, 45, 10, 48, 17]], 0, 1_300_000],
  ["a country's bottom level alone", [[5, 45, 10, 48, 17]], 17, 100_000],
  [
    "the antimeridian",
    [
      [179, -17, 180, -16, 12],
      [-180, -17, -178, -16, 10],
    ],
    3,
    2000,
  ],
  [
    "a ring's bottom level alone",
    [
      [0, 0, 3, 1, 14],
      [0, 2, 3, 3, 14],
      [0, 0, 1, 3, 14],
      [2, 0, 3, 3, 14],
    ],
    14,
    2000,
  ],
  ["300 scattered files", scattered, 0, 2000],
])("the report of %s reads a few tiles that exist", async (_name, files, minZoom, tileBytes) => {
  const layer = layerOf(files, minZoom);
  const levels = layer.available.map((_, zoom) => ({ zoom, tiles: 1, vertices: tileBytes / 20 })).slice(minZoom);
  const tile = Buffer.alloc(tileBytes, 7);
  const stored = gzipSync(tile);
  let reads = 0;
  const read = async (key: string) => {
    const [zoom, x, y] = key.split("/").map((part) => Number.parseInt(part, 10));
    expect(layer.available[zoom].some((r) => r.startX <= x && x <= r.endX && r.startY <= y && y <= r.endY)).toBe(true);
    reads++;
    return stored;
  };
  const { data } = await reportMeshes(
    { levels, minZoom, bytes: 1 },
    layer,
    { sample: () => {} },
    { options: { gzip: true }, out: { read } },
  );
  expect(reads).toBeLessThanOrEqual(310);
  expect(JSON.stringify(data).length).toBeLessThan(5e6 + 12 * tileBytes);
  for (const area of data.areas) expect(area.tiles.length).toBeGreaterThan(0);
  expect(data.meshes.lineage.at(-1).zoom).toBe(layer.maxzoom);
  expect(data.meshes.lineage.length).toBe(Math.min(4, layer.maxzoom - minZoom + 1));
  expect(data.meshes.lineage[0].base64 === tile.toString("base64")).toBe(true);
});

test("decodes a tile spelled out number by number, and refuses one that is cut short", () => {
  const header = new Float32Array(22);
  header.set([-10, 30], 6);
  const [up, down] = [65534, 65533];
  const body = Uint16Array.of(
    ...[4, 0],
    ...[0, up, 0, down],
    ...[0, 0, up, 0],
    ...[up, down, 0, up],
    ...[2, 0],
    ...[0, 0, 0, 3, 1, 0],
  );
  const bytes = Buffer.concat([new Uint8Array(header.buffer), new Uint8Array(body.buffer)]);
  expect(decodeTile(bytes)).toEqual({
    u: Float32Array.of(0, 1, 1, 0),
    v: Float32Array.of(0, 0, 1, 1),
    heights: Float32Array.of(30, -10, -10, 30),
    triangles: Uint32Array.of(0, 1, 2, 0, 2, 3),
  });
  for (let size = 0; size < bytes.length; size++)
    expect(() => decodeTile(bytes.subarray(0, size))).toThrow("cut short");
});
