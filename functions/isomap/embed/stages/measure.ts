/** The fitted points' coordinates, and a last pass over G for their quality and for the offsets that place others. */
import { bytesOf, invertOrder } from "../../../../lib/arrays.ts";
import { coordinatesOf } from "../../../../lib/isomap/embed/axes.ts";
import { Comparison, meansAlong, type PairSums, residualVariances } from "../../../../lib/isomap/embed/quality.ts";
import { addScaled } from "../../../../lib/isomap/embed/vectors.ts";
import type { FanOut } from "../../../runtime/stage.ts";
import { loadDoubles, loadSpectrum, saveCoordinates } from "../coordinates.ts";
import { GRAM_FACTOR, readPart } from "../matrix.ts";
import type { IsomapOptions } from "../options.ts";
import { keys, type Matrix, type Measured, type Survey } from "../state.ts";

const measure: FanOut<IsomapOptions, Survey & Matrix, number, PairSums, Measured & { readonly triangulates: boolean }> =
  {
    async plan({ parts }, task) {
      const { vertices, anchors } = await task.scratch.load(keys.layout);
      const places = invertOrder(vertices);
      const coordinates = coordinatesOf(
        await loadSpectrum(task, task.options.precision),
        (row) => places[anchors[row]],
      );
      await task.scratch.write(keys.anchored, bytesOf(coordinates));
      return parts.map((_, part) => part);
    },

    async each(part, state, task) {
      const comparison = new Comparison(await loadDoubles(task.scratch, keys.anchored), task.options.dims);
      await readPart(task, state, part, (strip) => comparison.add(strip));
      return comparison.result();
    },

    async gather(results, { fitted, batch }, task) {
      const { scratch, options } = task;
      const sums = results.reduce((sum, part) => addScaled(sum, part));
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
        triangulates,
      };
    },
  };
export default measure;
