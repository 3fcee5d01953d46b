/**
 * The runtime's own stage, which runs before a job's first if any input cannot be read by range: a gzipped file, a
 * deflated member of a zip, or a file on a server without ranges. It copies each into scratch, so no job knows of them.
 */

import { FILES_AT_ONCE, packSmall } from "../../lib/batches.ts";
import { type Chunks, peek, WINDOW_BYTES } from "../../lib/chunks.ts";
import { mapConcurrently } from "../../lib/concurrent.ts";
import { InputError } from "../../lib/errors.ts";
import { readJson } from "../../lib/store/objects.ts";
import type { Store } from "../../lib/store/store.ts";
import { formatBytes } from "../../lib/units.ts";
import type { Forecaster } from "../shared/forecast.ts";
import { PIECE_BYTES, streamInput } from "./input-access.ts";
import { type InputFile, needsUnpacking, packingOf } from "./input-file.ts";
import { scratchKeys } from "./layout.ts";
import type { InputLists } from "./request.ts";
import type { Session } from "./session.ts";
import { type Slot, slot } from "./slots.ts";
import type { FanOut, Scratch } from "./stage.ts";
import { readValue } from "./values.ts";

export const UNPACK_STAGE = "unpack";

/** Where a file lies among the pieces of one task. */
interface Extent {
  readonly task: number;
  readonly offset: number;
  readonly size: number;
}

const BATCHES_KEY = "unpacked/batches";
const batchKey = (task: number): Slot<InputFile[]> => slot(`${BATCHES_KEY}/${task}`);
const EXTENTS_KEY = slot<Map<string, Extent>>("unpacked/extents");
const piecePrefix = (task: number): string => `unpacked/${task}/`;
const BYTES_PER_TASK = 2 ** 26;
/** A stream cannot be split, and a function has 15 minutes. */
const CLOUD_STREAM = { storedBytes: 4e9, unpackedBytes: 20e9 };
/** zlib on digits and delimiters, with the write. */
const UNPACKED_BYTES_PER_SECOND = 150e6;
/** The piece that is being filled, those that are being written, and the reads ahead. */
const WORKING_BYTES = 6 * PIECE_BYTES;

/** Each once, an archive's members in the order in which they lie there. */
function batchesOf(inputs: InputLists): InputFile[][] {
  const packed = Object.values(inputs)
    .flatMap((files) => files.flatMap((file) => [file, ...(file.companions ?? [])]))
    .filter(needsUnpacking);
  const offsetOf = (file: InputFile): number => {
    const [outer = "gzip"] = packingOf(file).layers;
    return outer === "gzip" ? 0 : outer.headerAt;
  };
  const files = [...new Map(packed.map((file) => [file.id, file])).values()].sort((a, b) => offsetOf(a) - offsetOf(b));
  // An archive on a server without ranges goes to one task, which downloads it once.
  const groups = new Map<string, InputFile[]>();
  for (const file of files) {
    const key = packingOf(file).isSequential ? `${file.at.store}/${file.at.key}` : file.id;
    if (!groups.get(key)?.push(file)) groups.set(key, [file]);
  }
  return packSmall([...groups.values()], sizeOfAll, BYTES_PER_TASK).map((batch) => batch.flat());
}

function sizeOfAll(files: readonly InputFile[]): number {
  return files.reduce((sum, { size }) => sum + size, 0);
}

/** The bytes that are read to unpack it. */
function packedSizeOf(file: InputFile): number {
  const { storedSize, isSequential, layers } = packingOf(file);
  const [outer = "gzip"] = layers;
  return outer === "gzip" || isSequential ? storedSize : outer.storedSize;
}

export function hasPackedInputs(inputs: InputLists): boolean {
  return batchesOf(inputs).length > 0;
}

