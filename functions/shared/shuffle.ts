/**
 * The shuffle. Each mapper calls `shuffleColumns`, `shuffleRecords` or `writeShuffle`, and returns the receipt. Their
 * `gather` calls `sealShuffle`, and the workflow names that stage with `.shuffle`. Reducers call `readColumns` or
 * `readShuffle`, and a later stage releases the shuffle's name, which is a scratch key.
 */

import {
  bytesOf,
  concat,
  groupByKey,
  type NumberArray,
  paddingFor,
  pickRows,
  prefixSums,
  viewAs,
} from "../../lib/arrays.ts";
import type { Columns, ColumnTypes, Packing } from "../../lib/packed.ts";
import { type Body, piecesOf, sizeOf } from "../../lib/store/store.ts";
import {
  PIECE,
  type PieceList,
  padded,
  readIndex,
  readPieces,
  SEALING_BYTES_PER_PIECE,
  shuffleKeys,
  writeIndex,
} from "../runtime/relay/pieces.ts";
import { planRelays } from "../runtime/relay/plan.ts";
import { canRelay } from "../runtime/relay/sealing.ts";
import type { Task } from "../runtime/stage.ts";

/** The sizes of a mapper's pieces, by ascending reducer. */
export interface Receipt {
  readonly mapper: number;
  readonly reducers: Uint32Array;
  readonly sizes: Uint32Array;
}

export interface Sealed {
  /** The bytes that each reducer will get. */
  readonly sizes: Float64Array;
}

export interface Piece {
  readonly mapper: number;
  readonly reducer: number;
  /** 8-byte aligned. */
  readonly bytes: Uint8Array;
}

/** Writes one object, with at most one piece for each reducer. `mapper` is any number that orders the mappers. */
export async function writeShuffle(
  task: Task<unknown>,
  name: string,
  mapper: number,
  pieces: Iterable<readonly [reducer: number, body: Body]>,
): Promise<Receipt> {
  const sorted = [...pieces].filter(([, body]) => sizeOf(body) > 0).sort(([a], [b]) => a - b);
  const parts = sorted
    .flatMap(([, body]) => [...piecesOf(body), paddingFor(sizeOf(body))])
    .filter((part) => part.length > 0);
  if (sizeOf(parts) >= 2 ** 32) throw new Error(`Mapper ${mapper} of ${name} has 4 GiB or more`);
  if (parts.length > 0) await task.scratch.write(shuffleKeys.object(name, mapper), parts);
  return {
    mapper,
    reducers: Uint32Array.from(sorted, ([reducer]) => reducer),
    sizes: Uint32Array.from(sorted, ([, body]) => sizeOf(body)),
  };
}

/** Sends named columns to each reducer. A piece whose columns are all empty is left out. */
export function shuffleColumns<T extends ColumnTypes>(
  task: Task<unknown>,
  name: string,
  mapper: number,
  packing: Packing<T>,
  pieces: Iterable<readonly [reducer: number, columns: Columns<T>]>,
): Promise<Receipt> {
  const filled = [...pieces].filter(([, columns]) => Object.values(columns).some((column) => column.length > 0));
  return writeShuffle(
    task,
    name,
    mapper,
    filled.map(([reducer, columns]) => [reducer, packing.pack(columns)]),
  );
}

/** Sends record i, which is `width` values of `records`, to `reducerOf[i]`. A piece keeps their order. */
export function shuffleRecords(
  task: Task<unknown>,
  name: string,
  mapper: number,
  { records, width, reducerOf }: { records: NumberArray; width: number; reducerOf: Uint32Array },
): Promise<Receipt> {
  let reducers = 0;
  for (let i = 0; i < reducerOf.length; i++) if (reducerOf[i] >= reducers) reducers = reducerOf[i] + 1;
  const { starts, order } = groupByKey(reducerOf, reducers);
  const grouped = pickRows(records, width, order);
  const pieceOf = (reducer: number): Body =>
    bytesOf(grouped.subarray(starts[reducer] * width, starts[reducer + 1] * width));
  return writeShuffle(
    task,
    name,
    mapper,
    Array.from({ length: reducers }, (_, reducer) => [reducer, pieceOf(reducer)]),
  );
}

