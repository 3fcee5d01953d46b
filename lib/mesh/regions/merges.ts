/**
 * The sweep of one graph, by Kruskal's algorithm, for a span of partitions. It runs on the way up a tree of spans, to
 * find what the span cannot settle, and again on the way down, with the fate of those nodes.
 *
 * A component is shared once it has a node at which edges outside the span may end. If an edge joins two components
 * and the younger is not shared, that one's first node dies there whatever lies outside, and is settled. If it is
 * cancelled, its component holds no kept extremum, and joins the region at the edge's other end.
 */
import { counting, Growable } from "../../arrays.ts";
import { findRoot } from "../../union-find.ts";
import { IdTable } from "../id-table.ts";
import type { Span } from "../persistence/filtration.ts";
import { EDGE, END, type Graph, NODE, NONE } from "./graph.ts";

/**
 * What becomes of a node. It starts as the node does. `death` and `saddle` are the value and id at which its component
 * meets an older one, whose first node has the row `parent`. If it never does, `death` is +∞. `region` and `home` name
 * the kept extremum whose region holds it.
 */
export const FATE = { width: 10, id: 0, value: 1, x: 2, death: 5, saddle: 6, parent: 7, region: 8, home: 9 } as const;

export class Merges {
  private readonly count: number;
  /** For a settled node that dies: its edge, the first node of the older component, and the edge's node in that. */
  private readonly edgeOf: Int32Array;
  private readonly elder: Int32Array;
  private readonly anchor: Int32Array;
  /** The id and home of each node's region, where the span knows it. Elsewhere it is that of the node's anchor. */
  private readonly regions: Float64Array;
  private readonly homes: Int32Array;
  /** The settled nodes in the order of their deaths. */
  private readonly dead = new Growable(Int32Array);
  private readonly openNodes = new Growable(Int32Array);
  private readonly openEdges = new Growable(Int32Array);

  constructor(
    private readonly graph: Graph,
    span: Span,
    minPersistence: number,
  ) {
    this.count = graph.nodes.length / NODE.width;
    this.edgeOf = new Int32Array(this.count).fill(NONE);
    this.elder = new Int32Array(this.count);
    this.anchor = new Int32Array(this.count).fill(NONE);
    this.regions = new Float64Array(this.count);
    this.homes = new Int32Array(this.count).fill(NONE);
    this.sweep(span, minPersistence);
    this.followAnchors();
  }

  /** What is not settled. */
  rest(): Graph {
    const { graph, anchor, regions, homes } = this;
    const nodes = new Float64Array(NODE.width * this.openNodes.length);
    const rowOf = new Int32Array(this.count);
    for (const [row, node] of this.openNodes.view().entries()) {
      rowOf[node] = row;
      for (let k = 0; k < NODE.width; k++) nodes[NODE.width * row + k] = graph.nodes[NODE.width * node + k];
    }
    const edges = new Float64Array(EDGE.width * this.openEdges.length);
    for (const [row, edge] of this.openEdges.view().entries()) {
      const at = EDGE.width * row;
      for (let k = 0; k < EDGE.width; k++) edges[at + k] = graph.edges[EDGE.width * edge + k];
      for (let end = at + EDGE.ends; end < at + EDGE.width; end += END.width) {
        const node = edges[end + END.node];
        edges[end + END.node] = rowOf[anchor[node] === NONE ? node : anchor[node]];
        if (edges[end + END.home] !== NONE) continue;
        edges[end + END.region] = regions[node];
        edges[end + END.home] = homes[node];
      }
    }
    return { nodes, edges };
  }

  /** The fates of all nodes and then of further ancestors, given the same of the nodes of `rest`. */
  fates(given: Float64Array): Float64Array {
    const { count, anchor, regions, homes, edgeOf } = this;
    const { nodes, edges } = this.graph;
    const open = this.openNodes.view();
    const fates = new Float64Array(FATE.width * (count - open.length) + given.length);
    for (let node = 0; node < count; node++) {
      const at = FATE.width * node;
      for (let k = 0; k < FATE.death; k++) fates[at + k] = nodes[NODE.width * node + k];
      const dies = edgeOf[node] !== NONE;
      fates[at + FATE.death] = dies ? edges[EDGE.width * edgeOf[node] + EDGE.value] : Infinity;
      fates[at + FATE.saddle] = dies ? edges[EDGE.width * edgeOf[node] + EDGE.saddle] : 0;
      fates[at + FATE.parent] = dies ? this.elder[node] : NONE;
    }
    const rowOf = (row: number): number => (row < open.length ? open[row] : count + row - open.length);
    for (let row = 0; row < given.length / FATE.width; row++) {
      const at = FATE.width * rowOf(row);
      for (let k = 0; k < FATE.width; k++) fates[at + k] = given[FATE.width * row + k];
      if (fates[at + FATE.parent] !== NONE) fates[at + FATE.parent] = rowOf(fates[at + FATE.parent]);
    }
    for (let node = 0; node < count; node++) {
      const isKnown = homes[node] !== NONE;
      if (!isKnown && anchor[node] === NONE) continue;
      fates[FATE.width * node + FATE.region] = isKnown ? regions[node] : fates[FATE.width * anchor[node] + FATE.region];
      fates[FATE.width * node + FATE.home] = isKnown ? homes[node] : fates[FATE.width * anchor[node] + FATE.home];
    }
    this.findParents(fates);
    return fates;
  }

