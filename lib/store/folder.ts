/**
 * A folder as a store. No library has S3's order, paging and create-if-absent, which are the store's contract.
 * Files appear by rename, so a killed process leaves none half written. A run syncs once, before its result.
 * The calls are synchronous inside: tasks have a thread to themselves, and the thread pool would only add cost.
 */
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { crc32 } from "node:zlib";
import { mapConcurrently } from "../concurrent.ts";
import { RunError, TransientError } from "../errors.ts";
import { systemPath } from "./browse.ts";
import { isAbsent, statOf, versionOf, walk } from "./folder-walk.ts";
import { roomFor } from "./room.ts";
import {
  AccessError,
  type Body,
  ChangedError,
  type Entry,
  type ListOptions,
  MissingError,
  type Page,
  type Parts,
  piecesOf,
  type ReadOptions,
  type Store,
} from "./store.ts";

const PAGE_SIZE = 10_000;
/** One system call moves less than 2 GiB. */
const LARGEST_TRANSFER = 2 ** 30;
const WRITE_ATTEMPTS = 8;
/** Freeing a large file takes milliseconds, during which all other workers wait. So those go to the thread pool. */
const SLOW_TO_DELETE_BYTES = 2 ** 20;
const DELETES_AT_ONCE = 8;

export class FolderStore implements Store {
  constructor(
    readonly url: string,
    private readonly temporaryPrefix = "",
  ) {}

  async read(key: string, { start = 0, end = Infinity, version, into }: ReadOptions = {}): Promise<Uint8Array> {
    let file: number | undefined;
    try {
      file = fs.openSync(systemPath(this.pathOf(key)), "r");
      const stats = fs.fstatSync(file, { bigint: true });
      if (!stats.isFile()) throw new MissingError(this.url, key);
      if (version !== undefined && version !== versionOf(stats)) throw new ChangedError(this.url, key);
      const length = Math.max(0, Math.min(end, Number(stats.size)) - start);
      const bytes = roomFor(length, into);
      for (let filled = 0; filled < length; ) {
        const count = fs.readSync(file, bytes, filled, Math.min(length - filled, LARGEST_TRANSFER), start + filled);
        if (count === 0) throw new ChangedError(this.url, key);
        filled += count;
      }
      if (version !== undefined && version !== versionOf(fs.fstatSync(file, { bigint: true })))
        throw new ChangedError(this.url, key);
      return bytes;
    } catch (error) {
      throw isAbsent(error) ? new MissingError(this.url, key) : this.explain(error, "read", key);
    } finally {
      if (file !== undefined) fs.closeSync(file);
    }
  }

  async stat(key: string): Promise<Entry | undefined> {
    try {
      const stats = statOf(this.pathOf(key));
      return stats?.isFile() ? { key, size: Number(stats.size), version: versionOf(stats) } : undefined;
    } catch (error) {
      throw this.explain(error, "read", key);
    }
  }

  async write(key: string, body: Body): Promise<void> {
    this.place(key, body, fs.renameSync);
  }

  async create(key: string, body: Uint8Array): Promise<boolean> {
    let created = true;
    this.place(key, body, (temporary, path) => {
      created = linkIfAbsent(temporary, path);
      fs.rmSync(temporary, { force: true });
    });
    return created;
  }

  /** Parts go straight to their places in a temporary file. A receipt is a part's place and checksum. */
  readonly parts: Parts = {
    begin: async (key) => {
      const id = `${this.temporaryPrefix}.parts-${Math.random().toString(36).slice(2)}`;
      await this.write(id, []);
      return { key, id };
    },
    write: async ({ key, id }, { offset, bytes }) => {
      try {
        writePieces(this.pathOf(id), bytes, offset);
      } catch (error) {
        if (!isAbsent(error)) throw this.explain(error, "write", key);
      }
      return `${offset} ${offset + bytes.length} ${crc32(bytes)}`;
    },
    end: async ({ key, id }, receipts) => {
      if (!(await this.stat(id))) return false;
      let into: Uint8Array | undefined;
      for (const [start, end, checksum] of receipts.map((receipt) => receipt.split(" ").map(Number))) {
        into = await this.read(id, { start, end, into });
        if (crc32(into) !== checksum) return false;
      }
      fs.mkdirSync(dirname(this.pathOf(key)), { recursive: true });
      fs.renameSync(this.pathOf(id), this.pathOf(key));
      return true;
    },
  };

  async list(prefix: string, { page = "", shallow = false }: ListOptions = {}): Promise<Page> {
    const entries: Entry[] = [];
    try {
      for (const entry of walk(this.pathOf(prefix), prefix, page, shallow)) {
        if (entries.length === PAGE_SIZE) return { entries, next: entries[PAGE_SIZE - 1].key };
        entries.push(entry);
      }
    } catch (error) {
      throw this.explain(error, "list", prefix);
    }
    return { entries };
  }

