/** What the readers of geometries share. */

/** Takes the lines and rings of a geometry, a point at a time. */
export interface LineSink {
  addPoint(x: number, y: number): void;
  /** `count` points of `stride` bytes that each start with two doubles. */
  addPoints(view: DataView, offset: number, count: number, stride: number, littleEndian: boolean): void;
  endLine(isRing: boolean): void;
  /** Follows the last ring of each polygon. */
  endPolygon?(): void;
  /** A Point, or one of a MultiPoint. */
  addLonePoint?(x: number, y: number): void;
  /** The EPSG code that a geometry states. */
  noteSrid?(code: number): void;
}

/** What is wrong with a feature. Whoever knows the file and the place turns it into an `InputError`. */
export class BadFeature extends Error {}

export const MOST_NESTING = 32;

export function unsupportedGeometry(type: string): BadFeature {
  return new BadFeature(`is a ${type}, which is not read. Convert it with ogr2ogr -nlt MULTIPOLYGON.`);
}

export function tooDeep(): BadFeature {
  return new BadFeature(`nests geometries more than ${MOST_NESTING} deep. Flatten its collections.`);
}

const WIDEST_CHORD = (4 * Math.PI) / 180;

/** Adds a CircularString as chords. `xy` has its start, and then a middle and an end for each arc. */
export function addArcs(sink: LineSink, xy: readonly number[]): void {
  if (xy.length === 0) return;
  if (xy.length % 4 !== 2) throw new BadFeature("has an arc that lacks a point. Mend or remove the feature.");
  sink.addPoint(xy[0], xy[1]);
  for (let at = 0; at + 2 < xy.length; at += 4) {
    const [ax, ay, mx, my, bx, by] = xy.slice(at, at + 6);
    // Two neighbours run along their border in opposite directions, and must get the same doubles.
    const isReversed = bx < ax || (bx === ax && by < ay);
    const inner = isReversed ? innerPoints(bx, by, mx, my, ax, ay).reverse() : innerPoints(ax, ay, mx, my, bx, by);
    for (const [x, y] of inner) sink.addPoint(x, y);
    sink.addPoint(bx, by);
  }
}

/** Of the arc from a through m to b. If a is b, it is the circle on which m lies opposite. */
function innerPoints(ax: number, ay: number, mx: number, my: number, bx: number, by: number): number[][] {
  const [ux, uy, vx, vy] = [mx - ax, my - ay, bx - ax, by - ay];
  const isCircle = vx === 0 && vy === 0;
  const cross = ux * vy - uy * vx;
  const uu = ux * ux + uy * uy;
  const vv = vx * vx + vy * vy;
  if (!isCircle && !(Math.abs(cross) > 1e-12 * Math.sqrt(uu * vv))) return [[mx, my]];
  // The centre, from a.
  const cx = isCircle ? ux / 2 : (uu * vy - vv * uy) / (2 * cross);
  const cy = isCircle ? uy / 2 : (vv * ux - uu * vx) / (2 * cross);
  const direction = cross < 0 ? -1 : 1;
  const start = Math.atan2(-cy, -cx);
  const turned = direction * (Math.atan2(vy - cy, vx - cx) - start);
  const sweep = isCircle ? 2 * Math.PI : (turned + 2 * Math.PI) % (2 * Math.PI);
  const chords = Math.ceil(sweep / WIDEST_CHORD - 1e-9);
  const radius = Math.hypot(cx, cy);
  return Array.from({ length: Math.max(0, chords - 1) }, (_, i) => {
    const angle = start + (direction * sweep * (i + 1)) / chords;
    return [ax + cx + radius * Math.cos(angle), ay + cy + radius * Math.sin(angle)];
  });
}

/** What a curve is to the geometry around it. A piece is one of a CompoundCurve. */
export type CurveRole = "line" | "ring" | "piece";
