/** The embedding that `isomap` writes, and its Procrustes error against `--truth`. */
import { concat, upperBound } from "../../../../lib/arrays.ts";
import { type Moments, mergeMoments, momentsOf, procrustesError } from "../../../../lib/isomap/embed/procrustes.ts";
import { toColumns } from "../../../../lib/isomap/embed/vectors.ts";
import { formatCount } from "../../../../lib/units.ts";
import type { FanOut, Task } from "../../../runtime/stage.ts";
import { loadPoints } from "../../points/sets.ts";
import { loadDoubles } from "../coordinates.ts";
import {
  type Embedding,
  finishEmbedding,
  joinWritten,
  type Located,
  planEmbedding,
  type Written,
  writeEmbedding,
} from "../embedding.ts";
import { locateLinearly } from "../linear/locate.ts";
import { loadMixing } from "../links.ts";
import type { Span } from "../matrix.ts";
import type { IsomapOptions } from "../options.ts";
import { type Extension, keys, type Survey } from "../state.ts";
import { loadExtended } from "./extend.ts";

type Needs = Survey & { readonly extension?: Extension };
type Result = Written & { readonly moments?: Moments };

export interface Embedded {
  readonly embedded: number;
  readonly procrustes?: number | null;
}

const DRAWN = 20_000;
const TRUE_AXES_DRAWN = 3;

const embeddingOf = ({ input }: Survey, { dims }: IsomapOptions): Embedding => ({
  input,
  dims,
  drawn: DRAWN,
});

function combine(results: readonly Result[]): Result {
  const moments = results.flatMap((result) => result.moments ?? []);
  return { ...joinWritten(results), moments: moments.length > 0 ? moments.reduce(mergeMoments) : undefined };
}

const write: FanOut<IsomapOptions, Needs, Span, Result, Embedded> = {
  writesOutput: true,

  plan: (state, task) =>
    planEmbedding(task, embeddingOf(state, task.options), state.route === "linear" ? state.input.dimensions : 0),

  async each(span, state, task) {
    const { dims } = task.options;
    const truth = state.truth && (await loadPoints(task.scratch, state.truth, span.from, span.to)).values;
    const known =
      truth &&
      toColumns(truth, dims, Math.min(dims, TRUE_AXES_DRAWN)).map((values, j) => ({ name: `truth ${j + 1}`, values }));
    const { coordinates, ...written } = await writeEmbedding(
      task,
      embeddingOf(state, task.options),
      span,
      (from, to) => locate(state, task, from, to),
      known,
    );
    return { ...written, moments: truth && momentsOf(truth, coordinates, dims) };
  },

  combine,

  async gather(results, state, task) {
    const { moments, ...written } = combine(results);
    const { embedded } = written;
    await finishEmbedding(task, embeddingOf(state, task.options), written);
    if (!moments) return { embedded };
    if (moments.count < embedded) {
      task.warn(
        `--truth has missing values in ${formatCount(embedded - moments.count)} embedded rows, which the Procrustes error leaves out.`,
      );
    }
    return { embedded, procrustes: procrustesError(moments) };
  },
};
export default write;

async function locate(
  { route, input, batch, isDrawn, extension }: Needs,
  task: Task<IsomapOptions>,
  from: number,
  to: number,
): Promise<Located> {
  const {
    scratch,
    options: { dims },
  } = task;
  const fitted = { name: "fitted", type: "bool", values: new Float64Array(to - from) } as const;
  if (route === "linear") {
    fitted.values.fill(1);
    return { coordinates: await locateLinearly(scratch, input, from, to), columns: [fitted] };
  }
  if (isDrawn && extension) {
    const coordinates = await loadExtended(scratch, extension, from, to);
    const drawn = await scratch.load(keys.drawn(batch));
    const [own, isFitted] = await Promise.all([loadDoubles(scratch, keys.coordinates), scratch.read(keys.fitted)]);
    for (let at = upperBound(drawn, from - 1); drawn[at] < to; at++) {
      coordinates.set(own.subarray(at * dims, (at + 1) * dims), (drawn[at] - from) * dims);
      fitted.values[drawn[at] - from] = isFitted[at];
    }
    return { coordinates, columns: [fitted] };
  }
  const pieces: Float64Array[] = [];
  const end = Math.min(to, batch);
  if (from < end) {
    pieces.push(await loadDoubles(scratch, keys.coordinates, from * dims, end * dims));
    fitted.values.set(await scratch.read(keys.fitted, from, end));
  }
  if (extension && to > batch)
    pieces.push(await loadExtended(scratch, extension, Math.max(0, from - batch), to - batch));
  const mixing = await loadMixing(task);
  const grown: Located["columns"] = mixing
    ? [
        { name: "k", type: "int64", values: Float64Array.from(mixing.sizes.subarray(from, to)) },
        { name: "entropy", type: "float64", values: mixing.entropies.subarray(from, to) },
      ]
    : [];
  return { coordinates: concat(Float64Array, pieces), columns: [fitted, ...grown] };
}
