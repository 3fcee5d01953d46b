/** Exact neighbours in few dimensions, by k-d trees. */
import kernelCode from "../../../generated/isomap/knn-tree.wasm.ts";
import { instantiate } from "../../wasm.ts";
import { Arena, ENTRY_BYTES, type ListKernel } from "./arena.ts";
import { type Box, boxOf, emptyBox, gapBetween, pointsInside, widen } from "./boxes.ts";
import { type Numbered, selectPoints } from "./neighbors.ts";
import type { Neighbors } from "./types.ts";

interface Kernel extends ListKernel {
  treeBytes(size: number, dimensions: number): number;
  useTree(points: number, ids: number, nodes: number, size: number, dimensions: number): void;
  buildTree(): void;
  searchTree(queries: number, queryIds: number, size: number, lists: number, k: number): void;
  closestPair(queries: number, queryIds: number, size: number, best: number): number;
}

/** Where a tree lies in the kernel's memory. */
export interface Tree {
  readonly points: number;
  readonly ids: number;
  readonly nodes: number;
  readonly size: number;
  readonly dimensions: number;
}

export interface Pair {
  readonly source: number;
  readonly target: number;
  readonly length: number;
}

/** A radius is widened by this much before it is held against a box. */
const ROUNDING = 1 + 1e-12;

/** Any number of trees in one memory. */
export class Forest {
  protected readonly kernel = instantiate<Kernel>(kernelCode);
  protected readonly arena = new Arena(this.kernel);

  plant({ values, ids, dimensions }: Numbered): Tree {
    const { arena, kernel } = this;
    const nodes = arena.take(kernel.treeBytes(ids.length, dimensions));
    const tree = { points: arena.put(values), ids: arena.put(ids), nodes, size: ids.length, dimensions };
    this.use(tree);
    kernel.buildTree();
    return tree;
  }

  /** The closest point of `sources` and point of `targets`: on a tie, by the lower id and then the higher. */
  closestPair(sources: Tree, targets: Tree): Pair {
    const best = this.arena.take(2 * ENTRY_BYTES);
    this.use(targets);
    const source = this.kernel.closestPair(sources.points, sources.ids, sources.size, best);
    return { source, target: this.arena.integers(best + 8, 1)[0], length: this.arena.doubles(best, 1)[0] };
  }

  /** Frees the trees that `work` plants. */
  briefly(work: () => void): void {
    const { top } = this.arena;
    work();
    this.arena.top = top;
  }

  protected use({ points, ids, nodes, size, dimensions }: Tree): void {
    this.kernel.useTree(points, ids, nodes, size, dimensions);
  }
}

/**
 * The lists of some queries, which improve as points are offered. The queries are held in their own tree's order,
 * so that each walks much the same nodes as the one before.
 */
export class TreeSearch extends Forest {
  private readonly queries: Tree;
  private readonly lists: number;
  private readonly box: Box;
  /** The longest distance in any list, if it is known. */
  private radius: number | undefined = Infinity;

  constructor(
    queries: Numbered,
    private readonly k: number,
  ) {
    super();
    this.box = boxOf(queries);
    this.queries = this.plant(queries);
    this.lists = this.arena.take(this.queries.size * k * ENTRY_BYTES);
    this.kernel.clearEntries(this.lists, this.queries.size * k);
  }

  /** Offers each query all the others. */
  offerOwn(): void {
    this.search(this.queries, this.queries.ids);
  }

  /** `reach` is what `reachInto` gave for the box of these points: only those inside it get a tree. */
  offer(points: Numbered, reach?: Box): void {
    const near = reach ? selectPoints(points, pointsInside(points, reach)) : points;
    if (near.ids.length === 0) return;
    this.briefly(() => this.search(this.plant(near), 0));
  }

  /** Encloses every place in `box` from which a point could enter a list, if there is one. */
  reachInto(box: Box): Box | undefined {
    const { size, dimensions, points } = this.queries;
    const stride = (this.k * ENTRY_BYTES) / 8;
    const radii = this.arena.doubles(this.lists, size * stride).subarray(stride - ENTRY_BYTES / 8);
    if (this.radius === undefined) {
      this.radius = 0;
      for (let i = 0; i < size; i++) this.radius = Math.max(this.radius, radii[i * stride]);
    }
    if (gapBetween(this.box, box) > this.radius * ROUNDING) return undefined;
    const values = this.arena.doubles(points, size * dimensions);
    const reach = emptyBox(dimensions);
    for (let i = 0; i < size; i++) {
      const radius = radii[i * stride] * ROUNDING;
      let square = 0;
      for (let axis = 0; axis < dimensions; axis++) {
        const value = values[i * dimensions + axis];
        const gap = value < box.low[axis] ? box.low[axis] - value : value > box.high[axis] ? value - box.high[axis] : 0;
        square += gap * gap;
      }
      if (square <= radius * radius) widen(reach, values, i, radius);
    }
    return reach.low[0] <= reach.high[0] ? reach : undefined;
  }

  /** List i is that of query `ids[i]`. */
  result(): { ids: Uint32Array; neighbors: Neighbors } {
    const { size, ids } = this.queries;
    const neighbors = this.arena.neighbors(this.lists, size, this.k, this.k);
    return { ids: this.arena.integers(ids, size), neighbors };
  }

  private search(tree: Tree, ownIds: number): void {
    this.use(tree);
    this.kernel.searchTree(this.queries.points, ownIds, this.queries.size, this.lists, this.k);
    this.radius = undefined;
  }
}
