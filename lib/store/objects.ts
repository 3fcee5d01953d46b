/** What is built on the store's few calls. */
import { type Entry, MissingError, type Store } from "./store.ts";

export async function* listPages(store: Store, prefix: string, shallow = false): AsyncGenerator<readonly Entry[]> {
  let page: string | undefined;
  do {
    const { entries, next } = await store.list(prefix, { page, shallow });
    yield entries;
    page = next;
  } while (page !== undefined);
}

export async function listAll(store: Store, prefix: string, shallow = false): Promise<Entry[]> {
  const pages: (readonly Entry[])[] = [];
  for await (const entries of listPages(store, prefix, shallow)) pages.push(entries);
  return pages.flat();
}

export async function deleteUnder(store: Store, prefix: string): Promise<void> {
  for await (const entries of listPages(store, prefix)) await store.delete(entries.map((entry) => entry.key));
}

export function encodeJson(value: unknown, indent?: number): Uint8Array {
  return Buffer.from(`${JSON.stringify(value, null, indent)}\n`);
}

export async function readJson<T>(store: Store, key: string): Promise<T> {
  return JSON.parse(new TextDecoder().decode(await store.read(key))) as T;
}

/** `undefined` if there is no such object. */
export async function findJson<T>(store: Store, key: string): Promise<T | undefined> {
  try {
    return await readJson<T>(store, key);
  } catch (error) {
    if (error instanceof MissingError) return undefined;
    throw error;
  }
}

/** `undefined` also if the object is no JSON, as when it has been cut short. */
export async function findWholeJson<T>(store: Store, key: string): Promise<T | undefined> {
  try {
    return await findJson<T>(store, key);
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}
