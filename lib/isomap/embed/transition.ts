/** The transition point of S-Isomap: the batch size at which two samples give shared reference points the same shape. */
import { invertOrder, pickRows } from "../../arrays.ts";
import { buildGraph } from "../graph/build.ts";
import { closestPairs } from "../knn/bridges.ts";
import { countOf } from "../knn/neighbors.ts";
import { nearestNeighbors } from "../knn/search.ts";
import { contract } from "../paths/hierarchy.ts";
import { localityOrder, permuteGraph } from "../paths/order.ts";
import { hierarchySolver, panelSolver } from "../paths/panels.ts";
import type { Points, Space } from "../points/types.ts";
import { coordinatesOf, solidValues } from "./axes.ts";
import { REFERENCE_POINTS } from "./curve.ts";
import { advance, blockWidth, type Iterate, startIterating } from "./eigen.ts";
import { geodesicStrips, sampleColumns } from "./geodesics.ts";
import { componentsOf, linksOf, MOST_COMPONENTS } from "./links.ts";
import { SquaredProduct } from "./product.ts";
import { masked, type Strip } from "./strips.ts";
import { fromColumns, scale, toColumns } from "./vectors.ts";

/** The error is only compared with `--stable`, so a few digits do. */
const TOLERANCE = 1e-7;
const MOST_PASSES = 100;
const HIERARCHY_BYTES = 2 ** 26;

/** The reference points, and every other one of the rest. `half` is 0 or 1. */
export function halfSample(points: Points, half: number): Points {
  const length = (countOf(points) + REFERENCE_POINTS) / 2;
  const rows = Array.from({ length }, (_, i) => (i < REFERENCE_POINTS ? i : 2 * i - REFERENCE_POINTS + half));
  return { ...points, values: pickRows(points.values, points.dimensions, rows) };
}

/** Exact Isomap in memory. Returns the reference points' coordinates, unless the graph is in too many pieces. */
export function embedReference(points: Points, space: Space, k: number, dims: number): Float64Array | undefined {
  const count = countOf(points);
  const edges = [linksOf(nearestNeighbors(points, space, Math.min(k, count - 1)), 0)];
  const { labels, sizes } = componentsOf(count, edges);
  if (sizes.length > MOST_COMPONENTS) return undefined;
  if (sizes.length > 1) edges.push(closestPairs(points, space, Uint8Array.from(labels), sizes.length));
  const graph = buildGraph(count, edges, false);
  const order = localityOrder(graph);
  const ordered = permuteGraph(graph, order);
  const hierarchy = contract(ordered, false, count, HIERARCHY_BYTES);
  const solver = hierarchy ? hierarchySolver(hierarchy) : panelSolver(ordered);
  const strips = Array.from(geodesicStrips(solver, count, 0, count), (strip) =>
    masked({ ...strip, values: strip.values.slice() }),
  );

  const width = blockWidth(dims, "lanczos");
  const problem = { size: count, wanted: dims, width, centred: true, method: "lanczos", tolerance: TOLERANCE } as const;
  for (let iterate = startIterating(problem, sampleColumns(solver, count, width)); ; ) {
    const { estimate, next } = advance(iterate, multiply(strips, iterate));
    if (!next || next.passes >= MOST_PASSES) {
      const coordinates = coordinatesOf(
        { ...estimate, values: solidValues(estimate.values, dims, "float64") },
        (i) => order[i],
      );
      return pickRows(coordinates, dims, invertOrder(order).subarray(0, REFERENCE_POINTS));
    }
    iterate = next;
  }
}

function multiply(strips: readonly Strip[], { block, problem: { width } }: Iterate): Float64Array[] {
  const product = new SquaredProduct(fromColumns(block, width), width);
  for (const strip of strips) product.add(strip);
  return toColumns(scale(product.result(), -0.5), width, block.length);
}
