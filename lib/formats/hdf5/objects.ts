/** An object's header, which is a list of messages, and a group's links. */
import { textOf } from "../dataset.ts";
import { allRecords, readOldNode } from "./btrees.ts";
import { Cursor, type Hdf5File, onceOnly, UNDEFINED } from "./file.ts";
import { openFractalHeap } from "./heaps.ts";

export const MESSAGE = {
  dataspace: 1,
  linkInfo: 2,
  datatype: 3,
  oldFill: 4,
  fill: 5,
  link: 6,
  externalFiles: 7,
  layout: 8,
  filters: 11,
  attribute: 12,
  continuation: 16,
  symbolTable: 17,
  attributeInfo: 21,
} as const;

export interface Message {
  readonly type: number;
  /** Whether the body only points at one that several objects share. */
  readonly isShared: boolean;
  readonly body: Uint8Array;
}

export class ObjectHeader {
  constructor(
    readonly file: Hdf5File,
    readonly messages: readonly Message[],
  ) {}

  all(type: number): Cursor[] {
    const found = this.messages.filter((message) => message.type === type);
    if (found.some(({ isShared }) => isShared)) throw this.file.unsupported("has shared header messages");
    return found.map(({ body }) => new Cursor(this.file, body));
  }

  find(type: number): Cursor | undefined {
    return this.all(type)[0];
  }

  get(type: keyof typeof MESSAGE): Cursor {
    const message = this.find(MESSAGE[type]);
    if (!message) throw this.file.damaged(`a variable has no ${type}`);
    return message;
  }

  /** Links or attributes: those in the header, and those that have outgrown it into a heap. */
  async listed(kind: "link" | "attribute"): Promise<Cursor[]> {
    const found = this.all(MESSAGE[kind]);
    const info = this.find(MESSAGE[`${kind}Info`]);
    const counterBytes = kind === "link" ? 8 : 2;
    const heap = info?.skip(info.skip(1).uint(1) & 1 ? counterBytes : 0).address() ?? UNDEFINED;
    if (!info || heap === UNDEFINED) return found;
    const fetch = await openFractalHeap(this.file, heap);
    for (const record of await allRecords(this.file, info.address())) {
      found.push(await fetch(kind === "link" ? record.skip(4).part(7) : record.part(8)));
    }
    return found;
  }
}

export async function readObject(file: Hdf5File, address: number): Promise<ObjectHeader> {
  const prefix = await file.upTo(address, 40);
  const isOld = prefix.bytes[0] === 1;
  const flags = isOld ? 0 : prefix.expect("OHDR").skip(1).uint(1);
  const size = isOld
    ? prefix.skip(8).uint(4)
    : prefix.skip((flags & 32 ? 16 : 0) + (flags & 16 ? 4 : 0)).uint(2 ** (flags & 3));
  const [start, checksumBytes] = isOld ? [16, 0] : [prefix.position, 4];
  const blocks = [{ address, length: start + size + checksumBytes, start }];
  const visit = onceOnly(file);
  const messages: Message[] = [];
  for (const { address, length, start } of blocks) {
    visit(address);
    const block = (await file.at(address, length)).skip(start);
    const list = block.part(block.left - checksumBytes);
    if (!isOld) block.verify();
    const padding = isOld ? 3 : flags & 4 ? 2 : 0;
    while (list.left >= (isOld ? 5 : 4) + padding) {
      const [type, bodyBytes, isShared] = [list.uint(isOld ? 2 : 1), list.uint(2), (list.uint(1) & 2) !== 0];
      const body = list.skip(padding).part(bodyBytes);
      if (type === MESSAGE.continuation)
        blocks.push({ address: body.address(), length: body.length(), start: isOld ? 0 : 4 });
      else if (type !== 0) messages.push({ type, isShared, body: body.bytes });
    }
  }
  return new ObjectHeader(file, messages);
}

/** A hard link has the address of its object, and a soft link the path. */
export type Link = { readonly name: string } & ({ readonly address: number } | { readonly path: string });

const [HARD_LINK, SOFT_LINK] = [0, 1];
/** The kind of a symbol table's entry that is a soft link. */
const CACHED_PATH = 2;

/** By name. Links to other files are left out. */
export async function readLinks(group: ObjectHeader): Promise<Link[]> {
  const table = group.find(MESSAGE.symbolTable);
  const links = table ? await readSymbolTable(table) : (await group.listed("link")).flatMap(parseLink);
  return links.sort((a, b) => (a.name < b.name ? -1 : 1));
}

function parseLink(message: Cursor): Link[] {
  const flags = message.skip(1).uint(1);
  const kind = flags & 8 ? message.uint(1) : HARD_LINK;
  const length = message.skip((flags & 4 ? 8 : 0) + (flags & 16 ? 1 : 0)).uint(2 ** (flags & 3));
  const name = textOf(message.take(length));
  if (kind === HARD_LINK) return [{ name, address: message.address() }];
  return kind === SOFT_LINK ? [{ name, path: textOf(message.take(message.uint(2))) }] : [];
}

async function readSymbolTable(message: Cursor): Promise<Link[]> {
  const { file } = message;
  const pending = [message.address()];
  const heap = (await file.upTo(message.address(), 32)).expect("HEAP").skip(4);
  const size = heap.length();
  const names = (await file.at(heap.skip(file.lengthBytes).address(), size)).bytes;
  const visit = onceOnly(file);
  const links: Link[] = [];
  for (const address of pending) {
    visit(address);
    const { level, children } = await readOldNode(file, address, file.lengthBytes);
    if (level > 0) pending.push(...children);
    for (const leaf of level > 0 ? [] : children) {
      visit(leaf);
      const count = (await file.at(leaf, 8)).expect("SNOD").skip(2).uint(2);
      const entries = await file.at(leaf + 8, count * (file.lengthBytes + file.addressBytes + 24));
      while (entries.left > 0) {
        const name = textOf(names.subarray(entries.length()));
        const address = entries.address();
        const cache = entries.part(24);
        if (cache.uint(4) === CACHED_PATH) links.push({ name, path: textOf(names.subarray(cache.skip(4).uint(4))) });
        else if (address !== UNDEFINED) links.push({ name, address });
      }
    }
  }
  return links;
}
