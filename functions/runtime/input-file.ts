import type { ZipMember } from "../../lib/store/store.ts";

export interface InputFile {
  /** The user's name for it: the argument, joined to `relative`. Use it in messages. It keeps an ending `.gz`. */
  readonly name: string;
  /** The same under every spelling of its path and through symbolic links. It holds the machine's folders. */
  readonly id: string;
  /** Whether the user named this very file. Only one that a folder, an archive or a glob gave may be skipped. */
  readonly isNamed: boolean;
  /** Which of the arguments named it, from 0. */
  readonly argument: number;
  /** Set if another input lists it: its group in each list above it, outermost first. `argument` counts within the last. */
  readonly groups?: readonly number[];
  /** Its path inside the folder, prefix or archive that was named. Empty if it was named itself, or by a glob. */
  readonly relative: string;
  /** Unpacked. Before the run's first stage, that of a gzipped file may be an estimate. */
  readonly size: number;
  /** The object that holds it, and the version that this run reads: empty for a copy that can never change. */
  readonly at: { readonly store: string; readonly key: string; readonly version: string };
  /** Set unless that object is the file itself and can be read by range. */
  readonly packing?: Packing;
  /** Where it lies in scratch, once it is unpacked. */
  readonly copy?: { readonly store: string; readonly prefix: string; readonly offset: number };
  /** Those of the command's `companions` and `references` that exist. */
  readonly companions?: readonly InputFile[];
}

export interface Packing {
  readonly storedSize: number;
  /** Whether the object can be read only from its start. */
  readonly isSequential: boolean;
  /** What lies between the object and the file, from the outside in. */
  readonly layers: readonly ("gzip" | ZipMember)[];
}

/** A file of a folder, an archive or a glob that is no input. */
export interface SkippedFile {
  readonly name: string;
  /** A phrase that can follow the name, such as "hidden". */
  readonly reason: string;
}

export function packingOf(file: Pick<InputFile, "size" | "packing">): Packing {
  return file.packing ?? { storedSize: file.size, isSequential: false, layers: [] };
}

/** Whether it cannot be read by range where it lies. */
export function needsUnpacking(file: Pick<InputFile, "size" | "packing">): boolean {
  const { isSequential, layers } = packingOf(file);
  return isSequential || layers.some((layer) => layer === "gzip" || layer.isDeflated);
}
