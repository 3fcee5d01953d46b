/**
 * Brandes's betweenness (2001), from lengths that are already known. The arcs that lie on a source's shortest paths
 * are found by comparing lengths and ordered by counting, so there is no heap, and the lengths come from the solvers
 * that take sixteen sources at once.
 */
import { edgesOf } from "../graph/build.ts";
import type { Graph } from "../graph/types.ts";
import { TIE } from "./searcher.ts";

/** Of one source, over the other vertices that it reaches. */
export interface Reach {
  readonly reached: number;
  readonly eccentricity: number;
  readonly closeness: number;
  readonly harmonic: number;
}

/** What `Betweenness` holds. */
export function betweennessBytes(vertices: number, arcs: number): number {
  return 36 * vertices + 32 * arcs;
}

export function reachOf(lengths: Float64Array): Reach {
  let reached = -1;
  let eccentricity = 0;
  let sum = 0;
  let inverses = 0;
  for (let v = 0; v < lengths.length; v++) {
    const length = lengths[v];
    if (length === Infinity) continue;
    reached++;
    sum += length;
    if (length > 0) inverses += 1 / length;
    if (length > eccentricity) eccentricity = length;
  }
  return { reached, eccentricity, closeness: reached / sum, harmonic: inverses / Math.max(1, lengths.length - 1) };
}

/** Sums over ordered pairs. An arc is tight if a shortest path from the source may take it. */
export class Betweenness {
  readonly ofVertices: Float64Array;
  readonly ofArcs: Float64Array;
  private readonly tails: Uint32Array;
  private readonly lightest: number;
  /** The tight arcs, and for each arc how many of them come before it. */
  private readonly tight: Uint32Array;
  private readonly before: Uint32Array;
  /** The tight arcs again, each after all that lead to its tail, and each one's share of the paths to its head. */
  private readonly sorted: Uint32Array;
  private readonly shares: Float64Array;
  /** For each vertex: its tight arcs in that are not yet sorted, its shortest paths, and the targets that it serves. */
  private readonly waiting: Uint32Array;
  private readonly paths: Float64Array;
  private readonly dependencies: Float64Array;
  private readonly queue: Uint32Array;

  constructor(private readonly graph: Graph) {
    const vertices = graph.starts.length - 1;
    const arcs = graph.targets.length;
    this.ofVertices = new Float64Array(vertices);
    this.ofArcs = new Float64Array(arcs);
    this.tails = edgesOf(graph).sources;
    this.lightest = graph.weights.reduce((least, weight) => Math.min(least, weight), Infinity);
    this.tight = new Uint32Array(arcs + 1);
    this.before = new Uint32Array(arcs + 1);
    this.sorted = new Uint32Array(arcs);
    this.shares = new Float64Array(arcs);
    this.waiting = new Uint32Array(vertices);
    this.paths = new Float64Array(vertices);
    this.dependencies = new Float64Array(vertices);
    this.queue = new Uint32Array(vertices + 1);
  }

  /** `lengths` are those from `source`, and `eccentricity` is the greatest that is finite. */
  add(source: number, lengths: Float64Array, eccentricity: number): void {
    this.findTight(lengths);
    if (this.lightest <= 2 * TIE * eccentricity) this.keepFewestFlat(source, lengths);
    const count = this.countPaths(source);
    if (!this.shareOut(count)) this.shareOutInLogs(source, count);
    this.accumulate(source, count);
  }

  /** It has no branch, as none could be predicted. Between two vertices that are not reached the slack is NaN. */
  private findTight(lengths: Float64Array): void {
    const { tails, tight, before, waiting } = this;
    const { targets, weights } = this.graph;
    let count = 0;
    for (let arc = 0; arc < targets.length; arc++) {
      const head = targets[arc];
      const isTight = Number(lengths[tails[arc]] + weights[arc] - lengths[head] * (1 + TIE) <= 0);
      tight[count] = arc;
      count += isTight;
      before[arc + 1] = count;
      waiting[head] += isTight;
    }
  }

