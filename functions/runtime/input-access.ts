import { InputError } from "../../lib/errors.ts";
import type { Source } from "../../lib/source.ts";
import { AccessError, ChangedError, MissingError, type Store } from "../../lib/store/store.ts";
import type { InputFile } from "./stage.ts";

/** An input file as a source that notices when the file is replaced. */
export function openInput(file: InputFile, open: (url: string) => Promise<Store>): Source {
  const { store, key, version } = file.at;
  let opened: Promise<Store> | undefined;
  return {
    name: file.name,
    size: file.size,
    async read(start, end) {
      if (start >= Math.min(end, file.size)) return new Uint8Array(0);
      opened ??= open(store);
      try {
        return await (await opened).read(key, { start, end: Math.min(end, file.size), version: version || undefined });
      } catch (error) {
        if (error instanceof ChangedError || error instanceof MissingError) {
          throw new InputError(file.name, "was changed or removed during the run. Run again once it is complete.");
        }
        // Lapsed credentials must not end the run for good, so only a local file's permissions are the input's fault.
        throw error instanceof AccessError && !store.startsWith("s3:")
          ? new InputError(undefined, error.message)
          : error;
      }
    },
  };
}

/** The object that holds the file, as it is stored. */
export const openStored = openInput;
