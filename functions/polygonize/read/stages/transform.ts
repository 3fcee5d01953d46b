/** Moves every vertex: into the system of `--to-crs`, or past 180° for spherical edges. */
import { openTransform } from "../../../../lib/crs/transform.ts";
import { InputError } from "../../../../lib/errors.ts";
import type { Lines } from "../../../../lib/polygonize/lines.ts";
import { LineBuilder } from "../../../../lib/polygonize/read/builder.ts";
import type { FanOut } from "../../../runtime/stage.ts";
import { packItems } from "../../../shared/small-files.ts";
import { leaveChunks, UNMOVED } from "../conclude.ts";
import { type Chunk, type Linework, PART_SEGMENTS } from "../state.ts";
import type { Move } from "../systems.ts";
import { saveChunk } from "../tally.ts";

interface Item extends Pick<Chunk, "file" | "carried"> {
  readonly number: number;
  readonly keys: readonly Chunk["parts"][number]["key"][];
  readonly segments: number;
  readonly move: Move;
}

type Moved = readonly [number: number, chunk: Chunk];

const transform: FanOut<unknown, object, readonly Item[], Moved[], Pick<Linework, "segments" | "bounds">> = {
  async plan(_state, task) {
    const { chunks, moves } = await task.scratch.load(UNMOVED);
    const items = chunks.flatMap(({ file, parts, carried }, number): Item[] => {
      const move = moves[file];
      const segments = parts.reduce((sum, part) => sum + part.segments, 0);
      return move
        ? [{ number, file, ...(carried && { carried }), keys: parts.map(({ key }) => key), segments, move }]
        : [];
    });
    return packItems(items, ({ segments }) => segments / PART_SEGMENTS);
  },

  async each(items, _state, task) {
    const chunks: Moved[] = [];
    for (const { number, file, keys, move, carried: carriedKey } of items) {
      const { forward } = await openTransform(move.pipeline);
      const builder = new LineBuilder();
      for (const key of keys) {
        const lines = await task.scratch.load(key);
        addLines({ ...lines, xy: moved(lines.xy, forward, move) }, builder);
      }
      if (move.wraps && move.isSpherical && builder.hasJump) {
        throw new InputError(
          move.name,
          "has spherical edges across both 0° and 180°, so no plane holds them. Choose a polar system with --to-crs.",
        );
      }
      let carried = carriedKey && (await task.scratch.load(carriedKey));
      if (carried && keys.length === 0) carried = { ...carried, boxes: moved(carried.boxes, forward, move) };
      const lines = [...builder.take(file, PART_SEGMENTS)];
      chunks.push([number, await saveChunk(task, { file, name: `moved-${number}` }, lines, carried)]);
    }
    return chunks;
  },

  async gather(results, _state, task) {
    const { chunks } = await task.scratch.load(UNMOVED);
    for (const [number, chunk] of results.flat()) chunks[number] = { ...chunk, firstRow: chunks[number].firstRow };
    task.release(UNMOVED);
    return leaveChunks(task, chunks);
  },
};
export default transform;

function moved(xy: Float64Array, forward: (xy: Float64Array) => void, { name, wraps }: Move): Float64Array {
  const result = xy.slice();
  forward(result);
  for (let at = 0; at < result.length; at += 2) {
    if (!Number.isFinite(result[at] + result[at + 1])) {
      throw new InputError(
        name,
        `its point (${xy[at]}, ${xy[at + 1]}) has no place in the system of --to-crs. Check that, and the file's own.`,
      );
    }
    if (wraps && result[at] < 0) result[at] += 360;
  }
  return result;
}

/** Two points may have become one, so the lines are cleaned again. */
function addLines({ xy, starts, rows, polygons }: Lines, builder: LineBuilder): void {
  for (let line = 0; line < rows.length; line++) {
    for (let at = 2 * starts[line]; at < 2 * starts[line + 1]; at += 2) builder.addPoint(xy[at], xy[at + 1]);
    builder.endStretch(polygons[line]);
    builder.endFeature(rows[line]);
  }
}
