/**
 * A boundary of bounded size, by vertex clustering: the vertices in one cell of a grid over the mesh become their mean.
 * The grid is halved until few enough are left. All partitions share the grids, so their surfaces join without seams.
 */
import { concat, Growable, prefixSums } from "../../arrays.ts";
import { IdTable } from "../id-table.ts";
import type { Bounds } from "../parts.ts";
import type { Vertices } from "../views.ts";

export interface Surface {
  /** The grid has 2^level cells along each axis. */
  readonly level: number;
  /** Each cluster's cell: `FINEST` bits for each axis. */
  readonly cells: Int32Array;
  /** For each cluster, the sums of x, y, z and the value over the triangles' corners in it, and how many they are. */
  readonly sums: Float64Array;
  readonly triangles: Int32Array;
}

export const SUM_WIDTH = 5;
const SURFACE_LIMITS = { clusters: 32_000, triangles: 64_000 };
const FINEST = 10;
/** A cell's bits, without the highest of each axis. */
const HALF_MASK = 0x1ff7fdff;

export function clusterSurface({ ids, points, values }: Vertices, triangles: Int32Array, bounds: Bounds): Surface {
  const numbers = new Int32Array(ids.length).fill(-1);
  const used = new Growable(Int32Array);
  const corners = triangles.map((vertex) => {
    if (numbers[vertex] < 0) {
      numbers[vertex] = used.length;
      used.push(vertex);
    }
    return numbers[vertex];
  });
  const [cells, sums] = [new Int32Array(used.length), new Float64Array(SUM_WIDTH * used.length)];
  for (let at = 0; at < corners.length; at++) sums[SUM_WIDTH * corners[at] + 4]++;
  for (let i = 0; i < used.length; i++) {
    const [vertex, weight] = [used.data[i], sums[SUM_WIDTH * i + 4]];
    for (let axis = 0; axis < 3; axis++) {
      const place = points[3 * vertex + axis];
      const share = (place - bounds[axis]) / (bounds[axis + 3] - bounds[axis]) || 0;
      cells[i] |= Math.min(2 ** FINEST - 1, share * 2 ** FINEST) << (FINEST * axis);
      sums[SUM_WIDTH * i + axis] = weight * place;
    }
    sums[SUM_WIDTH * i + 3] = weight * values[vertex];
  }
  return simplify({ level: FINEST, cells, sums, triangles: corners });
}

export function mergeSurfaces(surfaces: readonly Surface[]): Surface {
  if (surfaces.length === 1) return surfaces[0];
  const level = Math.min(...surfaces.map((surface) => surface.level));
  const firsts = prefixSums(surfaces.map(({ cells }) => cells.length));
  return simplify({
    level,
    cells: concat(
      Int32Array,
      surfaces.map((surface) => halve(surface.cells, surface.level - level)),
    ),
    sums: concat(
      Float64Array,
      surfaces.map(({ sums }) => sums),
    ),
    triangles: concat(
      Int32Array,
      surfaces.map(({ triangles }, i) => triangles.map((cluster) => cluster + firsts[i])),
    ),
  });
}

function halve(cells: Int32Array, times: number): Int32Array {
  return times === 0
    ? cells
    : halve(
        cells.map((cell) => (cell >> 1) & HALF_MASK),
        times - 1,
      );
}

/** At the finest level, from its own down, that keeps to the limits. */
function simplify(surface: Surface): Surface {
  for (let { level, cells } = surface; ; level--, cells = halve(cells, 1)) {
    const table = new IdTable(SURFACE_LIMITS.clusters);
    const clusters = new Int32Array(cells.length);
    for (let i = 0; i < cells.length && table.size <= SURFACE_LIMITS.clusters; i++) clusters[i] = table.add(cells[i]);
    if (table.size > SURFACE_LIMITS.clusters) continue;
    const triangles = distinctTriangles(surface.triangles, clusters);
    if (triangles.length > 3 * SURFACE_LIMITS.triangles) continue;
    const joined = {
      level,
      cells: new Int32Array(table.size),
      sums: new Float64Array(SUM_WIDTH * table.size),
      triangles,
    };
    for (let i = 0; i < cells.length; i++) {
      joined.cells[clusters[i]] = cells[i];
      for (let k = 0; k < SUM_WIDTH; k++) joined.sums[SUM_WIDTH * clusters[i] + k] += surface.sums[SUM_WIDTH * i + k];
    }
    return joined;
  }
}

/** Those that still have three corners, once for each way round, so that a thin wall keeps both its sides. */
function distinctTriangles(triangles: Int32Array, clusters: Int32Array): Int32Array {
  const seen = new IdTable(SURFACE_LIMITS.triangles);
  const kept = new Growable(Int32Array);
  const keyOf = (a: number, b: number, c: number): number => (a * 65521 + b) * 65521 + c;
  for (let at = 0; at < triangles.length && seen.size <= SURFACE_LIMITS.triangles; at += 3) {
    const a = clusters[triangles[at]];
    const b = clusters[triangles[at + 1]];
    const c = clusters[triangles[at + 2]];
    if (a === b || b === c || c === a) continue;
    if (seen.add(Math.min(keyOf(a, b, c), keyOf(b, c, a), keyOf(c, a, b))) < kept.length / 3) continue;
    kept.push(a);
    kept.push(b);
    kept.push(c);
  }
  return kept.view().slice();
}
