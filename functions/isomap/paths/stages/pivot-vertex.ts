/**
 * A turn of `floyd-warshall`: every block takes in the paths through one vertex, whose number is the generation.
 * The tasks return their pieces of the next vertex's row and column, and `gather` publishes them as one object.
 */
import { bytesOf, viewAs } from "../../../../lib/arrays.ts";
import type { Block, Layout } from "../../../../lib/isomap/paths/layout.ts";
import { arrayOf, type Lengths } from "../../../../lib/isomap/paths/lengths.ts";
import { transposed } from "../../../../lib/isomap/paths/min-plus.ts";
import type { FanOut, Scratch } from "../../../runtime/stage.ts";
import {
  bundleKey,
  endTurn,
  generationKey,
  LEFT,
  layoutOf,
  nextOf,
  OWN,
  partitionsWith,
  RIGHT,
  updatePartition,
  withSeconds,
} from "../blocks.ts";
import type { DistanceBlocks, Solving } from "../state.ts";

/** The object has `side` lengths for each block of the row, and then for each of the column. */
interface Piece {
  readonly index: number;
  readonly lengths: Lengths;
}

const linesKey = (distances: DistanceBlocks): string => `${generationKey(distances)}/lines`;

const pivotVertex: FanOut<
  unknown,
  Solving,
  number,
  { seconds: number; pieces: Piece[] },
  Pick<Solving, "distances" | "isSolving">
> = {
  async plan({ distances }, { scratch }) {
    if (distances.generation === 0) await publish(scratch, distances, await firstPieces(scratch, distances));
    return partitionsWith(distances);
  },

  async each(partition, { distances }, { scratch }) {
    const layout = layoutOf(distances);
    const lines = await scratch.read(linesKey(distances));
    const lineBytes = layout.blockBytes / layout.side;
    const line = (index: number): Uint8Array => lines.subarray(index * lineBytes, (index + 1) * lineBytes);
    const pieces: Piece[] = [];
    const seconds = await updatePartition(scratch, distances, partition, async ({ blocks }, workspace) => {
      for (const [i, block] of blocks.entries()) {
        const toPivot = transposed(workspace.load(LEFT, line(layout.order + block.row)));
        const shape = { rows: layout.sizeOf(block.row), columns: layout.sizeOf(block.column), terms: 1 };
        workspace.multiply(workspace.block(OWN + i), toPivot, workspace.load(RIGHT, line(block.column)), shape);
        pieces.push(...piecesOf(layout, block, workspace.values(OWN + i), distances.generation + 1));
      }
    });
    return { seconds, pieces };
  },

  async gather(results, { distances }, task) {
    await publish(
      task.scratch,
      nextOf(distances),
      results.flatMap(({ pieces }) => pieces),
    );
    return endTurn(task, withSeconds(distances, results), distances.vertices);
  },
};
export default pivotVertex;

function piecesOf({ grid, side, order }: Layout, { row, column }: Block, values: Lengths, vertex: number): Piece[] {
  const [k, at] = [Math.floor(vertex / grid.blockSize), vertex % grid.blockSize];
  const pieces: Piece[] = [];
  const add = (index: number, lengths: Lengths): void => {
    pieces.push({ index, lengths });
    if (!grid.directed) pieces.push({ index: (index + order) % (2 * order), lengths });
  };
  if (row === k) add(column, values.slice(at * side, (at + 1) * side));
  if (column === k)
    add(
      order + row,
      values.subarray(0, side).map((_, i) => values[i * side + at]),
    );
  return pieces;
}

async function firstPieces(scratch: Scratch, distances: DistanceBlocks): Promise<Piece[]> {
  const layout = layoutOf(distances);
  const pieces: Piece[] = [];
  for (const { id, blocks } of layout.bundles) {
    const values = viewAs(arrayOf(distances.precision), await scratch.read(bundleKey(distances, id)));
    pieces.push(...blocks.flatMap((block, i) => piecesOf(layout, block, values.subarray(i * layout.side ** 2), 0)));
  }
  return pieces;
}

function publish(scratch: Scratch, distances: DistanceBlocks, pieces: readonly Piece[]): Promise<void> {
  const { order, side } = layoutOf(distances);
  const lines = new (arrayOf(distances.precision))(2 * order * side);
  for (const { index, lengths } of pieces) lines.set(lengths, index * side);
  return scratch.write(linesKey(distances), bytesOf(lines));
}
