import { decode, getBlobInfo, load } from "lerc";
import type { Image } from "./image.ts";

/** Decodes a LERC blob. Masked floats become NaN, as in GDAL. */
export async function decodeLerc(blob: Uint8Array, image: Image): Promise<Uint8Array> {
  await load();
  // The library allocates whatever the blob claims.
  const { width, height, depthCount, bandCount } = getBlobInfo(blob);
  if (width !== image.blockWidth || height > image.blockHeight || depthCount !== image.interleaved || bandCount !== 1) {
    throw new Error("the LERC block has another shape than the file's blocks");
  }
  const { pixels, mask } = decode(blob, { returnInterleaved: true });
  const [samples] = pixels;
  if (!(samples instanceof image.type.array)) throw new Error("the LERC block has another pixel type than the file");
  if (mask?.includes(0)) {
    if (image.type.kind !== "float") throw new Error("the LERC block masks integer pixels");
    for (let i = 0; i < samples.length; i++) if (!mask[Math.floor(i / image.interleaved)]) samples[i] = Number.NaN;
  }
  return new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength);
}