  private sweep({ from, to }: Span, minPersistence: number): void {
    const { count, regions, homes } = this;
    const { nodes, edges } = this.graph;
    const isShared = new Uint8Array(count).map((_, node) =>
      Number(nodes[NODE.width * node + NODE.first] < from || nodes[NODE.width * node + NODE.last] >= to),
    );
    const keep = (node: number): void => {
      regions[node] = nodes[NODE.width * node + NODE.id];
      homes[node] = nodes[NODE.width * node + NODE.home];
    };
    // The root of a component is its first node.
    const components = counting(count);
    for (let edge = 0; edge < edges.length / EDGE.width; edge++) {
      const ends = EDGE.width * edge + EDGE.ends;
      const a = findRoot(components, edges[ends]);
      const b = findRoot(components, edges[ends + END.width]);
      if (a === b) continue;
      const isOlder = precedes(nodes, NODE.width * a, NODE.width * b);
      const elder = isOlder ? a : b;
      const younger = isOlder ? b : a;
      components[younger] = elder;
      if (isShared[younger]) {
        isShared[elder] = 1;
        this.openEdges.push(edge);
        continue;
      }
      const end = isOlder ? ends : ends + END.width;
      this.dead.push(younger);
      this.edgeOf[younger] = edge;
      this.elder[younger] = elder;
      this.anchor[younger] = edges[end + END.node];
      regions[younger] = edges[end + END.region];
      homes[younger] = edges[end + END.home];
      const persistence = edges[EDGE.width * edge + EDGE.value] - nodes[NODE.width * younger + NODE.value];
      if (persistence > minPersistence) keep(younger);
    }
    for (let node = 0; node < count; node++) {
      if (isShared[node]) this.openNodes.push(node);
      else if (components[node] === node) keep(node);
    }
  }

  /** Moves each anchor on to a node that has none. A node without a region takes the first on that way. */
  private followAnchors(): void {
    const { anchor, regions, homes } = this;
    const path: number[] = [];
    for (const start of this.dead.view()) {
      for (let node = start; anchor[node] !== NONE; node = anchor[node]) path.push(node);
      for (let node = path.pop(); node !== undefined; node = path.pop()) {
        const next = anchor[node];
        if (anchor[next] !== NONE) anchor[node] = anchor[next];
        if (homes[node] !== NONE) continue;
        regions[node] = regions[next];
        homes[node] = homes[next];
      }
    }
  }

  /**
   * The older node that a settled one met may itself have died by then, outside the span or at the same saddle. The
   * parent is its first ancestor that outlives the saddle. Deaths come in order, so what is passed stays passed.
   */
  private findParents(fates: Float64Array): void {
    const survivors = counting(fates.length / FATE.width);
    for (const node of this.dead.view()) {
      const death = fates[FATE.width * node + FATE.death];
      const saddle = fates[FATE.width * node + FATE.saddle];
      let parent = findRoot(survivors, this.elder[node]);
      for (;;) {
        const at = FATE.width * parent;
        if (fates[at + FATE.death] > death || (fates[at + FATE.death] === death && fates[at + FATE.saddle] > saddle))
          break;
        survivors[parent] = fates[at + FATE.parent];
        parent = findRoot(survivors, parent);
      }
      fates[FATE.width * node + FATE.parent] = parent;
    }
  }
}

/** The fates in `rows`, in that order, and then those of their other ancestors. */
export function excerpt(fates: Float64Array, rows: Int32Array): Float64Array {
  const chosen = new IdTable(rows.length);
  for (const row of rows) chosen.add(row);
  const picked = new Growable(Float64Array, FATE.width * rows.length);
  for (let i = 0; i < chosen.size; i++) {
    const at = FATE.width * chosen.ids()[i];
    for (let k = 0; k < FATE.width; k++) picked.push(fates[at + k]);
    const parent = fates[at + FATE.parent];
    if (parent !== NONE) picked.data[FATE.width * i + FATE.parent] = chosen.add(parent);
  }
  return picked.view();
}

function precedes(nodes: Float64Array, a: number, b: number): boolean {
  const difference = nodes[a + NODE.value] - nodes[b + NODE.value];
  return difference < 0 || (difference === 0 && nodes[a + NODE.id] < nodes[b + NODE.id]);
}
