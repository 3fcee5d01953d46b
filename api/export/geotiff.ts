/** An array as a tiled GeoTIFF, north up, with a band for each step of its further dimensions. */
import { open } from "node:fs/promises";
import { ranges } from "../../lib/arrays.ts";
import { epsgOf } from "../../lib/crs/epsg.ts";
import { horizontalOf, wktOf } from "../../lib/crs/system.ts";
import { InputError } from "../../lib/errors.ts";
import { product, stridesOf, unravel } from "../../lib/formats/dataset.ts";
import { type Georeference, TILE } from "../../lib/formats/tiff/write.ts";
import { type BandedTiff, writeBands } from "../../lib/formats/tiff/write-bands.ts";
import { coordinatesOf } from "../../lib/formats/variables.ts";
import { formatCount } from "../../lib/units.ts";
import { arrayOf, type StoredArray } from "../results/array.ts";
import type { StoredTable } from "../results/table.ts";
import { type Grid, gridOf } from "./grid.ts";
import type { Target } from "./index.ts";

const MOST_BANDS = 65_535;
/** A row of tiles is read in windows of this many columns, 64 MiB of doubles. */
const WINDOW_COLUMNS = 128 * TILE;

export async function writeMap(array: StoredTable | StoredArray, target: Target): Promise<string> {
  if (array.kind === "table") throw new InputError(array.name, "is a table, and no map. Export it as .csv or .gpkg.");
  const { shape, dtype, attributes } = array.variable;
  const grid = await gridOf(array, target);
  const width = shape[grid.x.axis];
  const height = shape[grid.y.axis];
  const bandShape = shape.map((length, axis) => (axis === grid.x.axis || axis === grid.y.axis ? 1 : length));
  const count = product(bandShape);
  if (count > MOST_BANDS || product(shape) === 0) {
    throw new InputError(array.name, `has the shape [${shape}], which GeoTIFF cannot hold. Export it as .csv.`);
  }
  const isWhole = /^(u?int(8|16)|int32)$/.test(dtype) && attributes._FillValue === undefined;
  const described = ["long_name", "comment", "flag_values", "flag_meanings"].filter(
    (key) => attributes[key] !== undefined,
  );
  const tiff: BandedTiff = {
    width,
    height,
    dtype: isWhole ? "int32" : dtype === "float32" ? dtype : "float64",
    bands: await bandNames(array, grid, bandShape),
    unit: typeof attributes.units === "string" ? attributes.units : undefined,
    metadata: Object.fromEntries(described.map((key) => [key, [attributes[key]].flat().join(" ")])),
    place: await georeferenceOf(grid),
  };
  const file = await open(target.path, "wx");
  try {
    await writeBands(tiff, tilesOf(array, grid, bandShape), {
      append: (bytes) => file.writeFile(bytes),
      replaceStart: (bytes) => file.write(bytes, 0, bytes.length, 0),
    });
  } finally {
    await file.close();
  }
  return `${formatCount(width)} × ${formatCount(height)} cells, ${formatCount(count)} ${count === 1 ? "band" : "bands"}`;
}

async function georeferenceOf({ transform, crs }: Grid): Promise<Georeference | undefined> {
  if (!transform || !crs) return transform && { transform };
  const epsg = await epsgOf(crs);
  // GeoKeys are 16 bits, and 32767 means that there is no code.
  if (epsg && epsg < 32767) return { transform, epsg, isGeographic: (await horizontalOf(crs))?.isGeographic };
  return { transform, wkt: await wktOf(crs) };
}

/** Such as `quantiles probability=0.95`. */
async function bandNames(
  { name, variable, dataset }: StoredArray,
  { x, y }: Grid,
  bandShape: number[],
): Promise<string[]> {
  const coordinates = coordinatesOf(dataset, variable, variable.dimensions);
  const steps = await Promise.all(
    variable.dimensions.map(async (dimension, axis) => {
      const coordinate = coordinates.find((other) => other.name === dimension);
      if (!coordinate || axis === x.axis || axis === y.axis) return undefined;
      return coordinate.readText?.() ?? arrayOf(dimension, dataset, coordinate).window();
    }),
  );
  return Array.from({ length: product(bandShape) }, (_, band) => {
    const labels = unravel(band, bandShape).flatMap((step, axis) =>
      axis === x.axis || axis === y.axis ? [] : `${variable.dimensions[axis]}=${steps[axis]?.[step] ?? step}`,
    );
    return [name.replace(/^.*\//, ""), ...labels].join(" ");
  });
}

async function* tilesOf(array: StoredArray, { x, y }: Grid, bandShape: number[]): AsyncGenerator<Float64Array> {
  const { shape } = array.variable;
  for (let band = 0; band < product(bandShape); band++) {
    for (const rows of ranges(shape[y.axis], TILE)) {
      for (const columns of ranges(shape[x.axis], WINDOW_COLUMNS)) {
        const start = unravel(band, bandShape);
        const lengths = shape.map(() => 1);
        for (const [{ axis, isReversed }, { from, to }] of [
          [x, columns],
          [y, rows],
        ] as const) {
          start[axis] = isReversed ? shape[axis] - to : from;
          lengths[axis] = to - from;
        }
        const values = await array.window(start, lengths);
        const strides = stridesOf(lengths);
        const offsetOf = ({ axis, isReversed }: typeof x, at: number): number =>
          strides[axis] * (isReversed ? lengths[axis] - 1 - at : at);
        for (const { from, to } of ranges(lengths[x.axis], TILE)) {
          const tile = new Float64Array(TILE * TILE);
          for (let row = 0; row < lengths[y.axis]; row++) {
            const first = offsetOf(y, row);
            for (let column = from; column < to; column++)
              tile[row * TILE + column - from] = values[first + offsetOf(x, column)];
          }
          yield tile;
        }
      }
    }
  }
}
