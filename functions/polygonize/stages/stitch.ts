/** Builds and writes the faces that closed in the Rem phase. */

import type { Label } from "../../../lib/polygonize/labels.ts";
import { sketchScene } from "../../../lib/polygonize/sketch.ts";
import { faceTable } from "../../../lib/polygonize/tables.ts";
import type { FanOut } from "../../runtime/stage.ts";
import { writePart } from "../../shared/tables.ts";
import type { PolygonizeOptions } from "../options.ts";
import { passOnBatch } from "../overlay-rows.ts";
import { listRegions, planRuns, type Run, spanningFaces } from "../settled.ts";
import { closingKeys, type Generated, keys } from "../state.ts";
import { countFaces, wantedTables } from "../tables.ts";
import { addTallies, type Tally } from "../tally.ts";

const stitch: FanOut<PolygonizeOptions, Generated, Run, Tally, Record<never, never>> = {
  writesOutput: true,

  plan: planRuns,

  async each(run, state, task) {
    const faces = await spanningFaces(run, state, task);
    const tables = await wantedTables(task);
    if (tables.faces && faces.ids.length > 0) await writePart(task.out, tables.faces, [run.from, 1], faceTable(faces));
    const counts = { ...countFaces(faces), overlay: 0 };
    if (state.hasOverlay) {
      const labels = new Map<number, readonly Label[]>();
      for (let region = run.from; region < run.to; region++) {
        for (const [face, ofFace] of await task.scratch.load(keys.openLabels(region))) labels.set(face, ofFace);
      }
      counts.overlay = await passOnBatch(batchOf(run, await listRegions(state, task)), { faces, labels }, state, task);
    }
    return { counts, sketch: sketchScene({ faces }, state.frame) };
  },

  combine: addTallies,

  async gather(tallies, state, task) {
    await task.scratch.save(keys.tally("stitch"), addTallies(tallies));
    if (state.keepsBatches) {
      const [regions, runs] = await Promise.all([listRegions(state, task), planRuns(state, task)]);
      await task.scratch.save(keys.batches, [...regions, ...runs.map((run) => batchOf(run, regions))]);
    }
    task.release(closingKeys.stretches(state.layout));
    return {};
  },
};
export default stitch;

/** The regions' own batches come first. */
function batchOf({ from }: Run, regions: readonly number[]): number {
  return regions.length + from;
}
