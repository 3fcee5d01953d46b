/** Shrinks a partition to the graph of its extrema and of the vertices on its border. */
import { counting, Growable } from "../../arrays.ts";
import { findRoot, unite } from "../../union-find.ts";
import type { Order } from "../order.ts";
import type { Partition } from "../partition.ts";
import type { Link, StarVisitor } from "../star/star.ts";
import { type Graph, NODE, NONE } from "./graph.ts";
import { addExactly, MASS } from "./sums.ts";

export interface Leaf extends Graph {
  /** For each local vertex, the node at which its steepest path ends or meets the border. `NONE` if it is unused. */
  readonly nodeOf: Int32Array;
  /** For each node, of the owned vertices that lead to it. */
  readonly masses: Float64Array;
}

const USUAL_NEIGHBOURS = 15;

/** Keeps each owned vertex's neighbours, and its share: a quarter of the volume of its tets. */
export class Neighbours implements StarVisitor {
  private readonly starts: Int32Array;
  private readonly counts: Int32Array;
  private readonly lists: Growable<Int32Array>;
  private readonly shares: Float64Array;
  private readonly sum = new Float64Array(2);

  constructor(private readonly partition: Partition) {
    const count = partition.ids.length;
    this.starts = new Int32Array(count);
    this.counts = new Int32Array(count);
    this.lists = new Growable(Int32Array, USUAL_NEIGHBOURS * count);
    this.shares = new Float64Array(count);
  }

  visit({ centre, vertexCount, vertices, triangleCount, triangles }: Link): void {
    const { lists, sum } = this;
    const { points } = this.partition;
    const data = lists.reserve(vertexCount);
    this.starts[centre] = lists.length;
    this.counts[centre] = vertexCount;
    for (let slot = 0; slot < vertexCount; slot++) data[lists.length++] = vertices[slot];
    const x = points[3 * centre];
    const y = points[3 * centre + 1];
    const z = points[3 * centre + 2];
    sum[0] = 0;
    sum[1] = 0;
    for (let at = 0; at < 3 * triangleCount; at += 3) {
      const a = 3 * vertices[triangles[at]];
      const b = 3 * vertices[triangles[at + 1]];
      const c = 3 * vertices[triangles[at + 2]];
      const bx = points[b] - x;
      const by = points[b + 1] - y;
      const bz = points[b + 2] - z;
      const cx = points[c] - x;
      const cy = points[c + 1] - y;
      const cz = points[c + 2] - z;
      const determinant =
        (points[a] - x) * (by * cz - bz * cy) +
        (points[a + 1] - y) * (bz * cx - bx * cz) +
        (points[a + 2] - z) * (bx * cy - by * cx);
      addExactly(sum, 0, Math.abs(determinant));
    }
    this.shares[centre] = (sum[0] + sum[1]) / 24;
  }

  /** `sign` is 1 for minima and −1 for maxima. */
  leaf({ rank, byRank }: Order, sign: number): Leaf {
    const { starts, counts } = this;
    const { ids, points, values, owners, index } = this.partition;
    const lists = this.lists.data;
    const nodes = new Growable(Float64Array);
    const edges = new Growable(Float64Array);
    const nodeOf = new Int32Array(ids.length).fill(NONE);
    const components = counting(ids.length);
    const addNode = (vertex: number, first: number, last: number): void => {
      nodeOf[vertex] = nodes.length / NODE.width;
      nodes.push(sign * ids[vertex]);
      nodes.push(sign * values[vertex]);
      for (let axis = 0; axis < 3; axis++) nodes.push(points[3 * vertex + axis]);
      nodes.push(owners[vertex]);
      nodes.push(first);
      nodes.push(last);
    };
    const join = (vertex: number, others: number[]): void => {
      for (const other of others.sort((a, b) => sign * (rank[a] - rank[b]))) {
        if (!unite(components, nodeOf[vertex], nodeOf[other])) continue;
        const row = [sign * values[vertex], sign * ids[vertex], nodeOf[vertex], 0, NONE, nodeOf[other], 0, NONE];
        for (const value of row) edges.push(value);
      }
    };
    for (let step = 0; step < byRank.length; step++) {
      const vertex = byRank[sign > 0 ? step : byRank.length - 1 - step];
      const start = starts[vertex];
      const stop = start + counts[vertex];
      if (start === stop) continue;
      let steepest = vertex;
      let first = index;
      let last = index;
      for (let at = start; at < stop; at++) {
        const other = lists[at];
        if (sign * (rank[other] - rank[steepest]) < 0) steepest = other;
        const owner = owners[other];
        if (owner === index) continue;
        if (nodeOf[other] === NONE) addNode(other, Math.min(index, owner), Math.max(index, owner));
        first = Math.min(first, owner);
        last = Math.max(last, owner);
      }
      if (steepest === vertex || first < last) addNode(vertex, first, last);
      else nodeOf[vertex] = nodeOf[steepest];
      const node = nodeOf[vertex];
      let others: number[] | undefined;
      for (let at = start; at < stop; at++) {
        const other = lists[at];
        if (nodeOf[other] === node || sign * (rank[other] - rank[vertex]) > 0) continue;
        if (findRoot(components, nodeOf[other]) === findRoot(components, node)) continue;
        others ??= [];
        others.push(other);
      }
      if (others) join(vertex, others);
    }
    return { nodes: nodes.view(), edges: edges.view(), nodeOf, masses: this.masses(nodeOf, nodes.length / NODE.width) };
  }

  private masses(nodeOf: Int32Array, nodeCount: number): Float64Array {
    const { counts, shares } = this;
    const { values } = this.partition;
    const masses = new Float64Array(MASS.width * nodeCount);
    for (let vertex = 0; vertex < counts.length; vertex++) {
      if (counts[vertex] === 0) continue;
      const at = MASS.width * nodeOf[vertex];
      masses[at + MASS.vertices]++;
      addExactly(masses, at + MASS.volume, shares[vertex]);
      addExactly(masses, at + MASS.integral, shares[vertex] * values[vertex]);
    }
    return masses;
  }
}
