export interface InputFile {
  /** The user's name for it: the argument, joined to `relative`. Order by it, and use it in messages. */
  readonly name: string;
  /** The same under every spelling of its path and through symbolic links. It holds the machine's folders. */
  readonly id: string;
  /** Whether the user named this very file. Only one that a folder, an archive or a glob gave may be skipped. */
  readonly isNamed: boolean;
  /** Which of the arguments named it, from 0. */
  readonly argument: number;
  /** Its path inside the folder or prefix that was named. Empty if it was named itself, or by a glob. */
  readonly relative: string;
  readonly size: number;
  /** Where it is, and the version that this run reads: empty for a copy that can never change. */
  readonly at: { readonly store: string; readonly key: string; readonly version: string };
  /** Those of the command's `companions` and `references` that exist. */
  readonly companions?: readonly InputFile[];
}

/** A file of a folder, an archive or a glob that is no input. */
export interface SkippedFile {
  readonly name: string;
  /** A phrase that can follow the name, such as "hidden". */
  readonly reason: string;
}
