/** Opens a run's rasters in a task. A text file is read from the values that `scan` left in scratch. */
import { bytesOf } from "../../lib/arrays.ts";
import type { Source } from "../../lib/source.ts";
import { PIECE_VALUES, type TextFile } from "../../lib/terrain/read/text.ts";
import { createSurface } from "../../lib/terrain/surface/surface.ts";
import type { Reading, Surface } from "../../lib/terrain/surface/types.ts";
import type { Task } from "../runtime/stage.ts";
import type { TerrainOptions } from "./options.ts";
import { cacheBytes } from "./sizes.ts";
import { type Geoids, keys, type Located, type SourceRaster } from "./state.ts";

type TerrainTask = Task<TerrainOptions>;

const PIECE_BYTES = PIECE_VALUES * Float32Array.BYTES_PER_ELEMENT;

/** Returns the file's values for this task, which cannot count on reading its own scratch before it has ended. */
export async function saveValues(text: TextFile, entry: number, task: TerrainTask): Promise<Uint8Array | undefined> {
  let count = 0;
  let last: Uint8Array | undefined;
  await text.convert((values) => {
    last = bytesOf(values);
    return task.scratch.write(keys.values(entry, count++), last);
  }, task.memoryBytes / 4);
  return last;
}

/** `lastPiece` stands in for the last piece of a text file's values, which may still be on its way to the store. */
export function openRaster(
  { file, entry, reading: { text } }: Located & { readonly reading: Reading },
  task: TerrainTask,
  lastPiece?: Uint8Array,
): Source {
  const source = task.open(file);
  if (!text) return source;
  const size = Float32Array.BYTES_PER_ELEMENT * text.width * text.height;
  const read = async (from: number, to: number): Promise<Uint8Array> => {
    const bytes = new Uint8Array(to - from);
    for (let at = from; at < to; ) {
      const piece = Math.floor(at / PIECE_BYTES);
      const start = at % PIECE_BYTES;
      const end = Math.min(PIECE_BYTES, start + to - at);
      const held = (piece + 1) * PIECE_BYTES >= size ? lastPiece?.subarray(start, end) : undefined;
      bytes.set(held ?? (await task.scratch.read(keys.values(entry, piece), start, end)), at - from);
      at += end - start;
    }
    return bytes;
  };
  return { ...source, size, read };
}

export function surfaceOf(
  rasters: readonly SourceRaster[],
  geoids: Geoids,
  side: number,
  task: TerrainTask,
): Promise<Surface> {
  const largestBlock = rasters.reduce((most, raster) => Math.max(most, raster.blockBytes), 0);
  return createSurface({
    rasters,
    open: (raster) => openRaster(raster, task),
    resampling: task.options.resampling,
    side,
    fill: task.options.fill,
    geoid: geoids.base,
    geoids: Object.fromEntries(Object.entries(geoids.files).map(([name, file]) => [name, task.open(file)])),
    cacheBytes: cacheBytes(task.memoryBytes, largestBlock),
    remarks: task,
  });
}
