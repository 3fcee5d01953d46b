/** Streams a GeoJSON document into runs of features. */
import { InputError } from "../../../lib/errors.ts";
import { streamText } from "../../../lib/formats/text/stream.ts";
import { type Place, scanDocument } from "../../../lib/polygonize/read/json-scan.ts";
import { WALK_BYTES } from "../../../lib/polygonize/read/records.ts";
import type { Source } from "../../../lib/source.ts";
import type { Task } from "../../runtime/stage.ts";
import { limitStream } from "../../shared/text.ts";
import type { Found } from "./stages/search.ts";
import { type Entry, type Unit, unitBytes, workKeys } from "./work.ts";

const READ_BYTES = 2 ** 23;

/** A plain file is left where it is, and a turn ends after `turnBytes`. Any other is unpacked into scratch, whole. */
export async function searchDocument(
  entry: Entry,
  from: { readonly offset: number; readonly place: Place },
  task: Task<unknown>,
  turnBytes = WALK_BYTES,
): Promise<Found> {
  const source = task.open(entry.file);
  const most = unitBytes(entry.format, task.memoryBytes);
  let stream = await streamText(source);
  // One feature alone is too short to tell its encoding, so all are converted first.
  if (stream.encoding === "windows-1252") stream = await streamText(source, stream.encoding);
  const units: Unit[] = [];
  let { offset, place } = from;
  let held: Uint8Array[] = [];
  let [size, wanted] = [0, most];
  const scan = async (): Promise<void> => {
    const bytes = Buffer.concat(held);
    const { runs, used, ...after } = scanDocument(source.name, bytes, place, most);
    for (const { start, end, line } of runs) {
      const key = stream.isPlain ? undefined : workKeys.features(entry.index, units.length);
      if (key) await task.scratch.write(key, bytes.subarray(start, end));
      units.push({ entry, bytes: end - start, features: { start: offset + start, end: offset + end, line, key } });
    }
    [offset, place, held, size] = [offset + used, after.place, [bytes.subarray(used)], bytes.length - used];
    wanted = Math.max(most, 2 * size);
  };
  const chunks = stream.isPlain
    ? readFrom(source, offset, Math.min(most, READ_BYTES))
    : limitStream(entry.file, stream.chunks, task);
  let skip = stream.isPlain ? 0 : offset;
  for await (const chunk of chunks) {
    size += held[held.push(chunk.subarray(skip)) - 1].length;
    skip = 0;
    if (size < wanted) continue;
    await scan();
    if (stream.isPlain && offset - from.offset >= turnBytes)
      return { entry, units, rest: { entry, document: { offset, place } } };
  }
  await scan();
  if (size > 0 || place.within !== "nothing") {
    throw new InputError(
      source.name,
      `the JSON that is open on line ${place.line} never closes. Fetch or export the file again.`,
    );
  }
  return { entry, units, crs: place.crs };
}

async function* readFrom(source: Source, offset: number, bytes: number): AsyncGenerator<Uint8Array> {
  for (let start = offset; start < source.size; start += bytes) yield await source.read(start, start + bytes);
}
