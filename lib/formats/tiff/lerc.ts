/// <reference path="./packages.d.ts" />
import lerc from "lerc";
import type { Image } from "./image.ts";

/** Decodes a LERC 2 blob. The library trusts its header, so that is checked first. Masked floats become NaN, as in GDAL. */
export function decodeLerc(bytes: Uint8Array, image: Image): Uint8Array {
  const blob = new Uint8Array(bytes);
  checkBlob(blob, image);
  const { pixels, mask } = lerc.decode(blob.buffer, { returnPixelInterleavedDims: true });
  const [samples] = pixels;
  if (!(samples instanceof image.type.array)) throw new Error("the LERC block has another pixel type than the file");
  if (mask?.includes(0)) {
    if (image.type.kind !== "float") throw new Error("the LERC block masks integer pixels");
    for (let i = 0; i < samples.length; i++) if (!mask[Math.floor(i / image.interleaved)]) samples[i] = Number.NaN;
  }
  return new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength);
}

function checkBlob(blob: Uint8Array, image: Image): void {
  const header = Buffer.from(blob.buffer);
  const version = header.readInt32LE(6);
  if (header.toString("latin1", 0, 6) !== "Lerc2 " || version < 3 || version > 4) {
    throw new Error("it is not LERC 2.3 or 2.4");
  }
  const [height, width] = [header.readInt32LE(14), header.readInt32LE(18)];
  const [depth, length] =
    version === 4 ? [header.readInt32LE(22), header.readInt32LE(34)] : [1, header.readInt32LE(30)];
  if (
    width !== image.blockWidth ||
    height > image.blockHeight ||
    depth !== image.interleaved ||
    length !== blob.length
  ) {
    throw new Error("the LERC block has another shape than the file's blocks");
  }
  // Fletcher's checksum over big-endian words.
  let low = 0;
  let high = 0;
  for (let i = 14; i < length; i += 2) {
    low = (low + (blob[i] << 8) + (i + 1 < length ? blob[i + 1] : 0)) % 0xffff;
    high = (high + low) % 0xffff;
  }
  if (low !== header.readUInt16LE(10) % 0xffff || high !== header.readUInt16LE(12) % 0xffff) {
    throw new Error("the LERC checksum is wrong");
  }
}
