/** The rows of the square matrix that `isomap --precomputed` fits. */
import { InputError } from "../../../../lib/errors.ts";
import type { Points } from "../../../../lib/isomap/points/types.ts";
import type { InputAccess } from "../../../runtime/stage.ts";
import { openMatrix, rowsOf } from "./read.ts";

/** A diagonal from ‖x‖² + ‖y‖² − 2x·y in float32 is only this close to zero, beside the row's largest entry. */
const NEARLY_ZERO = 1e-3;

/** It refuses a matrix of similarities, which has no zeros on its diagonal. An infinite diagonal is only a mask. */
export async function* squareRows(
  access: InputAccess<object>,
  from: number,
  to: number,
): AsyncGenerator<Points & { readonly first: number; readonly name: string }> {
  const matrix = await openMatrix(access);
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
