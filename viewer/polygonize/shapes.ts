/** The map's shapes, decoded. */
import { boundsOf } from "../../lib/bounds.ts";
import { headerSize, type MapData, SHAPE } from "../../lib/polygonize/preview/data.ts";
import type { Extent, Lens } from "../kit/pan-zoom.ts";
import { bytesOf } from "../kit/report.ts";

export interface Shape {
  readonly shows: number;
  /** For an edge, the file of its source, or −1, and its row. A face that was fetched has no round, which is −1. */
  readonly round: number;
  readonly id: number;
  readonly area: number;
  /** x and y of each ring, or of the one line or point. */
  readonly rings: readonly Float64Array[];
  readonly box: Extent;
}

export function decodeShapes({ shapes, focus, unit }: MapData): Shape[] {
  const { buffer } = bytesOf(shapes);
  const [words, floats] = [new Int32Array(buffer), new Float32Array(buffer)];
  const decoded: Shape[] = [];
  for (let at = 0; at < words.length; at += words[at + SHAPE.size]) {
    const shows = words[at + SHAPE.shows];
    const rings: Float64Array[] = [];
    for (let ring = at + headerSize(shows); ring < at + words[at + SHAPE.size]; ring += 1 + 2 * words[ring]) {
      rings.push(
        Float64Array.from(
          words.subarray(ring + 1, ring + 1 + 2 * words[ring]),
          (word, i) => focus[i & 1] + word * unit,
        ),
      );
    }
    const id = words[at + SHAPE.idHigh] * 2 ** 32 + (words[at + SHAPE.idLow] >>> 0);
    decoded.push({
      shows,
      round: words[at + SHAPE.round],
      id,
      area: floats[at + SHAPE.areaBits],
      rings,
      box: boundsOf(rings[0], 2),
    });
  }
  return decoded;
}

export function isInView({ box }: Shape, lens: Lens): boolean {
  return (
    lens.x(box[2]) >= -4 &&
    lens.x(box[0]) <= lens.width + 4 &&
    lens.y(box[1]) >= -4 &&
    lens.y(box[3]) <= lens.height + 4
  );
}

export function trace(path: CanvasPath, { rings }: Shape, lens: Lens): void {
  for (const ring of rings) {
    path.moveTo(lens.x(ring[0]), lens.y(ring[1]));
    for (let i = 2; i < ring.length; i += 2) path.lineTo(lens.x(ring[i]), lens.y(ring[i + 1]));
    if (ring.length > 4) path.lineTo(lens.x(ring[0]), lens.y(ring[1]));
  }
}

/** The pixels from a point to an edge. */
export function gapTo({ rings: [ends] }: Shape, x: number, y: number, lens: Lens): number {
  const [ax, ay] = [lens.x(ends[0]) - x, lens.y(ends[1]) - y];
  const [dx, dy] = [lens.x(ends[2]) - x - ax, lens.y(ends[3]) - y - ay];
  const along = Math.min(1, Math.max(0, -(ax * dx + ay * dy) / (dx * dx + dy * dy) || 0));
  return Math.hypot(ax + along * dx, ay + along * dy);
}

/** Whether the face covers this pixel, by the even-odd rule. */
export function covers({ box, rings }: Shape, x: number, y: number, lens: Lens): boolean {
  if (x < lens.x(box[0]) || x > lens.x(box[2]) || y > lens.y(box[1]) || y < lens.y(box[3])) return false;
  let isInside = false;
  for (const ring of rings) {
    for (let b = 0, a = ring.length - 2; b < ring.length; a = b, b += 2) {
      const [ax, ay, bx, by] = [lens.x(ring[a]), lens.y(ring[a + 1]), lens.x(ring[b]), lens.y(ring[b + 1])];
      if (ay > y !== by > y && x < ax + ((y - ay) / (by - ay)) * (bx - ax)) isInside = !isInside;
    }
  }
  return isInside;
}
