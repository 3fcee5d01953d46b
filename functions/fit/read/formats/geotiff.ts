/** A GeoTIFF as an array of band, y and x. */
import type { NumberArray } from "../../../../lib/arrays.ts";
import { mapConcurrently } from "../../../../lib/concurrent.ts";
import { InputError } from "../../../../lib/errors.ts";
import { type Packing, packingOf, unpacker } from "../../../../lib/fit/read/packing.ts";
import { type Attributes, type Chunked, product, type Variable } from "../../../../lib/formats/dataset.ts";
import { dtypeOf } from "../../../../lib/formats/dtype.ts";
import { crsOfKeys, epsgCodeOf } from "../../../../lib/formats/tiff/crs.ts";
import { type GeoTiff, openGeoTiff } from "../../../../lib/formats/tiff/geotiff.ts";
import { type Affine, GEO_KEY } from "../../../../lib/formats/tiff/metadata.ts";
import type { Source } from "../../../../lib/source.ts";
import type { Contents } from "./contents.ts";

/** Strips are often a row each. They are read about this many bytes at a time. */
const CHUNK_BYTES = 2 ** 17;
const GEOGRAPHIC = 2;
const UNPACKED: Packing = { fills: [], wrap: 0, scale: 1, offset: 0 };

export async function geoTiffContents(source: Source, nodata: number | undefined): Promise<Contents> {
  const tiff = await openGeoTiff(source);
  const units = [...new Set(tiff.bands.map(({ unit }) => unit).filter(Boolean))];
  if (units.length > 1) {
    throw new InputError(
      source.name,
      `its bands are in different units, "${units[0]}" and "${units[1]}". Convert them to one.`,
    );
  }
  // Bands that are scaled differently are unpacked as they are read.
  const isMixed = tiff.bands.some(
    ({ scale, offset }) => scale !== tiff.bands[0].scale || offset !== tiff.bands[0].offset,
  );
  const stored: Variable = {
    name: "the image",
    dimensions: ["band", "y", "x"],
    shape: [tiff.bands.length, tiff.height, tiff.width],
    dtype: dtypeOf(new tiff.type.array(0)),
    attributes: { _FillValue: tiff.nodata, units: units[0] },
    open: async () => chunksOf(tiff, isMixed ? packings : undefined),
  };
  const packings = tiff.bands.map(({ scale, offset }) =>
    packingOf(
      source.name,
      { ...stored, attributes: { ...stored.attributes, scale_factor: scale, add_offset: offset } },
      nodata,
    ),
  );
  const code = epsgCodeOf(tiff.geoKeys);
  const crs = code === undefined ? (await crsOfKeys(tiff.geoKeys))?.proj : `EPSG:${code}`;
  return {
    ...{ format: "geotiff", attributes: { coordinates: "xc yc" }, runDimension: "band", alwaysPools: true, crs },
    array: isMixed ? { ...stored, dtype: "float64" } : stored,
    packing: isMixed ? UNPACKED : packings[0],
    variables: pixelCentres(tiff),
    warnings: tiff.readMask && [
      "A GeoTIFF has a mask or an alpha band, which is not applied. Only nodata marks missing pixels.",
    ],
  };
}

function chunksOf(tiff: GeoTiff, packings?: readonly Packing[]): Chunked {
  const { width, height, blockWidth, blockHeight, blockBytes } = tiff;
  const isInterleaved = blockBytes > blockWidth * blockHeight * tiff.type.array.BYTES_PER_ELEMENT;
  const strips = blockWidth < width ? 1 : Math.ceil(CHUNK_BYTES / blockBytes);
  const chunkShape = [
    isInterleaved ? tiff.bands.length : 1,
    Math.min(height, strips * blockHeight),
    Math.min(width, blockWidth),
  ];
  const [depth, rows, columns] = chunkShape;
  const read = async (position: readonly number[]): Promise<NumberArray> => {
    const [first, top, left] = position.map((i, axis) => i * chunkShape[axis]);
    const window = { left, top, width: Math.min(columns, width - left), height: Math.min(rows, height - top) };
    const planes = await tiff.read(
      window,
      Array.from({ length: depth }, (_, i) => first + i),
    );
    if (!packings && planes[0].length === product(chunkShape)) return planes[0];
    const chunk = new (packings ? Float64Array : tiff.type.array)(product(chunkShape));
    for (const [i, plane] of planes.entries()) {
      const unpack = packings && unpacker(plane, packings[first + i]);
      for (let row = 0; row < window.height; row++) {
        const [from, to] = [row * window.width, (i * rows + row) * columns];
        if (unpack) unpack(from, 1, chunk as Float64Array, to, 1, window.width);
        else chunk.set(plane.subarray(from, from + window.width), to);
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
function pixelCentres({ width, height, transform, geoKeys }: GeoTiff): Variable[] {
  const t: Affine = transform ?? [0, 1, 0, 0, 0, 1];
  const isGeographic = geoKeys.get(GEO_KEY.modelType)?.[0] === GEOGRAPHIC;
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
