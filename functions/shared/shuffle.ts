/**
 * The shuffle. Each mapper calls `writeShuffle` or `shuffleRecords` and returns the receipt. Their `gather` calls
 * `sealShuffle`, and puts `relayState(…)` in the state. The workflow then has
 * `.loop("relay", "needsRelay", (turn) => turn.fanOut("relay"))`, with `relay.ts` among the job's stages. Reducers call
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
import { type Body, piecesOf, sizeOf } from "../../lib/store/store.ts";
import type { Task } from "../runtime/stage.ts";
import { planRelays } from "./relay-plan.ts";
import { PIECE, padded, readIndex, readPieces, shuffleKeys, writeIndex } from "./shuffle-index.ts";

/** The sizes of a mapper's pieces, by ascending reducer. */
export interface Receipt {
  readonly mapper: number;
  readonly reducers: Uint32Array;
  readonly sizes: Uint32Array;
}

export interface Sealed {
  readonly name: string;
  /** The bytes that each reducer will get. */
  readonly sizes: Float64Array;
  readonly needsRelay: boolean;
}

export interface RelayState {
  readonly needsRelay: boolean;
  readonly toRelay: readonly string[];
}

export interface Piece {
  readonly mapper: number;
  readonly reducer: number;
  /** 8-byte aligned. */
  readonly bytes: Uint8Array;
}

export const relayPlanKey = (name: string): string => `${shuffleKeys.firstLevel(name)}/plan`;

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

/** Writes the index. It needs 40 bytes for each piece. */
export async function sealShuffle(
  task: Task<unknown>,
  name: string,
  receipts: readonly Receipt[],
  reducers: number,
): Promise<Sealed> {
  const counts = new Float64Array(reducers);
  for (const receipt of receipts) {
    if (receipt.reducers.some((reducer) => reducer >= reducers))
      throw new Error(`${name} has only ${reducers} reducers`);
    for (const reducer of receipt.reducers) counts[reducer]++;
  }
  const starts = prefixSums(counts);
  task.requireMemory(40 * starts[reducers], "The index of a shuffle", "Raise --partition-size.");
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
  const bytes = sizes.reduce((sum, size) => sum + size, 0);
  const shape = { mappers: receipts.length, reducers, pieces: starts[reducers], bytes };
  const plan = planRelays(name, { starts, pieces }, shape, task.memoryBytes);
  if (plan) {
    await writeIndex(task.scratch, shuffleKeys.firstIndex(name), { starts, pieces });
    await task.scratch.save(relayPlanKey(name), plan.relays);
  }
  await writeIndex(task.scratch, shuffleKeys.index(name), plan?.moved ?? { starts, pieces });
  return { name, sizes, needsRelay: plan !== undefined };
}

export function relayState(...shuffles: readonly Sealed[]): RelayState {
  const toRelay = shuffles.filter((shuffle) => shuffle.needsRelay).map((shuffle) => shuffle.name);
  return { needsRelay: toRelay.length > 0, toRelay };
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

/** All that a reducer gets of a shuffle of doubles, in mapper order. */
export async function readDoubles(task: Task<unknown>, name: string, reducer: number): Promise<Float64Array> {
  const pieces = await readShuffle(task, name, reducer);
  return concat(
    Float64Array,
    pieces.map(({ bytes }) => viewAs(Float64Array, bytes)),
  );
}
