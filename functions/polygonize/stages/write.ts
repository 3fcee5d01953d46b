/** Each region writes its part of the tables, and sends on its stretches of the faces that no leaf closed. */

import { type Column, rowsOf } from "../../../lib/formats/parquet/columns.ts";
import { sendStretches } from "../../../lib/polygonize/assemble.ts";
import { assignIds, CUT, countKind, DANGLE, type Ids } from "../../../lib/polygonize/dcel.ts";
import type { Label } from "../../../lib/polygonize/labels.ts";
import { sketchScene } from "../../../lib/polygonize/sketch.ts";
import { edgeTable, faceTable, halfEdgeTable, labelTable, vertexTable } from "../../../lib/polygonize/tables.ts";
import type { FanOut } from "../../runtime/stage.ts";
import { shuffleColumns } from "../../shared/shuffle.ts";
import { writePart } from "../../shared/tables.ts";
import { STRETCHES } from "../exchange.ts";
import type { PolygonizeOptions } from "../options.ts";
import { passOnBatch } from "../overlay-rows.ts";
import { leafFaces, listRegions, loadLabels, loadSettled, sealStretches } from "../settled.ts";
import { writesLabels } from "../sizes.ts";
import { closingKeys, type Generated, keys } from "../state.ts";
import { countFaces, wantedTables } from "../tables.ts";
import { combineTallied, type Tallied } from "../tally.ts";

const write: FanOut<PolygonizeOptions, Generated, number, Tallied, object> = {
  writesOutput: true,

  plan: listRegions,

  async each(index, state, task) {
    const [region, tables] = await Promise.all([loadSettled(index, state, task), wantedTables(task)]);
    const { settled, resolution, offsets } = region;
    const faces = leafFaces(region, state);
    const labels = writesLabels(task.options) ? await loadLabels(region, state, task) : new Map<number, Label[]>();
    let assigned: Ids | undefined;
    const ids = (): Ids => {
      assigned ??= assignIds(settled, resolution, offsets, index);
      return assigned;
    };
    const write = async (name: keyof typeof tables, make: () => Column[]): Promise<number> => {
      const table = tables[name];
      if (!table) return 0;
      const columns = make();
      if (rowsOf(columns[0]) > 0) await writePart(task.out, table, [index, 0], columns);
      return rowsOf(columns[0]);
    };
    await write("edges", () => edgeTable(settled, ids(), settled.sources.smallest));
    await write("vertices", () => vertexTable(settled, ids()));
    await write("half_edges", () => halfEdgeTable(settled, ids()));
    await write("faces", () => faceTable(faces));
    const counts = {
      ...countFaces(faces),
      labels: await write("labels", () => labelTable(labels)),
      overlay: 0,
      dangles: countKind(settled, DANGLE),
      cutEdges: countKind(settled, CUT),
    };
    if (state.hasOverlay) {
      counts.overlay = await passOnBatch(index, { faces, labels }, state, task);
      for (const id of faces.ids) labels.delete(id);
      await task.scratch.save(keys.openLabels(index), labels);
    }
    return {
      tally: { counts, sketch: sketchScene({ faces, edges: settled }, state.frame) },
      notes: [
        await shuffleColumns(task, closingKeys.stretches(state.layout), index, STRETCHES, sendStretches(settled)),
      ],
    };
  },

  combine: combineTallied,

  async gather(results, state, task) {
    const { tally, notes } = combineTallied(results);
    await sealStretches(notes, state, task);
    await task.scratch.save(keys.tally("write"), tally);
    task.release(closingKeys.regions(state.layout), keys.attributes, "slivers");
    return {};
  },
};
export default write;
