/** Lays an archive out: it orders the pieces, and makes the directories that lead to their tiles. */
import { mapConcurrently } from "../../../lib/concurrent.ts";
import type { Upload } from "../../../lib/store/store.ts";
import { archiveHead, type TileIndex } from "../../../lib/terrain/archive.ts";
import { totalOf } from "../../../lib/terrain/tally.ts";
import type { Step } from "../../runtime/stage.ts";
import { tileJsonOf } from "../indexes.ts";
import type { TerrainOptions } from "../options.ts";
import { ARCHIVE_KEY, indexHeaders } from "../outputs.ts";
import { CONCURRENCY, inBatches } from "../sizes.ts";
import { keys, type Progress, type Survey } from "../state.ts";

export interface Directory {
  readonly upload: Upload;
  readonly headBytes: number;
  readonly archiveBytes: number;
}

const directory: Step<TerrainOptions, Survey & Progress, Directory> = {
  writesOutput: true,

  async run(state, task) {
    const { top, pieces } = await task.scratch.load(keys.harvest(state.doneZoom));
    const ids = pieces.map(({ firstId }) => firstId).sort((a, b) => a - b);
    async function* indexes(): AsyncGenerator<TileIndex> {
      for (const batch of inBatches(ids, 4 * CONCURRENCY)) {
        yield* await mapConcurrently(batch, CONCURRENCY, (id) => task.scratch.load(keys.pieceIndex(id)));
      }
    }
    const { tiles, bytes } = totalOf(top.tally);
    const { tilejson: _, tiles: _addresses, ...metadata } = tileJsonOf(top.tally, state, task.options);
    const facts = { tiles, minZoom: metadata.minzoom, maxZoom: metadata.maxzoom, bounds: metadata.bounds, metadata };
    const head = await archiveHead(indexes(), facts);
    await task.scratch.write(keys.archiveHead, head);
    const upload = await task.out.beginParts(ARCHIVE_KEY, indexHeaders(task.options));
    return { upload, headBytes: head.length, archiveBytes: head.length + bytes };
  },
};
export default directory;
