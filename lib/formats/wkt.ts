/** Well-known text, parsed in place. wkx makes an object of each point, and is not kept up. */

import {
  addArcs,
  BadFeature,
  type CurveRole,
  type LineSink,
  MOST_NESTING,
  tooDeep,
  unsupportedGeometry,
} from "./geometry.ts";
import { quote } from "./text/cells.ts";
import { parseNumber } from "./text/numbers.ts";
import { endGeometry, GEOMETRY, roleWithin } from "./wkb.ts";

const [SPACE, OPEN, CLOSE, COMMA] = [32, 40, 41, 44];
const TYPE = /^(?:SRID=(-?\d+);)?(.*?)(?:ZM|Z|M)?$/;
const OTHERS = /^(POLYHEDRALSURFACE|TIN|TRIANGLE)$/;
const TYPES = new Map<string, number>([
  ["POINT", GEOMETRY.point],
  ["LINESTRING", GEOMETRY.line],
  ["LINEARRING", GEOMETRY.line],
  ["POLYGON", GEOMETRY.polygon],
  ["MULTIPOINT", GEOMETRY.multiPoint],
  ["MULTILINESTRING", GEOMETRY.multiLine],
  ["MULTIPOLYGON", GEOMETRY.multiPolygon],
  ["GEOMETRYCOLLECTION", GEOMETRY.collection],
  ["CIRCULARSTRING", GEOMETRY.arcs],
  ["COMPOUNDCURVE", GEOMETRY.compoundCurve],
  ["CURVEPOLYGON", GEOMETRY.curvePolygon],
  ["MULTICURVE", GEOMETRY.multiCurve],
  ["MULTISURFACE", GEOMETRY.multiSurface],
]);

export class WktReader {
  private at = 0;
  private end = 0;

  constructor(
    private readonly bytes: Buffer,
    private readonly builder: LineSink,
  ) {}

  add(start: number, end: number): void {
    [this.at, this.end] = [start, end];
    this.geometry(0, "line");
    if (this.peek() >= 0) throw this.expected("the end");
  }

  private geometry(depth: number, role: CurveRole): void {
    if (depth > MOST_NESTING) throw tooDeep();
    const start = this.at;
    const word = this.word();
    // A space may follow the SRID.
    const [, srid, name = ""] = TYPE.exec(word.endsWith(";") ? word + this.word() : word) ?? [];
    if (Number(srid) > 0) this.builder.noteSrid?.(Number(srid));
    if (OTHERS.test(name)) throw unsupportedGeometry(name);
    const type = TYPES.get(name);
    if (type === undefined) {
      this.at = start;
      throw this.expected("a geometry type");
    }
    this.skipWord(/^(Z|M|ZM)$/);
    this.body(type, depth, role);
  }

  /** What follows the name of the type. */
  private body(type: number, depth: number, role: CurveRole): void {
    if (type === GEOMETRY.point || type === GEOMETRY.multiPoint) this.lonePoints(true);
    else if (type === GEOMETRY.line) this.points((x, y) => this.builder.addPoint(x, y));
    else if (type === GEOMETRY.arcs) {
      const xy: number[] = [];
      this.points((x, y) => xy.push(x, y));
      addArcs(this.builder, xy);
    } else this.list(() => this.member(type, depth + 1));
    endGeometry(this.builder, type, role);
  }

  /** Straight members go without their type, except in a collection. */
  private member(parent: number, depth: number): void {
    if (this.skipWord(/^EMPTY$/)) return;
    const isNamed = parent === GEOMETRY.collection || (parent > GEOMETRY.collection && this.peek() !== OPEN);
    const isPolygon = parent === GEOMETRY.multiPolygon || parent === GEOMETRY.multiSurface;
    if (isNamed) this.geometry(depth, roleWithin(parent));
    else this.body(isPolygon ? GEOMETRY.polygon : GEOMETRY.line, depth, roleWithin(parent));
  }

  /** The points of a multipoint may each have brackets of their own. */
  private lonePoints(mayNest: boolean): void {
    this.list(() => {
      if (mayNest && this.peek() === OPEN) this.lonePoints(false);
      else if (!this.skipWord(/^EMPTY$/)) {
        const [x, y] = [0, 1, 2, 3].map(() => parseNumber(this.bytes, this.token(), this.at));
        if (!Number.isNaN(x)) this.builder.addLonePoint?.(x, y);
      }
    });
  }

  private points(add: (x: number, y: number) => void): void {
    let width = -1;
    this.list(() => {
      add(this.number(), this.number());
      // Z and M may be NaN. A point with more of them than the first has lost a comma.
      let extras = 0;
      for (; extras < (width < 0 ? 2 : width) && this.token() < this.at; ) extras++;
      if (extras < width) throw this.expected("a number");
      width = extras;
    });
  }

  private list(item: () => void): void {
    if (this.peek() !== OPEN) {
      if (this.skipWord(/^EMPTY$/)) return;
      throw this.expected("(");
    }
    do {
      this.at++;
      item();
    } while (this.peek() === COMMA);
    if (this.peek() !== CLOSE) throw this.expected(", or )");
    this.at++;
  }

  private number(): number {
    const start = this.token();
    const value = parseNumber(this.bytes, start, this.at);
    if (!Number.isNaN(value)) return value;
    this.at = start;
    throw this.expected("a finite number");
  }

  private word(): string {
    return this.bytes.toString("latin1", this.token(), this.at).toUpperCase();
  }

  private skipWord(pattern: RegExp): boolean {
    const start = this.at;
    if (this.peek() !== OPEN && pattern.test(this.word())) return true;
    this.at = start;
    return false;
  }

  /** Passes one token, and returns where it starts. */
  private token(): number {
    this.peek();
    const { bytes, at: start, end } = this;
    let at = start;
    while (at < end && bytes[at] > SPACE && bytes[at] !== COMMA && bytes[at] !== OPEN && bytes[at] !== CLOSE) at++;
    this.at = at;
    return start;
  }

  /** The next byte that is no space, or −1. */
  private peek(): number {
    while (this.at < this.end && this.bytes[this.at] <= SPACE) this.at++;
    return this.at < this.end ? this.bytes[this.at] : -1;
  }

  private expected(what: string): BadFeature {
    const found =
      this.at < this.end ? quote(this.bytes.toString("utf8", this.at, Math.min(this.end, this.at + 60))) : "its end";
    return new BadFeature(`has WKT with ${found} where ${what} should be. Mend or remove the line.`);
  }
}
