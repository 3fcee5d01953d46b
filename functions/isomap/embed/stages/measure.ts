/** The fitted points' coordinates, and a last pass over G for their quality and for the offsets that place others. */

import { bytesOf, invertOrder } from "../../../../lib/arrays.ts";
import { coordinatesOf } from "../../../../lib/isomap/embed/axes.ts";
import { copySampled } from "../../../../lib/isomap/embed/fidelity.ts";
import { Comparison, meansAlong, type PairSums, residualVariances } from "../../../../lib/isomap/embed/quality.ts";
import { addScaled } from "../../../../lib/isomap/embed/vectors.ts";
import type { FanOut } from "../../../runtime/stage.ts";
import { loadDoubles, loadSpectrum, saveCoordinates } from "../coordinates.ts";
import { drawSample, type Entries, entriesOf, givenEntries, judgeSample } from "../fidelity.ts";
import { GRAM_FACTOR, readPart } from "../matrix.ts";
import type { IsomapOptions } from "../options.ts";
import { keys, type Matrix, type Measured, type Survey } from "../state.ts";

interface Result {
  readonly sums: PairSums;
  /** Among the sample, for a method with a graph. */
  readonly geodesics?: Entries;
  readonly given?: Entries;
}

const measure: FanOut<IsomapOptions, Survey & Matrix, number, Result, Measured & { readonly triangulates: boolean }> = {
  async plan(state, task) {
    const layout = await task.scratch.load(keys.layout);
    const { vertices, anchors } = layout;
    await task.scratch.save(keys.qualitySample, drawSample(layout, state, task.options.seed));
    const places = invertOrder(vertices);
    const coordinates = coordinatesOf(await loadSpectrum(task, task.options.precision), (row) => places[anchors[row]]);
    await task.scratch.write(keys.anchored, bytesOf(coordinates));
    return state.parts.map((_, part) => part);
  },

  async each(part, state, task) {
    const comparison = new Comparison(await loadDoubles(task.scratch, keys.anchored), task.options.dims);
    const sample = await task.scratch.load(keys.qualitySample);
    const size = sample.rows.length;
    const places = new Int32Array(state.fitted).fill(-1);
    for (const [place, row] of sample.rows.entries()) places[row] = place;
    const square = new Float64Array(size * size);
    await readPart(task, state, part, (strip) => {
      comparison.add(strip);
      copySampled(strip, places, size, square);
    });
    const sums = comparison.result();
    if (state.route !== "graph") return { sums };
    const given = state.precomputed ? await givenEntries(task, state, sample, part, state.parts.length) : undefined;
    return { sums, geodesics: entriesOf(square), given };
  },

  async gather(results, state, task) {
    const { scratch, options } = task;
    const { fitted, batch } = state;
    const sums = results.map((result) => result.sums).reduce((sum, part) => addScaled(sum, part));
    const { values } = await loadSpectrum(task, options.precision);
    const coordinates = await loadDoubles(scratch, keys.anchored);
    // −½ q / √λ is −½ y / λ.
    const factors = Float64Array.from(values, (value) => value && GRAM_FACTOR / value);
    const weights = coordinates.map((y, i) => y * factors[i % options.dims]);
    const offsets = factors.map((factor, j) => factor * meansAlong(sums, fitted, j));
    await scratch.save(keys.frame, { weights, offsets });

    const layout = await scratch.load(keys.layout);
    const triangulates = fitted < layout.kept.length;
    if (!triangulates) await saveCoordinates(task, batch, layout, coordinates);
    task.release(keys.matrix, keys.spectrum, ...(triangulates ? [] : [keys.panels]));
    return {
      fitted,
      eigenvalues: values,
      residualVariance: residualVariances(sums, fitted, options.dims),
      ...(state.route === "graph" &&
        (await judgeSample(task, state, await scratch.load(keys.qualitySample), coordinates, results))),
      triangulates,
    };
  },
};
export default measure;
