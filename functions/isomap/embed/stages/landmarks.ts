/** G among the landmarks. Their lengths to all other vertices are kept for `triangulate`. */
import { bytesOf, pickRows, ranges } from "../../../../lib/arrays.ts";
import type { Strip } from "../../../../lib/isomap/embed/strips.ts";
import { LANES } from "../../../../lib/isomap/paths/types.ts";
import { collectGarbage } from "../../../runtime/garbage.ts";
import type { FanOut, Task } from "../../../runtime/stage.ts";
import { loadSolver } from "../../paths/solver.ts";
import { gatherParts, type Part, type Span, spansOf, writePart } from "../matrix.ts";
import type { IsomapOptions } from "../options.ts";
import { fittedOf, sourcesPerPart } from "../sizes.ts";
import { problemOf, startSolving } from "../solve.ts";
import { keys, type Linked, type Matrix, type Solving } from "../state.ts";

const landmarks: FanOut<IsomapOptions, Linked, Span, Part, Matrix & Solving> = {
  async plan({ kept }, { options, scratch }) {
    const fitted = fittedOf(options, kept);
    await startSolving(scratch, problemOf(options, fitted));
    return spansOf(ranges(fitted, sourcesPerPart(options, fitted, kept)));
  },

  each: (span, state, task) =>
    writePart(task, fittedOf(task.options, state.kept), span, landmarkStrips(span, state, task)),

  gather: (parts, { kept }, task) => gatherParts(task, fittedOf(task.options, kept), parts),
};
export default landmarks;

async function* landmarkStrips(
  { from, to }: Span,
  { graph, kept }: Linked,
  { options, scratch }: Task<IsomapOptions>,
): AsyncGenerator<Strip> {
  const { anchors } = await scratch.load(keys.layout);
  const solver = await loadSolver(scratch, graph);
  collectGarbage();
  const narrow = options.precision === "float32" ? new Float32Array(kept * LANES) : undefined;
  for (let source = from; source < to; source += LANES) {
    const sources = anchors.subarray(source, source + LANES);
    const panel = solver.from(sources).subarray(0, kept * LANES);
    narrow?.set(panel);
    await scratch.write(keys.panel(source / LANES), bytesOf(narrow ?? panel));
    yield { source, lanes: sources.length, vertex: source, values: pickRows(panel, LANES, anchors.subarray(source)) };
  }
}
