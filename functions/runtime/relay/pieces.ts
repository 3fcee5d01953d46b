/**
 * Where each piece of a shuffle lies. The index is one object: a row of offsets, one for each reducer and one for the
 * end, and then the pieces by reducer and mapper. A reducer reads its own stretch of it by range.
 */

import { bytesOf, viewAs } from "../../../lib/arrays.ts";
import { mapConcurrently } from "../../../lib/concurrent.ts";
import type { Slot } from "../slots.ts";
import { slot } from "../slots.ts";
import type { Scratch } from "../stage.ts";
import type { Relay } from "./plan.ts";

/** Four 32-bit words a piece. `object` is the mapper's own, or that of the relay that moved the piece. */
export const PIECE = { words: 4, mapper: 0, object: 1, start: 2, size: 3 } as const;
/** What the task that seals a shuffle holds: the receipts, the index, and the index after the relays. */
export const SEALING_BYTES_PER_PIECE = 40;
/** Added to a relay's number to make an `object`. */
export const RELAYED = 2 ** 31;
const READS_AT_ONCE = 32;

export interface PieceList {
  /** Reducer `r` of the list has pieces `starts[r]` up to `starts[r + 1]`. */
  readonly starts: Float64Array;
  readonly pieces: Uint32Array;
}

export const shuffleKeys = {
  /** All that is done with once the relays have run. */
  firstLevel: (name: string): string => `${name}/mapped`,
  firstIndex: (name: string): string => `${name}/mapped/index`,
  relays: (name: string): Slot<Relay[]> => slot(`${name}/mapped/plan`),
  index: (name: string): string => `${name}/index`,
  object: (name: string, object: number): string =>
    object < RELAYED ? `${name}/mapped/${object}` : `${name}/relayed/${object - RELAYED}`,
};

/** Pieces start on 8-byte boundaries, so that any typed array can view one. */
export function padded(size: number): number {
  return size + (-size & 7);
}

export function writeIndex(scratch: Scratch, key: string, { starts, pieces }: PieceList): Promise<void> {
  const offsets = starts.map((start) => starts.byteLength + 4 * PIECE.words * start);
  return scratch.write(key, [bytesOf(offsets), bytesOf(pieces)]);
}

export async function readIndex(scratch: Scratch, key: string, from: number, to: number): Promise<PieceList> {
  const offsets = viewAs(Float64Array, await scratch.read(key, 8 * from, 8 * (to + 1)));
  const [start, end] = [offsets[0], offsets[to - from]];
  return {
    starts: offsets.map((offset) => (offset - start) / (4 * PIECE.words)),
    pieces: end > start ? viewAs(Uint32Array, await scratch.read(key, start, end)) : new Uint32Array(0),
  };
}

/** The pieces' bytes, with one request for each object: those of neighbouring reducers lie side by side. */
export async function readPieces(scratch: Scratch, name: string, pieces: Uint32Array): Promise<Uint8Array[]> {
  const spans = new Map<number, { start: number; end: number; bytes?: Uint8Array }>();
  for (let at = 0; at < pieces.length; at += PIECE.words) {
    const [object, start] = [pieces[at + PIECE.object], pieces[at + PIECE.start]];
    spans.set(object, { start: spans.get(object)?.start ?? start, end: start + pieces[at + PIECE.size] });
  }
  await mapConcurrently([...spans], READS_AT_ONCE, async ([object, span]) => {
    span.bytes = await scratch.read(shuffleKeys.object(name, object), span.start, span.end);
  });
  return Array.from({ length: pieces.length / PIECE.words }, (_, piece) => {
    const at = piece * PIECE.words;
    const span = spans.get(pieces[at + PIECE.object]) as { start: number; bytes: Uint8Array };
    const start = pieces[at + PIECE.start] - span.start;
    return span.bytes.subarray(start, start + pieces[at + PIECE.size]);
  });
}
