/** G in scratch. Whoever makes a part of it also makes that part's first pass, while each chunk is in the cache. */
import { SquaredProduct } from "../../../lib/isomap/embed/product.ts";
import { Chunker, decodeChunk, encodeChunk, type Strip } from "../../../lib/isomap/embed/strips.ts";
import type { Coordinator, Task } from "../../runtime/stage.ts";
import type { IsomapOptions } from "./options.ts";
import { chunkBytes } from "./sizes.ts";
import { finishPass, loadVectors, problemOf, saveProduct } from "./solve.ts";
import { keys, type Matrix, type Solving } from "./state.ts";

/** The part of G that belongs to the sources from `from` up to `to`. */
export interface Span {
  readonly part: number;
  readonly from: number;
  readonly to: number;
}

/** Room for a chunk's list of strips. */
const INDEX_BYTES = 2 ** 16;

export type Part = Matrix["parts"][number];

export const spansOf = (ranges: readonly { from: number; to: number }[]): Span[] =>
  ranges.map((range, part) => ({ part, ...range }));

export async function openProduct(
  task: Task<IsomapOptions>,
  fitted: number,
  passes: number,
  first: number,
): Promise<SquaredProduct> {
  const { width } = problemOf(task.options, fitted);
  return new SquaredProduct(await loadVectors(task.scratch, passes, width, first), width, first);
}

export async function writePart(
  task: Task<IsomapOptions>,
  fitted: number,
  { part, from }: Span,
  strips: Iterable<Strip> | AsyncIterable<Strip>,
): Promise<Part> {
  const product = await openProduct(task, fitted, 0, from);
  const chunker = new Chunker(task.options.precision, chunkBytes(fitted));
  let chunks = 0;
  const store = async (full: Iterable<readonly Strip[]>): Promise<void> => {
    for (const chunk of full) {
      for (const strip of chunk) product.add(strip);
      await task.scratch.write(keys.chunk(part, chunks++), encodeChunk(chunk));
    }
  };
  for await (const strip of strips) await store(chunker.add(strip));
  await store(chunker.flush());
  await saveProduct(task.scratch, 0, part, product.result());
  return [from, chunks];
}

/** B is −½ H G∘² H. The solver's vectors are centred, and it centres their products. */
export const GRAM_FACTOR = -0.5;

export async function gatherParts(
  task: Coordinator<IsomapOptions>,
  fitted: number,
  parts: readonly Part[],
): Promise<Matrix & Solving> {
  return { fitted, parts, ...(await finishPass(task, 0, parts.length, GRAM_FACTOR)) };
}

/** Hands each strip of a part to `visit`. The next chunk is on its way meanwhile. */
export async function readPart(
  task: Task<IsomapOptions>,
  { fitted, parts }: Matrix,
  part: number,
  visit: (strip: Strip) => void,
): Promise<void> {
  const [, chunks] = parts[part];
  const buffers = [0, 1].map(() => new Uint8Array(chunks > 2 ? chunkBytes(fitted) + INDEX_BYTES : 0));
  const read = (chunk: number) => task.scratch.read(keys.chunk(part, chunk), 0, undefined, buffers[chunk & 1]);
  let coming = read(0);
  for (let chunk = 1; chunk <= chunks; chunk++) {
    const bytes = await coming;
    if (chunk < chunks) coming = read(chunk);
    for (const strip of decodeChunk(bytes, task.options.precision)) visit(strip);
  }
}
