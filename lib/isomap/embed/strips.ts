/**
 * The symmetric matrix G, kept as strips of its lower triangle. A strip is laid out as the path solver leaves its
 * lengths, so nothing is transposed between finding them and multiplying by them.
 */

import { bytesOf, ranges, viewAs } from "../../arrays.ts";
import { packing } from "../../packed.ts";
import { LANES } from "../paths/types.ts";

const CHUNK = packing({ index: Uint32Array, body: Uint8Array });

export type Lengths = Float64Array | Float32Array;
export type Precision = "float64" | "float32";

/** G[vertex + r][source + l] is at `r * LANES + l`. Only entries below the diagonal, with l < `lanes`, count. */
export interface Strip {
  readonly source: number;
  readonly lanes: number;
  readonly vertex: number;
  readonly values: Lengths;
}

export const typeOfLengths = (precision: Precision): Float64ArrayConstructor | Float32ArrayConstructor =>
  precision === "float32" ? Float32Array : Float64Array;

export const rowsOf = (strip: Strip): number => strip.values.length / LANES;

/** Rows of G from `source` on, with its columns from `vertex` on. */
export interface Block {
  readonly source: number;
  readonly vertex: number;
  readonly rows: number;
  readonly columns: number;
  readonly values: Lengths;
}

/** The part of a row-major block above the diagonal, mirrored. Each strip is valid until the next. */
export function* stripsOfBlock({ source, vertex, rows, columns, values }: Block): Generator<Strip> {
  const strip = new Float64Array(columns * LANES);
  for (const { from, to } of ranges(rows, LANES)) {
    const first = Math.max(0, source + from - vertex);
    for (let row = from; row < to; row++) {
      for (let column = first; column < columns; column++)
        strip[column * LANES + row - from] = values[row * columns + column];
    }
    yield { source: source + from, lanes: to - from, vertex: vertex + first, values: strip.subarray(first * LANES) };
  }
}

/** Packs strips into chunks of one size, cutting them where they do not fit, and zeroes what does not count. */
export class Chunker {
  private readonly values: Lengths;
  private strips: Strip[] = [];
  private used = 0;

  constructor(precision: Precision, chunkBytes: number) {
    const type = typeOfLengths(precision);
    this.values = new type(chunkBytes / type.BYTES_PER_ELEMENT);
  }

  /** Yields each chunk that the strip fills. A chunk is valid until the generator goes on. */
  *add(strip: Strip): Generator<readonly Strip[]> {
    for (let done = 0; done < strip.values.length; ) {
      const piece = strip.values.subarray(done, done + this.values.length - this.used);
      const values = this.values.subarray(this.used, this.used + piece.length);
      values.set(piece);
      this.strips.push(masked({ ...strip, vertex: strip.vertex + done / LANES, values }));
      done += piece.length;
      this.used += piece.length;
      if (this.used === this.values.length) yield* this.flush();
    }
  }

  *flush(): Generator<readonly Strip[]> {
    if (this.used > 0) yield this.strips;
    this.strips = [];
    this.used = 0;
  }
}

/** Zeroes the entries that do not count, in place. */
export function masked(strip: Strip): Strip {
  const { source, lanes, vertex, values } = strip;
  for (let row = 0; row < rowsOf(strip); row++) {
    const counted = Math.max(0, Math.min(lanes, vertex + row - source));
    if (counted === LANES) break;
    values.fill(0, row * LANES + counted, (row + 1) * LANES);
  }
  return strip;
}

/** Four numbers for each strip, and then all the values, which a `Chunker` has laid end to end. */
export function encodeChunk(strips: readonly Strip[]): Uint8Array[] {
  const index = Uint32Array.from(strips.flatMap((strip) => [strip.source, strip.lanes, strip.vertex, rowsOf(strip)]));
  const { buffer, byteOffset } = bytesOf(strips[0].values);
  const size = strips.reduce((sum, strip) => sum + strip.values.byteLength, 0);
  return CHUNK.pack({ index, body: new Uint8Array(buffer, byteOffset, size) });
}

export function decodeChunk(bytes: Uint8Array, precision: Precision): Strip[] {
  const { index, body } = CHUNK.unpack(bytes);
  const values = viewAs<Lengths>(typeOfLengths(precision), body);
  const strips: Strip[] = [];
  for (let i = 0, at = 0; i < index.length; i += 4) {
    const [source, lanes, vertex, rows] = index.subarray(i, i + 4);
    strips.push({ source, lanes, vertex, values: values.subarray(at, at + rows * LANES) });
    at += rows * LANES;
  }
  return strips;
}
