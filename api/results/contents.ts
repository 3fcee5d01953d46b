/** The tables and arrays of a result, found by the names of its files alone, so that it knows no job. */
import { InputError } from "../../lib/errors.ts";
import { listNames } from "../../lib/formats/variables.ts";
import type { Source } from "../../lib/source.ts";
import { openStore } from "../../lib/store/open.ts";
import type { Entry } from "../../lib/store/store.ts";
import { resolveOut } from "../settings.ts";
import type { StoredArray } from "./array.ts";
import { findDataFiles, findPublic, openResult, type StoredResult } from "./stored.ts";
import type { StoredTable } from "./table.ts";

const DATA_FILE = /\/part-[^/]+\.parquet$|\.npy$|\.zarr\/|(^|\/)zarr\.json$|\/c\/\d+$/;
const ROOT_GROUP = "zarr.json";

interface Item {
  readonly kind: "table" | "array";
  open(): Promise<StoredTable | StoredArray>;
}

export async function openContents(out: string, endpoint?: string): Promise<Contents> {
  return new Contents(await openResult(await openStore(resolveOut(out), { endpoint }), out));
}

/** A table is named by its folder, and an array by its path: `faces`, `embedding.npy`, `fit.zarr/mode`. */
export class Contents {
  private readonly items = once(() => this.findItems());

  constructor(private readonly stored: StoredResult) {}

  async names(): Promise<string[]> {
    return [...(await this.items()).keys()].sort();
  }

  /** An array also answers to its last name without an ending, if nothing else of the kind does. */
  async open(name: string, kind?: Item["kind"]): Promise<StoredTable | StoredArray> {
    const fitting = [...(await this.items())].filter(([, item]) => item.kind === (kind ?? item.kind));
    const exact = fitting.filter(([path]) => path === name.replace(/\/$/, ""));
    const found =
      exact.length > 0 ? exact : fitting.filter(([path]) => path.replace(/^.*\/|\.(npy|zarr)$/g, "") === name);
    if (found.length === 1) return found[0][1].open();
    const choices = listNames((found.length > 1 ? found : fitting).map(([path]) => path).sort());
    const problem = found.length > 1 ? `has several called ${name}` : `has no ${kind ?? "table or array"} ${name}`;
    throw new InputError(this.stored.out, `${problem}. The choices are: ${choices}.`);
  }

  table(name: string): Promise<StoredTable> {
    return this.open(name, "table") as Promise<StoredTable>;
  }

  array(name: string): Promise<StoredArray> {
    return this.open(name, "array") as Promise<StoredArray>;
  }

  private async findItems(): Promise<Map<string, Item>> {
    const sizes = await findDataFiles(this.stored, DATA_FILE);
    const groups = new Map<string, Map<string, Source>>();
    for (const key of [...sizes.keys()].sort()) {
      // Where the result's folder is itself a Zarr group, its root is "".
      const isInRoot = sizes.has(ROOT_GROUP) && !/\.(parquet|npy)$/.test(key);
      const root = isInRoot ? "" : (/^.*?\.zarr(?=\/)|^.*\.npy$|^.*(?=\/)/.exec(key)?.[0] ?? key);
      const files = groups.get(root) ?? new Map<string, Source>();
      groups.set(root, files.set(isInRoot ? key : key.slice(root.length + 1), this.sourceOf(key, sizes.get(key) ?? 0)));
    }
    const items = new Map<string, Item>();
    for (const [root, files] of groups) {
      if (!/^$|\.(zarr|npy)$/.test(root)) {
        const open = once(async () => (await import("./table.ts")).openTable(root, [...files.values()]));
        items.set(root, { kind: "table", open });
        continue;
      }
      const { openArrays } = await import("./array.ts");
      for (const [name, open] of await openArrays(root, files)) items.set(name, { kind: "array", open: once(open) });
    }
    return items;
  }

  private sourceOf(key: string, size: number): Source {
    const { out, store } = this.stored;
    const name = `${out}/${key}`;
    const find = once(async (): Promise<Entry> => {
      const entry = await findPublic(store, key);
      if (entry?.size === size) return entry;
      const problem = entry ? "has changed since the run wrote it" : "is missing, or is a link";
      throw new InputError(name, `${problem}. Restore it, or run the job again with --overwrite.`);
    });
    return { name, size, read: async (start, end) => store.read(key, { start, end, version: (await find()).version }) };
  }
}

/** Keeps a success, and tries again after a failure. */
function once<T>(make: () => Promise<T>): () => Promise<T> {
  let made: Promise<T> | undefined;
  return () => {
    made ??= make().catch((error) => {
      made = undefined;
      throw error;
    });
    return made;
  };
}
