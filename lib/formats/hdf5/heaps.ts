/** The heaps that hold links and attributes once there are many, and values of variable length. */
import { allRecords } from "./btrees.ts";
import { bytesFor, Cursor, type Hdf5File, memoize } from "./file.ts";

/** Returns what finds an object of a fractal heap by its id. */
export async function openFractalHeap(file: Hdf5File, address: number): Promise<(id: Cursor) => Promise<Cursor>> {
  const { addressBytes, lengthBytes } = file;
  const head = (await file.upTo(address, 256)).expect("FRHP").skip(3);
  if (head.uint(2) > 0) throw file.unsupported("has compressed metadata");
  const largestObject = head.skip(1).uint(4);
  const hugeTree = head.skip(lengthBytes).address();
  const width = head.skip(9 * lengthBytes + addressBytes).uint(2);
  const [firstBlockBytes, largestBlockBytes, offsetBytes] = [head.length(), head.length(), Math.ceil(head.uint(2) / 8)];
  const [root, rootRows] = [head.skip(2).address(), head.uint(2)];
  head.verify();
  if (!(width * firstBlockBytes > 0)) throw file.damaged("a heap has an impossible shape");

  // A table has rows of `width` blocks. They double in size from the third row, and the large ones are tables too.
  const addressOf = async (offset: number): Promise<number> => {
    let [block, isTable] = [root, rootRows > 0];
    while (isTable) {
      const row = offset < width * firstBlockBytes ? 0 : 1 + Math.floor(Math.log2(offset / width / firstBlockBytes));
      const size = firstBlockBytes * 2 ** Math.max(0, row - 1);
      const entry = row * width + Math.floor(offset / size) - (row === 0 ? 0 : width);
      if (row === 0 && size > largestBlockBytes) throw file.damaged("a heap has an impossible shape");
      block = (await file.at(block + 5 + addressBytes + offsetBytes + entry * addressBytes, addressBytes)).address();
      [offset, isTable] = [offset % size, size > largestBlockBytes];
    }
    return block + offset;
  };
  let huge: Promise<{ address: number; length: number; id: number }[]> | undefined;
  return async (id) => {
    const first = id.uint(1);
    const kind = (first >> 4) & 3;
    if (kind === 2) return id.part((first & 15) + 1);
    if (kind === 0) {
      const offset = id.uint(offsetBytes);
      return file.at(
        await addressOf(offset),
        id.uint(Math.min(bytesFor(largestBlockBytes - 1), bytesFor(largestObject))),
      );
    }
    huge ??= allRecords(file, hugeTree).then((records) =>
      records.map((record) => ({ address: record.address(), length: record.length(), id: record.length() })),
    );
    const wanted = id.uint(id.left);
    const found = (await huge).find((object) => object.id === wanted);
    if (!found) throw file.damaged("a heap lacks an object");
    return file.at(found.address, found.length);
  };
}

/** Reads a reference to a value of variable length, and gives that value. */
export type GlobalHeap = (reference: Cursor) => Promise<Cursor>;

export function openGlobalHeap(file: Hdf5File): GlobalHeap {
  const collection = memoize(async (address) => {
    const size = (await file.at(address, 8 + file.lengthBytes)).expect("GCOL").skip(4).length();
    const body = (await file.at(address, size)).skip(16);
    const objects = new Map<number, Uint8Array>();
    while (body.left >= 16) {
      const head = body.part(16);
      const [index, length] = [head.uint(2), head.skip(6).length()];
      if (index === 0) break;
      objects.set(index, body.take(length));
      body.skip(Math.min(body.left, -length & 7));
    }
    return objects;
  });
  return async (reference) => {
    const [count, address, index] = [reference.uint(4), reference.address(), reference.uint(4)];
    const bytes = count === 0 ? new Uint8Array(0) : (await collection(address)).get(index);
    if (!bytes) throw file.damaged("a heap lacks an object");
    return new Cursor(file, bytes);
  };
}
