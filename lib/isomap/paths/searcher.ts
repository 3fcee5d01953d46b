/** Dijkstra's algorithm for searches that stop early. A search resets only what the last one touched. */
import type { Graph } from "../graph/types.ts";

/** Lengths that differ by less than this share are tied, so that 0.1 + 0.2 equals 0.3. */
export const TIE = 1e-10;

const PROBES = 16;

/** Needs 28 bytes for each vertex. Where a search stops never changes the paths that it has found. */
export class Searcher {
  /** Infinite but for the vertices in `settled`. */
  readonly lengths: Float64Array;
  /** The vertex before each on its path. A source has itself. */
  readonly parents: Uint32Array;
  private readonly order: Uint32Array;
  private count = 0;
  /** A binary heap of vertices by length, and the place of each in it. */
  private readonly heap: Uint32Array;
  private readonly places: Uint32Array;
  private queued = 0;
  /** The number of the last search that had each vertex as a target. */
  private readonly wantedBy: Uint32Array;
  private searches = 0;

  constructor(private readonly graph: Graph) {
    const vertices = graph.starts.length - 1;
    this.lengths = new Float64Array(vertices).fill(Infinity);
    this.parents = new Uint32Array(vertices);
    this.order = new Uint32Array(vertices);
    this.heap = new Uint32Array(vertices);
    this.places = new Uint32Array(vertices);
    this.wantedBy = new Uint32Array(vertices);
  }

  /** By length. */
  get settled(): Uint32Array {
    return this.order.subarray(0, this.count);
  }

  /** Settles the vertices within `limit` of any source, or stops sooner if it has all the `targets`. */
  search(sources: Iterable<number>, limit: number, targets?: Iterable<number>): void {
    const { lengths, order, wantedBy } = this;
    const { starts, targets: heads, weights } = this.graph;
    for (let i = 0; i < this.count; i++) lengths[order[i]] = Infinity;
    this.count = 0;
    const search = ++this.searches;
    let wanted = targets ? 0 : Infinity;
    for (const target of targets ?? []) {
      if (wantedBy[target] !== search) wanted++;
      wantedBy[target] = search;
    }
    for (const source of sources) if (lengths[source] > 0) this.offer(source, 0, source);
    while (this.queued > 0 && wanted > 0) {
      const vertex = this.pop();
      order[this.count++] = vertex;
      if (wantedBy[vertex] === search) wanted--;
      for (let arc = starts[vertex], end = starts[vertex + 1]; arc < end; arc++) {
        const through = lengths[vertex] + weights[arc];
        if (through <= limit && through < lengths[heads[arc]]) this.offer(heads[arc], through, vertex);
      }
    }
    while (this.queued > 0) lengths[this.heap[--this.queued]] = Infinity;
  }

  /** The vertices from the source to a settled `target`. */
  route(target: number): number[] {
    const route = [target];
    for (let vertex = target; this.parents[vertex] !== vertex; vertex = this.parents[vertex]) {
      route.push(this.parents[vertex]);
    }
    return route.reverse();
  }

  private offer(vertex: number, length: number, parent: number): void {
    const { lengths, heap, places } = this;
    let place = lengths[vertex] === Infinity ? this.queued++ : places[vertex];
    lengths[vertex] = length;
    this.parents[vertex] = parent;
    for (; place > 0 && lengths[heap[(place - 1) >> 1]] > length; place = (place - 1) >> 1) {
      heap[place] = heap[(place - 1) >> 1];
      places[heap[place]] = place;
    }
    heap[place] = vertex;
    places[vertex] = place;
  }

  private pop(): number {
    const { lengths, heap, places } = this;
    const top = heap[0];
    const size = --this.queued;
    const last = heap[size];
    let place = 0;
    for (let child = 1; child < size; child = 2 * place + 1) {
      // The entry past the end is `last`, which stops the loop if it is the lesser.
      child += Number(lengths[heap[child + 1]] < lengths[heap[child]]);
      if (lengths[heap[child]] >= lengths[last]) break;
      heap[place] = heap[child];
      places[heap[place]] = place;
      place = child;
    }
    heap[place] = last;
    places[last] = place;
    return top;
  }
}

/** How many vertices lie within `limit` of a source, on average over a few that are evenly spaced in the list. */
export function meanReach(graph: Graph, sources: Uint32Array, limit: number): number {
  const searcher = new Searcher(graph);
  const probes = Math.min(PROBES, Math.ceil(sources.length / PROBES));
  let reached = 0;
  for (let probe = 0; probe < probes; probe++) {
    searcher.search([sources[Math.floor(((probe + 0.5) * sources.length) / probes)]], limit);
    reached += searcher.settled.length;
  }
  return Math.max(1, Math.ceil(reached / Math.max(1, probes)));
}

/**
 * Each vertex's closest source, or −1, and the length from it. The sources claim in turn what their shortest paths
 * reach, so a tie goes to the lowest.
 */
export function nearestSources(
  graph: Graph,
  sources: Uint32Array,
  limit: number,
): { owners: Int32Array; lengths: Float64Array } {
  const { starts, targets, weights } = graph;
  const searcher = new Searcher(graph);
  searcher.search(sources, limit);
  const { lengths } = searcher;
  const owners = new Int32Array(lengths.length).fill(-1);
  for (const source of sources.toSorted()) {
    if (owners[source] >= 0) continue;
    owners[source] = source;
    const claimed = [source];
    for (const vertex of claimed) {
      for (let arc = starts[vertex]; arc < starts[vertex + 1]; arc++) {
        const head = targets[arc];
        if (owners[head] >= 0 || lengths[head] === Infinity) continue;
        if (lengths[vertex] + weights[arc] > lengths[head] * (1 + TIE)) continue;
        owners[head] = source;
        claimed.push(head);
      }
    }
  }
  return { owners, lengths };
}
