/**
 * A contraction hierarchy, built as by Dibbelt, Strasser and Wagner (2016): eliminating the vertices ranks them and
 * adds shortcuts, after which every shortest path can be taken as arcs up the ranks and then arcs down.
 * Roads, meshes and neighbours on a surface need few shortcuts. Other graphs get no hierarchy.
 */

import kernel from "../../../generated/isomap/shortcuts.wasm.ts";
import { invertOrder } from "../../arrays.ts";
import { instantiate } from "../../wasm.ts";
import { buildGraph, edgesOf } from "../graph/build.ts";
import type { Graph } from "../graph/types.ts";
import { type Elimination, eliminate } from "./elimination.ts";
import { Heap, type HeapExports } from "./heap.ts";

/** All is indexed by rank, and holds vertex numbers unless it says otherwise. */
export interface Hierarchy {
  readonly vertices: Uint32Array;
  /** The rank of the lowest neighbour above, or the vertex's own. All its neighbours above are its ancestors. */
  readonly parents: Uint32Array;
  /** The highest vertex number in the subtree. */
  readonly highest: Uint32Array;
  /** Arcs to higher ranks. */
  readonly up: Graph;
  /** Arcs from higher ranks: `targets` holds where they start. Left out if they mirror `up`. */
  readonly down?: Graph;
}

interface Shortcuts extends HeapExports {
  addShortcuts(count: number, starts: number, above: number, up: number, down: number): void;
  findLengths(
    count: number,
    starts: number,
    above: number,
    up: number,
    down: number,
    toAbove: number,
    fromAbove: number,
  ): void;
}

/** A shortcut takes up to this much while the hierarchy is built. */
const BYTES_PER_ARC = 56;
/** A triangle costs as much as sweeping this many arcs for one source. It is work for one task, so it is capped. */
const TRIANGLE_COST = 4;
/** A source that lies far from the others takes a search of its own, which costs as much as this many that are swept. */
const SCATTERED_COST = 16;
/** Ranking the vertices and laying out their arcs costs about as much as this many such searches. */
const FEWEST_SOURCES = 24;
const MOST_TRIANGLES = 2e10;
/** With more shortcuts than this for each arc, sweeping the graph itself is as fast. */
const MOST_FILL = 16;
const LONGEST_INSERTED_RUN = 24;

/** Undefined unless a hierarchy fits `memoryBytes` and repays its making within `sources` searches. */
export function contract(graph: Graph, directed: boolean, sources: number, memoryBytes: number): Hierarchy | undefined {
  const arcs = graph.targets.length;
  const sweeps = Math.max(sources, Math.min(SCATTERED_COST * sources, graph.starts.length - 1));
  const budget = {
    arcs: Math.min(MOST_FILL * arcs, memoryBytes / BYTES_PER_ARC),
    triangles: Math.min(MOST_TRIANGLES, (sweeps * arcs) / TRIANGLE_COST),
  };
  if (sources < FEWEST_SOURCES || 2 * arcs > budget.arcs || 16 * arcs > budget.triangles) return undefined;
  const elimination = eliminate(directed ? buildGraph(graph.starts.length - 1, edgesOf(graph), false) : graph, budget);
  return elimination && weigh(graph, directed, inPostorder(elimination));
}

/** The ranks, and for each the ascending ranks of its neighbours above. */
interface Ranking {
  readonly vertices: Uint32Array;
  readonly ranks: Uint32Array;
  readonly starts: Uint32Array;
  readonly above: Uint32Array;
}

