/** Makes a sectioned file readable by range: gzip and UTF-16 are unpacked to scratch, and long text gets an index. */
import { concat } from "../../../lib/arrays.ts";
import { groupStores, type OpenDataset, openDataset } from "../../../lib/formats/open-dataset.ts";
import { streamText } from "../../../lib/formats/text/stream.ts";
import { type Files, MeshFile } from "../../../lib/mesh/read/file.ts";
import { BLOCK_BYTES, countBlocks, type TextIndex } from "../../../lib/mesh/read/text-index.ts";
import type { Source } from "../../../lib/source.ts";
import { inflate } from "../../../lib/store/gzip.ts";
import type { InputAccess, InputFile, Task } from "../../runtime/stage.ts";
import { limitStream } from "../../shared/text.ts";
import { readKeys } from "./state.ts";

export interface StoredFile {
  readonly number: number;
  readonly input: InputFile;
  /** Set if it is read from scratch. */
  readonly unpackedBytes?: number;
  readonly hasIndex?: boolean;
  /** Set if what is unpacked is the gzip stream from this byte on. */
  readonly gzipFrom?: number;
  /** Set if the file stands for a store of many. */
  readonly store?: { readonly name: string; readonly size: number };
}

const HEAD_BYTES = 2 ** 16;
const CHUNK_BYTES = 32 * BLOCK_BYTES;
/** A shorter file is gone through faster than a task starts. */
const SHORT_TEXT_BYTES = 4 * BLOCK_BYTES;
const SAYS_TEXT = /^[^\n]*vtk[^\n]*\n[^\n]*\n\s*ascii\s|\$MeshFormat\s+\S+\s+0\s|format\s?=\s?["']ascii/i;

/** What must be done to a file before its headings can be found, judged by its head. */
export async function preparationOf(source: Source): Promise<"unpack" | "count" | "none"> {
  const head = Buffer.from(await source.read(0, HEAD_BYTES));
  const isUtf16 = head.length > 1 && (head[0] === 0 || head[1] === 0 || (head[0] >= 0xfe && head[1] >= 0xfe));
  // XML needs no lines, and may go on in raw bytes.
  const hasBareReturns = head.includes(13) && !head.includes(10) && !head.includes("<VTKFile");
  if (isUtf16 || hasBareReturns) return "unpack";
  return source.size > SHORT_TEXT_BYTES && SAYS_TEXT.test(head.toString("latin1")) ? "count" : "none";
}

/** Writes the file to scratch in chunks of one size, and counts its blocks on the way. */
export async function unpack(
  { number, input, gzipFrom }: StoredFile,
  task: Task<unknown>,
): Promise<{ bytes: number; counts: Uint32Array }> {
  const source = task.open(input);
  const stream =
    gzipFrom === undefined ? (await streamText(source)).chunks : inflate(sourceFrom(source, gzipFrom), "gzip");
  const counts: Uint32Array[] = [];
  let [held, heldBytes, bytes, before] = [[] as Uint8Array[], 0, 0, 0];
  const flush = async (): Promise<void> => {
    const all = concat(Uint8Array, held);
    const chunk = all.subarray(0, CHUNK_BYTES);
    await task.scratch.write(readKeys.unpacked(number, counts.length), chunk);
    counts.push(countBlocks(chunk, before));
    [held, heldBytes, before] = [[all.subarray(CHUNK_BYTES)], all.length - chunk.length, chunk[chunk.length - 1]];
  };
  for await (const piece of limitStream(input, stream, task)) {
    held.push(piece);
    heldBytes += piece.length;
    bytes += piece.length;
    while (heldBytes >= CHUNK_BYTES) await flush();
  }
  if (heldBytes > 0) await flush();
  return { bytes, counts: concat(Uint32Array, counts) };
}

export function openStored(stored: StoredFile, task: Task<unknown>, index?: TextIndex): MeshFile {
  const { number, input, unpackedBytes, hasIndex } = stored;
  const source = unpackedBytes === undefined ? task.open(input) : unpackedSource(stored, unpackedBytes, task);
  const load = async (): Promise<TextIndex> => index ?? task.scratch.load(readKeys.index(number));
  return openMeshFile(stored, source, task, index || hasIndex ? load : undefined);
}

/** The shared array reader opens it too, once something asks. */
export function openMeshFile(
  { number, input, store }: StoredFile,
  source: Source,
  access: InputAccess<unknown>,
  loadIndex?: () => Promise<TextIndex>,
): MeshFile {
  const file = new MeshFile(store ? { ...sourceFrom(source, 0), ...store } : source, number, loadIndex);
  const open = async (): Promise<OpenDataset> => {
    const whole = store ? groupStores(await access.inputs())[0] : { name: input.name, file: input };
    return openDataset(whole, (one) => access.open(one));
  };
  let dataset: Promise<OpenDataset> | undefined;
  file.dataset = () => (dataset ??= open());
  return file;
}

function sourceFrom(source: Source, first: number): Source {
  return {
    name: source.name,
    size: source.size - first,
    read: (start, end) => source.read(first + start, first + end),
  };
}

/** Runs are read one after the other, so only the last file stays open. */
export function openFiles(stored: readonly StoredFile[], task: Task<unknown>): Files {
  let open: MeshFile | undefined;
  return (number) => {
    if (open?.number !== number) open = openStored(stored.find((file) => file.number === number) as StoredFile, task);
    return open;
  };
}

function unpackedSource({ number, input }: StoredFile, size: number, { scratch }: Task<unknown>): Source {
  async function read(start: number, end: number): Promise<Uint8Array> {
    const pieces: Uint8Array[] = [];
    for (let at = start; at < Math.min(end, size); at += pieces[pieces.length - 1].length) {
      const base = at - (at % CHUNK_BYTES);
      const stop = Math.min(end, size, base + CHUNK_BYTES);
      pieces.push(await scratch.read(readKeys.unpacked(number, base / CHUNK_BYTES), at - base, stop - base));
    }
    return pieces.length === 1 ? pieces[0] : concat(Uint8Array, pieces);
  }
  return { name: input.name, size, read };
}
