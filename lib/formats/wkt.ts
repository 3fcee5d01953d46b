/** Well-known text, parsed in place. wkx makes an object of each point, and is not kept up. */

import { BadFeature, type LineSink, MOST_NESTING, tooDeep, unsupportedGeometry } from "./geometry.ts";
import { quote } from "./text/cells.ts";
import { parseNumber } from "./text/numbers.ts";

const [SPACE, OPEN, CLOSE, COMMA] = [32, 40, 41, 44];
const TYPE = /^(?:SRID=\d+;)?(.*?)(?:ZM|Z|M)?$/;
const OTHERS = /^(CIRCULARSTRING|COMPOUNDCURVE|CURVEPOLYGON|MULTICURVE|MULTISURFACE|POLYHEDRALSURFACE|TIN|TRIANGLE)$/;
/** How many brackets lie around a point's coordinates. */
const DEPTHS = new Map([
  ["POINT", 1],
  ["MULTIPOINT", 1],
  ["LINESTRING", 1],
  ["LINEARRING", 1],
  ["MULTILINESTRING", 2],
  ["POLYGON", 2],
  ["MULTIPOLYGON", 3],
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
    this.geometry(0);
    if (this.peek() >= 0) throw this.expected("the end");
  }

  private geometry(depth: number): void {
    if (depth > MOST_NESTING) throw tooDeep();
    const start = this.at;
    const type = TYPE.exec(this.word())?.[1] ?? "";
    if (OTHERS.test(type)) throw unsupportedGeometry(type);
    const brackets = DEPTHS.get(type);
    if (brackets === undefined && type !== "GEOMETRYCOLLECTION") {
      this.at = start;
      throw this.expected("a geometry type");
    }
    this.skipWord(/^(Z|M|ZM)$/);
    if (brackets === undefined) this.list(() => this.geometry(depth + 1));
    else if (type.endsWith("POINT")) this.points(true);
    else this.lines(brackets, type.endsWith("POLYGON"));
  }

  /** The points of a multipoint may each have brackets of their own. */
  private points(mayNest: boolean): void {
    this.list(() => {
      if (mayNest && this.peek() === OPEN) this.points(false);
      else if (!this.skipWord(/^EMPTY$/)) for (let left = 4; left > 0; left--) this.token();
    });
  }

  private lines(brackets: number, isRing: boolean): void {
    if (brackets > 1) {
      this.list(() => this.lines(brackets - 1, isRing));
      return;
    }
    let width = -1;
    this.list(() => {
      this.builder.addPoint(this.number(), this.number());
      // Z and M may be NaN. A point with more of them than the first has lost a comma.
      let extras = 0;
      for (; extras < (width < 0 ? 2 : width) && this.token() < this.at; ) extras++;
      if (extras < width) throw this.expected("a number");
      width = extras;
    });
    this.builder.endLine(isRing);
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
