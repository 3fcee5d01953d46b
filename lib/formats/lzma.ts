import { crc32 } from "node:zlib";
import xz from "xz-decompress";

const BLOCK_HEADER = 12;
const DELTA_FILTER = 3;

/**
 * libtiff writes an xz stream with a delta filter before LZMA2, and the decoder knows only the latter.
 * So the filter is struck from the block's header and undone here.
 */
export async function decodeLzma(bytes: Uint8Array, capacity: number): Promise<Uint8Array> {
  const stream = Buffer.from(bytes);
  const header = stream.subarray(BLOCK_HEADER, BLOCK_HEADER + 4 * stream[BLOCK_HEADER]);
  const checksumAt = BLOCK_HEADER + header.length;
  let distance = 0;
  if (header[1] === 1 && header[2] === DELTA_FILTER && crc32(header) === stream.readUInt32LE(checksumAt)) {
    distance = header[4] + 1;
    header.copyWithin(2, 5).fill(0, header.length - 3);
    header[1] = 0;
    stream.writeUInt32LE(crc32(header), checksumAt);
  }
  const out = new Uint8Array(capacity);
  const reader = new xz.XzReadableStream(new Blob([stream]).stream()).getReader();
  let length = 0;
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    if (length + part.value.length > capacity) {
      await reader.cancel();
      throw new Error("it holds too many bytes");
    }
    out.set(part.value, length);
    length += part.value.length;
  }
  if (distance > 0) for (let i = distance; i < length; i++) out[i] += out[i - distance];
  return out.subarray(0, length);
}
