/** Turns panels into rows of the distance matrix. */
import { ranges } from "../../arrays.ts";
import type { Lengths } from "./lengths.ts";
import { LANES, type Panel, type PanelSolver } from "./types.ts";

/** So many vertices' lanes stay in the first cache while all sixteen are copied out. */
const RUN = 128;

/**
 * Fills row i of `rows` with the lengths from `sources[i]`. Vertex v has the number `places[v]` in the solver's graph,
 * and sources whose numbers are close there are solved together.
 */
export function fillRows(rows: Lengths, solver: PanelSolver, sources: Uint32Array, places: Uint32Array): void {
  const order = sources.map((_, row) => row).sort((a, b) => places[sources[a]] - places[sources[b]]);
  for (const { from, to } of ranges(order.length, LANES)) {
    const lanes = order.subarray(from, to);
    copyLanes(rows, solver.from(lanes.map((row) => places[sources[row]])), lanes, places);
  }
}

function copyLanes(rows: Lengths, panel: Panel, lanes: Uint32Array, places: Uint32Array): void {
  for (let first = 0; first < places.length; first += RUN) {
    const last = Math.min(places.length, first + RUN);
    for (let lane = 0; lane < lanes.length; lane++) {
      const start = lanes[lane] * places.length;
      for (let v = first; v < last; v++) rows[start + v] = panel[places[v] * LANES + lane];
    }
  }
}
