import { expect } from "vitest";
import { InputError } from "../../lib/errors.ts";
import { openGeoTiff } from "../../lib/formats/tiff/geotiff.ts";
import { memorySource } from "../../lib/source.ts";
import { describeRaster } from "../../lib/terrain/surface/describe.ts";
import { openHeights } from "../../lib/terrain/surface/heights.ts";
import { findValidPixels } from "../../lib/terrain/surface/mask.ts";

/** A copy with up to three of its first `within` bytes changed. */
export function mutated(original, random, within) {
  const bytes = Buffer.from(original);
  for (let changes = 1 + random() * 3; changes > 1; changes--) {
    bytes[Math.floor(random() * Math.min(bytes.length, within))] = random() < 0.3 ? 255 : random() ** 3 * 256;
  }
  return bytes;
}

/** Reads the file as a run would. Any error but an `InputError` is thrown. */
export async function outcomeOf(bytes) {
  const source = memorySource("dem.tif", bytes);
  try {
    const tiff = await openGeoTiff(source);
    await tiff.read({ left: 0, top: 0, width: Math.min(tiff.width, 160), height: Math.min(tiff.height, 160) }, [0]);
    expect(JSON.stringify(await describeRaster(source, {}))).not.toContain("null");
    await findValidPixels(await openHeights(source, { zUnit: "m" }));
    return "read";
  } catch (error) {
    if (error instanceof InputError) return "refused";
    throw error;
  }
}