/** Any order in which children precede their parent needs the same shortcuts. This one keeps subtrees in cache. */
function inPostorder({ order, starts, members }: Elimination): Ranking {
  const count = order.length;
  const steps = invertOrder(order);
  const parents = new Uint32Array(count).fill(count);
  const sizes = new Uint32Array(count + 1).fill(1);
  for (let step = 0; step < count; step++) {
    for (let i = starts[step]; i < starts[step + 1]; i++) parents[step] = Math.min(parents[step], steps[members[i]]);
    sizes[parents[step]] += sizes[step];
  }
  const ranks = new Uint32Array(count);
  /** Where the room for each subtree's further children ends. */
  const ends = new Uint32Array(count + 1).fill(count);
  for (let step = count - 1; step >= 0; step--) {
    ranks[order[step]] = ends[step] = ends[parents[step]] - 1;
    ends[parents[step]] -= sizes[step];
  }
  const ranking = {
    vertices: invertOrder(ranks),
    ranks,
    starts: new Uint32Array(count + 1),
    above: new Uint32Array(members.length),
  };
  for (let rank = 0, to = 0; rank < count; rank++) {
    const step = steps[ranking.vertices[rank]];
    for (let i = starts[step]; i < starts[step + 1]; i++) ranking.above[to++] = ranks[members[i]];
    sortRun(ranking.above, ranking.starts[rank], to);
    ranking.starts[rank + 1] = to;
  }
  return ranking;
}

/** Most runs are so short that a view of them costs more than sorting by insertion. */
function sortRun(values: Uint32Array, from: number, to: number): void {
  if (to - from > LONGEST_INSERTED_RUN) {
    values.subarray(from, to).sort();
    return;
  }
  for (let next = from + 1; next < to; next++) {
    const value = values[next];
    let at = next;
    for (; at > from && values[at - 1] > value; at--) values[at] = values[at - 1];
    values[at] = value;
  }
}

function weigh(graph: Graph, directed: boolean, ranking: Ranking): Hierarchy {
  const { vertices, starts, above } = ranking;
  const wasm = instantiate<Shortcuts>(kernel);
  const heap = new Heap(wasm);
  const shape = [vertices.length, heap.copy(starts), heap.copy(above)] as const;
  const pair = (): [number, number] => {
    const first = heap.allocate(8 * above.length);
    return [first, directed ? heap.allocate(8 * above.length) : first];
  };
  const [[up, down], [toAbove, fromAbove]] = [pair(), pair()];
  const view = (at: number): Float64Array => heap.view(Float64Array, at, above.length);
  placeArcs(graph, ranking, view(up).fill(Infinity), view(down).fill(Infinity));
  wasm.addShortcuts(...shape, up, down);
  wasm.findLengths(...shape, up, down, toAbove, fromAbove);
  const parents = vertices.map((_, rank) => (starts[rank] < starts[rank + 1] ? above[starts[rank]] : rank));
  const highest = vertices.slice();
  for (let rank = 0; rank < parents.length; rank++)
    highest[parents[rank]] = Math.max(highest[parents[rank]], highest[rank]);
  return {
    vertices,
    parents,
    highest,
    up: shortestArcs(ranking, view(up), view(toAbove)),
    down: directed ? shortestArcs(ranking, view(down), view(fromAbove)) : undefined,
  };
}

function placeArcs(graph: Graph, { ranks, starts, above }: Ranking, up: Float64Array, down: Float64Array): void {
  for (let v = 0; v < ranks.length; v++) {
    for (let arc = graph.starts[v]; arc < graph.starts[v + 1]; arc++) {
      const [from, to] = [ranks[v], ranks[graph.targets[arc]]];
      const higher = Math.max(from, to);
      let slot = starts[Math.min(from, to)];
      while (above[slot] < higher) slot++;
      (from < to ? up : down)[slot] = graph.weights[arc];
    }
  }
}

/** Leaves out each arc that some path beats, which is most of them. */
function shortestArcs({ vertices, starts, above }: Ranking, weights: Float64Array, lengths: Float64Array): Graph {
  const isKept = (arc: number): boolean => weights[arc] === lengths[arc] && weights[arc] < Infinity;
  let count = 0;
  for (let arc = 0; arc < above.length; arc++) if (isKept(arc)) count++;
  const kept = {
    starts: new Uint32Array(starts.length),
    targets: new Uint32Array(count),
    weights: new Float64Array(count),
  };
  for (let rank = 0, to = 0; rank < vertices.length; rank++) {
    for (let arc = starts[rank]; arc < starts[rank + 1]; arc++) {
      if (!isKept(arc)) continue;
      kept.targets[to] = vertices[above[arc]];
      kept.weights[to++] = weights[arc];
    }
    kept.starts[rank + 1] = to;
  }
  return kept;
}
