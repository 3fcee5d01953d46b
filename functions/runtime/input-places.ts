/** Disks, buckets, web servers and zip archives, each as a place whose files can be looked up and listed. */
import { parse, sep } from "node:path";
import { browse, inspect, type LocalEntry, restorePath } from "../../lib/store/browse.ts";
import { listAll } from "../../lib/store/objects.ts";
import type { OpenStore } from "../../lib/store/open.ts";
import type { Entry, Store } from "../../lib/store/store.ts";
import { decodePath, isS3, isWeb, joinUrl, normalizeUrl, parseS3, parseWeb } from "../../lib/store/url.ts";
import { listZip } from "../../lib/store/zip.ts";
import { openInput, openStored } from "./input-access.ts";
import { type InputFile, packingOf } from "./input-file.ts";

/** A file of a place. Or, with a slash at its key's end, a folder that was not entered. */
export interface Item
  extends Pick<InputFile, "id" | "size" | "at" | "packing">,
    Pick<LocalEntry, "inode" | "entryId" | "isLink" | "fault"> {
  readonly place: Place;
  readonly key: string;
  /** Its absolute path or URL, through any archives. */
  readonly address: string;
}

export interface Place {
  stat(key: string): Promise<Item | undefined>;
  /** What lies under `prefix`, which is empty or ends in a slash. `enters` may spare it some folders. */
  list(prefix: string, options: { isShallow: boolean; enters(key: string): boolean }): Promise<Item[]>;
}

export const ZIP_ENDING = /\.zip$/i;
/** A NumPy archive is a zip whose members are one dataset. */
export const NPZ_ENDING = /\.npz$/i;

/** Opens each bucket and archive once. */
export class Places {
  private readonly opened = new Map<string, Promise<Place>>();

  constructor(readonly open: OpenStore) {}

  /** The innermost place on a path, and the key there. That of an archive itself is empty. */
  async locate(path: string): Promise<{ place: Place; key: string }> {
    let { place, key } = await this.outermost(path);
    let start = 0;
    const whole = key;
    for (const match of whole.matchAll(/\.(zip|npz)(?=\/|$)/gi)) {
      const end = match.index + match[0].length;
      const archive = await place.stat(whole.slice(start, end));
      if (!archive || archive.fault) continue;
      const rest = whole.slice(end);
      place = await this.archive(archive, path.endsWith(rest) ? path.slice(0, path.length - rest.length) : archive.id);
      start = end + 1;
      key = whole.slice(start);
    }
    return { place, key };
  }

  archive(item: Item, name: string): Promise<Place> {
    return this.once(item.address, () => archivePlace(item, name, this.open));
  }

  private async outermost(path: string): Promise<{ place: Place; key: string }> {
    if (isWeb(path)) {
      const { origin, pathname, search } = parseWeb(path);
      const place = webPlace(await this.open(origin), search, this.open);
      return { place, key: decodePath(pathname).slice(1).replace(/\/+$/, "") };
    }
    const url = normalizeUrl(path);
    if (isS3(url)) {
      const { bucket, key } = parseS3(url);
      return { place: await this.once(bucket, async () => bucketPlace(await this.open(`s3://${bucket}`))), key };
    }
    const { root } = parse(url);
    return { place: diskPlace(root), key: restorePath(url).slice(root.length).replaceAll(sep, "/") };
  }

  private once(id: string, open: () => Promise<Place>): Promise<Place> {
    const place = this.opened.get(id) ?? open();
    this.opened.set(id, place);
    return place;
  }
}

function diskPlace(root: string): Place {
  const itemOf = ({ key, size, version, realPath, inode, entryId, isLink, fault }: LocalEntry): Item => {
    const at = { store: root, key, version };
    return { place, key, address: joinUrl(root, key), id: realPath, size, at, inode, entryId, isLink, fault };
  };
  const place: Place = {
    async stat(key) {
      const entry = inspect(root, key);
      return entry?.key === key ? itemOf(entry) : undefined;
    },
    list: async (prefix, { isShallow, enters }) => browse(root, prefix, (key) => !isShallow && enters(key)).map(itemOf),
  };
  return place;
}

function bucketPlace(store: Store): Place {
  /** A listing answers for the folders that it covers, so that side files cost no request each. */
  const listed = new Map<string, Item>();
  const covered = new Set<string>();
  const folderOf = (key: string): string => key.slice(0, key.lastIndexOf("/") + 1);
  const itemOf = ({ key, size, version }: Entry): Item => {
    const address = joinUrl(store.url, key);
    return { place, key, address, id: address, size, at: { store: store.url, key, version } };
  };
  const place: Place = {
    async stat(key) {
      if (covered.has(folderOf(key))) return listed.get(key);
      const entry = await store.stat(key);
      return entry && itemOf(entry);
    },
    async list(prefix, { isShallow }) {
      const items = (await listAll(store, prefix, isShallow)).map(itemOf);
      for (const item of items) {
        listed.set(item.key, item);
        covered.add(folderOf(item.key));
      }
      return items;
    },
  };
  return place;
}

/** The query goes with every request, since it may hold a token for the whole folder. */
function webPlace(store: Store, query: string, open: OpenStore): Place {
  const place: Place = {
    async stat(key) {
      const entry = await store.stat(key.replace(/[?#\\]/g, encodeURIComponent) + query);
      if (!entry) return undefined;
      const { size, version, isSequential } = entry;
      const address = `${store.url}/${key}`;
      const at = { store: store.url, key: entry.key, version };
      const packing = isSequential ? { storedSize: size, isSequential, layers: [] } : undefined;
      // A signature changes with each new link to one file, but other queries choose the file.
      const id = /[?&](x-\w+-signature|signature|sig)=/i.test(query) ? address : address + query;
      return { place, key, address, id, size, at, packing };
    },
    async list(prefix) {
      const { listWebZarr } = await import("../../lib/store/web-zarr.ts");
      const name = `${store.url}/${prefix.slice(0, -1)}`;
      return listWebZarr<Item>({
        name,
        stat: (path) => place.stat(prefix + path),
        read: (item) => openStored({ ...item, name }, open).read(0, item.size),
      });
    },
  };
  return place;
}

async function archivePlace(archive: Item, name: string, open: OpenStore): Promise<Place> {
  const members = new Map<string, Item>();
  const place: Place = {
    stat: async (key) => members.get(key),
    list: async (prefix) => [...members.values()].filter(({ key }) => key.startsWith(prefix)),
  };
  const outer = packingOf(archive);
  for (const { path, member, fault } of await listZip(openInput({ ...archive, name }, open))) {
    members.set(path, {
      place,
      key: path,
      address: `${archive.address}/${path}`,
      id: `${archive.id}/${path}`,
      inode: archive.inode && `${archive.inode}/${path}`,
      isLink: archive.isLink,
      size: member.size,
      at: archive.at,
      packing: { ...outer, layers: [...outer.layers, member] },
      fault,
    });
  }
  return place;
}
