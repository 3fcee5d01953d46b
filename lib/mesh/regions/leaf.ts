/** Shrinks a partition to the graph of its basins. Until the paths are traced, a vertex of the halo stands for its basin. */
import { counting, Growable } from "../../arrays.ts";
import { findRoot, unite } from "../../union-find.ts";
import type { Order } from "../order.ts";
import type { Partition } from "../partition.ts";
import { RowTable } from "../row-table.ts";
import type { Link, StarVisitor } from "../star/star.ts";
import { UNUSED } from "../trace/slopes.ts";
import { EDGE, END, type Graph, NODE, NONE } from "./graph.ts";
import { addExactly, addMass, MASS } from "./sums.ts";

export interface Leaf extends Graph {
  /** For each local vertex, the node at which its steepest path ends or leaves the partition. `NONE` if it is unused. */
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

  /** `sign` is 1 for minima and −1 for maxima, and `ends` tells where the steepest paths to those end. */
  leaf({ rank, byRank }: Order, sign: number, ends: Int32Array, roles: Uint8Array): Leaf {
    const { starts, counts } = this;
    const { ids, points, values, owners, index } = this.partition;
    const lists = this.lists.data;
    const nodes = new Growable(Float64Array);
    const nodeOf = new Int32Array(ids.length).fill(NONE);
    for (let vertex = 0; vertex < ids.length; vertex++) {
      if (ends[vertex] !== vertex || roles[vertex] === UNUSED) continue;
      nodeOf[vertex] = nodes.length / NODE.width;
      nodes.push(sign * ids[vertex]);
      nodes.push(sign * values[vertex]);
      for (let axis = 0; axis < 3; axis++) nodes.push(points[3 * vertex + axis]);
      nodes.push(owners[vertex]);
      nodes.push(index);
      nodes.push(index);
    }
    for (let vertex = 0; vertex < ids.length; vertex++) nodeOf[vertex] = nodeOf[ends[vertex]];

    const edges = new Growable(Float64Array);
    const components = counting(nodes.length / NODE.width);
    const isRidge = this.ridges(nodeOf, rank, sign);
    const others: number[] = [];
    for (let step = 0; step < byRank.length; step++) {
      const vertex = byRank[sign > 0 ? step : byRank.length - 1 - step];
      if (!isRidge[vertex]) continue;
      const node = nodeOf[vertex];
      const root = findRoot(components, node);
      for (let at = starts[vertex], stop = at + counts[vertex]; at < stop; at++) {
        const other = lists[at];
        if (nodeOf[other] === node) continue;
        if (findRoot(components, nodeOf[other]) !== root && sign * (rank[other] - rank[vertex]) < 0) others.push(other);
      }
      if (others.length === 0) continue;
      for (const other of others.splice(0).sort((a, b) => sign * (rank[a] - rank[b]))) {
        if (!unite(components, nodeOf[vertex], nodeOf[other])) continue;
        const row = [sign * values[vertex], sign * ids[vertex], nodeOf[vertex], 0, NONE, nodeOf[other], 0, NONE];
        for (const value of row) edges.push(value);
      }
    }
    return { nodes: nodes.view(), edges: edges.view(), nodeOf, masses: this.masses(nodeOf, components.length) };
  }

  /** Flags the vertices with an earlier neighbour that leads to another node. The order of ids keeps to the caches. */
  private ridges(nodeOf: Int32Array, rank: Int32Array, sign: number): Uint8Array {
    const { starts, counts } = this;
    const lists = this.lists.data;
    const isRidge = new Uint8Array(counts.length);
    for (let vertex = 0; vertex < counts.length; vertex++) {
      const node = nodeOf[vertex];
      for (let at = starts[vertex], stop = at + counts[vertex]; at < stop; at++) {
        if (nodeOf[lists[at]] === node || sign * (rank[lists[at]] - rank[vertex]) > 0) continue;
        isRidge[vertex] = 1;
        break;
      }
    }
    return isRidge;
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

/**
 * Puts in the place of each vertex of the halo the extremum to which its path leads: its id, value and home, as
 * `extremumOf` gives them for the vertex's id. Only the home knows its place.
 */
export function closeLeaf(leaf: Leaf, partition: number, sign: number, extremumOf: (id: number) => number[]): Leaf {
  const table = new RowTable(NODE.width, 1);
  const rows = new Int32Array(leaf.nodes.length / NODE.width);
  const isOwn = (node: number): boolean => leaf.nodes[NODE.width * node + NODE.home] === partition;
  for (let node = 0; node < rows.length; node++) if (isOwn(node)) rows[node] = table.add(leaf.nodes, NODE.width * node);
  const foreign = new Float64Array(NODE.width).fill(Number.NaN);
  for (let node = 0; node < rows.length; node++) {
    if (isOwn(node)) continue;
    const [id, value, home] = extremumOf(Math.abs(leaf.nodes[NODE.width * node + NODE.id]));
    foreign[NODE.id] = sign * id;
    foreign[NODE.value] = sign * value;
    foreign[NODE.home] = home;
    foreign[NODE.first] = Math.min(partition, home);
    foreign[NODE.last] = Math.max(partition, home);
    rows[node] = table.add(foreign);
  }
  const masses = new Float64Array(MASS.width * table.size);
  for (let node = 0; node < rows.length; node++)
    addMass(masses, MASS.width * rows[node], leaf.masses, MASS.width * node);
  const edges = new Growable(Float64Array);
  const components = counting(table.size);
  for (let at = 0; at < leaf.edges.length; at += EDGE.width) {
    const a = rows[leaf.edges[at + EDGE.ends]];
    const b = rows[leaf.edges[at + EDGE.ends + END.width]];
    if (!unite(components, a, b)) continue;
    for (const value of [leaf.edges[at + EDGE.value], leaf.edges[at + EDGE.saddle], a, 0, NONE, b, 0, NONE])
      edges.push(value);
  }
  const nodeOf = leaf.nodeOf.map((node) => (node === NONE ? NONE : rows[node]));
  return { nodes: table.rows(), edges: edges.view(), nodeOf, masses };
}

/** Widens the range of each node that another partition has too, given the ids of the nodes that each has. */
export function addUsers({ nodes }: Graph, uses: readonly (readonly [user: number, ids: Float64Array])[]): void {
  if (uses.length === 0) return;
  const rows = new RowTable(1, 1, nodes.length / NODE.width);
  for (let at = 0; at < nodes.length; at += NODE.width) rows.add(nodes, at + NODE.id);
  for (const [user, ids] of uses) {
    for (let i = 0; i < ids.length; i++) {
      const at = NODE.width * rows.find(ids, i);
      nodes[at + NODE.first] = Math.min(nodes[at + NODE.first], user);
      nodes[at + NODE.last] = Math.max(nodes[at + NODE.last], user);
    }
  }
}
