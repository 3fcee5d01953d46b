import { syntheticRaster } from "../../lib/terrain/synthetic.ts";
import type { Demo } from "../runtime/command.ts";

/** Four abutting files of 20 m pixels that hold a made-up mountainous island, 16 km across. */
export default async function demo(): Promise<Demo> {
  const files = [0, 1].flatMap((row) =>
    [0, 1].map((column) => [
      `mountains_${row}_${column}.tif`,
      syntheticRaster({ seed: 7, size: 400, column, row, pixelMetres: 20, islandMetres: 16_000 }),
    ]),
  );
  return { files: Object.fromEntries(files) };
}
