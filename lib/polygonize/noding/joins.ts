/**
 * Snapping. It looks only at the input, and only a few snap distances D far, so no order and no partition matters.
 *
 * 1. Rounding. Vertices within rounding of each other become the least, and one within rounding of a segment cuts it.
 * 2. A *free end* is a vertex with one segment, which lies on no other. Its *own line*, which it ignores, is every
 *    vertex up to 2D away along segments, and their segments.
 * 3. Its *leader* is the least free end within D. It moves to the nearest vertex within D of the leader that is not
 *    free, or else to the leader's nearest point within D on a segment that has no end that near, or else to the leader.
 */
import { counting, Growable, pickRows } from "../../arrays.ts";
import { BoxTree } from "../boxes.ts";
import type { Point } from "../exact.ts";
import { buildGraph, endsOfEdge, type Graph } from "../graph.ts";
import type { Box } from "../lines.ts";
import { distancePerUnit, type Measure, squeezeAt } from "../measure.ts";
import { footOn, turn } from "../predicates.ts";
import { type Router, wholeLayout } from "../quadtree.ts";
import type { Scope } from "./find-cuts.ts";
import { findHubs } from "./hubs.ts";
import { MARK, marked, markSegments } from "./pairs.ts";
import { largestCoordinate, marginOf, precisionOf } from "./passes.ts";

/** A segment's four coordinates, a point, and the `PLACE` on the segment that goes there. */
export const JOIN = { width: 7, x: 4, y: 5, place: 6 } as const;
const PLACE = { start: 0, inside: 1, end: 2 } as const;

/** Of a segment's largest absolute coordinate. */
const ROUNDING = 2 ** -45;

export interface Snapping {
  /** D, in the unit of distances. */
  readonly snap: number;
  readonly measure: Measure;
  readonly bounds: Box;
}

/**
 * No end moves over 2D, and noding moves a line by less than its margin. So only segments within twice those of each
 * other, along either axis, can come to meet.
 */
export function reachOf({ snap, measure, bounds }: Snapping): number {
  if (snap === 0) return 0;
  const squeeze = Math.min(squeezeAt(measure, bounds[1]), squeezeAt(measure, bounds[3]));
  return (4 * snap) / distancePerUnit(measure) / squeeze + 2 * marginOf(precisionOf(bounds, undefined));
}

/**
 * Marks as paired the *suspects*: all segments that snapping or any pass of noding may change or need. Most are none. One that
 * other regions hold too may be changed there.
 */
export function markSuspects(xy: Float64Array, snapping: Snapping, { box, pad }: Scope, router: Router): Uint8Array {
  const reach = reachOf(snapping);
  const marks = markSegments(xy, { box, pad: pad + reach, onlyConflicts: true, endsWithin: reach });
  for (let segment = 0, at = 0; at < xy.length; segment++, at += 4) {
    if (marks[segment] === 0 && router.route(xy[at], xy[at + 1], xy[at + 2], xy[at + 3]) > 1)
      marks[segment] = MARK.paired;
  }
  return marks;
}

/** The joins of the vertices and hubs that the region owns, and how many of those were ends that met nothing. */
export function findJoins(
  all: Float64Array,
  marks: Uint8Array,
  snapping: Snapping,
  scope: Scope,
): { joins: Float64Array; ends: number } {
  const [close, tangled] = [MARK.close, MARK.tangled].map((mark) => pickRows(all, 4, marked(marks, mark)));
  if (close.length === 0) return { joins: close, ends: 0 };
  const joiner = new Joiner(buildGraph(close, wholeLayout(close), 0).graph, snapping, scope);
  joiner.joinByRounding();
  joiner.joinFreeEnds();
  for (const { point, xy } of findHubs(tangled, scope.box, ROUNDING * largestCoordinate(snapping.bounds))) {
    for (let at = 0; at < xy.length && scope.owns(...point); at += 4) {
      for (const value of [...xy.subarray(at, at + 4), ...point, PLACE.inside]) joiner.joins.push(value);
    }
  }
  return { joins: joiner.joins.view(), ends: joiner.ends };
}

/** What lies within D of a free end, and is not of its own line. The vertices are by distance. */
interface Surroundings {
  readonly edges: readonly number[];
  readonly vertices: readonly number[];
}

