/** Turns the files, folders, archives, globs and addresses that a user names into a list of files. */
import { posix } from "node:path";
import { mapConcurrently } from "../../lib/concurrent.ts";
import { InputError } from "../../lib/errors.ts";
import { legibleName } from "../../lib/store/browse.ts";
import { estimateGunzipped, startsAsGzip } from "../../lib/store/gzip.ts";
import type { OpenStore } from "../../lib/store/open.ts";
import { AccessError } from "../../lib/store/store.ts";
import { joinUrl } from "../../lib/store/url.ts";
import { openInput } from "./input-access.ts";
import { type InputFile, packingOf, type SkippedFile } from "./input-file.ts";
import { type Found, firstSkipped, type InputRules, listArgument, withoutGz } from "./input-listing.ts";
import { Places } from "./input-places.ts";

export { LITTER } from "./input-listing.ts";

interface Candidate extends Found {
  readonly argument: number;
  readonly companions?: readonly Candidate[];
}

const LOOKS_AT_ONCE = 32;
const ZARR_METADATA = /(^|\/)(zarr\.json|\.z(array|group|attrs|metadata))$/;
/** Runs of one shape often share a name and a size, so this much of a supposed copy is compared as well. */
const COMPARED_BYTES = 2 ** 20;

/** Of the object that holds the file. */
export function urlOf(file: InputFile): string {
  return joinUrl(file.at.store, file.at.key);
}

/** In the order given, a folder's or glob's files in natural order. A file that is reached twice counts once. */
export async function findInputs(
  paths: readonly string[],
  rules: InputRules,
  open: OpenStore,
): Promise<{ files: InputFile[]; skipped: SkippedFile[] }> {
  try {
    const places = new Places(open);
    const listings = await mapConcurrently(paths, LOOKS_AT_ONCE, (path) => listArgument(path, rules, places));
    let all: Candidate[] = listings.flatMap((files, argument) => files.map((file) => ({ ...file, argument })));
    all = all.map((file) => {
      const isExcluded = rules.isExcluded?.([file.name, file.address, posix.basename(file.name), file.relative]);
      return isExcluded ? { ...file, reason: "excluded" } : file;
    });
    const inStore = storeTest(all);
    all = withoutSecondLinks(all, inStore);
    all = await eachInput(all, async (file) => (inStore(file) ? file : withGzip(file, open)));
    all = await withoutPackedCopies(all, inStore, open);
    all = await eachInput(all, async (file) => {
      const whole = await withCompanions(file, rules, open);
      if (file.isNamed || inStore(file)) return whole;
      return { ...whole, reason: await rules.reasonToSkip?.(openInput(asInputFile(whole), open)) };
    });
    return sortOut(all, rules);
  } catch (error) {
    throw error instanceof AccessError ? new InputError(undefined, error.message) : error;
  }
}

function eachInput(all: readonly Candidate[], change: (file: Candidate) => Promise<Candidate>): Promise<Candidate[]> {
  return mapConcurrently(all, LOOKS_AT_ONCE, async (file) => (file.reason ? file : change(file)));
}

