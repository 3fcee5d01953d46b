/** Each region writes its part of the tables, and sends on its stretches of the faces that no leaf closed. */
import { buildLeafFaces, sendStretches } from "../../../lib/polygonize/assemble.ts";
import { closeWalks } from "../../../lib/polygonize/border.ts";
import { assignIds, CUT, countKind, DANGLE, type Ids, settle } from "../../../lib/polygonize/dcel.ts";
import { coveredFaces } from "../../../lib/polygonize/labels.ts";
import type { Offsets } from "../../../lib/polygonize/names.ts";
import type { Resolution } from "../../../lib/polygonize/resolve.ts";
import { sketchScene } from "../../../lib/polygonize/sketch.ts";
import { edgeTable, halfEdgeTable, labelTable, vertexTable } from "../../../lib/polygonize/tables.ts";
import type { FanOut } from "../../runtime/stage.ts";
import { sealShuffle } from "../../shared/shuffle.ts";
import { sendPairs } from "../exchange.ts";
import type { PolygonizeOptions } from "../options.ts";
import { PartWriter } from "../parts.ts";
import { receiveClosed } from "../rounds.ts";
import { type Generated, keys } from "../state.ts";
import { loadRegion } from "../stored-region.ts";
import { combineTallied, type Tallied } from "../tally.ts";

const write: FanOut<PolygonizeOptions, Generated, number, Tallied, object> = {
  writesOutput: true,

  plan: async (_state, task) => [...(await task.scratch.load<Offsets>(keys.offsets)).edges.subarray(1).keys()],

  async each(index, state, task) {
    const [region, [closures], resolution, offsets, parts] = await Promise.all([
      loadRegion(task, index),
      receiveClosed(task, state, index),
      task.scratch.load<Resolution>(keys.resolution(index)),
      task.scratch.load<Offsets>(keys.offsets),
      PartWriter.open(task, index, 0),
    ]);
    const settled = settle(region, closeWalks(region, closures), resolution);
    const faces = buildLeafFaces(settled, offsets);
    let assigned: Ids | undefined;
    const ids = (): Ids => {
      assigned ??= assignIds(settled, resolution, offsets, index);
      return assigned;
    };
    await parts.add("edges", () => edgeTable(settled, ids(), region.sources.smallest));
    await parts.add("vertices", () => vertexTable(settled, ids()));
    await parts.add("half_edges", () => halfEdgeTable(settled, ids()));
    const counts = {
      ...(await parts.addFaces(faces)),
      labels: await parts.add("labels", () => labelTable(coveredFaces(settled, index, resolution.covers, offsets))),
      dangles: countKind(settled, DANGLE),
      cutEdges: countKind(settled, CUT),
    };
    const pairs = [...sendStretches(settled)].map(([to, { records, xy }]) => [to, [records, xy]] as const);
    return {
      tally: { counts, sketch: sketchScene({ faces, edges: settled }, state.frame) },
      notes: [await sendPairs(task, keys.stretches, index, pairs)],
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
