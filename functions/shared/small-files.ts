/** Small files go many to a task, which reads them side by side before it works through them. */
import { FILES_AT_ONCE, FILES_PER_TASK, packSmall } from "../../lib/batches.ts";
import { mapConcurrently } from "../../lib/concurrent.ts";
import { type Source, withHead } from "../../lib/source.ts";
import type { FanOut, InputFile, Task } from "../runtime/stage.ts";

/** Up to this size, one request for all of a file takes about as long as one for its header. */
const SMALL_FILE_BYTES = 2 ** 18;
/** Of a task's memory, for the files that it reads ahead. */
const MEMORY_SHARE = 1 / 32;
/** What a task takes of files that are each one item. */
export const BATCH_BYTES = 2 ** 22;
/** A batch travels with the state, in the 256 KiB that Step Functions allows a task. */
const BATCH_JSON_BYTES = 2 ** 16;

/** The same task, but the small ones of `files` and of their side files are in memory. */
export async function readAhead<Options>(task: Task<Options>, files: readonly InputFile[]): Promise<Task<Options>> {
  const byName = new Map(files.flatMap((file) => [file, ...(file.companions ?? [])]).map((file) => [file.name, file]));
  const small: InputFile[] = [];
  let room = task.memoryBytes * MEMORY_SHARE;
  for (const file of byName.values()) {
    if (file.size > Math.min(SMALL_FILE_BYTES, room)) continue;
    small.push(file);
    room -= file.size;
  }
  if (small.length < 2) return task;
  const contents = await mapConcurrently(small, FILES_AT_ONCE, (file) => task.open(file).read(0, file.size));
  const held = new Map(small.map(({ name }, i) => [name, contents[i]]));
  const open = (file: InputFile): Source => {
    const source = { ...task.open(file), sideFiles: file.companions?.map(open) };
    const bytes = held.get(file.name);
    return bytes ? withHead(source, bytes) : source;
  };
  return { ...task, open };
}

/** Cuts a fan-out's items into batches, in order. `shareOf` gives the part of a task that an item fills. */
export function packItems<Item>(items: readonly Item[], shareOf: (item: Item) => number): Item[][] {
  const shareOfPayload = (item: Item): number => Buffer.byteLength(JSON.stringify(item)) / BATCH_JSON_BYTES;
  return packSmall(items, (item) => Math.max(shareOf(item), shareOfPayload(item)), 1);
}

/** Packs items that are whole files. A range of a file, for which `bytesOf` is undefined, was cut to stand alone. */
export function packFiles<Item>(items: readonly Item[], bytesOf: (item: Item) => number | undefined): Item[][] {
  return packItems(items, (item) => (bytesOf(item) ?? Infinity) / BATCH_BYTES);
}

/** Makes a fan-out with an item for each file, or for each range of one, share its tasks among the small files. */
export function packed<Options, Needs, Item, Result, Gives>(
  { plan, each, combine, gather, ...settings }: FanOut<Options, Needs, Item, Result, Gives>,
  fileOf: (item: Item) => InputFile,
): FanOut<Options, Needs, readonly Item[], readonly Result[], Gives> {
  return {
    ...settings,
    async plan(state, task) {
      const items = await plan(state, task);
      const itemsOfFile = new Map<string, number>();
      for (const { name } of items.map(fileOf)) itemsOfFile.set(name, (itemsOfFile.get(name) ?? 0) + 1);
      const isWhole = (file: InputFile): boolean => itemsOfFile.get(file.name) === 1;
      return packFiles(items, (item) => (isWhole(fileOf(item)) ? fileOf(item).size : undefined));
    },
    async each(items, state, task) {
      const prepared = await readAhead(task, items.map(fileOf));
      return mapConcurrently(items, 1, (item) => each(item, state, prepared));
    },
    combine: combine && ((results, state) => [combine(results.flat() as Result[], state)]),
    gather: (results, state, task) => gather(results.flat() as Result[], state, task),
  };
}

/** For a forecast: the tasks that `packed` makes of this many items, which hold `bytes` of `files` files. */
export function packedTasks(items: number, files: number, bytes: number): number {
  if (items > files) return items;
  return Math.ceil(items / Math.max(1, Math.min(FILES_PER_TASK, Math.floor((BATCH_BYTES * files) / bytes))));
}
