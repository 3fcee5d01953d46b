/**
 * Places points that were not fitted. With g a point's geodesics to the fitted points, its coordinates are
 * g∘² · weights − offsets. These functions give the first term, which is a sum and so can be split by fitted point.
 * Weights and results are row-major, with `dims` columns.
 */
import { counting, invertOrder, pickRows, ranges } from "../../arrays.ts";
import { LANES, type PanelSolver, type Seeds } from "../paths/types.ts";
import {
  address,
  paddedWidth,
  ROW_BYTES,
  TILE_ROWS,
  TILE_SIZE,
  type Workspace,
  withWidth,
  workspace,
} from "./kernel.ts";
import type { Lengths } from "./strips.ts";

/** Fitted vertices, and a row of weights for each. */
export interface Anchors {
  readonly vertices: Uint32Array;
  readonly weights: Float64Array;
  readonly dims: number;
}

/** For points whose geodesics are at hand, as panels of 16 fitted points each. */
export class Triangulation {
  private readonly space: Workspace<"tile" | "weights" | "sums">;
  private readonly width: number;

  constructor(
    private readonly count: number,
    private readonly dims: number,
  ) {
    this.width = paddedWidth(dims);
    this.space = workspace({ tile: TILE_SIZE, weights: LANES * this.width, sums: count * this.width });
  }

  /** `weights` has a row for each lane in use. */
  add(panel: Lengths, weights: Float64Array): void {
    const { kernel, tile, sums } = this.space;
    this.space.weights.set(withWidth(weights, this.dims, this.width));
    for (const { from, to } of ranges(this.count, TILE_ROWS)) {
      tile.set(panel.subarray(from * LANES, to * LANES));
      kernel.square(address(tile), to - from);
      kernel.multiplyAdd(
        address(sums, from * this.width),
        address(tile),
        address(this.space.weights),
        to - from,
        weights.length / this.dims,
        this.width,
        ROW_BYTES,
        8,
      );
    }
  }

  result(): Float64Array {
    return withWidth(this.space.sums, this.width, this.dims);
  }
}

/** One search from each anchor, which serves all the points. For many points. */
export function extendFromAnchors(
  solver: PanelSolver,
  vertexCount: number,
  anchors: Anchors,
  points: Seeds,
): Float64Array {
  const { dims } = anchors;
  const width = paddedWidth(dims);
  const { order, k, vertices, lengths } = byLocality(points);
  const space = workspace({
    tile: TILE_SIZE,
    panel: vertexCount * LANES,
    weights: LANES * width,
    sums: order.length * width,
    lengths: lengths.length,
    hops: Math.ceil(vertices.length / 2),
  });
  const { kernel, tile, panel, weights, sums, hops } = space;
  space.lengths.set(lengths);
  new Uint32Array(hops.buffer, hops.byteOffset).set(vertices);
  const tiles = ranges(order.length, TILE_ROWS);
  for (const lanes of ranges(anchors.vertices.length, LANES)) {
    panel.set(solver.from(anchors.vertices.subarray(lanes.from, lanes.to)).subarray(0, panel.length));
    weights.set(withWidth(anchors.weights.subarray(lanes.from * dims, lanes.to * dims), dims, width));
    for (const { from, to } of tiles) {
      kernel.reach(
        address(tile),
        to - from,
        address(panel),
        address(hops) + 4 * from * k,
        address(space.lengths, from * k),
        k,
      );
      kernel.square(address(tile), to - from);
      kernel.multiplyAdd(
        address(sums, from * width),
        address(tile),
        address(weights),
        to - from,
        lanes.to - lanes.from,
        width,
        ROW_BYTES,
        8,
      );
    }
  }
  return pickRows(withWidth(sums, width, dims), dims, invertOrder(order));
}

/** One search from each point. For fewer points than anchors. */
export function extendFromPoints(solver: PanelSolver, anchors: Anchors, points: Seeds): Float64Array {
  const { dims } = anchors;
  const width = paddedWidth(dims);
  const { order, k, vertices, lengths } = byLocality(points);
  const count = anchors.vertices.length;
  const { kernel, rows, weights, sums } = workspace({
    rows: count * LANES,
    weights: count * width,
    sums: order.length * width,
  });
  weights.set(withWidth(anchors.weights, dims, width));
  for (const { from, to } of ranges(order.length, LANES)) {
    const panel = solver.fromSeeds({
      k,
      vertices: vertices.subarray(from * k, to * k),
      lengths: lengths.subarray(from * k, to * k),
    });
    for (let i = 0; i < count; i++) {
      for (let lane = 0, at = anchors.vertices[i] * LANES; lane < LANES; lane++)
        rows[i * LANES + lane] = panel[at + lane] ** 2;
    }
    kernel.multiplyAdd(
      address(sums, from * width),
      address(rows),
      address(weights),
      to - from,
      count,
      width,
      8,
      ROW_BYTES,
    );
  }
  return pickRows(withWidth(sums, width, dims), dims, invertOrder(order));
}

/** Sorted by nearest vertex. Vertices are numbered by locality, so points that follow each other then share their work. */
function byLocality({ k, vertices, lengths }: Seeds): Seeds & { readonly order: Uint32Array } {
  const order = counting(vertices.length / k).sort((a, b) => vertices[a * k] - vertices[b * k] || a - b);
  const sorted = vertices.map((_, i) => vertices[order[Math.floor(i / k)] * k + (i % k)]);
  return { order, k, vertices: sorted, lengths: pickRows(lengths, k, order) };
}
