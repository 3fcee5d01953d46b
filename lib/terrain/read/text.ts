/**
 * Grids in text: Esri ASCII and XYZ. Text has no random access, so it is turned once into single-precision values, in
 * rows from the north, with NaN where there is none.
 */
import { asBuffer } from "../../arrays.ts";
import { InputError } from "../../errors.ts";
import { quote } from "../../formats/text/cells.ts";
import { parseNumber } from "../../formats/text/numbers.ts";
import { streamText } from "../../formats/text/stream.ts";
import type { Affine } from "../../formats/tiff/metadata.ts";
import type { Source } from "../../source.ts";

export interface TextGrid {
  readonly width: number;
  readonly height: number;
  readonly transform: Affine;
}

/** Takes the values in order, `PIECE_VALUES` at a time but for the last. The array is then used again. */
export type PieceSink = (values: Float32Array) => Promise<void>;

export interface TextFile {
  readonly grid: TextGrid;
  /** Holds at most `memoryBytes` of values at once, or one piece. */
  convert(sink: PieceSink, memoryBytes: number): Promise<void>;
}

export const PIECE_VALUES = 2 ** 21;

const LINE_FEED = 10;
const SPACE = 32;
const LONGEST_CARRY = 2 ** 20;
const MISSING = /^([+-]?nan|null|na|\*)$/i;

/** The text without a byte order mark, in runs that end where `isBreak` holds for the last byte. */
export async function* runsOf(source: Source, isBreak: (byte: number) => boolean): AsyncGenerator<Buffer> {
  let carry: Buffer | undefined;
  for await (const chunk of (await streamText(source)).chunks) {
    const hasMark = carry === undefined && chunk[0] === 0xef && chunk[1] === 0xbb;
    const bytes: Buffer = carry?.length ? Buffer.concat([carry, chunk]) : asBuffer(chunk).subarray(hasMark ? 3 : 0);
    const end = bytes.findLastIndex(isBreak) + 1;
    carry = bytes.subarray(end);
    if (carry.length > LONGEST_CARRY) throw new InputError(source.name, "is no grid of numbers. Check the file.");
    if (end > 0) yield bytes.subarray(0, end);
  }
  if (carry?.length) yield Buffer.concat([carry, Buffer.of(LINE_FEED)]);
}

/** For a word that `parseNumber` gave NaN for. Throws unless it stands for no value. */
export function requireMissing(source: Source, word: string, line: number): void {
  if (MISSING.test(word)) return;
  throw new InputError(
    source.name,
    `line ${line} has ${quote(word)} where a number should be. Mend or export it again.`,
  );
}

const HEADER_LINE = /\s*(ncols|nrows|[xy]ll(?:corner|cent(?:er|re))|cellsize|d[xy]|nodata(?:_value)?)[ \t]+(\S+)/iy;

/** Undefined if the file does not start with such a header. Line ends need not match rows. */
export async function openAsciiGrid(source: Source, head: string): Promise<TextFile | undefined> {
  const header = new Map<string, number>();
  let dataStart = 0;
  HEADER_LINE.lastIndex = 0;
  for (let match = HEADER_LINE.exec(head); match; match = HEADER_LINE.exec(head)) {
    const key = match[1].toLowerCase().replace("centre", "center").replace("_value", "");
    header.set(key, Number(match[2].replace(",", ".")));
    dataStart = HEADER_LINE.lastIndex;
  }
  if (header.size === 0) return undefined;
  const need = (isValid: (value: number) => boolean, ...keys: string[]): number => {
    const value = keys.map((key) => header.get(key)).find((found) => found !== undefined);
    if (value !== undefined && Number.isFinite(value) && isValid(value)) return value;
    throw new InputError(source.name, `its header has no usable ${keys.join(" or ")}. Mend or export it again.`);
  };
  const [width, height] = ["ncols", "nrows"].map((key) => need((count) => Number.isInteger(count) && count > 0, key));
  const [across, down] = ["dx", "dy"].map((key) => need((size) => size > 0, "cellsize", key));
  const corner = (axis: string, step: number): number =>
    need(() => true, `${axis}llcorner`, `${axis}llcenter`) - (header.has(`${axis}llcorner`) ? 0 : step / 2);
  const transform: Affine = [corner("x", across), across, 0, corner("y", down) + height * down, 0, -down];
  if (width * height > source.size) throw wrongCount(source, "fewer", width, height);
  const grid = { width, height, transform };
  const firstLine = head.slice(0, dataStart).split("\n").length;
  const nodata = Math.fround(header.get("nodata") ?? Number.NaN);
  return { grid, convert: (sink) => convertValues(source, { ...grid, dataStart, firstLine, nodata }, sink) };
}

async function convertValues(
  source: Source,
  { width, height, dataStart, firstLine, nodata }: TextGrid & Record<"dataStart" | "firstLine" | "nodata", number>,
  sink: PieceSink,
): Promise<void> {
  const total = width * height;
  const piece = new Float32Array(Math.min(PIECE_VALUES, total));
  let filled = 0;
  let count = 0;
  let line = firstLine;
  /** Parses from `from` until the piece is full or the run ends, and returns where it stopped. */
  const fill = (run: Buffer, from: number): number => {
    let at = from;
    while (at < run.length && filled < piece.length) {
      if (run[at] <= SPACE) {
        if (run[at++] === LINE_FEED) line++;
        continue;
      }
      const start = at;
      while (run[at] > SPACE) at++;
      let value = parseNumber(run, start, at);
      if (Number.isNaN(value)) value = parseNumber(run, start, at, ",".charCodeAt(0));
      if (Number.isNaN(value)) requireMissing(source, run.toString("latin1", start, at), line);
      if (++count > total) throw wrongCount(source, "more", width, height);
      piece[filled++] = Math.fround(value) === nodata ? Number.NaN : value;
    }
    return at;
  };
  let at = dataStart;
  for await (const run of runsOf(source, (byte) => byte <= SPACE)) {
    while (at < run.length) {
      at = fill(run, at);
      if (filled < piece.length) continue;
      await sink(piece);
      filled = 0;
    }
    at -= run.length;
  }
  if (count < total) throw wrongCount(source, "fewer", width, height);
  if (filled > 0) await sink(piece.subarray(0, filled));
}

function wrongCount(source: Source, which: string, width: number, height: number): InputError {
  const problem = `it holds ${which} values than the ${width} × ${height} of its header`;
  return new InputError(source.name, `${problem}. It may be cut short or damaged: fetch or export it again.`);
}
