/** Reads the shape of a quantized-mesh-1.0 tile. It runs in browsers too. Edge lists and extensions are skipped. */
import { STORED_MAX } from "./tile.ts";

export interface DecodedTile {
  /** From 0 at the tile's west edge to 1 at its east edge. */
  readonly u: Float32Array;
  /** From 0 at the south edge to 1 at the north edge. */
  readonly v: Float32Array;
  /** Metres. */
  readonly heights: Float32Array;
  /** Three vertices each, counter-clockwise. */
  readonly triangles: Uint32Array;
}

const HEIGHT_RANGE_AT = 24;
const HEADER_BYTES = 88;

export function decodeTile(bytes: Uint8Array): DecodedTile {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const requireEnd = (end: number): void => {
    if (end > bytes.length) throw new Error(`A terrain tile is cut short: it has ${bytes.length} of ${end} bytes.`);
  };
  requireEnd(HEADER_BYTES + 4);
  const vertexCount = view.getUint32(HEADER_BYTES, true);
  const columnAt = (column: number): number => HEADER_BYTES + 4 + 2 * vertexCount * column;
  const indexBytes = vertexCount > 65536 ? 4 : 2;
  const trianglesAt = Math.ceil(columnAt(3) / indexBytes) * indexBytes + 4;
  requireEnd(trianglesAt);
  const indexCount = 3 * view.getUint32(trianglesAt - 4, true);
  requireEnd(trianglesAt + indexCount * indexBytes);
  const minHeight = view.getFloat32(HEIGHT_RANGE_AT, true);
  const maxHeight = view.getFloat32(HEIGHT_RANGE_AT + 4, true);
  return {
    u: readColumn(view, columnAt(0), vertexCount, 0, 1),
    v: readColumn(view, columnAt(1), vertexCount, 0, 1),
    heights: readColumn(view, columnAt(2), vertexCount, minHeight, maxHeight),
    triangles: readIndices(view, trianglesAt, indexCount, indexBytes),
  };
}

/** Each value is stored as its zigzag-coded difference from the one before. */
function readColumn(view: DataView, at: number, count: number, low: number, high: number): Float32Array {
  const values = new Float32Array(count);
  for (let i = 0, quantized = 0; i < count; i++) {
    const code = view.getUint16(at + 2 * i, true);
    quantized += (code >> 1) ^ -(code & 1);
    values[i] = low + ((high - low) * quantized) / STORED_MAX;
  }
  return values;
}

/** Each index is stored as its distance below the first vertex not yet used. */
function readIndices(view: DataView, at: number, count: number, indexBytes: 2 | 4): Uint32Array {
  const indices = new Uint32Array(count);
  for (let i = 0, unused = 0; i < count; i++) {
    const code = indexBytes === 2 ? view.getUint16(at + 2 * i, true) : view.getUint32(at + 4 * i, true);
    indices[i] = unused - code;
    if (code === 0) unused++;
  }
  return indices;
}
