/** The skin with each point replaced by its place, so that faces which lie on each other share their corners. */
import { groupByKey } from "../../arrays.ts";
import type { Ring } from "../cells/cells.ts";
import type { Vector } from "./geometry.ts";
import { POLYGON } from "./skin.ts";
import { distance, NEAR, type Skin } from "./slabs.ts";

const CROWD = 32;

export class Surface {
  /** Four places for each face, with −1 for those that it lacks. A face without an area has none. */
  readonly corners: Int32Array;
  /** The faces that have lost their area because some of their corners coincide. */
  readonly collapsed: number[] = [];
  private readonly starts: Uint32Array;
  private readonly uses: Uint32Array;

  constructor(
    readonly skin: Skin,
    readonly places: Uint32Array,
  ) {
    const { faces, cells } = skin;
    this.corners = new Int32Array(faces.length).fill(-1);
    for (let at = 0; at < faces.length; at += 4) {
      if (cells[at / 4] === POLYGON) continue;
      const size = faces[at + 3] < 0 ? 3 : 4;
      let end = at;
      for (let k = 0; k < size; k++) {
        const place = places[faces[at + k]];
        if (place !== places[faces[at + ((k + 1) % size)]]) this.corners[end++] = place;
      }
      if (end - at >= 3 && this.corners[at] !== this.corners[at + 2] && this.corners[at + 1] !== this.corners[at + 3])
        continue;
      this.corners.fill(-1, at, at + 4);
      this.collapsed.push(at / 4);
    }
    const { starts, order } = groupByKey(
      this.corners.map((place) => place + 1),
      places.length + 1,
    );
    [this.starts, this.uses] = [starts, order.map((at) => at >> 2)];
    for (let at = 0; at < faces.length; at += 4) this.turnFromCrowd(at);
  }

  /** Searches start at a face's first corner, which therefore is not one that very many faces share. */
  private turnFromCrowd(at: number): void {
    const { corners, starts } = this;
    const last = at + (corners[at + 3] < 0 ? 2 : 3);
    for (let turn = at; turn < last && corners[at] >= 0; turn++) {
      const first = corners[at];
      if (starts[first + 2] - starts[first + 1] < CROWD) return;
      corners.copyWithin(at, at + 1, last + 1)[last] = first;
    }
  }

  /** The face's places. */
  ring(face: number): Ring {
    const { corners } = this;
    const triangle = [corners[4 * face], corners[4 * face + 1], corners[4 * face + 2]];
    if (corners[4 * face + 3] >= 0) triangle.push(corners[4 * face + 3]);
    return triangle;
  }

  /** The face's own points. */
  pointsOf(face: number): Ring {
    return [...this.skin.faces.subarray(4 * face, 4 * face + 4)].filter((point) => point >= 0);
  }

  vector(place: number): Vector {
    const { points } = this.skin;
    return [points[3 * place], points[3 * place + 1], points[3 * place + 2]];
  }

  facesAt(place: number): Uint32Array {
    return this.uses.subarray(this.starts[place + 1], this.starts[place + 2]);
  }

  has(face: number, place: number): boolean {
    const { corners } = this;
    return (
      corners[4 * face] === place ||
      corners[4 * face + 1] === place ||
      corners[4 * face + 2] === place ||
      corners[4 * face + 3] === place
    );
  }

  /** A face of another cell than `face`'s with just these places, or −1. `d` is −1 for a triangle. */
  find(face: number, a: number, b: number, c: number, d: number): number {
    const { cells } = this.skin;
    for (let use = this.starts[a + 1]; use < this.starts[a + 2]; use++) {
      const other = this.uses[use];
      if (this.has(other, b) && this.has(other, c) && this.has(other, d) && cells[other] !== cells[face]) return other;
    }
    return -1;
  }

  /**
   * A quick test that every face passes on which others lie: a face at its first corner has a corner that is not the
   * face's own and lies in the same angle, or has no such corner at all.
   */
  mayBeCovered(face: number): boolean {
    const { corners, skin } = this;
    const first = corners[4 * face];
    const second = corners[4 * face + 1];
    const last = corners[4 * face + (corners[4 * face + 3] < 0 ? 2 : 3)];
    for (let use = this.starts[first + 1]; use < this.starts[first + 2]; use++) {
      const other = this.uses[use];
      let isWithin = other !== face;
      for (let at = 4 * other; isWithin && at < 4 * other + 4; at++) {
        const place = corners[at];
        isWithin = place < 0 || this.has(face, place) || isInAngle(skin.points, first, second, last, place);
      }
      if (isWithin) return true;
    }
    return false;
  }
}

/** Generous, since a face may be warped: the point is no further round from either arm than the other arm is. */
function isInAngle(points: Float64Array, apex: number, a: number, b: number, point: number): boolean {
  const least = cosine(points, apex, a, b) - 100 * NEAR;
  return cosine(points, apex, a, point) >= least && cosine(points, apex, b, point) >= least;
}

function cosine(points: Float64Array, apex: number, a: number, b: number): number {
  let product = 0;
  for (let axis = 0; axis < 3; axis++) {
    product += (points[3 * a + axis] - points[3 * apex + axis]) * (points[3 * b + axis] - points[3 * apex + axis]);
  }
  return product / (distance(points, apex, a) * distance(points, apex, b));
}
