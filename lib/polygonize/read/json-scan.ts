/**
 * Finds the features of a GeoJSON document without parsing it, since a string ends at 512 MB. It also takes a bare
 * list of features, and several documents one after another.
 */

import { type Crs, crsOf } from "../../crs/crs.ts";
import { InputError } from "../../errors.ts";
import { quote } from "../../formats/text/cells.ts";
import { decodeText } from "../../formats/text/encoding.ts";
import { LONGEST_RECORD_BYTES, lineTooLong } from "../../formats/text/head.ts";
import { at } from "./builder.ts";
import { parseJson } from "./geojson.ts";

/** The scanner's place between two values. */
export interface Place {
  /** `rest` is a collection's members after its features. */
  readonly within: "nothing" | "list" | "features" | "rest";
  readonly line: number;
  /** A collection's text up to its features. */
  readonly opening?: string;
  readonly crs?: Crs;
}

/** Features that follow each other, with only commas and spaces between them. */
export interface Run {
  readonly start: number;
  readonly end: number;
  readonly line: number;
}

const [LF, SPACE, QUOTE, COMMA, COLON, BACKSLASH] = [10, 32, 34, 44, 58, 92];
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = [91, 93, 123, 125];
const FEATURES = '"features"';
const MOST_DEPTH = 200;

export const DOCUMENT_START: Place = { within: "nothing", line: 1 };

/** Runs of at most about `most` bytes. What lies from `used` on is an unfinished value, to be scanned again. */
export function scanDocument(
  name: string,
  bytes: Buffer,
  from: Place,
  most: number,
): { runs: Run[]; used: number; place: Place } {
  const runs: Run[] = [];
  const values = new Values(name, bytes, from.line);
  let { within, opening, crs } = from;
  let canExtend = false;
  for (;;) {
    const first = values.seek();
    const { at: start, line } = values;
    const stop = { runs, used: start, place: { within, line, opening, crs } };
    if (first < 0) return stop;
    if (first === CLOSE_LIST && (within === "list" || within === "features"))
      within = within === "list" ? "nothing" : "rest";
    else if (first === OPEN_LIST && within === "nothing") within = "list";
    else if (first !== OPEN_OBJECT && within !== "rest") {
      const found = quote(decodeText(bytes.subarray(start, Math.min(bytes.length, start + 60))));
      throw new InputError(name, `line ${line} has ${found} where a GeoJSON object should start. Mend the file.`);
    } else {
      const ending = values.pass(within === "rest" ? 1 : 0, within === "nothing");
      if (ending === "unfinished") {
        if (bytes.length - start > LONGEST_RECORD_BYTES) throw lineTooLong(name, `the value on line ${line}`);
        return stop;
      }
      if (ending === "features") [within, opening] = ["features", decodeText(bytes.subarray(start, values.at))];
      else if (within === "rest") {
        const members = `${opening}]${first === CLOSE_OBJECT ? "" : ","}${decodeText(bytes.subarray(start, values.at))}`;
        [within, opening, crs] = ["nothing", undefined, crsIn(name, line, members) ?? crs];
      } else {
        if (within === "nothing" && runs.length === 0) crs ??= loneCrs(name, line, bytes.subarray(start, values.at));
        const last = runs[runs.length - 1];
        if (canExtend && last.end - last.start < most) runs[runs.length - 1] = { ...last, end: values.at };
        else runs.push({ start, end: values.at, line });
        canExtend = true;
        continue;
      }
      canExtend = false;
      continue;
    }
    canExtend = false;
    values.at++;
  }
}

/** The text and first line of each feature of a run. */
export function* featuresIn(name: string, bytes: Buffer, firstLine: number): Generator<{ text: string; line: number }> {
  for (const values = new Values(name, bytes, firstLine); values.seek() >= 0; ) {
    const { at: start, line } = values;
    values.pass(0, false);
    yield { text: decodeText(bytes.subarray(start, values.at)), line };
  }
}

function loneCrs(name: string, line: number, object: Buffer): Crs | undefined {
  return object.includes('"crs"') ? crsIn(name, line, decodeText(object)) : undefined;
}

/** The `crs` member that GeoJSON had before RFC 7946. */
function crsIn(name: string, line: number, text: string): Crs | undefined {
  try {
    const { crs } = parseJson(text) as { crs?: { properties?: { name?: unknown; code?: unknown } } };
    const { name: urn, code } = crs?.properties ?? {};
    return crsOf(typeof code === "number" ? `EPSG:${code}` : urn);
  } catch (error) {
    throw at(name, `the object that ends after line ${line}`, error);
  }
}

class Values {
  at = 0;

  constructor(
    private readonly name: string,
    private readonly bytes: Buffer,
    public line: number,
  ) {}

  /** Passes spaces and commas. Returns the next byte, or −1. */
  seek(): number {
    const { bytes } = this;
    for (; this.at < bytes.length && (bytes[this.at] <= SPACE || bytes[this.at] === COMMA); this.at++) {
      if (bytes[this.at] === LF) this.line++;
    }
    return this.at < bytes.length ? bytes[this.at] : -1;
  }

  /** Goes to the end of the object that starts here, or that is open to `openDepth`, or else into its features. */
  pass(openDepth: number, stopsAtFeatures: boolean): "closed" | "features" | "unfinished" {
    const { bytes } = this;
    for (let at = this.at, depth = openDepth; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === QUOTE) {
        for (at++; at < bytes.length && bytes[at] !== QUOTE; at++) if (bytes[at] === BACKSLASH) at++;
      } else if (byte === OPEN_LIST || byte === OPEN_OBJECT) {
        if (++depth > MOST_DEPTH)
          throw new InputError(this.name, `line ${this.line} nests over ${MOST_DEPTH} deep. Flatten it.`);
        if (depth !== 2 || !stopsAtFeatures || byte !== OPEN_LIST || !this.followsFeaturesKey(at)) continue;
        this.at = at + 1;
        return "features";
      } else if (byte === CLOSE_LIST || byte === CLOSE_OBJECT) {
        if (--depth > 0) continue;
        this.at = at + 1;
        return "closed";
      } else if (byte === LF) this.line++;
    }
    this.at = bytes.length;
    return "unfinished";
  }

  private followsFeaturesKey(list: number): boolean {
    let end = list;
    while (this.bytes[end - 1] <= SPACE || this.bytes[end - 1] === COLON) end--;
    return this.bytes.toString("latin1", end - FEATURES.length, end) === FEATURES;
  }
}
