/** Finds what 0 means in a dense matrix, and so how many arcs it has. A sparse one is then cut into strips to parse. */
import { ranges } from "../../../../lib/arrays.ts";
import { type Span, surveyStrip } from "../../../../lib/isomap/graph/matrix.ts";
import { joinSurveys, type MatrixSurvey, reasonForZeroEdges } from "../../../../lib/isomap/graph/zeros.ts";
import type { FanOut, Scratch } from "../../../runtime/stage.ts";
import { stripRows } from "../graph/files.ts";
import { needsEdges } from "../graph/route.ts";
import { openSquare } from "../graph/square.ts";
import { keys, type Scanned } from "../graph/state.ts";
import type { ApspOptions } from "../options.ts";

type Surveyed = Pick<Scanned, "partCount" | "zerosAreEdges" | "matrixArcs">;

const surveyMatrix: FanOut<ApspOptions, Scanned, Span, MatrixSurvey, Surveyed> = {
  async plan(_state, { scratch, options }) {
    const vertices = await verticesIn(scratch);
    return ranges(vertices, stripRows(vertices, options));
  },

  each: async (strip, _state, task) => surveyStrip(await openSquare(task), strip),

  combine: joinSurveys,

  async gather(surveys, _state, task) {
    const { options, scratch } = task;
    const vertices = await verticesIn(scratch);
    const survey = joinSurveys(surveys);
    const reason = reasonForZeroEdges(survey, vertices);
    const zerosAreEdges = options.zeros ? options.zeros === "edge" : reason !== undefined;
    if (!options.zeros && survey.zeros > 0) {
      task.assume(
        reason
          ? `A 0 in the matrix is an edge, since ${reason}. --zeros none changes that.`
          : "A 0 in the matrix is no edge. --zeros edge changes that.",
      );
    }
    const arcs = survey.weights + (zerosAreEdges ? survey.zeros : 0);
    const strips = needsEdges({ vertices, arcs }, options) ? ranges(vertices, stripRows(vertices, options)) : [];
    await scratch.save(
      keys.parts,
      strips.map((strip) => ({ strip, vertices })),
    );
    return { partCount: strips.length, zerosAreEdges, matrixArcs: arcs };
  },
};
export default surveyMatrix;

async function verticesIn(scratch: Scratch): Promise<number> {
  const [{ format }] = await scratch.load(keys.files);
  return "vertices" in format ? format.vertices : 0;
}
