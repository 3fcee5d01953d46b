import { gzipSync } from "node:zlib";
import { PyramidBuilder, type TileSink } from "../../lib/terrain/pyramid.ts";
import { addUp, type LevelTally, type Tally, tallyOf } from "../../lib/terrain/tally.ts";
import type { Task } from "../runtime/stage.ts";
import type { TerrainOptions } from "./options.ts";
import { tileHeaders } from "./viewer.ts";

/** Runs `build` with a builder whose tiles go to the output, and counts them. */
export async function writeTiles(
  task: Task<TerrainOptions>,
  bottomZoom: number,
  build: (builder: PyramidBuilder) => Promise<unknown>,
): Promise<Tally> {
  const { gzip } = task.options;
  const headers = tileHeaders(task.options);
  const written: LevelTally[] = [];
  const sink: TileSink = async (tile, bytes, mesh) => {
    const body = gzip ? gzipSync(bytes) : bytes;
    written.push(tallyOf(tile, mesh, body.length));
    await task.out.write(`${tile.join("/")}.terrain`, body, headers);
  };
  await build(new PyramidBuilder({ ...task.options, bottomZoom }, sink));
  return addUp(written);
}
