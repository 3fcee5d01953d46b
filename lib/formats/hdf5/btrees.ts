/** The nodes of HDF5's two kinds of B-tree. */
import { bytesFor, Cursor, type Hdf5File, onceOnly, UNDEFINED } from "./file.ts";

/** In the older kind, child i holds what lies from key i up to the next. A leaf's children are the data. */
export interface OldNode {
  readonly level: number;
  readonly keys: readonly Cursor[];
  readonly children: readonly number[];
}

export async function readOldNode(file: Hdf5File, address: number, keyBytes: number): Promise<OldNode> {
  const head = (await file.at(address, 8)).expect("TREE").skip(1);
  const [level, count] = [head.uint(1), head.uint(2)];
  const body = await file.at(address + 8 + 2 * file.addressBytes, count * (keyBytes + file.addressBytes));
  const node = { level, keys: [] as Cursor[], children: [] as number[] };
  while (body.left > 0) {
    node.keys.push(body.part(keyBytes));
    node.children.push(body.address());
  }
  return node;
}

/** Where a node of the newer kind lies. Only its parent knows how many records it has. */
export interface Pointer {
  readonly address: number;
  readonly records: number;
  readonly depth: number;
}

/** In the newer kind every node holds records, and child i holds those before record i. */
export interface Tree {
  readonly root: Pointer;
  readonly recordBytes: number;
  read(pointer: Pointer): Promise<{ records: Uint8Array[]; children: Pointer[] }>;
}

/** A node's signature, version, type and checksum. */
const NODE_OVERHEAD = 10;
const DEEPEST = 16;

export async function openTree(file: Hdf5File, address: number): Promise<Tree> {
  const head = (await file.upTo(address, 64)).expect("BTHD").skip(2);
  const [nodeBytes, recordBytes, depth] = [head.uint(4), head.uint(2), head.uint(2)];
  const root = { address: head.skip(2).address(), records: head.uint(2), depth };
  head.skip(file.lengthBytes).verify();
  if (depth > DEEPEST || recordBytes === 0) throw file.damaged("a B-tree has an impossible shape");
  // A pointer's counts are as wide as the most records that could lie below it.
  let below = Math.floor((nodeBytes - NODE_OVERHEAD) / recordBytes);
  const countBytes = bytesFor(below);
  const totalBytes = [0];
  for (let level = 1; level < depth; level++) {
    const pointerBytes = file.addressBytes + countBytes + totalBytes[level - 1];
    const most = Math.floor((nodeBytes - NODE_OVERHEAD - pointerBytes) / (recordBytes + pointerBytes));
    below = (most + 1) * below + most;
    totalBytes.push(bytesFor(below));
  }
  const read: Tree["read"] = async (pointer) => {
    if (pointer.address === UNDEFINED) return { records: [], children: [] };
    const node = (await file.upTo(pointer.address, nodeBytes)).expect(pointer.depth > 0 ? "BTIN" : "BTLF").skip(2);
    const records = Array.from({ length: pointer.records }, () => node.take(recordBytes));
    const children = Array.from({ length: pointer.depth > 0 ? pointer.records + 1 : 0 }, () => {
      const child = { address: node.address(), records: node.uint(countBytes), depth: pointer.depth - 1 };
      node.skip(totalBytes[child.depth]);
      return child;
    });
    node.verify();
    return { records, children };
  };
  return { root, recordBytes, read };
}

/** In no particular order. */
export async function allRecords(file: Hdf5File, address: number): Promise<Cursor[]> {
  const tree = await openTree(file, address);
  const visit = onceOnly(file);
  const found: Cursor[] = [];
  const pending = [tree.root];
  for (const pointer of pending) {
    visit(pointer.address);
    const { records, children } = await tree.read(pointer);
    for (const record of records) found.push(new Cursor(file, record));
    pending.push(...children);
  }
  return found;
}
