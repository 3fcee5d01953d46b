/** A dense matrix as later stages read it: from its file, or from the values that `unpackMatrix` left in scratch. */
import { concat, viewAs } from "../../../../lib/arrays.ts";
import type { Square } from "../../../../lib/isomap/graph/matrix.ts";
import type { Task } from "../../../runtime/stage.ts";
import type { ApspOptions } from "../options.ts";
import { openSquareArray } from "./files.ts";
import { keys, type Market, type SquareTable } from "./state.ts";

const VALUE_BYTES = Float64Array.BYTES_PER_ELEMENT;

export async function openSquare(task: Task<ApspOptions>): Promise<Square> {
  const [{ file, format }] = await task.scratch.load(keys.files);
  if (format.kind === "array") return openSquareArray(task);
  const { vertices } = format as Market | SquareTable;
  const pieces = await task.scratch.load(keys.matrixPieces);
  const readRun = async (from: number, to: number): Promise<Float64Array> => {
    const runs: Float64Array[] = [];
    for (const [i, { first, count }] of pieces.entries()) {
      const start = Math.max(from - first, 0);
      const end = Math.min(to - first, count);
      if (start >= end) continue;
      runs.push(
        viewAs(Float64Array, await task.scratch.read(`${keys.unpacked}/${i}`, VALUE_BYTES * start, VALUE_BYTES * end)),
      );
    }
    return concat(Float64Array, runs);
  };
  const isMarket = format.kind === "market";
  if (isMarket && format.isSymmetric) {
    const advice = "Raise --task-memory, or save it as .npy.";
    task.requireMemory(2 * VALUE_BYTES * format.entries, `The triangle of ${file.name}`, advice);
  }
  const triangle = isMarket && format.isSymmetric ? await readRun(0, format.entries) : undefined;
  const read: Square["read"] = async ([top, left], [height, width]) => {
    const rows = triangle ? undefined : await readRun(top * vertices, (top + height) * vertices);
    const values = new Float64Array(height * width);
    for (let i = 0; i < height; i++) {
      if (rows) values.set(rows.subarray(i * vertices + left, i * vertices + left + width), i * width);
      for (let j = 0; triangle && j < width; j++) {
        const column = Math.min(top + i, left + j);
        values[i * width + j] = triangle[column * vertices - (column * (column + 1)) / 2 + Math.max(top + i, left + j)];
      }
    }
    return values;
  };
  return { name: file.name, vertices, isTransposed: isMarket, read };
}
