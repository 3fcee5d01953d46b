/** Well-known binary: ISO's and PostGIS's forms, in either byte order. wkx takes four times as long, and is not kept up. */
import { BadFeature, type LineSink, MOST_NESTING, tooDeep, unsupportedGeometry } from "./geometry.ts";

/** By their codes, which FlatGeobuf shares. */
export const GEOMETRY = { point: 1, line: 2, polygon: 3, multiPoint: 4, multiLine: 5, collection: 7 } as const;
const OTHERS = [
  "CircularString",
  "CompoundCurve",
  "CurvePolygon",
  "MultiCurve",
  "MultiSurface",
  "Curve",
  "Surface",
  "PolyhedralSurface",
  "TIN",
  "Triangle",
];
const [HAS_Z, HAS_M, HAS_SRID] = [2 ** 31, 2 ** 30, 2 ** 29];

export function unknownType(code: number): BadFeature {
  const name = OTHERS[code - GEOMETRY.collection - 1];
  return name
    ? unsupportedGeometry(name)
    : new BadFeature(`has the unknown geometry type ${code}. Export the file again.`);
}

export class WkbReader {
  private view: DataView = new DataView(new ArrayBuffer(0));
  private buffer: ArrayBufferLike | undefined;
  private at = 0;
  private end = 0;

  constructor(private readonly builder: LineSink) {}

  add(bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    // A column's values lie in one buffer, and a view for each would cost more than reading it.
    if (bytes.buffer !== this.buffer) [this.buffer, this.view] = [bytes.buffer, new DataView(bytes.buffer)];
    this.at = bytes.byteOffset;
    this.end = this.at + bytes.length;
    this.geometry(0);
  }

  private geometry(depth: number): void {
    if (depth > MOST_NESTING) throw tooDeep();
    const order = this.view.getUint8(this.take(1));
    if (order > 1) throw new BadFeature("is not well-known binary. Export the geometry as WKB.");
    const littleEndian = order === 1;
    const code = this.count(littleEndian);
    if (code & HAS_SRID) this.take(4);
    const iso = code & (HAS_SRID - 1);
    const type = iso < 4000 ? iso % 1000 : iso;
    const extras = (iso >= 3000 ? 2 : iso >= 1000 ? 1 : 0) + (code & HAS_Z ? 1 : 0) + (code & HAS_M ? 1 : 0);
    const stride = 16 + 8 * extras;
    if (type === GEOMETRY.point) this.take(stride);
    else if (type === GEOMETRY.line) this.line(stride, littleEndian, false);
    else if (type === 0 || type > GEOMETRY.collection) throw unknownType(type);
    else {
      for (let left = this.count(littleEndian); left > 0; left--) {
        if (type === GEOMETRY.polygon) this.line(stride, littleEndian, true);
        else this.geometry(depth + 1);
      }
    }
  }

  private line(stride: number, littleEndian: boolean, isRing: boolean): void {
    const count = this.count(littleEndian);
    this.builder.addPoints(this.view, this.take(count * stride), count, stride, littleEndian);
    this.builder.endLine(isRing);
  }

  private count(littleEndian: boolean): number {
    return this.view.getUint32(this.take(4), littleEndian);
  }

  private take(bytes: number): number {
    if (this.at + bytes > this.end) throw new BadFeature("has a geometry that is cut short. Export the file again.");
    this.at += bytes;
    return this.at - bytes;
  }
}