/** The objects of a Zarr store or an `.npz` are no files of their own: equal chunks may be linked, and their codec may be gzip. */
function storeTest(all: readonly Candidate[]): (file: Candidate) => boolean {
  const roots = new Set(all.filter(({ key }) => ZARR_METADATA.test(key)).map(({ address }) => posix.dirname(address)));
  return ({ address }) =>
    /\.npz\/[^/]*$/i.test(address) ||
    (roots.size > 0 && [...address.matchAll(/\//g)].some(({ index }) => roots.has(address.slice(0, index))));
}

/** Of the ways to one file, that which was named is kept, or else one that is no link, or else the first. */
function withoutSecondLinks(all: readonly Candidate[], inStore: (file: Candidate) => boolean): Candidate[] {
  const identityOf = (file: Candidate): string => (inStore(file) ? file.entryId : undefined) ?? file.inode ?? file.id;
  const rankOf = (file: Candidate): number => (file.isNamed ? 2 : Number(!file.isLink));
  const best = new Map<string, Candidate>();
  for (const file of all) {
    const held = best.get(identityOf(file));
    if (!file.reason && (!held || rankOf(file) > rankOf(held))) best.set(identityOf(file), file);
  }
  const seen = new Set<Candidate>();
  return all.flatMap((file) => {
    const kept = best.get(identityOf(file));
    if (!kept) return [file];
    if (kept.address !== file.address)
      return [{ ...file, reason: file.reason ?? `a second link to ${posix.basename(kept.name)}` }];
    if (seen.has(kept) || file.reason) return [];
    seen.add(kept);
    return [{ ...file, isNamed: kept.isNamed }];
  });
}

/** Its first bytes tell, since a browser may unpack a file and keep its name, and a server may do the reverse. */
async function withGzip(file: Candidate, open: OpenStore): Promise<Candidate> {
  const packing = packingOf(file);
  if (packing.layers.length > 0 && withoutGz(file.key) === file.key) return file;
  const source = openInput(file, open);
  if (!startsAsGzip(await source.read(0, 4))) return file;
  const size = await estimateGunzipped(source, !packing.isSequential);
  return { ...file, size, packing: { ...packing, layers: [...packing.layers, "gzip"] } };
}

/** An archive or a gzipped file often stays beside what was unpacked from it. */
async function withoutPackedCopies(
  all: readonly Candidate[],
  inStore: (file: Candidate) => boolean,
  open: OpenStore,
): Promise<Candidate[]> {
  const depthOf = (file: Candidate): number => packingOf(file).layers.length;
  const deepest = all.reduce((most, file) => Math.max(most, depthOf(file)), 0);
  const labelOf = (file: Candidate): string => `${file.size} ${withoutGz(posix.basename(file.name))}`;
  const unpacked = new Map<string, Candidate[]>();
  for (const file of all.filter((file) => !file.reason && depthOf(file) < deepest)) {
    if (!unpacked.get(labelOf(file))?.push(file)) unpacked.set(labelOf(file), [file]);
  }
  const headOf = (file: Candidate): Promise<Uint8Array> => openInput(file, open).read(0, COMPARED_BYTES);
  const judged = await eachInput(all, async (file) => {
    const namesakes =
      file.isNamed || depthOf(file) === 0
        ? []
        : (unpacked.get(labelOf(file)) ?? []).filter((other) => depthOf(other) < depthOf(file));
    const head = namesakes.length > 0 ? await headOf(file) : undefined;
    for (const other of namesakes) {
      if (inStore(file) && !other.address.endsWith(`/${file.key}`)) continue;
      if (head && Buffer.compare(head, await headOf(other)) === 0)
        return { ...file, reason: `a packed copy of ${other.relative || posix.basename(other.name)}` };
    }
    return file;
  });
  // Two stores may share some objects, so an archive's are skipped all together or not at all.
  const needed = new Set(judged.filter((file) => !file.reason && inStore(file)).map(({ place }) => place));
  return judged.map((file, i) => (inStore(file) && needed.has(file.place) ? all[i] : file));
}

async function withCompanions(file: Candidate, rules: InputRules, open: OpenStore): Promise<Candidate> {
  const referenced = (await rules.references?.(openInput(file, open))) ?? [];
  const names = new Set([...(rules.companions?.(withoutGz(posix.basename(file.key))) ?? []), ...referenced]);
  if (names.size === 0) return file;
  const beside = (path: string, name: string): string => path.replace(/[^/\\]+$/, () => name);
  const sides = [...names].filter((side) => withoutGz(side) === side || !names.has(withoutGz(side)));
  const companions = await mapConcurrently(sides, LOOKS_AT_ONCE, async (side): Promise<Candidate[]> => {
    const name = legibleName(beside(file.name, side));
    const key = beside(file.key, side);
    try {
      const item = (await file.place.stat(key)) ?? (await file.place.stat(`${key}.gz`));
      if (item?.fault) throw new InputError(name, item.fault);
      if (!item) return [];
      const relative = legibleName(beside(file.relative, side));
      return [await withGzip({ ...item, name, relative, argument: file.argument, isNamed: file.isNamed }, open)];
    } catch (error) {
      // A server that hides its listing gives one answer for both.
      if (!(error instanceof AccessError)) throw error;
      return [{ ...file, name, reason: "a side file that is absent, or to which access is denied" }];
    }
  });
  return { ...file, companions: companions.flat() };
}

function sortOut(all: readonly Candidate[], rules: InputRules): { files: InputFile[]; skipped: SkippedFile[] } {
  // `roads.*` names a shapefile's side files too, which are no inputs of their own.
  const isAccepted = (file: Candidate): number => Number(rules.accepts(withoutGz(file.address)));
  const attached = new Set<string>();
  for (const file of all.filter((file) => file.companions?.length).sort((a, b) => isAccepted(b) - isAccepted(a))) {
    if (attached.has(file.address)) continue;
    for (const { address, reason } of file.companions ?? []) if (!reason) attached.add(address);
  }
  const own = all.filter(({ address }) => !attached.has(address));
  const files = own.filter(({ reason }) => !reason).map(asInputFile);
  if (files.length === 0 && all.length > 0)
    throw new InputError(undefined, `No input is left. Expected: ${rules.description}.${firstSkipped(own)}`);
  const skipped = own
    .flatMap((file) => [file, ...(file.companions ?? [])])
    .flatMap(({ name, reason }) => (reason ? [{ name, reason }] : []));
  return { files, skipped };
}

function asInputFile({ name, id, isNamed, argument, relative, size, at, packing, companions }: Candidate): InputFile {
  const sides = companions?.filter(({ reason }) => !reason).map(asInputFile);
  return { name, id, isNamed, argument, relative, size, at, packing, companions: sides };
}
