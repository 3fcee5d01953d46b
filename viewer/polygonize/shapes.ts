/** The map's shapes, decoded. */
import { headerSize, type MapData, SHAPE } from "../../lib/polygonize/preview/data.ts";
import type { Lens } from "../kit/pan-zoom.ts";
import { bytesOf } from "../kit/report.ts";

export interface Shape {
  readonly shows: number;
  /** These three are a face's. */
  readonly round: number;
  readonly id: number;
  readonly area: number;
  /** x and y of each ring, or of the one line or point. */
  readonly rings: readonly Float64Array[];
  readonly box: readonly number[];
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
    const box = [Infinity, Infinity, -Infinity, -Infinity];
    for (const [i, value] of rings[0].entries()) {
      box[i & 1] = Math.min(box[i & 1], value);
      box[2 + (i & 1)] = Math.max(box[2 + (i & 1)], value);
    }
    const id = words[at + SHAPE.idHigh] * 2 ** 32 + (words[at + SHAPE.idLow] >>> 0);
    decoded.push({ shows, round: words[at + SHAPE.round], id, area: floats[at + SHAPE.areaBits], rings, box });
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
