/** The transition point of S-Isomap: the batch size at which two samples give shared reference points the same shape. */
import { invertOrder, pickRows } from "../../arrays.ts";
import { buildGraph } from "../graph/build.ts";
import type { Edges } from "../graph/types.ts";
import { bridgesAmong, edgesOfPairs } from "../knn/bridges.ts";
import { countOf, inMetric, numbered, selectPoints } from "../knn/neighbors.ts";
import { nearestNeighbors } from "../knn/search.ts";
import { contract } from "../paths/hierarchy.ts";
import { localityOrder, permuteGraph } from "../paths/order.ts";
import { hierarchySolver, panelSolver } from "../paths/panels.ts";
import { place } from "../points/space.ts";
import type { Points, Space } from "../points/types.ts";
import { REFERENCE_POINTS } from "./curve.ts";
import { blockWidth } from "./eigen.ts";
import { geodesicStrips, sampleColumns } from "./geodesics.ts";
import { componentsOf, distinctPoints, linksOf, newLinks } from "./links.ts";
import { classicalScaling } from "./scaling.ts";
import { masked } from "./strips.ts";

/** The error is only compared with `--stable`, so a few digits do. */
const TOLERANCE = 1e-7;
const HIERARCHY_BYTES = 2 ** 26;

/** The reference points, and every other one of the rest. `half` is 0 or 1. */
export function halfSample(points: Points, half: number): Points {
  const length = (countOf(points) + REFERENCE_POINTS) / 2;
  const rows = Array.from({ length }, (_, i) => (i < REFERENCE_POINTS ? i : 2 * i - REFERENCE_POINTS + half));
  return { ...points, values: pickRows(points.values, points.dimensions, rows) };
}

/** Exact Isomap in memory. Returns the reference points' coordinates. */
export function embedReference(points: Points, space: Space, k: number, dims: number): Float64Array {
  const count = countOf(points);
  const graph = buildGraph(count, connectedLinks(points, space, k), false);
  const order = localityOrder(graph);
  const ordered = permuteGraph(graph, order);
  const hierarchy = contract(ordered, false, count, HIERARCHY_BYTES);
  const solver = hierarchy ? hierarchySolver(hierarchy) : panelSolver(ordered);
  const strips = Array.from(geodesicStrips(solver, count, 0, count), (strip) =>
    masked({ ...strip, values: strip.values.slice() }),
  );

  const hints = sampleColumns(solver, count, blockWidth(dims, "lanczos"));
  const coordinates = classicalScaling(strips, { size: count, dims, tolerance: TOLERANCE }, hints);
  return pickRows(coordinates, dims, invertOrder(order).subarray(0, REFERENCE_POINTS));
}

function connectedLinks(points: Points, space: Space, k: number): Edges[] {
  const count = countOf(points);
  const linksAmong = (some: Points): Edges => linksOf(nearestNeighbors(some, space, Math.min(k, countOf(some) - 1)), 0);
  const links = [linksAmong(points)];
  if (componentsOf(count, links).sizes.length === 1) return links;
  const distinct = distinctPoints(count, links);
  if (distinct) links.push(newLinks([linksAmong(selectPoints(numbered(points), distinct))], distinct, links, count));
  const { labels, sizes } = componentsOf(count, links);
  const bridges = edgesOfPairs(bridgesAmong(numbered(place(points, space)), { labels, components: sizes.length }));
  return [...links, { ...bridges, weights: inMetric(bridges.weights, space) }];
}
