import { deserialize, serialize } from "node:v8";
import { memorySource } from "../../lib/source.ts";
import { roomFor } from "../../lib/store/room.ts";
import { piecesOf } from "../../lib/store/store.ts";

/** A task over memory, for calling shared parts and stages by themselves. `files` maps names to contents. */
export function memoryTask(files = {}, overrides = {}) {
  const objects = new Map();
  const inputs = Object.entries(files).map(([name, content]) => ({ name, size: Buffer.byteLength(content) }));
  const task = {
    objects,
    reads: 0,
    warnings: [],
    assumed: [],
    skipped: [],
    options: {},
    memoryBytes: 1769 * 2 ** 20,
    inCloud: false,
    inputs: async () => inputs,
    open: ({ name }) => memorySource(name, Buffer.from(files[name])),
    warn: (message) => task.warnings.push(message),
    assume: (sentence) => task.assumed.push(sentence),
    skip: ({ name }, reason) => task.skipped.push({ name, reason }),
    foresee: async () => {},
    requireMemory: () => {},
    release: (...keys) => {
      for (const key of objects.keys()) if (keys.some((one) => `${key}/`.startsWith(`${one}/`))) objects.delete(key);
    },
    scratch: {
      write: async (key, body) => void objects.set(key, Buffer.concat(piecesOf(body))),
      async read(key, start, end, into) {
        task.reads++;
        const stored = objects.get(key).subarray(start, end);
        const bytes = roomFor(stored.length, into);
        bytes.set(stored);
        return bytes;
      },
      save: async (key, value) => void objects.set(key, serialize(value)),
      load: async (key) => deserialize(objects.get(key)),
    },
    ...overrides,
  };
  return task;
}
