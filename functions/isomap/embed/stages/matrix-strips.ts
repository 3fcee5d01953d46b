/** G for `--precomputed --method mds`: the given matrix, of which one triangle is used. */
import { counting, ranges } from "../../../../lib/arrays.ts";
import { InputError } from "../../../../lib/errors.ts";
import { asymmetryOf } from "../../../../lib/isomap/embed/rows.ts";
import { type Strip, stripsOfBlock } from "../../../../lib/isomap/embed/strips.ts";
import { countOf } from "../../../../lib/isomap/knn/neighbors.ts";
import type { FanOut } from "../../../runtime/stage.ts";
import { requireFinite } from "../matrix/lists.ts";
import { matrixOf } from "../matrix/read.ts";
import { squareRows } from "../matrix/square.ts";
import { gatherParts, type Part, type Span, spansOf, writePart } from "../matrix.ts";
import type { IsomapOptions } from "../options.ts";
import { sourcesPerPart } from "../sizes.ts";
import { problemOf, startSolving } from "../solve.ts";
import { keys, type Matrix, type Solving, type Survey } from "../state.ts";

/** Of the matrix's norm. Sums of float32 lengths differ by less. */
const ROUNDING = 1e-5;

interface Result {
  readonly part: Part;
  readonly asymmetry: number;
  readonly squares: number;
}

const matrixStrips: FanOut<IsomapOptions, Survey, Span, Result, Matrix & Solving> = {
  async plan({ batch }, { options, scratch }) {
    const all = counting(batch);
    await scratch.save(keys.layout, { kept: all, vertices: all, anchors: all });
    await startSolving(scratch, problemOf(options, batch));
    return spansOf(ranges(batch, sourcesPerPart(options, batch, batch)));
  },

  async each(span, { batch, input }, task) {
    const sums = { asymmetry: 0, squares: 0 };
    async function* strips(): AsyncGenerator<Strip> {
      for await (const rows of squareRows(task, input, span.from, span.to)) {
        requireFinite(rows.name, rows.first, rows.values, batch);
        const { asymmetry, squares } = asymmetryOf(rows, rows.first);
        sums.asymmetry += asymmetry;
        sums.squares += squares;
        yield* stripsOfBlock({
          source: rows.first,
          vertex: 0,
          rows: countOf(rows),
          columns: batch,
          values: rows.values,
        });
      }
    }
    const part = await writePart(task, batch, span, strips());
    return { part, ...sums };
  },

  async gather(results, { batch, input }, task) {
    const total = (field: "asymmetry" | "squares"): number => results.reduce((sum, result) => sum + result[field], 0);
    if (Math.abs(total("asymmetry")) > ROUNDING * Math.sqrt(total("squares"))) {
      throw new InputError(
        (await matrixOf(task, input)).name,
        "is not symmetric, which mds needs. Average it with its transpose, or use --method exact.",
      );
    }
    return gatherParts(
      task,
      batch,
      results.map((result) => result.part),
    );
  },
};
export default matrixStrips;
