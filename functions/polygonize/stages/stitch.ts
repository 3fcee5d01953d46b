/** Builds and writes the faces that closed in the Rem phase. */

import { assembleFaces } from "../../../lib/polygonize/assemble.ts";
import { sketchScene } from "../../../lib/polygonize/sketch.ts";
import { faceTable } from "../../../lib/polygonize/tables.ts";
import type { FanOut } from "../../runtime/stage.ts";
import { readColumns } from "../../shared/shuffle.ts";
import { writePart } from "../../shared/tables.ts";
import { STRETCHES } from "../exchange.ts";
import type { PolygonizeOptions } from "../options.ts";
import { BYTES, packRuns } from "../sizes.ts";
import { type Generated, keys } from "../state.ts";
import { countFaces, wantedTables } from "../tables.ts";
import { addTallies, type Tally } from "../tally.ts";

const POINT_BYTES = 16;

const stitch: FanOut<PolygonizeOptions, Generated, { from: number; to: number }, Tally, Record<never, never>> = {
  writesOutput: true,

  async plan(state, task) {
    const sizes = await task.scratch.load(keys.stretchSizes);
    return packRuns(sizes, 2 * state.regionSize * POINT_BYTES).map(({ from, to, bytes }) => {
      const points = Math.round(bytes / POINT_BYTES);
      const advice =
        "A face is one row and cannot be split. Raise --task-memory, or leave out the lines that enclose it.";
      task.requireMemory(points * BYTES.facePoint, `A face of up to ${points} vertices, holes included,`, advice);
      return { from, to };
    });
  },

  async each({ from, to }, state, task) {
    const stretches = await readColumns(task, keys.stretches, STRETCHES, from, to);
    const faces = assembleFaces(stretches, await task.scratch.load(keys.offsets));
    const tables = await wantedTables(task);
    if (tables.faces && faces.ids.length > 0) await writePart(task.out, tables.faces, [from, 1], faceTable(faces));
    return { counts: countFaces(faces), sketch: sketchScene({ faces }, state.frame) };
  },

  combine: addTallies,

  async gather(tallies, _state, task) {
    await task.scratch.save(keys.tally("stitch"), addTallies(tallies));
    task.release(keys.stretches);
    return {};
  },
};
export default stitch;
