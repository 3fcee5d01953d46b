/** Before a run claims an output: which of the files there are an earlier run's, and which are the user's. */
import { InputError } from "../../../lib/errors.ts";
import { isSameFile, modifiedAt } from "../../../lib/store/file-facts.ts";
import type { Entry, Store } from "../../../lib/store/store.ts";
import { joinUrl } from "../../../lib/store/url.ts";
import { type Claim, listed, listMatching, matcher, ownerOf } from "../claim.ts";
import { urlOf } from "../inputs.ts";
import { REPORT_KEY, RESULT_KEY } from "../layout.ts";
import { allFiles, type ResolvedRequest } from "../request.ts";
import type { InputFile } from "../stage.ts";
import { keysIn, readRecord } from "./record.ts";
import { foreignFileError } from "./writer.ts";

/** A folder with more of the user's files than this, and none of Sheaf's, is listed as one entry. */
const MOST_LISTED_SINGLY = 16;
/** A glob that takes any name in its folder, such as `model/*.npy`. */
const BROAD_GLOB = /^[^*[{]+\/\*(\*|\.\w+)$/;

export interface Earlier {
  readonly held?: Claim;
  /** Pages of its journal that its checkpoint names. */
  readonly journal: readonly string[];
  /** It is this very run, unfinished, so what it wrote without a record will be written again. */
  readonly isRestarted: boolean;
}

/**
 * The part of a new claim that says what to remove and what to leave. Throws if the run would replace one of its
 * inputs, or a file that no run wrote.
 */
export async function surveyOutput(
  out: Store,
  shown: string,
  request: ResolvedRequest,
  { held, journal, isRestarted }: Earlier,
): Promise<Pick<Claim, "foreign" | "spared" | "clearsByGlobs">> {
  const owner = ownerOf(held);
  const recorded = (): ReturnType<typeof keysIn> | undefined =>
    owner?.isRecorded ? keysIn(readRecord(out, owner.attempt, journal)) : undefined;
  const isRecorded = await recorded();
  const wasForeign = listed(owner?.foreign);
  const isOwnersName = matcher(owner?.names ?? []);
  const isNeeded = matcher(request.names);
  const isAdded = owner && !isRecorded ? await addedLater(out, owner) : listed([]);
  const refuseInput = inputGuard(out, request);

  const ownFolders = new Set<string>();
  let others: string[] = [];
  for await (const entries of listMatching(out, [...request.names, ...(owner?.names ?? [])])) {
    for (const entry of entries) {
      const { key } = entry;
      const isWritten = key === RESULT_KEY || key === REPORT_KEY || (isRecorded?.(key) ?? !isAdded(key));
      const isOwn = isOwnersName(key) && isWritten && !wasForeign(key);
      if (isOwn || !isOwnersName(key)) refuseInput(entry);
      if (!isOwnersName(key) && isNeeded(key)) throw foreignFileError(shown, key);
      if (isOwn) ownFolders.add(folderOf(key));
      else others.push(key);
    }
  }
  if (isRecorded && others.length > 0) {
    // A run that is still alive has written more since its record was read.
    const isRecordedNow = await recorded();
    others = others.filter((key) => !isRecordedNow?.(key));
  }

  const isSure = (key: string): boolean => wasForeign(key) || (isRecorded !== undefined && !isRestarted);
  const foreign = others.filter(isSure);
  const inTheWay = foreign.find((key) => request.names.includes(key));
  if (inTheWay !== undefined) throw foreignFileError(shown, inTheWay);
  const unsure = others.filter((key) => !isSure(key));
  return {
    foreign: shortList(foreign, ownFolders),
    spared: shortList(unsure, ownFolders),
    clearsByGlobs: owner !== undefined && !isRecorded,
  };
}

/**
 * Without a record, a name such as `faces/part-000003.parquet` is taken for the run's own. Under a broad glob that is
 * not enough, and what is newer than `result.json` is taken for the user's.
 */
export async function addedLater(out: Store, { names }: Claim): Promise<(key: string) => boolean> {
  const finishedAt = modifiedAt(joinUrl(out.url, RESULT_KEY));
  const added = new Set<string>();
  for (const glob of names.filter((name) => BROAD_GLOB.test(name))) {
    const newer: string[] = [];
    let hasOlder = false;
    for await (const entries of listMatching(out, [glob])) {
      for (const { key } of entries) {
        const time = modifiedAt(joinUrl(out.url, key));
        if (time > finishedAt) newer.push(key);
        hasOlder ||= time < finishedAt;
      }
    }
    // In a copy of a result, a whole folder may be newer.
    if (hasOlder) for (const key of newer) added.add(key);
  }
  return (key) => added.has(key) || /\/part-(?![\d-]+\.)[^/]*$/.test(key);
}

/** Throws for a file of the output that is an input, under whatever name. */
function inputGuard(out: Store, request: ResolvedRequest): (entry: Entry) => void {
  const bySize = new Map<number, InputFile[]>();
  for (const file of allFiles(request.inputs)) {
    const files = bySize.get(file.size) ?? [];
    files.push(file);
    bySize.set(file.size, files);
  }
  return ({ key, size, version }) => {
    const input = bySize
      .get(size)
      ?.find((file) => file.at.version === version && isSameFile(urlOf(file), joinUrl(out.url, key)));
    if (input) throw new InputError(input.name, "is an input, and this run would replace it. Choose another --out.");
  };
}

/** The folder two levels down that holds a key, such as one array of a Zarr group. Empty if it lies higher. */
function folderOf(key: string): string {
  return /^[^/]+\/[^/]+\//.exec(key)?.[0] ?? "";
}

function shortList(keys: readonly string[], ownFolders: ReadonlySet<string>): string[] {
  const counts = new Map<string, number>();
  for (const key of keys) counts.set(folderOf(key), (counts.get(folderOf(key)) ?? 0) + 1);
  const isWhole = (folder: string): boolean =>
    folder !== "" && !ownFolders.has(folder) && (counts.get(folder) ?? 0) > MOST_LISTED_SINGLY;
  return [...new Set(keys.map((key) => (isWhole(folderOf(key)) ? folderOf(key) : key)))];
}
