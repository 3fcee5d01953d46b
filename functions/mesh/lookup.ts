/**
 * A join by vertex id, in two shuffles. A task asks the vertex parts, which are buckets of ids, for one number about
 * each of its ids. Each bucket answers in the order it was asked, so an answer needs to carry no id.
 */
import { bytesOf, concat, groupByKey, upperBound, viewAs } from "../../lib/arrays.ts";
import type { Task } from "../runtime/stage.ts";
import { type Receipt, readShuffle, shuffleRecords, writeShuffle } from "../shared/shuffle.ts";
import type { Catalog } from "./parts.ts";

export interface Lookup {
  /** The names of the two shuffles. The first has a reducer for each bucket, the second one for each asker. */
  readonly asks: string;
  readonly answers: string;
  readonly buckets: Catalog["vertices"];
}

/** An id that no bucket has goes to one beside it. */
export function bucketsOf(ids: ArrayLike<number>, buckets: Catalog["vertices"]): Uint32Array {
  const cuts = Float64Array.from(buckets.slice(1), (bucket) => bucket.firstId);
  const found = new Uint32Array(ids.length);
  for (let i = 0; i < ids.length; i++) found[i] = upperBound(cuts, ids[i]);
  return found;
}

export function askBuckets(task: Task<unknown>, lookup: Lookup, asker: number, ids: Float64Array): Promise<Receipt> {
  const reducerOf = bucketsOf(ids, lookup.buckets);
  return shuffleRecords(task, lookup.asks, asker, { records: ids, width: 1, reducerOf });
}

/** `answer` gives one number for each id. */
export async function answerBucket(
  task: Task<unknown>,
  lookup: Lookup,
  bucket: number,
  answer: (ids: Float64Array) => Float64Array,
): Promise<Receipt> {
  const asks = await readShuffle(task, lookup.asks, bucket);
  const answers = asks.map(({ mapper, bytes }) => [mapper, bytesOf(answer(viewAs(Float64Array, bytes)))] as const);
  return writeShuffle(task, lookup.answers, bucket, answers);
}

/** The answer for each id. `ids` are those that were asked, in the same order. */
export async function readAnswers(
  task: Task<unknown>,
  lookup: Lookup,
  asker: number,
  ids: Float64Array,
): Promise<Float64Array> {
  const pieces = await readShuffle(task, lookup.answers, asker);
  const byBucket = concat(
    Float64Array,
    pieces.map(({ bytes }) => viewAs(Float64Array, bytes)),
  );
  const { order } = groupByKey(bucketsOf(ids, lookup.buckets), lookup.buckets.length);
  const answers = new Float64Array(ids.length);
  for (let i = 0; i < order.length; i++) answers[order[i]] = byBucket[i];
  return answers;
}