  async delete(keys: readonly string[]): Promise<void> {
    const folders = new Set<string>();
    await mapConcurrently(keys, DELETES_AT_ONCE, async (key) => {
      const entry = await this.stat(key);
      if (!entry) return;
      try {
        if (entry.size < SLOW_TO_DELETE_BYTES) fs.unlinkSync(this.pathOf(key));
        else await fs.promises.unlink(this.pathOf(key));
      } catch (error) {
        if (!isAbsent(error)) throw this.explain(error, "delete", key);
      }
      folders.add(dirname(key));
    });
    for (const folder of folders) this.removeWhileEmpty(folder);
  }

  async freeBytes(): Promise<number> {
    const { bavail, bsize } = fs.statfsSync(this.url);
    return bavail * bsize;
  }

  private pathOf(key: string): string {
    if (key.split(/[/\\]/).includes("..")) throw new AccessError(`${key} lies outside ${this.url}.`);
    return join(this.url, key);
  }

  /** Another task may prune an emptied folder at any moment, so a missing one is made, and made again. */
  private place(key: string, body: Body, move: (temporary: string, path: string) => void): void {
    const path = this.pathOf(key);
    const temporary = this.pathOf(
      `${this.temporaryPrefix}.partial-${process.pid}-${Math.random().toString(36).slice(2)}`,
    );
    for (let attempt = 1; ; attempt++) {
      try {
        if (attempt > 1) for (const file of [temporary, path]) fs.mkdirSync(dirname(file), { recursive: true });
        if (attempt === 1 || !fs.existsSync(temporary)) writePieces(temporary, body);
        move(temporary, path);
        return;
      } catch (error) {
        if (codeOf(error) === "ENOENT" && attempt < WRITE_ATTEMPTS) continue;
        if (fs.existsSync(temporary)) fs.rmSync(temporary, { force: true });
        throw this.explain(error, "write", key);
      }
    }
  }

  private removeWhileEmpty(folder: string): void {
    try {
      for (; folder !== "."; folder = dirname(folder)) fs.rmdirSync(this.pathOf(folder));
    } catch {
      // The first folder that still holds something ends the climb.
    }
  }

  private explain(error: unknown, verb: string, key: string): unknown {
    const code = codeOf(error);
    if (code === undefined) return error;
    const attempt = `Cannot ${verb} ${join(this.url, key)}`;
    if (code === "ENOSPC" || code === "EDQUOT")
      return new RunError(`${attempt}: the disk is full. Free some space and run again to resume.`);
    if (code in ACCESS_FAULTS) return new AccessError(`${attempt}: ${ACCESS_FAULTS[code]}.`);
    return new TransientError(`${attempt}: ${(error as Error).message}`);
  }
}

const ACCESS_FAULTS: Readonly<Record<string, string>> = {
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the disk is read-only",
  ENOENT: "its folder cannot be made",
  EEXIST: "a file stands where a folder should be",
  ENOTDIR: "a file stands where a folder should be",
  EISDIR: "a folder has that name",
  ENAMETOOLONG: "the name is too long",
  ELOOP: "its symbolic links form a loop",
};

function codeOf(error: unknown): string | undefined {
  const { code, syscall } = error as NodeJS.ErrnoException;
  return syscall === undefined ? undefined : code;
}

/** Writes a new file or, given `offset`, into one that exists. */
function writePieces(path: string, body: Body, offset?: number): void {
  const file = fs.openSync(path, offset === undefined ? "w" : "r+");
  try {
    let start = offset ?? 0;
    for (const piece of piecesOf(body)) {
      for (let written = 0; written < piece.length; ) {
        written += fs.writeSync(
          file,
          piece,
          written,
          Math.min(piece.length - written, LARGEST_TRANSFER),
          start + written,
        );
      }
      start += piece.length;
    }
  } finally {
    fs.closeSync(file);
  }
}

/** A hard link appears whole or not at all. FAT and some network disks have none, and get an exclusive copy. */
function linkIfAbsent(from: string, to: string): boolean {
  try {
    try {
      fs.linkSync(from, to);
    } catch (error) {
      if (!["EPERM", "ENOTSUP", "ENOSYS"].includes(codeOf(error) ?? "")) throw error;
      fs.copyFileSync(from, to, fs.constants.COPYFILE_EXCL);
    }
    return true;
  } catch (error) {
    if (codeOf(error) === "EEXIST") return false;
    throw error;
  }
}
