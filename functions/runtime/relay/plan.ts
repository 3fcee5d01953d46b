import { BASE_MEMORY_BYTES } from "../settings.ts";
import { PIECE, type PieceList, padded, RELAYED } from "./pieces.ts";

/** It moves the pieces of reducers `from` up to `to` that come from `firstMapper` to `lastMapper`. */
export interface Relay {
  readonly name: string;
  readonly relay: number;
  readonly from: number;
  readonly to: number;
  readonly firstMapper: number;
  readonly lastMapper: number;
}

export interface ShuffleShape {
  readonly mappers: number;
  readonly reducers: number;
  /** Those that are not empty. */
  readonly pieces: number;
  readonly bytes: number;
}

/** A relay does little but read, so more at once would pass the rate that S3 allows a prefix. */
export const RELAYS_AT_ONCE = 160;
const FEWEST_PIECES = 4096;
/** A request costs as much as moving about this many bytes through a Lambda once more. */
const LARGEST_MEAN_PIECE = 2 ** 18;
const MAPPERS_OF_RELAY = 512;
/** A relay may always hold this much. */
const SMALL_RELAY_BYTES = 2 ** 25;

/** No more than a mapper or a reducer holds, so that memory follows the partitions' size and not the input's. */
function relayBytes({ mappers, reducers, bytes }: ShuffleShape, memoryBytes: number): number {
  const wanted = Math.max(SMALL_RELAY_BYTES, bytes / Math.min(mappers, reducers));
  return Math.min(wanted, 2 ** 28, (memoryBytes - BASE_MEMORY_BYTES) / 4);
}

/** The relays, and the list as it will be after them. Undefined if they would not halve the requests. */
export function planRelays(
  name: string,
  list: PieceList,
  shape: ShuffleShape,
  memoryBytes: number,
): { relays: Relay[]; moved: PieceList } | undefined {
  if (!mayPay(shape)) return undefined;
  const { starts } = list;
  const pieces = list.pieces.slice();
  const relays: Relay[] = [];
  const groupPieces = shape.pieces / grid(shape, memoryBytes).groups;
  let requests = 0;
  for (let from = 0, to = 1; from < shape.reducers; from = to++) {
    while (to < shape.reducers && starts[to] - starts[from] < groupPieces) to++;
    const group = pieces.subarray(starts[from] * PIECE.words, starts[to] * PIECE.words);
    const relayOf = new Map<number, number>();
    for (const run of runsOfMappers(group, relayBytes(shape, memoryBytes))) {
      for (const mapper of run) relayOf.set(mapper, relays.length);
      relays.push({ name, relay: relays.length, from, to, firstMapper: run[0], lastMapper: run[run.length - 1] });
    }
    requests += relayOf.size + movePieces(group, relayOf);
  }
  return requests < shape.pieces / 2 ? { relays, moved: { starts, pieces } } : undefined;
}

/** For forecasts: the relays, their reads of pieces, and the pieces that they leave. Undefined if there will be none. */
export function expectedRelays(
  shape: ShuffleShape,
  memoryBytes: number,
): { tasks: number; reads: number; piecesLeft: number } | undefined {
  if (!mayPay(shape)) return undefined;
  const { groups, runs } = grid(shape, memoryBytes);
  const relays = { tasks: groups * runs, reads: shape.mappers * groups, piecesLeft: shape.reducers * runs };
  return relays.reads + relays.piecesLeft < shape.pieces / 2 ? relays : undefined;
}

function mayPay({ pieces, bytes }: ShuffleShape): boolean {
  return pieces >= FEWEST_PIECES && bytes / pieces <= LARGEST_MEAN_PIECE;
}

/** For a given number of relays, mappers × groups + reducers × runs is least when the two terms are equal. */
function grid(shape: ShuffleShape, memoryBytes: number): { groups: number; runs: number } {
  const { mappers, reducers, bytes } = shape;
  const relays = bytes / relayBytes(shape, memoryBytes);
  const groups = Math.min(reducers, Math.ceil(Math.sqrt((Math.max(4, relays) * reducers) / mappers)));
  return { groups, runs: Math.ceil(Math.max(mappers / MAPPERS_OF_RELAY, relays / groups)) };
}

function runsOfMappers(pieces: Uint32Array, mostBytes: number): number[][] {
  const sizes = new Map<number, number>();
  for (let at = 0; at < pieces.length; at += PIECE.words) {
    const mapper = pieces[at + PIECE.mapper];
    sizes.set(mapper, (sizes.get(mapper) ?? 0) + pieces[at + PIECE.size]);
  }
  const runs: number[][] = [];
  let held = Infinity;
  for (const [mapper, size] of [...sizes].sort(([a], [b]) => a - b)) {
    if (held + size > mostBytes || runs[runs.length - 1].length === MAPPERS_OF_RELAY) {
      runs.push([]);
      held = 0;
    }
    runs[runs.length - 1].push(mapper);
    held += size;
  }
  return runs;
}

/** Points each piece at its place in its relay's object. Returns how many ranges the reducers will read. */
function movePieces(pieces: Uint32Array, relayOf: ReadonlyMap<number, number>): number {
  const sizes = new Map<number, number>();
  let [ranges, lastRelay, lastMapper] = [0, -1, -1];
  for (let at = 0; at < pieces.length; at += PIECE.words) {
    const mapper = pieces[at + PIECE.mapper];
    const relay = relayOf.get(mapper) as number;
    const start = sizes.get(relay) ?? 0;
    pieces[at + PIECE.object] = RELAYED + relay;
    pieces[at + PIECE.start] = start;
    sizes.set(relay, start + padded(pieces[at + PIECE.size]));
    if (relay !== lastRelay || mapper <= lastMapper) ranges++;
    [lastRelay, lastMapper] = [relay, mapper];
  }
  return ranges;
}