  /**
   * A flat arc adds nothing to a length, so tight ones may form cycles. Of tied paths only those with the fewest flat
   * arcs count, which leaves none.
   */
  private keepFewestFlat(source: number, lengths: Float64Array): void {
    const { tails, tight, before, waiting } = this;
    const { starts, targets, weights } = this.graph;
    const flatOf = (arc: number): number => Number(weights[arc] === 0 || lengths[tails[arc]] >= lengths[targets[arc]]);
    const flats = this.dependencies.fill(Infinity);
    flats[source] = 0;
    for (let level = 0, vertices = [source]; vertices.length > 0; level++) {
      const next: number[] = [];
      for (const vertex of vertices) {
        if (flats[vertex] < level) continue;
        for (let i = before[starts[vertex]]; i < before[starts[vertex + 1]]; i++) {
          const through = level + flatOf(tight[i]);
          if (through >= flats[targets[tight[i]]]) continue;
          flats[targets[tight[i]]] = through;
          (through === level ? vertices : next).push(targets[tight[i]]);
        }
      }
      vertices = next;
    }
    for (let arc = 0, seen = 0, count = 0; arc < targets.length; arc++) {
      if (before[arc + 1] > seen) {
        seen++;
        if (flats[tails[arc]] + flatOf(arc) === flats[targets[arc]]) tight[count++] = arc;
        else waiting[targets[arc]]--;
      }
      before[arc + 1] = count;
    }
  }

  /** Sorts the tight arcs on the way, and returns their number. */
  private countPaths(source: number): number {
    const { tight, before, sorted, waiting, paths, queue } = this;
    const { starts, targets } = this.graph;
    paths.fill(0);
    paths[source] = 1;
    queue[0] = source;
    let count = 0;
    for (let next = 0, queued = 1; next < queued; next++) {
      const vertex = queue[next];
      for (let i = before[starts[vertex]], end = before[starts[vertex + 1]]; i < end; i++) {
        const head = targets[tight[i]];
        sorted[count++] = tight[i];
        paths[head] += paths[vertex];
        queue[queued] = head;
        queued += Number(--waiting[head] === 0);
      }
    }
    return count;
  }

  /** False if a count has overflowed, as in an unweighted grid of over 500 × 500. */
  private shareOut(count: number): boolean {
    const { tails, sorted, shares, paths } = this;
    const { targets } = this.graph;
    for (let i = 0; i < count; i++) {
      const toHead = paths[targets[sorted[i]]];
      if (toHead === Infinity) return false;
      shares[i] = paths[tails[sorted[i]]] / toHead;
    }
    return true;
  }

  private shareOutInLogs(source: number, count: number): void {
    const { tails, sorted, shares } = this;
    const { targets } = this.graph;
    const logs = this.paths.fill(-Infinity);
    logs[source] = 0;
    for (let i = 0; i < count; i++) {
      const added = logs[tails[sorted[i]]];
      const head = targets[sorted[i]];
      logs[head] = Math.max(added, logs[head]) + Math.log1p(Math.exp(-Math.abs(added - logs[head])));
    }
    for (let i = 0; i < count; i++) shares[i] = Math.exp(logs[tails[sorted[i]]] - logs[targets[sorted[i]]]);
  }

  private accumulate(source: number, count: number): void {
    const { tails, sorted, shares, dependencies, ofArcs, ofVertices } = this;
    const { targets } = this.graph;
    dependencies.fill(0);
    for (let i = count - 1; i >= 0; i--) {
      const arc = sorted[i];
      const flow = shares[i] * (1 + dependencies[targets[arc]]);
      ofArcs[arc] += flow;
      dependencies[tails[arc]] += flow;
    }
    dependencies[source] = 0;
    for (let v = 0; v < ofVertices.length; v++) ofVertices[v] += dependencies[v];
  }
}

/** The arcs by their ends. Of an undirected edge only the one from its lower end is listed. */
export function arcsInOrder({ starts, targets }: Graph, directed: boolean): Uint32Array {
  const arcs = new Uint32Array(directed ? targets.length : targets.length / 2);
  for (let v = 0, count = 0; v + 1 < starts.length; v++) {
    const first = count;
    for (let arc = starts[v]; arc < starts[v + 1]; arc++) if (directed || targets[arc] > v) arcs[count++] = arc;
    arcs.subarray(first, count).sort((a, b) => targets[a] - targets[b]);
  }
  return arcs;
}
