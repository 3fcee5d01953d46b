/** G from every vertex of a sparse graph. */
import { ranges } from "../../../../lib/arrays.ts";
import { geodesicStrips, sampleColumns } from "../../../../lib/isomap/embed/geodesics.ts";
import type { FanOut } from "../../../runtime/stage.ts";
import { loadSolver } from "../../paths/solver.ts";
import { gatherParts, type Part, type Span, spansOf, writePart } from "../matrix.ts";
import type { IsomapOptions } from "../options.ts";
import { sourcesPerPart } from "../sizes.ts";
import { problemOf, startSolving } from "../solve.ts";
import type { Linked, Matrix, Solving } from "../state.ts";

const geodesics: FanOut<IsomapOptions, Linked, Span, Part, Matrix & Solving> = {
  async plan({ graph, kept }, { options, scratch }) {
    const problem = problemOf(options, kept);
    await startSolving(scratch, problem, sampleColumns(await loadSolver(scratch, graph), kept, problem.width));
    return spansOf(ranges(kept, sourcesPerPart(options, kept, kept)));
  },

  async each(span, { graph, kept }, task) {
    return writePart(task, kept, span, geodesicStrips(await loadSolver(task.scratch, graph), kept, span.from, span.to));
  },

  gather: (parts, { kept }, task) => gatherParts(task, kept, parts),
};
export default geodesics;
