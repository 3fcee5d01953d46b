/** S-Isomap: places points outside the graph through their neighbours in it. `streaming` and `project` share it. */
import { bytesOf, ranges } from "../../../../lib/arrays.ts";
import { mapConcurrently } from "../../../../lib/concurrent.ts";
import { extendFromAnchors, extendFromPoints } from "../../../../lib/isomap/embed/extend.ts";
import { addScaled } from "../../../../lib/isomap/embed/vectors.ts";
import { collectGarbage } from "../../../runtime/garbage.ts";
import type { FanOut, Scratch } from "../../../runtime/stage.ts";
import { loadNeighbors } from "../../knn/lists.ts";
import type { NeighborLists } from "../../knn/state.ts";
import { loadSolver } from "../../paths/solver.ts";
import type { StoredGraph } from "../../paths/state.ts";
import type { BlockOptions } from "../../points/options.ts";
import { loadDoubles } from "../coordinates.ts";
import { extensionSizes, READS_AT_ONCE } from "../sizes.ts";
import { type Extension, keys, type Measured } from "../state.ts";

interface Needs extends Pick<Measured, "fitted" | "eigenvalues"> {
  readonly graph: StoredGraph;
  /** Their targets are places among the kept points. */
  readonly neighbors: NeighborLists;
}

function sizesOf({ graph, neighbors: { count, k }, fitted, eigenvalues }: Needs, options: BlockOptions) {
  const sizes = extensionSizes(options, {
    count,
    k,
    dims: eigenvalues.length,
    anchors: fitted,
    vertices: graph.vertices,
  });
  return { ...sizes, shares: ranges(fitted, sizes.anchorsPerShare ?? fitted) };
}

const extend: FanOut<
  BlockOptions,
  Needs,
  readonly [block: number, share: number],
  void,
  { readonly extension?: Extension }
> = {
  async plan(state, { options }) {
    const { blockSize, shares } = sizesOf(state, options);
    return ranges(state.neighbors.count, blockSize).flatMap((_, block) =>
      shares.map((_, share) => [block, share] as const),
    );
  },

  async each([block, share], state, { options, scratch }) {
    const {
      graph,
      neighbors,
      eigenvalues: { length: dims },
    } = state;
    const { blockSize, shares, anchorsPerShare } = sizesOf(state, options);
    const { from, to } = shares[share];
    const layout = await scratch.load(keys.layout);
    const { weights } = await scratch.load(keys.frame);
    const anchors = {
      vertices: layout.anchors.subarray(from, to),
      weights: weights.subarray(from * dims, to * dims),
      dims,
    };
    const { k, targets, distances } = await loadNeighbors(
      scratch,
      neighbors,
      block * blockSize,
      Math.min(neighbors.count, (block + 1) * blockSize),
    );
    const points = { k, vertices: targets.map((place) => layout.vertices[place]), lengths: distances };
    const solver = await loadSolver(scratch, graph);
    collectGarbage();
    const sums = anchorsPerShare
      ? extendFromAnchors(solver, graph.vertices, anchors, points)
      : extendFromPoints(solver, anchors, points);
    await scratch.write(keys.share(block, share), bytesOf(sums));
  },

  combine: () => undefined,

  async gather(_results, state, { options }) {
    const { blockSize, shares } = sizesOf(state, options);
    return { extension: { blockSize, shares: shares.length } };
  },
};
export default extend;

/** The coordinates of the extended points from `from` up to `to`. */
export async function loadExtended(
  scratch: Scratch,
  { blockSize, shares }: Extension,
  from: number,
  to: number,
): Promise<Float64Array> {
  const { offsets } = await scratch.load(keys.frame);
  const dims = offsets.length;
  const coordinates = new Float64Array((to - from) * dims).map((_, i) => 0 - offsets[i % dims]);
  const blocks = ranges(to, blockSize).filter((block) => block.to > from);
  await mapConcurrently(blocks, READS_AT_ONCE, async (block) => {
    const first = Math.max(from, block.from);
    for (let share = 0; share < shares; share++) {
      const sums = await loadDoubles(
        scratch,
        keys.share(block.from / blockSize, share),
        (first - block.from) * dims,
        (block.to - block.from) * dims,
      );
      addScaled(coordinates, sums, 1, (first - from) * dims);
    }
  });
  return coordinates;
}
