/** Collects the lines of one file's features, cleaned as `Lines` wants them. */

import { Growable, prefixSums, upperBound } from "../../arrays.ts";
import { boundsOf } from "../../bounds.ts";
import { InputError } from "../../errors.ts";
import { BadFeature, type LineSink } from "../../formats/geometry.ts";
import type { Attribute, Carried } from "../attributes.ts";
import type { Lines } from "../lines.ts";
import { fitsGlobe } from "../measure.ts";
import { Filter, type Stretches, type ValueOf } from "./filter.ts";

/** What is taken from a file: all lines, the points of `--points`, or the rings of `--within`. */
export type Role = "lines" | "points" | "within";

export function at(name: string, place: string, error: unknown): unknown {
  const isOverrun = error instanceof RangeError && /bounds|out of range/.test(error.message);
  if (!(error instanceof BadFeature || isOverrun)) return error;
  const problem = isOverrun ? "is cut short or damaged. Fetch or export the file again." : error.message;
  return new InputError(name, `${place} ${problem}`);
}

export class LineBuilder implements LineSink {
  /** Features that were used and had no segment. */
  skipped = 0;
  /** The EPSG codes that geometries stated. */
  readonly srids = new Set<number>();
  /** Whether some segment is more than 180 wide. */
  hasJump = false;

  private readonly xy = new Growable(Float64Array, 4096);
  private readonly starts = new Growable(Uint32Array);
  private readonly rows = new Growable(Float64Array);
  private readonly polygons = new Growable(Uint32Array);
  /** Where the line being added starts in `xy`. */
  private lineStart = 0;
  /** How many of the feature's lines are in `starts` and wait for their row. */
  private pending = 0;

  /** Of the feature being added. */
  private polygon = 1;
  private hasRing = false;
  private lonePoints: number[] = [];
  private stretches: Stretches | undefined;
  private values: readonly Attribute[] | undefined;
  private carried = { rows: [] as number[], boxes: [] as number[], values: [] as (readonly Attribute[])[] };

  constructor(
    readonly filter = new Filter(),
    private readonly role: Role = "lines",
  ) {}

  get points(): number {
    return this.xy.length / 2;
  }

  /** About how much it holds, in points. A feature's attributes take the memory of several. */
  get size(): number {
    return this.points + 8 * this.carried.rows.length;
  }

  /** Whether the filter takes the feature. If so, its geometry and `endFeature` must follow. */
  beginFeature(value: ValueOf): boolean {
    const selected = this.filter.select(value);
    if (selected === false) return false;
    this.stretches = selected === true ? undefined : selected;
    this.values = this.filter.carry(value);
    return true;
  }

  noteSrid(code: number): void {
    this.srids.add(code);
  }

  addLonePoint(x: number, y: number): void {
    if (this.role !== "points") return;
    if (!Number.isFinite(x) || !Number.isFinite(y)) throw notFinite(x, y);
    this.lonePoints.push(x, y);
  }

  addPoint(x: number, y: number): void {
    if (!Number.isFinite(x) || !Number.isFinite(y)) throw notFinite(x, y);
    const { xy } = this;
    const end = xy.length;
    const data = end + 2 > xy.data.length ? xy.reserve(2) : xy.data;
    if (end > this.lineStart) {
      if (data[end - 2] === x && data[end - 1] === y) return;
      if (Math.abs(data[end - 2] - x) > 180) this.hasJump = true;
    }
    // Adding zero turns −0 into 0.
    data[end] = x + 0;
    data[end + 1] = y + 0;
    xy.length = end + 2;
  }

  addPoints(view: DataView, offset: number, count: number, stride: number, littleEndian: boolean): void {
    for (let i = 0, from = offset; i < count; i++, from += stride) {
      this.addPoint(view.getFloat64(from, littleEndian), view.getFloat64(from + 8, littleEndian));
    }
  }

  /** A ring that does not end at its start is closed. */
  endLine(isRing: boolean): void {
    const { xy, lineStart } = this;
    if (isRing && xy.length > lineStart) this.addPoint(xy.data[lineStart], xy.data[lineStart + 1]);
    this.endStretch(isRing ? this.polygon : 0);
  }

  /** Ends a line as it is, with its entry in `Lines.polygons`. Several may make one ring. */
  endStretch(polygon: number): void {
    const isRing = polygon > 0;
    const { xy, lineStart, role } = this;
    if (xy.length - lineStart < 4 || role === "points" || (role === "within" && !isRing)) {
      xy.length = lineStart;
      return;
    }
    this.starts.push(lineStart / 2);
    this.polygons.push(polygon);
    this.hasRing ||= isRing;
    this.lineStart = xy.length;
    this.pending++;
  }

  endPolygon(): void {
    this.polygon++;
  }

