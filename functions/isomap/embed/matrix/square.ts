/** The rows of the square matrix that `isomap --precomputed` fits. */
import { pickRows, upperBound } from "../../../../lib/arrays.ts";
import { InputError } from "../../../../lib/errors.ts";
import { pickColumns } from "../../../../lib/isomap/embed/rows.ts";
import { countOf } from "../../../../lib/isomap/knn/neighbors.ts";
import type { Points } from "../../../../lib/isomap/points/types.ts";
import type { Task } from "../../../runtime/stage.ts";
import type { PointSet } from "../../points/state.ts";
import { matrixOf, rowsOf } from "./read.ts";

/** A diagonal from ‖x‖² + ‖y‖² − 2x·y in float32 is only this close to zero, beside the row's largest entry. */
const NEARLY_ZERO = 1e-3;

/** It refuses a matrix of similarities, which has no zeros on its diagonal. An infinite diagonal is only a mask. */
export async function* squareRows(
  task: Task<object>,
  input: PointSet,
  from: number,
  to: number,
): AsyncGenerator<Points & { readonly first: number; readonly name: string }> {
  const matrix = await matrixOf(task, input);
  for await (const rows of rowsOf(matrix, from, to)) {
    const { values, dimensions: columns, first } = rows;
    for (let row = first, at = 0; at < values.length; row++, at += columns) {
      const own = values[at + row];
      if (
        own > 0 &&
        own < Infinity &&
        !values.subarray(at, at + columns).some((value) => value < Infinity && NEARLY_ZERO * value >= own)
      ) {
        throw new InputError(
          matrix.name,
          `entry [${row}, ${row}] is ${own}, but a point's distance to itself is 0. Turn similarities into distances first.`,
        );
      }
      values[at + row] = 0;
    }
    yield { ...rows, name: matrix.name };
  }
}

/** Rows `from` up to `to` of the matrix among the `chosen` points, which ascend. */
export async function* chosenRows(
  task: Task<object>,
  input: PointSet,
  chosen: Uint32Array,
  from: number,
  to: number,
): ReturnType<typeof squareRows> {
  if (from === to) return;
  for await (const rows of squareRows(task, input, chosen[from], chosen[to - 1] + 1)) {
    const first = upperBound(chosen, rows.first - 1);
    const own = chosen
      .subarray(first, upperBound(chosen, rows.first + countOf(rows) - 1))
      .map((row) => row - rows.first);
    const picked = { ...rows, values: pickRows(rows.values, rows.dimensions, own) };
    yield { ...pickColumns(picked, chosen), first, name: rows.name };
  }
}
