/** A GeoTIFF as an array of band, y and x. */

import type { NumberArray } from "../../arrays.ts";
import { mapConcurrently } from "../../concurrent.ts";
import { InputError } from "../../errors.ts";
import type { Source } from "../../source.ts";
import { type Attributes, type Chunked, type Dataset, product, type Variable } from "../dataset.ts";
import { dtypeOf } from "../dtype.ts";
import { fitsFloat32, type Nodata, type Packing, packingOf, unpacker } from "../packing.ts";
import { crsOfKeys } from "./crs.ts";
import { type GeoTiff, openGeoTiff } from "./geotiff.ts";
import { type Affine, GEO_KEY } from "./metadata.ts";

/** Strips are often a row each. They are read about this many bytes at a time. */
const CHUNK_BYTES = 2 ** 17;
const GEOGRAPHIC = 2;

/** How bands are unpacked as they are read, where one set of attributes cannot say it. */
interface Unpacking {
  readonly packings: readonly Packing[];
  readonly array: typeof Float32Array | typeof Float64Array;
}

/** An alpha band is a mask, and no band of the array. */
export async function openTiffDataset(source: Source, nodata: Nodata): Promise<Dataset> {
  const tiff = await openGeoTiff(source);
  const bands = tiff.hasAlpha ? tiff.bands.slice(0, -1) : tiff.bands;
  const units = [...new Set(bands.map(({ unit }) => unit).filter(Boolean))];
  if (units.length > 1) {
    throw new InputError(
      source.name,
      `its bands are in different units, "${units[0]}" and "${units[1]}". Convert them to one.`,
    );
  }
  const dtype = dtypeOf(new tiff.type.array(0));
  const perBand = bands.map(
    (band): Variable => ({
      name: "the image",
      dimensions: ["band", "y", "x"],
      shape: [bands.length, tiff.height, tiff.width],
      dtype,
      attributes: { _FillValue: band.nodata, scale_factor: band.scale, add_offset: band.offset, units: units[0] },
      open: async () => chunksOf(tiff, bands.length),
    }),
  );
  let [array] = perBand;
  if (tiff.readMask || new Set(bands.map(({ nodata, scale, offset }) => `${nodata} ${scale} ${offset}`)).size > 1) {
    const packings = perBand.map((variable) => packingOf(source.name, variable, nodata));
    const isSingle = packings.every((packing) => fitsFloat32(dtype, packing));
    array = {
      ...array,
      dtype: isSingle ? "float32" : "float64",
      attributes: { units: units[0] },
      isUnpacked: true,
      open: async () => chunksOf(tiff, bands.length, { packings, array: isSingle ? Float32Array : Float64Array }),
    };
  }
  const crs = tiff.crsText ?? (await crsOfKeys(tiff.geoKeys));
  return { array, crs, variables: pixelCentres(tiff), attributes: { coordinates: "xc yc" } };
}

function chunksOf(tiff: GeoTiff, bands: number, unpacking?: Unpacking): Chunked {
  const { width, height, blockWidth, blockHeight, blockBytes } = tiff;
  const isInterleaved = blockBytes > blockWidth * blockHeight * tiff.type.array.BYTES_PER_ELEMENT;
  const strips = blockWidth < width ? 1 : Math.ceil(CHUNK_BYTES / blockBytes);
  const chunkShape = [isInterleaved ? bands : 1, Math.min(height, strips * blockHeight), Math.min(width, blockWidth)];
  const [depth, rows, columns] = chunkShape;
  const read = async (position: readonly number[]): Promise<NumberArray> => {
    const [first, top, left] = position.map((i, axis) => i * chunkShape[axis]);
    const window = { left, top, width: Math.min(columns, width - left), height: Math.min(rows, height - top) };
    const planes = await tiff.read(
      window,
      Array.from({ length: depth }, (_, i) => first + i),
    );
    if (!unpacking && planes[0].length === product(chunkShape)) return planes[0];
    const chunk = new (unpacking?.array ?? tiff.type.array)(product(chunkShape));
    let mask: NumberArray | undefined;
    for (const [i, plane] of planes.entries()) {
      const unpack = unpacking && unpacker(plane, unpacking.packings[first + i]);
      if (!mask || tiff.masksEachBand) mask = await tiff.readMask?.(window, first + i);
      for (let row = 0; row < window.height; row++) {
        const [from, to] = [row * window.width, (i * rows + row) * columns];
        if (unpack) unpack(from, 1, chunk as Float64Array, to, 1, window.width);
        else chunk.set(plane.subarray(from, from + window.width), to);
        if (mask) for (let k = 0; k < window.width; k++) if (mask[from + k] === 0) chunk[to + k] = Number.NaN;
      }
    }
    return chunk;
  };
  return {
    chunkShape,
    async readChunks(positions, lanes, use) {
      await mapConcurrently(positions, lanes, async (position, i) => use(i, await read(position)));
    },
  };
}

/** `x` and `y` or, if the image is rotated, `xc` and `yc` for every pixel. */
function pixelCentres({ width, height, transform, geoKeys, crsText }: GeoTiff): Variable[] {
  const t: Affine = transform ?? [0, 1, 0, 0, 0, 1];
  const isGeographic = crsText
    ? /^(COMP\w+\["[^"]*",\s*)?GEO/.test(crsText)
    : geoKeys.get(GEO_KEY.modelType)?.[0] === GEOGRAPHIC;
  const about = (axis: "x" | "y"): Attributes => {
    if (!transform) return {};
    const standard_name = isGeographic ? { x: "longitude", y: "latitude" }[axis] : `projection_${axis}_coordinate`;
    return { axis: axis.toUpperCase(), standard_name };
  };
  const computed = (name: string, along: Record<string, number>, at: (index: number) => number): Variable => ({
    ...{ name, dimensions: Object.keys(along), shape: Object.values(along), dtype: "float64" },
    attributes: about(name[0] as "x" | "y"),
    open: async () => ({ read: async (first, count) => new Float64Array(count).map((_, i) => at(first + i)) }),
  });
  if (t[2] === 0 && t[4] === 0) {
    return [
      computed("y", { y: height }, (row) => t[3] + t[5] * (row + 0.5)),
      computed("x", { x: width }, (column) => t[0] + t[1] * (column + 0.5)),
    ];
  }
  return Object.entries({ yc: 3, xc: 0 }).map(([name, k]) =>
    computed(
      name,
      { y: height, x: width },
      (i) => t[k] + t[k + 1] * ((i % width) + 0.5) + t[k + 2] * (Math.floor(i / width) + 0.5),
    ),
  );
}
