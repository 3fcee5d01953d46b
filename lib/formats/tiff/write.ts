/** Writes one float32 band as a GeoTIFF of 256-pixel tiles, with Deflate and the floating-point predictor. */
import { deflateSync } from "node:zlib";
import { type Affine, GEO_KEY } from "./metadata.ts";
import { TAG } from "./tags.ts";

export interface GeoTiffContent {
  readonly width: number;
  readonly height: number;
  /** In rows from the top. */
  readonly pixels: Float32Array;
  readonly transform: Affine;
  /** Codes from 4000 to 4999 are written as geographic, and others as projected. */
  readonly epsg: number;
  readonly nodata?: number;
}

/** The system is an EPSG code, WKT or neither. */
export interface Georeference {
  readonly transform: Affine;
  readonly epsg?: number;
  readonly isGeographic?: boolean;
  readonly wkt?: string;
}

export type Field = readonly [
  tag: number,
  values: Uint8Array | Uint16Array | Uint32Array | Float64Array | BigUint64Array,
];

export const TILE = 256;
const HEADER_BYTES = 8;
/** TIFF's field types by element size: text, short, long and double. */
const FIELD_TYPE: Readonly<Record<number, number>> = { 1: 2, 2: 3, 4: 4, 8: 12 };
const LONG8 = 16;
const USER_DEFINED = 32767;
const PROJECTED_CITATION_KEY = 3073;

export function writeGeoTiff(content: GeoTiffContent): Uint8Array {
  const tiles: Uint8Array[] = [];
  for (let top = 0; top < content.height; top += TILE) {
    for (let left = 0; left < content.width; left += TILE) tiles.push(deflateSync(predictTile(content, left, top)));
  }
  const offsets = new Uint32Array(tiles.length);
  const fields: Field[] = [
    [TAG.width, Uint32Array.of(content.width)],
    [TAG.height, Uint32Array.of(content.height)],
    [TAG.bitsPerSample, Uint16Array.of(32)],
    [TAG.compression, Uint16Array.of(8)],
    [TAG.photometric, Uint16Array.of(1)],
    [TAG.samplesPerPixel, Uint16Array.of(1)],
    [TAG.predictor, Uint16Array.of(3)],
    [TAG.tileWidth, Uint16Array.of(TILE)],
    [TAG.tileHeight, Uint16Array.of(TILE)],
    [TAG.tileOffsets, offsets],
    [TAG.tileByteCounts, Uint32Array.from(tiles, (tile) => tile.length)],
    [TAG.sampleFormat, Uint16Array.of(3)],
    ...geoFields({ ...content, isGeographic: content.epsg >= 4000 && content.epsg < 5000 }),
  ];
  if (content.nodata !== undefined) fields.push([TAG.gdalNodata, Buffer.from(`${content.nodata}\0`)]);
  offsets[0] = HEADER_BYTES + encodeDirectory(fields, HEADER_BYTES).length;
  for (let i = 1; i < tiles.length; i++) offsets[i] = offsets[i - 1] + tiles[i - 1].length;
  return Buffer.concat([encodeSignature(HEADER_BYTES), encodeDirectory(fields, HEADER_BYTES), ...tiles]);
}

export function geoFields({ transform: t, epsg, isGeographic, wkt }: Georeference): Field[] {
  const northUp = t[1] > 0 && t[2] === 0 && t[4] === 0 && t[5] < 0;
  const fields: Field[] = northUp
    ? [
        [TAG.pixelScale, Float64Array.of(t[1], -t[5], 0)],
        [TAG.tiePoints, Float64Array.of(0, 0, 0, t[0], t[3], 0)],
      ]
    : [[TAG.transformation, Float64Array.of(t[1], t[2], 0, t[0], t[4], t[5], 0, t[3], 0, 0, 0, 0, 0, 0, 0, 1)]];
  const key = (id: number, value: number): number[] => [id, 0, 1, value];
  const keys = [key(GEO_KEY.rasterType, 1)];
  if (epsg !== undefined) {
    keys.unshift(key(GEO_KEY.modelType, isGeographic ? 2 : 1));
    keys.push(key(isGeographic ? GEO_KEY.geographicCrs : GEO_KEY.projectedCrs, epsg));
  } else if (wkt !== undefined) {
    // Esri's way to state any system, which GDAL reads too.
    const citation = Buffer.from(`ESRI PE String = ${wkt.replace(/\n\s*/g, "")}|\0`);
    keys.unshift(key(GEO_KEY.modelType, USER_DEFINED));
    keys.push([PROJECTED_CITATION_KEY, TAG.geoText, citation.length - 1, 0]);
    fields.push([TAG.geoText, citation]);
  } else return fields;
  return [...fields, [TAG.geoKeys, Uint16Array.of(1, 1, 0, keys.length, ...keys.flat())]];
}

/** The file's first bytes, which point to its directory. `isBig` asks for BigTIFF. */
export function encodeSignature(directoryAt: number, isBig = false): Buffer {
  const offset = isBig ? BigUint64Array.of(BigInt(directoryAt)) : Uint32Array.of(directoryAt);
  return Buffer.concat([Buffer.from(isBig ? "II+\0\x08\0\0\0" : "II*\0", "latin1"), new Uint8Array(offset.buffer)]);
}

/** One directory that will lie at `start`, and then the values that do not fit in their entries. */
export function encodeDirectory(fields: readonly Field[], start: number, isBig = false): Buffer {
  const word = isBig ? 8 : 4;
  const countBytes = isBig ? 8 : 2;
  const entryBytes = 4 + 2 * word;
  const head = Buffer.alloc(countBytes + entryBytes * fields.length + word);
  const writeWord = (value: number, at: number): number => head.writeUIntLE(value, at, Math.min(word, 6));
  head.writeUInt16LE(fields.length);
  const parts: Uint8Array[] = [head];
  let end = start + head.length;
  for (const [i, [tag, values]] of fields.toSorted(([a], [b]) => a - b).entries()) {
    const at = countBytes + entryBytes * i;
    const bytes = new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
    head.writeUInt16LE(tag, at);
    head.writeUInt16LE(values instanceof BigUint64Array ? LONG8 : FIELD_TYPE[values.BYTES_PER_ELEMENT], at + 2);
    writeWord(values.length, at + 4);
    if (bytes.length <= word) head.set(bytes, at + 4 + word);
    else {
      writeWord(end, at + 4 + word);
      const padding = new Uint8Array(bytes.length % 2);
      parts.push(bytes, padding);
      end += bytes.length + padding.length;
    }
  }
  return Buffer.concat(parts);
}

function predictTile({ pixels, width, height }: GeoTiffContent, left: number, top: number): Uint8Array {
  const bits = new Int32Array(pixels.buffer, pixels.byteOffset, pixels.length);
  const tile = new Uint8Array(4 * TILE * TILE);
  for (let row = 0; row < Math.min(TILE, height - top); row++) {
    const start = (top + row) * width + left;
    for (let shift = 24, to = 4 * TILE * row, previous = 0; shift >= 0; shift -= 8) {
      for (let i = 0; i < TILE; i++) {
        const byte = left + i < width ? (bits[start + i] >> shift) & 255 : 0;
        tile[to++] = byte - previous;
        previous = byte;
      }
    }
  }
  return tile;
}
