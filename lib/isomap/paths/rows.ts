/** Turns panels into rows of the distance matrix. */
import { ranges } from "../../arrays.ts";
import { Heap } from "./heap.ts";
import { arrayOf, bytesPer, type Lengths, type Precision } from "./lengths.ts";
import type { KernelSolver } from "./panels.ts";
import type { Extremes } from "./tally.ts";
import { LANES } from "./types.ts";

/**
 * Gives a function from sources to `count` rows, of which those past the sources are infinite. They lie in the solver's
 * memory until the next call. Vertex v has the number `places[v]` in the solver's graph, and sources whose numbers are
 * close there are solved together.
 */
export function rowSolver(
  solver: KernelSolver,
  places: Uint32Array,
  count: number,
  precision: Precision,
): (sources: Uint32Array) => Extremes & { values: Lengths } {
  const heap = new Heap(solver.kernel);
  const rowBytes = places.length * bytesPer(precision);
  const [placesAt, lanesAt, rowsAt] = [heap.copy(places), heap.allocate(4 * LANES), heap.allocate(count * rowBytes)];
  return (sources) => {
    const order = sources.map((_, row) => row).sort((a, b) => places[sources[a]] - places[sources[b]]);
    let longest = 0;
    let unreachable = 0;
    for (const { from, to } of ranges(order.length, LANES)) {
      const rows = order.subarray(from, to);
      const panel = solver.from(rows.map((row) => places[sources[row]]));
      longest = Math.max(longest, solver.kernel.longestIn(panel.byteOffset, places.length));
      unreachable += solver.kernel.infinities.value - (LANES - rows.length) * places.length;
      heap.view(Uint32Array, lanesAt, LANES).set(rows.map((row) => rowsAt + row * rowBytes));
      solver.kernel.copyLanes(panel.byteOffset, placesAt, places.length, lanesAt, rows.length, precision === "float32");
    }
    const values = heap
      .view(arrayOf(precision), rowsAt, count * places.length)
      .fill(Infinity, sources.length * places.length);
    return { values, unreachable, diameter: precision === "float32" ? Math.fround(longest) : longest };
  };
}
