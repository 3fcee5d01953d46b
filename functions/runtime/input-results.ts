/** Finds Sheaf's own results in a folder of inputs. */
import { FILES_AT_ONCE } from "../../lib/batches.ts";
import { mapConcurrently } from "../../lib/concurrent.ts";
import type { OpenStore } from "../../lib/store/open.ts";
import { matcher } from "./claim.ts";
import { openInput } from "./input-access.ts";
import type { Found } from "./input-listing.ts";
import { CLAIM_KEY, REPORT_KEY, RESULT_KEY } from "./layout.ts";

/** What is read of a claim or a `result.json`. Any file may have such a name, so a bad one is no error. */
interface Stored {
  readonly formatVersion?: number;
  readonly names?: readonly string[];
  readonly replaces?: Stored;
}

const MARK = /(?<=^|\/)(\.sheaf\/.*|result\.json)$/s;
const LARGEST_JSON_BYTES = 2 ** 24;

/** Gives a function from a file's relative path to the folder of the result that wrote it, if one did. */
export async function findResults(
  files: readonly Found[],
  open: OpenStore,
): Promise<(relative: string) => string | undefined> {
  const marks = files.filter(({ relative }) => MARK.test(relative));
  const byFolder = new Map(marks.map((mark) => [mark.relative.replace(MARK, ""), mark]));
  const found = await mapConcurrently([...byFolder], FILES_AT_ONCE, async ([folder, mark]) => {
    const names = await namesWritten(mark, folder === "", open);
    return names.length > 0 ? [{ folder, wrote: matcher(names) }] : [];
  });
  const results = found.flat();
  return (relative) =>
    results.find(({ folder, wrote }) => relative.startsWith(folder) && wrote(relative.slice(folder.length)))?.folder;
}

/** The globs of the result in the folder of `mark`. */
async function namesWritten({ place, key, name }: Found, isTop: boolean, open: OpenStore): Promise<string[]> {
  const prefix = key.replace(MARK, "");
  async function read(path: string): Promise<Stored | undefined> {
    const item = await place.stat(prefix + path);
    if (!item || item.fault) return undefined;
    const bytes = await openInput({ ...item, name }, open).read(0, LARGEST_JSON_BYTES);
    try {
      return JSON.parse(Buffer.from(bytes).toString());
    } catch {
      return undefined;
    }
  }
  const names = namesOf(await read(CLAIM_KEY));
  if (names.length > 0 || isTop) return names;
  // A copy of a result often lacks the hidden folder.
  const isCopy = (await place.stat(prefix + REPORT_KEY)) && (await read(RESULT_KEY))?.formatVersion;
  return isCopy ? ["**"] : [];
}

function namesOf(claim: Stored | undefined): string[] {
  return Array.isArray(claim?.names) ? [...claim.names, ...namesOf(claim.replaces)] : [];
}