/** Writes the index, and plans a second level if the pieces are very many. */
export async function sealShuffle(
  task: Task<unknown>,
  name: string,
  receipts: readonly Receipt[],
  reducers: number,
): Promise<Sealed> {
  if (!canRelay(task)) throw new Error(`${name} is sealed by a stage that its workflow does not name with .shuffle`);
  const { list, sizes } = listPieces(task, name, receipts, reducers);
  const bytes = sizes.reduce((sum, size) => sum + size, 0);
  const shape = { mappers: receipts.length, reducers, pieces: list.starts[reducers], bytes };
  const plan = planRelays(name, list, shape, task.memoryBytes);
  if (plan) {
    await writeIndex(task.scratch, shuffleKeys.firstIndex(name), list);
    await task.scratch.save(shuffleKeys.relays(name), plan.relays);
    task.relay(name);
  }
  await writeIndex(task.scratch, shuffleKeys.index(name), plan?.moved ?? list);
  return { sizes };
}

/** Seals a shuffle that has at most one piece for each reducer. No second level could help it, so any stage may. */
export async function sealBroadcast(
  task: Task<unknown>,
  name: string,
  receipts: readonly Receipt[],
  reducers: number,
): Promise<void> {
  const { list } = listPieces(task, name, receipts, reducers);
  const hasSeveral = list.starts.some((start, reducer) => list.starts[reducer + 1] > start + 1);
  if (hasSeveral) throw new Error(`${name} has several pieces for one reducer`);
  await writeIndex(task.scratch, shuffleKeys.index(name), list);
}

function listPieces(
  task: Task<unknown>,
  name: string,
  receipts: readonly Receipt[],
  reducers: number,
): { list: PieceList; sizes: Float64Array } {
  const counts = new Float64Array(reducers);
  for (const receipt of receipts) {
    if (receipt.reducers.some((reducer) => reducer >= reducers))
      throw new Error(`${name} has only ${reducers} reducers`);
    for (const reducer of receipt.reducers) counts[reducer]++;
  }
  const starts = prefixSums(counts);
  task.requireMemory(SEALING_BYTES_PER_PIECE * starts[reducers], "The index of a shuffle", "Raise --partition-size.");
  const pieces = new Uint32Array(starts[reducers] * PIECE.words);
  const sizes = new Float64Array(reducers);
  const next = starts.slice();
  for (const { mapper, ...receipt } of receipts.toSorted((a, b) => a.mapper - b.mapper)) {
    for (let i = 0, start = 0; i < receipt.sizes.length; start += padded(receipt.sizes[i++])) {
      const at = PIECE.words * next[receipt.reducers[i]]++;
      pieces[at + PIECE.mapper] = pieces[at + PIECE.object] = mapper;
      pieces[at + PIECE.start] = start;
      pieces[at + PIECE.size] = receipt.sizes[i];
      sizes[receipt.reducers[i]] += receipt.sizes[i];
    }
  }
  return { list: { starts, pieces }, sizes };
}

/** The pieces of reducers `from` up to `to`, by reducer and then mapper. A range costs no more requests than one. */
export async function readShuffle(task: Task<unknown>, name: string, from: number, to = from + 1): Promise<Piece[]> {
  const { starts, pieces } = await readIndex(task.scratch, shuffleKeys.index(name), from, to);
  let reducer = 0;
  return (await readPieces(task.scratch, name, pieces)).map((bytes, piece) => {
    while (piece >= starts[reducer + 1]) reducer++;
    return { mapper: pieces[piece * PIECE.words + PIECE.mapper], reducer: from + reducer, bytes };
  });
}

/** All that `shuffleColumns` sent to reducers `from` up to `to`, joined by reducer and then mapper. */
export async function readColumns<T extends ColumnTypes>(
  task: Task<unknown>,
  name: string,
  packing: Packing<T>,
  from: number,
  to = from + 1,
): Promise<Columns<T>> {
  const pieces = await readShuffle(task, name, from, to);
  return packing.join(pieces.map(({ bytes }) => packing.unpack(bytes)));
}

/** All that a reducer gets of a shuffle of doubles, in mapper order. */
export async function readDoubles(task: Task<unknown>, name: string, reducer: number): Promise<Float64Array> {
  const pieces = await readShuffle(task, name, reducer);
  return concat(
    Float64Array,
    pieces.map(({ bytes }) => viewAs(Float64Array, bytes)),
  );
}
