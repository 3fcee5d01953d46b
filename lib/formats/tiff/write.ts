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

type Field = readonly [tag: number, values: Uint8Array | Uint16Array | Uint32Array | Float64Array];

const TILE = 256;
const HEADER_BYTES = 8;
/** TIFF's field types by element size: text, short, long and double. */
const FIELD_TYPE: Readonly<Record<number, number>> = { 1: 2, 2: 3, 4: 4, 8: 12 };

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
    ...geoFields(content),
  ];
  offsets[0] = encodeHeader(fields).length;
  for (let i = 1; i < tiles.length; i++) offsets[i] = offsets[i - 1] + tiles[i - 1].length;
  return Buffer.concat([encodeHeader(fields), ...tiles]);
}

function geoFields({ transform: t, epsg, nodata }: GeoTiffContent): Field[] {
  const northUp = t[1] > 0 && t[2] === 0 && t[4] === 0 && t[5] < 0;
  const fields: Field[] = northUp
    ? [
        [TAG.pixelScale, Float64Array.of(t[1], -t[5], 0)],
        [TAG.tiePoints, Float64Array.of(0, 0, 0, t[0], t[3], 0)],
      ]
    : [[TAG.transformation, Float64Array.of(t[1], t[2], 0, t[0], t[4], t[5], 0, t[3], 0, 0, 0, 0, 0, 0, 0, 1)]];
  const geographic = epsg >= 4000 && epsg < 5000;
  const keys = [
    [GEO_KEY.modelType, geographic ? 2 : 1],
    [GEO_KEY.rasterType, 1],
    [geographic ? GEO_KEY.geographicCrs : GEO_KEY.projectedCrs, epsg],
  ];
  fields.push([TAG.geoKeys, Uint16Array.of(1, 1, 0, keys.length, ...keys.flatMap(([id, value]) => [id, 0, 1, value]))]);
  if (nodata !== undefined) fields.push([TAG.gdalNodata, Buffer.from(`${nodata}\0`)]);
  return fields;
}

/** The signature, one directory, and then the values that do not fit in their entries. */
function encodeHeader(fields: readonly Field[]): Buffer {
  const head = Buffer.alloc(HEADER_BYTES + 2 + 12 * fields.length + 4);
  head.write("II*\0", "latin1");
  head.writeUInt32LE(HEADER_BYTES, 4);
  head.writeUInt16LE(fields.length, HEADER_BYTES);
  const parts: Uint8Array[] = [head];
  let end = head.length;
  for (const [i, [tag, values]] of fields.entries()) {
    const at = HEADER_BYTES + 2 + 12 * i;
    const bytes = new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
    head.writeUInt16LE(tag, at);
    head.writeUInt16LE(FIELD_TYPE[values.BYTES_PER_ELEMENT], at + 2);
    head.writeUInt32LE(values.length, at + 4);
    if (bytes.length <= 4) head.set(bytes, at + 8);
    else {
      head.writeUInt32LE(end, at + 8);
      parts.push(bytes);
      end += bytes.length;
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
