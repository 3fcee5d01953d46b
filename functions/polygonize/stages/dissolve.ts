/** Joins the outlines that each value has from all batches, and writes the polygons that they enclose. */

import { concat } from "../../../lib/arrays.ts";
import { measureFaces } from "../../../lib/polygonize/measure.ts";
import { keyOfValues, type Outline, traceOutline } from "../../../lib/polygonize/overlay.ts";
import { bytesOfSegment } from "../../../lib/polygonize/segments.ts";
import { mergeSketches } from "../../../lib/polygonize/sketch.ts";
import { dissolvedTable, type PolygonRow } from "../../../lib/polygonize/tables.ts";
import type { FanOut } from "../../runtime/stage.ts";
import { writePart } from "../../shared/tables.ts";
import { readValues } from "../exchange.ts";
import type { PolygonizeOptions } from "../options.ts";
import { readKeys } from "../read/state.ts";
import { BYTES, packRuns } from "../sizes.ts";
import { type Generated, keys } from "../state.ts";
import { dissolvedPlaces, wantedTables } from "../tables.ts";

const dissolve: FanOut<PolygonizeOptions, Generated, { from: number; to: number }, number, object> = {
  writesOutput: true,

  async plan(state, task) {
    const sizes = await task.scratch.load(keys.outlineSizes);
    return packRuns(sizes, state.regionSize * bytesOfSegment(false)).map(({ from, to, bytes }) => {
      const sides = Math.round(bytes / bytesOfSegment(false));
      const advice = "Raise --task-memory, or dissolve by a further attribute.";
      task.requireMemory(
        sides * BYTES.outlineSide,
        `A value of --dissolve with up to ${sides} edges around it`,
        advice,
      );
      return { from, to };
    });
  },

  async each({ from, to }, state, task) {
    const sets = new Map<string, Outline[]>();
    for (const outline of await readValues(task, keys.outlines, from, to)) {
      const key = keyOfValues(outline.values);
      if (!sets.get(key)?.push(outline)) sets.set(key, [outline]);
    }
    const rows = [...sets.values()].flatMap((outlines): PolygonRow[] => {
      const traced = traceOutline(
        concat(
          Float64Array,
          outlines.map(({ xy }) => xy),
        ),
      );
      const faces = measureFaces(traced.faces, state.measure);
      return traced.polygons.map((face) => ({ faces, face, values: outlines[0].values }));
    });
    const [{ columns }, { dissolved }] = await Promise.all([task.scratch.load(readKeys.origin), wantedTables(task)]);
    const own = dissolvedPlaces(columns, task.options).map((place) => columns[place]);
    if (dissolved && rows.length > 0) await writePart(task.out, dissolved, [from], dissolvedTable(rows, own));
    return rows.length;
  },

  async gather(counts, _state, task) {
    const dissolved = counts.reduce((sum, count) => sum + count, 0);
    await task.scratch.save(keys.tally("dissolve"), { counts: { dissolved }, sketch: mergeSketches([]) });
    task.release(keys.outlines);
    return {};
  },
};
export default dissolve;
