/** Each region writes its part of the tables, and sends on its stretches of the faces that no leaf closed. */

import { type Column, rowsOf } from "../../../lib/formats/parquet/columns.ts";
import { buildLeafFaces, sendStretches } from "../../../lib/polygonize/assemble.ts";
import { closeWalks } from "../../../lib/polygonize/border.ts";
import { assignIds, CUT, countKind, DANGLE, type Ids, settle } from "../../../lib/polygonize/dcel.ts";
import { coveredFaces } from "../../../lib/polygonize/labels.ts";
import { sketchScene } from "../../../lib/polygonize/sketch.ts";
import { edgeTable, faceTable, halfEdgeTable, labelTable, vertexTable } from "../../../lib/polygonize/tables.ts";
import type { FanOut } from "../../runtime/stage.ts";
import { sealShuffle, shuffleColumns } from "../../shared/shuffle.ts";
import { writePart } from "../../shared/tables.ts";
import { STRETCHES } from "../exchange.ts";
import type { PolygonizeOptions } from "../options.ts";
import { receiveClosed } from "../rounds.ts";
import { type Generated, keys } from "../state.ts";
import { loadRegion } from "../stored-region.ts";
import { countFaces, wantedTables } from "../tables.ts";
import { combineTallied, type Tallied } from "../tally.ts";

const write: FanOut<PolygonizeOptions, Generated, number, Tallied, object> = {
  writesOutput: true,

  plan: async (_state, task) => [...(await task.scratch.load(keys.offsets)).edges.subarray(1).keys()],

  async each(index, state, task) {
    const [region, { closures }, resolution, offsets, tables] = await Promise.all([
      loadRegion(task, index),
      receiveClosed(task, state, index),
      task.scratch.load(keys.resolution(index)),
      task.scratch.load(keys.offsets),
      wantedTables(task),
    ]);
    const settled = settle(region, closeWalks(region, closures), resolution);
    const faces = buildLeafFaces(settled, offsets);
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
    await write("edges", () => edgeTable(settled, ids(), region.sources.smallest));
    await write("vertices", () => vertexTable(settled, ids()));
    await write("half_edges", () => halfEdgeTable(settled, ids()));
    await write("faces", () => faceTable(faces));
    const counts = {
      ...countFaces(faces),
      labels: await write("labels", () => labelTable(coveredFaces(settled, index, resolution.covers, offsets))),
      dangles: countKind(settled, DANGLE),
      cutEdges: countKind(settled, CUT),
    };
    return {
      tally: { counts, sketch: sketchScene({ faces, edges: settled }, state.frame) },
      notes: [await shuffleColumns(task, keys.stretches, index, STRETCHES, sendStretches(settled))],
    };
  },

  combine: combineTallied,

  async gather(results, _state, task) {
    const { tally, notes } = combineTallied(results);
    const sealed = await sealShuffle(task, keys.stretches, notes, notes.length);
    await task.scratch.save(keys.stretchSizes, sealed.sizes);
    await task.scratch.save(keys.tally("write"), tally);
    task.release("regions", "closed", "resolutions");
    return {};
  },
};
export default write;
