import { expect, test } from "vitest";
import { layOut } from "../../functions/terrain/layout.ts";
import { writeGeoTiff } from "../../lib/formats/tiff/write.ts";
import { memorySource } from "../../lib/source.ts";
import { allowedErrors, bottomZooms } from "../../lib/terrain/accuracy.ts";
import { describeRaster } from "../../lib/terrain/surface/describe.ts";
import { geographic } from "../../lib/terrain/tiling.ts";
import { branchesBelow } from "../../lib/terrain/tree.ts";

const options = { format: "quantized-mesh", gridSize: 256, minZoom: 0 };

/** The header of a square file that is `degrees` wide, and that claims `side` pixels a side. */
async function header(west, north, degrees, side) {
  const transform = [west, degrees, 0, north, 0, -degrees];
  const bytes = writeGeoTiff({ width: 1, height: 1, pixels: new Float32Array(1), transform, epsg: 4326 });
  const raster = await describeRaster(memorySource(`${west} ${north}`, bytes), {});
  const pixel = degrees / side;
  const fine = [west, pixel, 0, north, 0, -pixel];
  const reach = [[west - pixel, north - degrees - pixel, west + degrees + pixel, north + pixel]];
  return {
    ...raster,
    width: side,
    height: side,
    pixelDegrees: pixel,
    pixelMetres: pixel * 111320,
    transform: fine,
    reach,
    voidReach: reach,
  };
}

const tilesOf = (branch) => [branch.tile, ...branchesBelow(geographic(256), branch).flatMap(tilesOf)];

test.each([1, 3, 16, 50, 1e9])("partitions of %i hold each tile once, each area as deep as its data", async (size) => {
  const files = [
    [10.3, 47.1, 0.9, 3000, 12],
    [9.1, 49.2, 5.5, 600, 7],
    [-150.2, -20.3, 0.2, 300, 11],
  ];
  const expected = new Set(["0,0,0", "0,1,0"]);
  for (const [west, north, degrees, , bottom] of files) {
    for (let z = 0; z < bottom; z++) {
      const index = (from) => Math.floor((from * 2 ** z) / 180);
      for (let x = 2 * index(west + 180); x < 2 * index(west + degrees + 180) + 2; x++) {
        for (let y = 2 * index(north - degrees + 90); y < 2 * index(north + 90) + 2; y++)
          expected.add(`${z + 1},${x},${y}`);
      }
    }
  }
  const rasters = await Promise.all(files.map((file) => header(...file)));
  const { partitions, parents } = layOut(rasters, { ...options, partitionSize: size });
  const inside = partitions.map((blocks) => blocks.flatMap(tilesOf));
  expect([parents.flat().map(({ tile }) => tile), ...inside].flat().map(String).sort()).toEqual([...expected].sort());
  expect(Math.max(...inside.map((tiles) => tiles.filter(([z]) => z === 12).length))).toBeLessThanOrEqual(size);
});

test("a region of the paper's size is cut into hundreds of tasks, each with a few files", async () => {
  const rasters = await Promise.all(
    Array.from({ length: 973 }, (_, i) => header(8 + (i % 31) * 0.05, 51.5 - Math.floor(i / 31) * 0.05, 0.05, 5000)),
  );
  const { bottomZoom, partitions, parents } = layOut(rasters, options);
  expect(bottomZoom).toBe(17);
  expect(partitions.length).toBeGreaterThan(200);
  expect(partitions.flat().length + parents.flat().length).toBeLessThan(3000);
  expect(Math.max(...partitions.map((blocks) => new Set(blocks.flatMap((b) => b.rasters)).size))).toBeLessThan(60);
});

test("--max-zoom moves the deepest files and caps the others", () => {
  const pixels = [1 / 111320, 30 / 111320, 180 / 256 / 8, 5].map((degrees) => 180 / 256 / degrees);
  expect(bottomZooms(pixels, undefined)).toEqual([17, 12, 3, 0]);
  expect(bottomZooms(pixels, 19)).toEqual([19, 12, 3, 0]);
  expect(bottomZooms(pixels, 10)).toEqual([10, 10, 3, 0]);
});

test("the allowed error halves with each level, down to --max-error", () => {
  const errorsOf = (rule, bottoms = [2]) => allowedErrors(new Set(bottoms), { errors: "cesium", ...rule });
  expect(errorsOf({})).toEqual([77067, 38533.5, 4816.6875]);
  expect(errorsOf({ errors: "paper" })).toEqual([150000, 75000, 37500]);
  expect(errorsOf({ maxError: 0 })).toEqual([77067, 38533.5, 0]);
  expect(errorsOf({ maxError: 50000 })).toEqual([77067, 50000, 50000]);
  expect(errorsOf({}, [0, 4])).toEqual([19266.75, 19266.75, 19266.75, 9633.375, 1204.171875]);
  expect(errorsOf({ maxError: 3 }, [1, 3])).toEqual([77067, 3, 3, 3]);
});
