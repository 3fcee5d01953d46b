/** Well-known binary: ISO's and PostGIS's forms, in either byte order. wkx takes four times as long, and is not kept up. */
import {
  addArcs,
  BadFeature,
  type CurveRole,
  type LineSink,
  MOST_NESTING,
  tooDeep,
  unsupportedGeometry,
} from "./geometry.ts";

/** By their codes, which FlatGeobuf shares. */
export const GEOMETRY = {
  point: 1,
  line: 2,
  polygon: 3,
  multiPoint: 4,
  multiLine: 5,
  multiPolygon: 6,
  collection: 7,
  arcs: 8,
  compoundCurve: 9,
  curvePolygon: 10,
  multiCurve: 11,
  multiSurface: 12,
} as const;
const OTHERS = ["Curve", "Surface", "PolyhedralSurface", "TIN", "Triangle"];
const [HAS_Z, HAS_M, HAS_SRID] = [2 ** 31, 2 ** 30, 2 ** 29];

export function unknownType(code: number): BadFeature {
  const name = OTHERS[code - GEOMETRY.multiSurface - 1];
  return name
    ? unsupportedGeometry(name)
    : new BadFeature(`has the unknown geometry type ${code}. Export the file again.`);
}

/** Of the members of a geometry of this type. */
export function roleWithin(type: number): CurveRole {
  if (type === GEOMETRY.compoundCurve) return "piece";
  return type === GEOMETRY.curvePolygon || type === GEOMETRY.polygon ? "ring" : "line";
}

/** Tells the sink that a geometry's points and members have all been added. */
export function endGeometry(sink: LineSink, type: number, role: CurveRole): void {
  const isCurve = type === GEOMETRY.line || type === GEOMETRY.arcs || type === GEOMETRY.compoundCurve;
  if (isCurve && role !== "piece") sink.endLine(role === "ring");
  if (roleWithin(type) === "ring") sink.endPolygon?.();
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
    this.geometry(0, "line");
  }

  private geometry(depth: number, role: CurveRole): void {
    if (depth > MOST_NESTING) throw tooDeep();
    const order = this.view.getUint8(this.take(1));
    if (order > 1) throw new BadFeature("is not well-known binary. Export the geometry as WKB.");
    const littleEndian = order === 1;
    const code = this.count(littleEndian);
    const srid = code & HAS_SRID ? this.count(littleEndian) : 0;
    if (srid > 0) this.builder.noteSrid?.(srid);
    const iso = code & (HAS_SRID - 1);
    const type = iso < 4000 ? iso % 1000 : iso;
    const extras = (iso >= 3000 ? 2 : iso >= 1000 ? 1 : 0) + (code & HAS_Z ? 1 : 0) + (code & HAS_M ? 1 : 0);
    const stride = 16 + 8 * extras;
    if (type === 0 || type > GEOMETRY.multiSurface) throw unknownType(type);
    if (type === GEOMETRY.point) {
      const [x, y] = this.point(stride, littleEndian);
      // An empty point is written as NaN.
      if (!Number.isNaN(x)) this.builder.addLonePoint?.(x, y);
    } else if (type === GEOMETRY.line) this.line(stride, littleEndian);
    else if (type === GEOMETRY.arcs) this.arcs(stride, littleEndian);
    else {
      for (let left = this.count(littleEndian); left > 0; left--) {
        if (type === GEOMETRY.polygon) {
          this.line(stride, littleEndian);
          this.builder.endLine(true);
        } else this.geometry(depth + 1, roleWithin(type));
      }
    }
    endGeometry(this.builder, type, role);
  }

  private point(stride: number, littleEndian: boolean): [x: number, y: number] {
    const at = this.take(stride);
    return [this.view.getFloat64(at, littleEndian), this.view.getFloat64(at + 8, littleEndian)];
  }

  private line(stride: number, littleEndian: boolean): void {
    const count = this.count(littleEndian);
    this.builder.addPoints(this.view, this.take(count * stride), count, stride, littleEndian);
  }

  private arcs(stride: number, littleEndian: boolean): void {
    const xy: number[] = [];
    for (let left = this.count(littleEndian); left > 0; left--) xy.push(...this.point(stride, littleEndian));
    addArcs(this.builder, xy);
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
