import { gzipSync } from "node:zlib";
import { PyramidBuilder, type TileSink } from "../../lib/terrain/pyramid.ts";
import { addUp, type LevelTally, type Tally, tallyOf } from "../../lib/terrain/tally.ts";
import type { Task } from "../runtime/stage.ts";
import type { TerrainOptions } from "./options.ts";
import { CONCURRENCY } from "./sizes.ts";

const CONTENT_TYPE = "application/vnd.quantized-mesh";

/**
 * Runs `build` with a builder whose tiles go to the output, and counts them. Writes overlap with building.
 * None is still under way when this ends, even in failure.
 */
export async function writeTiles(
  task: Task<TerrainOptions>,
  bottomZoom: number,
  build: (builder: PyramidBuilder) => Promise<unknown>,
): Promise<Tally> {
  const { gzip } = task.options;
  const headers = { contentType: CONTENT_TYPE, contentEncoding: gzip ? "gzip" : undefined };
  const written: LevelTally[] = [];
  const writes: Promise<void>[] = [];
  const sink: TileSink = async (tile, bytes, mesh) => {
    const body = gzip ? gzipSync(bytes) : bytes;
    written.push(tallyOf(tile, mesh, body.length));
    const write = task.out.write(`${tile.join("/")}.terrain`, body, headers);
    // A failure is thrown when its turn comes to be awaited, and must not count as unhandled until then.
    write.catch(() => {});
    if (writes.push(write) > CONCURRENCY) await writes.shift();
  };
  try {
    await build(new PyramidBuilder({ ...task.options, bottomZoom }, sink));
    await Promise.all(writes);
  } finally {
    await Promise.allSettled(writes);
  }
  return addUp(written);
}