  /** Gives the lines since the last call their feature. */
  endFeature(row: number, values = this.values): void {
    const { lonePoints } = this;
    if (this.pending === 0 && lonePoints.length === 0) this.skipped++;
    if (this.stretches && this.pending === 1 && !this.hasRing) this.keepStretches(this.stretches);
    for (; this.pending > 0; this.pending--) this.rows.push(row);
    if (values && this.hasRing) this.carry(row, values, [Infinity, Infinity, -Infinity, -Infinity]);
    for (let at = 0; at < lonePoints.length; at += 2) {
      this.carry(row, values ?? [], [lonePoints[at], lonePoints[at + 1], lonePoints[at], lonePoints[at + 1]]);
    }
    if (lonePoints.length > 0) this.lonePoints = [];
    this.polygon = 1;
    this.hasRing = false;
  }

  private carry(row: number, values: readonly Attribute[], box: readonly number[]): void {
    this.carried.rows.push(row);
    this.carried.values.push(values);
    this.carried.boxes.push(...box);
  }

  /** Replaces the last line by some of its stretches. */
  private keepStretches(stretches: Stretches): void {
    const start = 2 * this.starts.data[--this.starts.length];
    const line = this.xy.data.slice(start, this.xy.length);
    this.xy.length = this.lineStart = start;
    this.polygons.length--;
    this.pending--;
    const along = distancesAlong(line);
    const length = along[along.length - 1];
    for (const [from, to] of stretches) {
      this.addPoint(...pointAlong(line, along, from * length));
      for (const [point, distance] of along.entries()) {
        if (distance > from * length && distance < to * length) this.addPoint(line[2 * point], line[2 * point + 1]);
      }
      this.addPoint(...pointAlong(line, along, to * length));
      this.endLine(false);
    }
  }

  /** Hands over the polygons and the points so far. The polygons' boxes are empty. */
  takeCarried(): Carried {
    const { rows, boxes, values } = this.carried;
    this.carried = { rows: [], boxes: [], values: [] };
    return { rows: Float64Array.from(rows), boxes: Float64Array.from(boxes), values };
  }

  /** Hands over the features so far, in parts of at most `most` points. A long line is cut, repeating one point. */
  *take(file: number, most: number): Generator<Lines> {
    this.starts.push(this.points);
    const [xy, starts, rows, polygons] = [this.xy.view(), this.starts.view(), this.rows.view(), this.polygons.view()];
    const size = Math.ceil(this.points / Math.ceil(this.points / most));
    for (let first = 0, from = 0; first < rows.length; ) {
      let last = first;
      while (last + 1 < rows.length && starts[last + 2] - from <= size + 2) last++;
      const to = Math.min(starts[last + 1], from + size + 2);
      yield {
        file,
        xy: xy.subarray(2 * from, 2 * to),
        starts: starts.slice(first, last + 2).map((start) => Math.min(Math.max(start, from), to) - from),
        rows: rows.subarray(first, last + 1),
        polygons: polygons.subarray(first, last + 1),
      };
      [first, from] = to < starts[last + 1] ? [last, to - 1] : [last + 1, to];
    }
    this.xy.length = this.starts.length = this.rows.length = this.polygons.length = this.lineStart = 0;
  }
}

function notFinite(x: number, y: number): BadFeature {
  return new BadFeature(`has the coordinates ${x}, ${y}. Mend or remove the feature.`);
}

/** Of WGS 84. */
const ECCENTRICITY_SQUARED = 0.00669437999014;
/** Overture's fractions have nine decimals, and most are meant to fall on a vertex. */
const FRACTION_ERROR = 1e-7;

/** From the start to each point: on the ground if they are degrees, and in no particular unit. */
function distancesAlong(xy: Float64Array): Float64Array {
  const isGeographic = fitsGlobe(boundsOf(xy, 2));
  const lengths = new Float64Array(xy.length / 2 - 1).map((_, i) => {
    const [x1, y1, x2, y2] = xy.subarray(2 * i, 2 * i + 4);
    if (!isGeographic) return Math.hypot(x2 - x1, y2 - y1);
    const latitude = ((y1 + y2) * Math.PI) / 360;
    const w = 1 - ECCENTRICITY_SQUARED * Math.sin(latitude) ** 2;
    return Math.hypot((x2 - x1) * Math.cos(latitude), ((y2 - y1) * (1 - ECCENTRICITY_SQUARED)) / w) / Math.sqrt(w);
  });
  return prefixSums(lengths);
}

function pointAlong(xy: Float64Array, along: Float64Array, distance: number): [x: number, y: number] {
  const slack = FRACTION_ERROR * along[along.length - 1];
  const point = upperBound(along, distance + slack) - 1;
  const [x, y, nextX, nextY] = xy.subarray(2 * point, 2 * point + 4);
  if (distance - along[point] <= slack) return [x, y];
  const share = (distance - along[point]) / (along[point + 1] - along[point]);
  return [x + share * (nextX - x), y + share * (nextY - y)];
}