export function unpackStage(session: Session): FanOut<object, object, number, [string, Extent][], object> {
  return {
    async plan(_, task) {
      const batches = batchesOf(await readJson<InputLists>(session.scratch, scratchKeys.inputs));
      for (const file of batches.flat()) if (task.inCloud) checkCloudLimit(file, 0);
      for (const [index, batch] of batches.entries()) await task.scratch.save(batchKey(index), batch);
      return batches.map((_, index) => index);
    },

    async each(index, _, task) {
      const pieces = new PieceWriter(task.scratch, piecePrefix(index));
      const extents: [string, Extent][] = [];
      const begin = async (file: InputFile): Promise<Chunks> => (await peek(streamInput(file, session.open)))[1];
      const batch = await task.scratch.load(batchKey(index));
      for (const files of packSmall(batch, ({ size }) => size, WINDOW_BYTES / 2)) {
        const streams = await mapConcurrently(files, FILES_AT_ONCE, begin);
        for (const [i, file] of files.entries()) {
          const offset = pieces.length;
          for await (const chunk of streams[i]) {
            await pieces.append(chunk);
            if (task.inCloud) checkCloudLimit(file, pieces.length - offset);
          }
          extents.push([file.id, { task: index, offset, size: pieces.length - offset }]);
        }
      }
      await pieces.flush();
      return extents;
    },

    async gather(results, _, task) {
      await task.scratch.save(EXTENTS_KEY, new Map(results.flat()));
      task.release(BATCHES_KEY);
      return {};
    },
  };
}

function checkCloudLimit(file: InputFile, unpackedBytes: number): void {
  if (packedSizeOf(file) <= CLOUD_STREAM.storedBytes && unpackedBytes <= CLOUD_STREAM.unpackedBytes) return;
  const limit = `${formatBytes(CLOUD_STREAM.storedBytes)}, or ${formatBytes(CLOUD_STREAM.unpackedBytes)} unpacked`;
  throw new InputError(
    file.name,
    `cannot be read by range, so one function must unpack all of it, and in the cloud the limit is ${limit}. Store it unpacked, or as several files.`,
  );
}

class PieceWriter {
  length = 0;
  private held: Uint8Array[] = [];

  constructor(
    private readonly scratch: Scratch,
    private readonly prefix: string,
  ) {}

  async append(chunk: Uint8Array): Promise<void> {
    for (let at = 0; at < chunk.length; ) {
      const part = chunk.subarray(at, at + PIECE_BYTES - (this.length % PIECE_BYTES));
      this.held.push(part);
      this.length += part.length;
      at += part.length;
      if (this.length % PIECE_BYTES === 0) await this.flush();
    }
  }

  async flush(): Promise<void> {
    if (this.held.length === 0) return;
    await this.scratch.write(this.prefix + Math.floor((this.length - 1) / PIECE_BYTES), this.held);
    this.held = [];
  }
}

/** The inputs as a job's stages see them: each packed file with its copy and its exact size. */
export async function withCopies(inputs: InputLists, scratch: Store): Promise<InputLists> {
  if (!hasPackedInputs(inputs)) return inputs;
  const extents = await readValue<Map<string, Extent>>(scratch, scratchKeys.data(EXTENTS_KEY));
  const move = (file: InputFile): InputFile => {
    const moved = file.companions ? { ...file, companions: file.companions.map(move) } : file;
    const extent = extents.get(file.id);
    if (!extent) return moved;
    const copy = { store: scratch.url, prefix: scratchKeys.data(piecePrefix(extent.task)), offset: extent.offset };
    return { ...moved, size: extent.size, copy };
  };
  return Object.fromEntries(Object.entries(inputs).map(([option, files]) => [option, files.map(move)]));
}

/** The stage's forecast, if it would run. */
export function forecastUnpack(inputs: InputLists, plan: Forecaster): void {
  const batches = batchesOf(inputs);
  if (batches.length === 0) return;
  const sizes = batches.map(sizeOfAll);
  const files = batches.flat();
  const bytesWritten = sizeOfAll(files);
  const largest = sizes.reduce((most, size) => Math.max(most, size));
  // A server without ranges is read once for all the members of an archive.
  const objectOf = (file: InputFile): string => (packingOf(file).isSequential ? file.at.key : file.id);
  const packedSizes = [...new Map(files.map((file) => [objectOf(file), packedSizeOf(file)])).values()];
  const bytesRead = packedSizes.reduce((sum, size) => sum + size, 0);
  plan.fanOut(UNPACK_STAGE, {
    tasks: batches.length,
    seconds: bytesWritten / UNPACKED_BYTES_PER_SECOND,
    skew: (largest * batches.length) / Math.max(1, bytesWritten),
    heldBytes: Math.min(largest, WORKING_BYTES),
    reads: 2 * files.length + Math.floor(bytesRead / WINDOW_BYTES),
    writes: sizes.reduce((sum, size) => sum + 1 + Math.ceil(size / PIECE_BYTES), 0),
    bytesRead,
    bytesWritten,
  });
}
