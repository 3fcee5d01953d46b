import { describe, expect, it } from "vitest";
import { mapConcurrently } from "../../lib/concurrent.ts";
import { deleteUnder, listAll } from "../../lib/store/objects.ts";
import { ChangedError, MissingError } from "../../lib/store/store.ts";

const bytes = (text) => new TextEncoder().encode(text);
const text = (array) => new TextDecoder().decode(array);
const keysUnder = async (store, prefix, shallow) => (await listAll(store, prefix, shallow)).map((entry) => entry.key);

/** What every form of the store must do. `open` gives a new, empty one, whose listings hold `pageSize` keys. */
export function storeContract(name, open, pageSize, test = it) {
  describe(name, () => {
    test("reads back what was written, whole or in pieces, and replaces it", async () => {
      const store = await open();
      await store.write("a/b", bytes("first"));
      await store.write("a/b", [bytes("sec"), bytes(""), bytes("xond").subarray(1)]);
      await store.write("empty", []);
      expect(text(await store.read("a/b"))).toBe("second");
      expect(await store.read("empty")).toHaveLength(0);
      expect(await store.stat("a/b")).toMatchObject({ key: "a/b", size: 6 });
    });

    test("fills the memory that a read offers, unless that is too small", async () => {
      const store = await open();
      await store.write("a", bytes("abcdef"));
      for (const [size, left] of [
        [3, "........"],
        [4, ".cdef..."],
        [6, ".cdef..."],
      ]) {
        const room = bytes("........");
        const read = await store.read("a", { start: 2, into: room.subarray(1, 1 + size) });
        expect([text(read), text(room)]).toEqual(["cdef", left]);
      }
    });

    test("clips ranges, and hands out aligned arrays of their own", async () => {
      const store = await open();
      await store.write("digits", bytes("0123456789"));
      await store.write("empty", bytes(""));
      const cases = [
        [3, 5, "34"],
        [7, 99, "789"],
        [7, undefined, "789"],
        [10, 12, ""],
        [50, 60, ""],
        [4, 4, ""],
      ];
      for (const [start, end, expected] of cases) {
        const read = await store.read("digits", { start, end });
        expect([text(read), read.byteOffset, read.buffer.byteLength]).toEqual([expected, 0, expected.length]);
      }
      expect(await store.read("empty", { start: 0, end: 4 })).toHaveLength(0);
    });

    test("tells a missing object, also where only longer keys exist", async () => {
      const store = await open();
      await store.write("folder/file", bytes("x"));
      for (const key of ["absent", "folder", "folder/file/deeper"]) {
        expect(await store.stat(key)).toBeUndefined();
        await expect(store.read(key)).rejects.toThrow(MissingError);
      }
    });

    test("notices an object that was replaced", async () => {
      const store = await open();
      await store.write("file", bytes("old"));
      const { version } = await store.stat("file");
      expect((await listAll(store, ""))[0].version).toBe(version);
      expect(text(await store.read("file", { start: 1, version }))).toBe("ld");
      await store.write("file", bytes("newer"));
      await expect(store.read("file", { start: 1, version })).rejects.toThrow(ChangedError);
    });

    test("lets one of many racing writers create an object", async () => {
      const store = await open();
      const won = await Promise.all(Array.from({ length: 16 }, (_, i) => store.create("claim/file", bytes(String(i)))));
      expect(won.filter(Boolean)).toHaveLength(1);
      expect(text(await store.read("claim/file"))).toBe(String(won.indexOf(true)));
      expect(await keysUnder(store, "")).toEqual(["claim/file"]);
    });

    test("lists in byte order, by whole folder names, and keeps awkward keys", async () => {
      const store = await open();
      const keys = ["Z", "a b+c%20&<.txt", "a-b", "a/1", "a/deep/2", "a0", "ab/3", "é", "\uff5e", "😀"];
      for (const key of keys.toReversed()) await store.write(key, bytes(key));
      expect(await keysUnder(store, "")).toEqual(keys);
      expect(await keysUnder(store, "a/")).toEqual(["a/1", "a/deep/2"]);
      expect(await keysUnder(store, "a/", true)).toEqual(["a/1"]);
      expect(await keysUnder(store, "nothing/")).toEqual([]);
      for (const key of keys) expect(text(await store.read(key))).toBe(key);
      await store.delete([...keys.slice(1), "never there"]);
      expect(await keysUnder(store, "")).toEqual(["Z"]);
    });

    test("pages a long listing, and deletes more than one batch", async () => {
      const store = await open();
      const keys = Array.from({ length: pageSize + 7 }, (_, i) => `many/${i % 3}/${i}`).sort();
      await mapConcurrently(keys, 16, (key) => store.write(key, bytes("")));
      expect((await store.list("many/")).next).toBeDefined();
      expect(await keysUnder(store, "many/")).toEqual(keys);
      await store.delete(keys.slice(2));
      expect(await keysUnder(store, "many/")).toEqual(keys.slice(0, 2));
      await deleteUnder(store, "many/");
      expect(await keysUnder(store, "")).toEqual([]);
    });
  });
}
