/** Turns the walks of faces into valid polygons, whose bytes do not depend on where the walks were cut. */
import { Growable } from "../arrays.ts";
import { precedes, turn } from "./predicates.ts";

export interface Faces {
  readonly ids: Float64Array;
  /** The round in which each shell closed. Gen is 0. */
  readonly rounds: Uint8Array;
  readonly areas: Float64Array;
  /** Face i has the rings `faceStarts[i]` up to `faceStarts[i + 1]`: its shell, then its holes. */
  readonly faceStarts: Uint32Array;
  /** Ring i has the points `ringStarts[i]` up to `ringStarts[i + 1]`. It starts at its lowest, and does not repeat it. */
  readonly ringStarts: Uint32Array;
  readonly xy: Float64Array;
}

/** For each face: `visit` the vertices of a walk and `endWalk`, once for each of its walks, and then `endFace`. */
export class FaceBuilder {
  private readonly ids = new Growable(Float64Array);
  private readonly rounds = new Growable(Uint8Array);
  private readonly areas = new Growable(Float64Array);
  private readonly faceStarts = new Growable(Uint32Array);
  private readonly ringStarts = new Growable(Uint32Array);
  private readonly points = new Growable(Float64Array);
  /** The walk so far without its loops, and for each vertex its place on that path plus 1, or 0. */
  private readonly path: Uint32Array;
  private readonly places: Uint32Array;
  private depth = 0;
  /** The rings of the current face, each as its count of vertices and then the vertices. */
  private readonly rings = new Growable(Uint32Array);
  private shell = -1;
  private holes: number[] = [];

  /** `halfEdges` is about how many will be visited. */
  constructor(
    private readonly xy: Float64Array,
    halfEdges: number,
  ) {
    this.points.reserve(2 * halfEdges);
    this.path = new Uint32Array(xy.length / 2);
    this.places = new Uint32Array(xy.length / 2);
    this.faceStarts.push(0);
    this.ringStarts.push(0);
  }

  /** Coming back to a vertex closes a ring. One of two vertices is a dangle or a cut edge, there and back. */
  visit(vertex: number): void {
    const place = this.places[vertex];
    if (place === 0) {
      this.path[this.depth++] = vertex;
      this.places[vertex] = this.depth;
      return;
    }
    if (this.depth - place > 1) this.addRing(place - 1, this.depth);
    while (this.depth > place) this.places[this.path[--this.depth]] = 0;
  }

  endWalk(): void {
    this.visit(this.path[0]);
    this.places[this.path[0]] = 0;
    this.depth = 0;
  }

  /** Only input that is not noded can leave a face with no shell. It is dropped. */
  endFace(id: number, round: number): void {
    if (this.shell >= 0) {
      const rings = this.rings.data;
      let area = this.writeRing(this.shell);
      if (this.holes.length > 1) {
        this.holes.sort((a, b) => this.compare(rings[a + 1], rings[b + 1]) || this.compare(rings[a + 2], rings[b + 2]));
      }
      for (const hole of this.holes) area += this.writeRing(hole);
      this.ids.push(id);
      this.rounds.push(round);
      this.areas.push(Math.max(0, area));
      this.faceStarts.push(this.ringStarts.length - 1);
    }
    this.rings.length = 0;
    this.shell = -1;
    if (this.holes.length > 0) this.holes = [];
  }

  faces(): Faces {
    return {
      ids: this.ids.view(),
      rounds: this.rounds.view(),
      areas: this.areas.view(),
      faceStarts: this.faceStarts.view(),
      ringStarts: this.ringStarts.view(),
      xy: this.points.view(),
    };
  }

  private compare(a: number, b: number): number {
    return this.xy[2 * a] - this.xy[2 * b] || this.xy[2 * a + 1] - this.xy[2 * b + 1];
  }

  /** A simple ring is convex at its lowest vertex, so the turn there is its direction. */
  private addRing(from: number, to: number): void {
    const { xy, path, rings } = this;
    let lowest = from;
    for (let i = from + 1; i < to; i++) {
      if (precedes(xy[2 * path[i]], xy[2 * path[i] + 1], xy[2 * path[lowest]], xy[2 * path[lowest] + 1])) lowest = i;
    }
    const start = rings.length;
    const data = rings.reserve(1 + to - from);
    let end = start;
    data[end++] = to - from;
    for (let i = lowest; i < to; i++) data[end++] = path[i];
    for (let i = from; i < lowest; i++) data[end++] = path[i];
    rings.length = end;
    const a = 2 * data[end - 1];
    const b = 2 * data[start + 1];
    const c = 2 * data[start + 2];
    if (turn(xy[a], xy[a + 1], xy[b], xy[b + 1], xy[c], xy[c + 1]) > 0) this.shell = start;
    else this.holes.push(start);
  }

  /** Returns its signed area, summed relative to its first vertex so that a small ring far away keeps its digits. */
  private writeRing(start: number): number {
    const { xy, points } = this;
    const ring = this.rings.data;
    const count = ring[start];
    const data = points.reserve(2 * count);
    const first = points.length;
    let area = 0;
    for (let i = 0, at = first; i < count; i++, at += 2) {
      data[at] = xy[2 * ring[start + 1 + i]];
      data[at + 1] = xy[2 * ring[start + 1 + i] + 1];
      if (i < 2) continue;
      area +=
        (data[at - 2] - data[first]) * (data[at + 1] - data[first + 1]) -
        (data[at - 1] - data[first + 1]) * (data[at] - data[first]);
    }
    points.length += 2 * count;
    this.ringStarts.push(points.length / 2);
    return area / 2;
  }
}