class Joiner {
  readonly joins = new Growable(Float64Array);
  ends = 0;
  /** D, in units of y. */
  private readonly distance: number;
  private readonly measure: Measure;
  /** A half-edge that leaves each vertex. */
  private readonly leaving: Uint32Array;
  private readonly isFree: Uint8Array;
  /** The vertex that each becomes by rounding. */
  private readonly becomes: Uint32Array;
  /** For vertices with one segment, the other edges within D. */
  private readonly nearEdges = new Map<number, number[]>();

  constructor(
    private readonly graph: Graph,
    { snap, measure }: Snapping,
    private readonly scope: Scope,
  ) {
    this.measure = measure;
    this.distance = snap / distancePerUnit(measure);
    this.leaving = new Uint32Array(graph.xy.length / 2);
    for (let half = 0; half < graph.origin.length; half++) this.leaving[graph.origin[half]] = half;
    this.isFree = Uint8Array.from(this.leaving, (half) => Number(graph.around[half] === half));
    this.becomes = counting(this.leaving.length);
  }

  joinByRounding(): void {
    const { graph, becomes, isFree } = this;
    const lying = this.searchEdges();
    for (let at = 0; at < lying.length; at += 2) {
      const [vertex, edge] = [lying[at], lying[at + 1]];
      const [x, y] = this.pointOf(vertex);
      const isInexact = turn(...endsOfEdge(graph, edge), x, y) !== 0;
      if (isFree[vertex] && isInexact && this.scope.owns(x, y)) this.ends++;
      isFree[vertex] = 0;
      for (const end of this.endsAt(vertex, edge)) {
        isFree[end] = 0;
        if (this.compare(end, becomes[vertex]) < 0) becomes[vertex] = end;
        if (this.compare(vertex, becomes[end]) < 0) becomes[end] = vertex;
      }
    }
    for (let at = 0; at < lying.length; at += 2) {
      const [vertex, edge] = [lying[at], lying[at + 1]];
      if (this.owns(vertex) && this.endsAt(vertex, edge).length === 0)
        this.add(edge, this.pointOf(becomes[vertex]), PLACE.inside);
    }
    for (let vertex = 0; vertex < becomes.length; vertex++) {
      if (becomes[vertex] !== vertex && this.owns(vertex)) this.move(vertex, this.pointOf(becomes[vertex]));
    }
  }

  joinFreeEnds(): void {
    for (const end of this.nearEdges.keys()) {
      if (!this.isFree[end] || !this.owns(end)) continue;
      const fellows = this.surroundings(end).vertices.filter((vertex) => this.isFree[vertex]);
      const landing = this.landingOf(fellows.reduce((a, b) => (this.compare(a, b) < 0 ? a : b), end));
      const [x, y] = this.pointOf(end);
      if (landing[0] === x && landing[1] === y) continue;
      this.move(end, landing);
      this.ends++;
    }
  }

  /** Fills `nearEdges`, and returns the pairs of a vertex and an edge that it lies on to within rounding. */
  private searchEdges(): Uint32Array {
    const { graph, isFree, measure, distance, nearEdges } = this;
    const { xy, origin } = graph;
    const tree = BoxTree.ofPoints(xy);
    const lying = new Growable(Uint32Array);
    let met = 0;
    for (let edge = 0; edge < origin.length / 2; edge++) {
      const ends = endsOfEdge(graph, edge);
      const rounding = this.roundingOf(edge);
      const squeeze = Math.min(squeezeAt(measure, ends[1]), squeezeAt(measure, ends[3]));
      const reach = (2 * distance) / squeeze + 2 * rounding;
      const [dx, dy] = [ends[2] - ends[0], ends[3] - ends[1]];
      const slack = reach * (dx + Math.abs(dy));
      tree.nearSegment(ends, reach, (vertex) => {
        const x = xy[2 * vertex];
        const y = xy[2 * vertex + 1];
        if (Math.abs(dx * (y - ends[1]) - dy * (x - ends[0])) > slack) return;
        if (vertex === origin[2 * edge] || vertex === origin[2 * edge + 1]) return;
        if (footOn(ends, x, y, 1).distance <= rounding) {
          lying.push(vertex);
          lying.push(edge);
        } else if (isFree[vertex] && footOn(ends, x, y, squeezeAt(measure, y)).distance <= distance) {
          if (!nearEdges.get(vertex)?.push(edge)) nearEdges.set(vertex, [edge]);
        } else return;
        this.scope.allow(++met);
      });
    }
    return lying.view();
  }

