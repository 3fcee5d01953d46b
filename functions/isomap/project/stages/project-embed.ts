import type { FanOut } from "../../../runtime/stage.ts";
import {
  type Embedding,
  finishEmbedding,
  joinWritten,
  planEmbedding,
  type Written,
  writeEmbedding,
} from "../../embed/embedding.ts";
import { locateLinearly } from "../../embed/linear/locate.ts";
import type { Span } from "../../embed/matrix.ts";
import { loadExtended } from "../../embed/stages/extend.ts";
import type { Extension } from "../../embed/state.ts";
import { loadNeighbors } from "../../knn/lists.ts";
import type { NeighborLists } from "../../knn/state.ts";
import type { ProjectOptions } from "../options.ts";
import type { Aimed, Opened } from "../state.ts";

type Needs = Opened & Pick<Aimed, "input"> & { readonly neighbors: NeighborLists; readonly extension?: Extension };

/** The model's sample makes it 20,000. */
const DRAWN = 15_000;

const embeddingOf = ({ input, eigenvalues }: Needs): Embedding => ({
  input,
  dims: eigenvalues.length,
  drawn: DRAWN,
});

const projected: FanOut<ProjectOptions, Needs, Span, Written, object> = {
  writesOutput: true,

  plan: (state, task) => planEmbedding(task, embeddingOf(state), state.extension ? state.k : state.input.dimensions),

  async each(span, state, task) {
    const { scratch } = task;
    const { input, neighbors, extension } = state;
    const { coordinates: _, ...written } = await writeEmbedding(task, embeddingOf(state), span, async (from, to) => {
      const { k, distances } = await loadNeighbors(scratch, neighbors, from, to);
      return {
        coordinates: await (extension
          ? loadExtended(scratch, extension, from, to)
          : locateLinearly(scratch, input, from, to)),
        columns: [{ name: "nearest", type: "float64", values: distances.filter((_, i) => i % k === 0) }],
      };
    });
    return written;
  },

  combine: joinWritten,

  async gather(results, state, task) {
    await finishEmbedding(task, embeddingOf(state), joinWritten(results));
    return {};
  },
};
export default projected;
