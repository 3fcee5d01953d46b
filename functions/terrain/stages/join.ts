/** Puts an archive together: each task copies the pieces of one part of it. */
import { ranges } from "../../../lib/arrays.ts";
import { mapConcurrently } from "../../../lib/concurrent.ts";
import { type Slot, slot } from "../../runtime/slots.ts";
import type { FanOut } from "../../runtime/stage.ts";
import type { TerrainOptions } from "../options.ts";
import { archivePartBytes, CONCURRENCY } from "../sizes.ts";
import { keys, type Progress } from "../state.ts";
import type { Directory } from "./directory.ts";

/** Bytes `start` up to `end` of an object of scratch, which lie at `offset` in their part. */
interface Stretch {
  readonly key: string;
  readonly start: number;
  readonly end: number;
  readonly offset: number;
}

const stretchesKey = (part: number): Slot<readonly Stretch[]> => slot(`parts/${part}`);
/** What the record of a result's files keeps a checksum of. */
const CHECKED_BYTES = 256;

const join: FanOut<TerrainOptions, Directory & Progress, number, readonly string[], object> = {
  writesOutput: true,

  async plan({ doneZoom, headBytes, archiveBytes }, task) {
    const partBytes = archivePartBytes(archiveBytes);
    task.requireMemory(2 * partBytes, "one part of the archive", "Raise --task-memory, or leave out --archive.");
    const { pieces } = await task.scratch.load(keys.harvest(doneZoom));
    const tiles = pieces
      .toSorted((a, b) => a.firstId - b.firstId)
      .map(({ firstId, bytes }) => ({ key: keys.piece(firstId), bytes }));
    const parts = ranges(archiveBytes, partBytes).map((): Stretch[] => []);
    let at = 0;
    for (const { key, bytes } of [{ key: keys.archiveHead, bytes: headBytes }, ...tiles]) {
      for (let start = 0; start < bytes; ) {
        const offset = at % partBytes;
        const end = Math.min(bytes, start + partBytes - offset);
        parts[Math.floor(at / partBytes)].push({ key, start, end, offset });
        at += end - start;
        start = end;
      }
    }
    await mapConcurrently(parts, CONCURRENCY, (stretches, part) => task.scratch.save(stretchesKey(part), stretches));
    return [...parts.keys()];
  },

  async each(index, { upload, archiveBytes }, task) {
    const partBytes = archivePartBytes(archiveBytes);
    const offset = index * partBytes;
    const bytes = new Uint8Array(Math.min(partBytes, archiveBytes - offset));
    await mapConcurrently(await task.scratch.load(stretchesKey(index)), CONCURRENCY, async (stretch) => {
      bytes.set(await task.scratch.read(stretch.key, stretch.start, stretch.end), stretch.offset);
    });
    return [await task.out.writePart(upload, { index, offset, bytes })];
  },

  combine: (receipts) => receipts.flat(),

  async gather(receipts, { upload, archiveBytes }, task) {
    const first = await task.scratch.load(stretchesKey(0));
    const starts = first
      .filter(({ offset }) => offset < CHECKED_BYTES)
      .map(({ key }) => task.scratch.read(key, 0, CHECKED_BYTES));
    await task.out.endParts(upload, receipts.flat(), archiveBytes, Buffer.concat(await Promise.all(starts)));
    return {};
  },
};
export default join;
