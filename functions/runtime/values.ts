/** Values in scratch, in V8's serialization format. Results never use it: it may change with Node. */

import { deserialize, serialize } from "node:v8";
import { asBuffer } from "../../lib/arrays.ts";
import type { Store } from "../../lib/store/store.ts";

export function encodeValue(value: unknown): Uint8Array {
  return serialize(value);
}

export function decodeValue<T>(bytes: Uint8Array): T {
  return deserialize(asBuffer(bytes)) as T;
}

export async function readValue<T>(store: Store, key: string): Promise<T> {
  return decodeValue(await store.read(key));
}
