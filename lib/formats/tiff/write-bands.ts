/** Writes a GeoTIFF of any size a tile at a time, with its directory last. geotiff.js writes only from memory. */
import { promisify } from "node:util";
import { deflate } from "node:zlib";
import { bytesOf } from "../../arrays.ts";
import { TAG } from "./tags.ts";
import { encodeDirectory, encodeSignature, type Field, type Georeference, geoFields, TILE } from "./write.ts";

export interface BandedTiff {
  readonly width: number;
  readonly height: number;
  /** Floats have NaN for no data. */
  readonly dtype: keyof typeof ARRAYS;
  /** Their names. */
  readonly bands: readonly string[];
  readonly unit?: string;
  readonly metadata: Readonly<Record<string, string>>;
  readonly place?: Georeference;
}

export interface TiffSink {
  append(bytes: Uint8Array): Promise<unknown>;
  replaceStart(bytes: Uint8Array): Promise<unknown>;
}

const ARRAYS = { int32: Int32Array, float32: Float32Array, float64: Float64Array };
/** Room for either signature. Which one it is shows only at the end. */
const SIGNATURE_BYTES = 16;
/** Leaves room for the directory below 4 GiB. */
const MOST_CLASSIC_BYTES = 2 ** 32 - 2 ** 28;

/** `tiles` come band by band, and in each row by row from the top left. */
export async function writeBands(
  tiff: BandedTiff,
  tiles: AsyncIterable<Float64Array>,
  sink: TiffSink,
  mostClassicBytes = MOST_CLASSIC_BYTES,
): Promise<void> {
  const { width, height, dtype, bands, place } = tiff;
  const offsets: number[] = [];
  const sizes: number[] = [];
  let end = SIGNATURE_BYTES;
  await sink.append(new Uint8Array(end));
  for await (const tile of tiles) {
    const bytes = await promisify(deflate)(bytesOf(new ARRAYS[dtype](tile)));
    await sink.append(bytes);
    offsets.push(end);
    sizes.push(bytes.length);
    end += bytes.length;
  }
  const isBig = end > mostClassicBytes;
  const forEachBand = (value: number, count = bands.length): Uint16Array => new Uint16Array(count).fill(value);
  const fields: Field[] = [
    [TAG.width, Uint32Array.of(width)],
    [TAG.height, Uint32Array.of(height)],
    [TAG.bitsPerSample, forEachBand(8 * ARRAYS[dtype].BYTES_PER_ELEMENT)],
    [TAG.compression, Uint16Array.of(8)],
    [TAG.photometric, Uint16Array.of(1)],
    [TAG.samplesPerPixel, Uint16Array.of(bands.length)],
    [TAG.planar, Uint16Array.of(2)],
    [TAG.tileWidth, Uint16Array.of(TILE)],
    [TAG.tileHeight, Uint16Array.of(TILE)],
    [TAG.tileOffsets, isBig ? BigUint64Array.from(offsets, BigInt) : Uint32Array.from(offsets)],
    [TAG.tileByteCounts, Uint32Array.from(sizes)],
    [TAG.sampleFormat, forEachBand(dtype === "int32" ? 2 : 3)],
    [TAG.gdalMetadata, Buffer.from(`${gdalMetadata(tiff)}\0`)],
    ...(place ? geoFields(place) : []),
  ];
  if (bands.length > 1) fields.push([TAG.extraSamples, forEachBand(0, bands.length - 1)]);
  if (dtype !== "int32") fields.push([TAG.gdalNodata, Buffer.from("nan\0")]);
  const at = end + (end % 2);
  await sink.append(Buffer.concat([new Uint8Array(at - end), encodeDirectory(fields, at, isBig)]));
  await sink.replaceStart(encodeSignature(at, isBig));
}

function gdalMetadata({ bands, unit, metadata }: BandedTiff): string {
  const escaped = (text: string): string =>
    text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
  // GDAL unescapes an item's text a second time.
  const item = (attributes: string, text: string): string => `<Item ${attributes}>${escaped(escaped(text))}</Item>`;
  const items = [
    ...Object.entries(metadata).map(([key, text]) => item(`name="${key}"`, text)),
    ...bands.flatMap((name, band) => [
      item(`name="DESCRIPTION" sample="${band}" role="description"`, name),
      ...(unit ? [item(`name="UNITTYPE" sample="${band}" role="unittype"`, unit)] : []),
    ]),
  ];
  return `<GDALMetadata>${items.join("")}</GDALMetadata>`;
}