  private roundingOf(edge: number): number {
    const [x1, y1, x2, y2] = endsOfEdge(this.graph, edge);
    return ROUNDING * Math.max(Math.abs(x1), Math.abs(y1), Math.abs(x2), Math.abs(y2));
  }

  /** The ends of the edge that are the vertex but for rounding. */
  private endsAt(vertex: number, edge: number): number[] {
    const { origin } = this.graph;
    const rounding = this.roundingOf(edge);
    return [origin[2 * edge], origin[2 * edge + 1]].filter((end) => this.gap(vertex, end, 1) <= rounding);
  }

  private surroundings(end: number): Surroundings {
    const { origin } = this.graph;
    const squeeze = squeezeAt(this.measure, this.pointOf(end)[1]);
    const own = this.ownLine(end, squeeze);
    const edges = (this.nearEdges.get(end) ?? []).filter(
      (edge) => !own.has(origin[2 * edge]) && !own.has(origin[2 * edge + 1]),
    );
    const vertices = [...new Set(edges.flatMap((edge) => [origin[2 * edge], origin[2 * edge + 1]]))]
      .filter((vertex) => this.gap(end, vertex, squeeze) <= this.distance)
      .sort((a, b) => this.gap(end, a, squeeze) - this.gap(end, b, squeeze) || this.compare(a, b));
    return { edges, vertices };
  }

  /** Its vertices, each with its distance along segments. */
  private ownLine(end: number, squeeze: number): Map<number, number> {
    const { origin } = this.graph;
    const along = new Map([[end, 0]]);
    const queue = [end];
    for (const here of queue) {
      for (const half of this.fanOf(here)) {
        const there = origin[half ^ 1];
        const length = (along.get(here) as number) + this.gap(here, there, squeeze);
        if (length > 2 * this.distance || length >= (along.get(there) ?? Infinity)) continue;
        along.set(there, length);
        queue.push(there);
      }
    }
    return along;
  }

  /** Where the ends of this leader go. A segment that they land on is cut. */
  private landingOf(leader: number): Point {
    const { graph } = this;
    const { edges, vertices } = this.surroundings(leader);
    const fixed = vertices.find((vertex) => !this.isFree[vertex]);
    if (fixed !== undefined) return this.pointOf(this.becomes[fixed]);
    const [x, y] = this.pointOf(leader);
    const near = new Set(vertices);
    const byEnd = (a: number, b: number, side: number): number =>
      this.compare(graph.origin[2 * a + side], graph.origin[2 * b + side]);
    const [foot] = edges
      .filter((edge) => !near.has(graph.origin[2 * edge]) && !near.has(graph.origin[2 * edge + 1]))
      .map((edge) => ({ edge, ...footOn(endsOfEdge(graph, edge), x, y, squeezeAt(this.measure, y)) }))
      .sort((a, b) => a.distance - b.distance || byEnd(a.edge, b.edge, 0) || byEnd(a.edge, b.edge, 1));
    if (!foot) return [x, y];
    this.add(foot.edge, [foot.x, foot.y], PLACE.inside);
    return [foot.x, foot.y];
  }

  private fanOf(vertex: number): number[] {
    const fan = [this.leaving[vertex]];
    for (let half = this.graph.around[fan[0]]; half !== fan[0]; half = this.graph.around[half]) fan.push(half);
    return fan;
  }

  private move(vertex: number, to: Point): void {
    for (const half of this.fanOf(vertex)) this.add(half >> 1, to, half & 1 ? PLACE.end : PLACE.start);
  }

  private add(edge: number, point: Point, place: number): void {
    for (const value of endsOfEdge(this.graph, edge)) this.joins.push(value);
    this.joins.push(point[0]);
    this.joins.push(point[1]);
    this.joins.push(place);
  }

  private pointOf(vertex: number): Point {
    return [this.graph.xy[2 * vertex], this.graph.xy[2 * vertex + 1]];
  }

  private owns(vertex: number): boolean {
    return this.scope.owns(...this.pointOf(vertex));
  }

  private gap(a: number, b: number, squeeze: number): number {
    const { xy } = this.graph;
    return Math.sqrt(((xy[2 * a] - xy[2 * b]) * squeeze) ** 2 + (xy[2 * a + 1] - xy[2 * b + 1]) ** 2);
  }

  private compare(a: number, b: number): number {
    const { xy } = this.graph;
    return xy[2 * a] - xy[2 * b] || xy[2 * a + 1] - xy[2 * b + 1];
  }
}
