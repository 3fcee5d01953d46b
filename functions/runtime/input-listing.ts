/** What one argument stands for: a file, or the files that the owner of a folder, an archive or a glob would mean. */
import picomatch from "picomatch";
import { FILES_AT_ONCE } from "../../lib/batches.ts";
import { mapConcurrently } from "../../lib/concurrent.ts";
import { InputError } from "../../lib/errors.ts";
import { legibleName } from "../../lib/store/browse.ts";
import { isWeb, parseWeb, shownUrl } from "../../lib/store/url.ts";
import { startsAsZip } from "../../lib/store/zip.ts";
import type { Command } from "./command.ts";
import { openInput } from "./input-access.ts";
import type { InputFile } from "./input-file.ts";
import { type Item, NPZ_ENDING, type Place, type Places, ZIP_ENDING } from "./input-places.ts";
import { findResults } from "./input-results.ts";

export interface InputRules extends Omit<Command["inputs"], "standsAlone"> {
  /** Whether the file at this URL is the run's own output, which a folder or glob must not pick up. */
  isOutput(url: string): boolean;
  /** Whether the user has left out the file that goes by these paths. */
  isExcluded?(paths: readonly string[]): boolean;
  /** Whether a result that is named gives its files even if others lie beside them, as for a model. */
  readonly takesResults?: boolean;
}

export interface Found extends Item, Pick<InputFile, "name" | "relative" | "isNamed"> {
  /** Set if it is no input. */
  readonly reason?: string;
}

/** Sheaf's own folders, and what macOS leaves beside files on other disks. None is worth a mention. */
export const LITTER = /(^|\/)(\.sheaf\/|sheaf-scratch\/|__MACOSX\/|\._[^/]*$|\.DS_Store$)/;
/** Up to the first hidden name. Zarr's metadata only looks hidden. The rest are Office's, Spark's and Delta Lake's. */
const HIDDEN =
  /^(.*?\/)??(\.(?!z(array|attrs|group|metadata)$)[^/]*\/?|~\$[^/]*$|(_temporary|_delta_log|lost\+found|\$RECYCLE\.BIN)\/)/s;
/** `citation.txt` in small letters may well be a graph, and `licenses.csv` a table. */
const NOTES = [
  /(^|\/)read_?me(\.[^/]*)?$/i,
  /((^|[-_. /])read_?me([-_. ][^/]*)?|(^|\/)licen[cs]e)\.(txt|md|rst|pdf|html?)$/i,
  /(^|\/)(LICEN[CS]E|COPYING|NOTICE|CITATION|CHANGELOG)(\.txt|\.md)?$/,
];
const DEEPEST_ARCHIVE = 4;
const LONGEST_NUMBER = 24;

export function withoutGz(path: string): string {
  return path.replace(/\.gz$/i, "");
}

/** Its files in natural order, with those that are no input among them. */
export async function listArgument(path: string, rules: InputRules, places: Places): Promise<Found[]> {
  if (path === "") throw new InputError(undefined, "An input's name is empty.");
  const name = isWeb(path) ? shownUrl(parseWeb(path).href) : path;
  let { place, key } = await places.locate(path);
  const isFolder = key === "" || name.endsWith("/") || (isWeb(path) && /\.zarr$/i.test(key));
  const named = isFolder ? undefined : await place.stat(key);
  if (named) {
    if (named.fault) throw new InputError(name, named.fault);
    const file = { ...named, name, relative: "", isNamed: true };
    // A portal's address for a download often has no ending.
    const isArchive = !/\.[^/]*$/.test(key) && startsAsZip(await openInput(file, places.open).read(0, 4));
    if (!isArchive) return [file];
    place = await places.archive(named, name);
    key = "";
  }

  const listing = new Listing(rules, places);
  const inside = await listing.read(place, key, name);
  if (inside !== undefined) {
    if (inside.some(({ reason }) => !reason)) return inside;
    throw new InputError(name, `holds no input. Expected: ${rules.description}.${firstSkipped(inside)}`);
  }

  const { base, glob } = await splitGlob(name, places);
  if (glob === "") {
    const problem = isWeb(path)
      ? "there is no such file, or the address gives a web page. Use the file's own address."
      : "there is no such file, and no folder of that name holds any. Check the path.";
    throw new InputError(name, problem);
  }
  const root = await places.locate(isWeb(path) ? base + new URL(path).search : base || ".");
  const matched = (await new Listing(rules, places, glob).read(root.place, root.key, base)) ?? [];
  if (matched.some(({ reason }) => !reason)) return matched.map((file) => ({ ...file, relative: "" }));
  throw new InputError(name, `no file matches this pattern. Check the path.${firstSkipped(matched)}`);
}

export function firstSkipped(files: readonly Found[]): string {
  const [first] = files;
  if (!first) return "";
  return ` Skipped: ${first.name} (${first.reason})${files.length > 1 ? ` and ${files.length - 1} more` : ""}.`;
}

/** A name with square or curly brackets is a pattern only if no folder has it. `base` is empty or ends in a slash. */
async function splitGlob(path: string, places: Places): Promise<{ base: string; glob: string }> {
  let base = "";
  for (const segment of path.split(/(?<=\/)/)) {
    if (/[*?]/.test(segment) || (/[[{]|[@+!]\(/.test(segment) && !(await holdsAnything(base + segment, places)))) break;
    base += segment;
  }
  return { base, glob: path.slice(base.length) };
}

async function holdsAnything(path: string, places: Places): Promise<boolean> {
  const { place, key } = await places.locate(path);
  return (await place.list(key && `${key}/`, { isShallow: false, enters: () => false })).length > 0;
}

/** The files of a folder, or those in it that match a glob. */
class Listing {
  private readonly matches?: (relative: string) => boolean;
  private readonly isShallow: boolean;
  private readonly showsHidden: boolean;
  private readonly entersArchives: boolean;

  constructor(
    private readonly rules: InputRules,
    private readonly places: Places,
    glob?: string,
  ) {
    this.isShallow = glob !== undefined && !/\/|\*\*/.test(glob);
    this.showsHidden = /(^|\/)\./.test(glob ?? "");
    this.entersArchives = /\.(zip|npz)\//i.test(glob ?? "");
    if (glob === undefined) return;
    // As in a shell, round brackets are plain letters. The others may be too, in a name that has them.
    const pattern = /[@+!?*]\(/.test(glob) ? glob : glob.replace(/[()|]/g, "\\$&");
    const isMatch = picomatch([pattern, glob.replace(/[()|[\]{}]/g, "\\$&")], { nonegate: true });
    this.matches = (relative) => isMatch(relative);
  }

  /** `undefined` if there is nothing at all. */
  async read(place: Place, key: string, name: string): Promise<Found[] | undefined> {
    const all = await this.walk(place, key && `${key}/`, name && `${name.replace(/[/\\]+$/, "")}/`, "");
    if (all.length === 0) return undefined;
    const resultOf = await findResults(all, this.places.open);
    const judged = all.filter((file) => this.isWorthJudging(file)).map((file) => this.judge(file));
    // A result that is named or matched, with no other input beside it, is what the user means.
    const hasOtherInputs = judged.some(({ reason, relative }) => !reason && resultOf(relative) === undefined);
    const takesResults = this.rules.takesResults || !hasOtherInputs;
    const byName = new Map<string, Found>();
    for (const file of judged) {
      const result = resultOf(file.relative);
      const isTaken = result === undefined || (takesResults && (result === "" || this.matches !== undefined));
      const shown = isTaken ? file : skippedAs(file, result || file.relative, "part of a result of Sheaf");
      byName.set(shown.reason ? shown.name : shown.address, shown);
    }
    const files = [...byName.values()];
    const unreadable = files.find(({ fault, reason }) => fault && !reason);
    if (unreadable) throw new InputError(unreadable.name, unreadable.fault as string);
    return inNaturalOrder(files);
  }

  /** Lists a place, and the archives in it as if they were folders. `name` and `relative` are those of `prefix`. */
  private async walk(place: Place, prefix: string, name: string, relative: string): Promise<Found[]> {
    const isVisible = (path: string): boolean => !LITTER.test(path) && (this.showsHidden || !HIDDEN.test(path));
    const items = await place.list(prefix, {
      isShallow: this.isShallow,
      enters: (key) => isVisible(key.slice(prefix.length)),
    });
    const found = await mapConcurrently(items, FILES_AT_ONCE, async (item): Promise<Found[]> => {
      const path = legibleName(item.key.slice(prefix.length));
      const file = { ...item, name: name + path, relative: relative + path, isNamed: false };
      const isArchive = ZIP_ENDING.test(path) || (NPZ_ENDING.test(path) && this.rules.accepts(item.address));
      if (!isArchive || item.fault || !isVisible(path)) return [file];
      if (this.matches && !this.entersArchives && !this.matches(file.relative) && relative === "") return [file];
      if (relative.split(/\.(?:zip|npz)\//i).length > DEEPEST_ARCHIVE)
        return [{ ...file, fault: `lies within ${DEEPEST_ARCHIVE} other archives. Unpack them first.` }];
      return this.walk(await this.places.archive(item, file.name), "", `${file.name}/`, `${file.relative}/`);
    });
    return found.flat();
  }

  private isWorthJudging({ relative, address, key }: Found): boolean {
    if (LITTER.test(relative) || this.rules.isOutput(address)) return false;
    if (!this.matches) return true;
    // An archive that a glob matches is read as a folder.
    const archive = relative.replace(/(?<=\.zip|\.npz)\/.*/is, "");
    return !key.endsWith("/") && (this.matches(relative) || this.matches(archive));
  }

  /** Gives the file a reason if it is no input. */
  private judge(file: Found): Found {
    const { key, address, relative, fault } = file;
    if (NOTES.some((pattern) => pattern.test(relative))) return { ...file, reason: "notes, not data" };
    if (this.matches?.(relative)) return file;
    const hidden = HIDDEN.exec(relative)?.[0];
    if (hidden !== undefined) return skippedAs(file, hidden, "hidden");
    // What cannot be opened and has no ending may be a folder full of inputs.
    const mayHoldInputs = fault !== undefined && (!/\.[^/]*$/.test(key) || ZIP_ENDING.test(key));
    if (mayHoldInputs || this.rules.accepts(withoutGz(address))) return file;
    return { ...file, reason: "not a kind of file that this command reads" };
  }
}

/** `start` is the start of the file's relative path. All files of one such folder get one name, and one mention. */
function skippedAs(file: Found, start: string, reason: string): Found {
  return { ...file, name: file.name.slice(0, file.name.length - file.relative.length + start.length), reason };
}

/** By bytes, but a run of digits by its value: `part.2` comes before `part.10`. No locale changes it. */
function inNaturalOrder(files: readonly Found[]): Found[] {
  const padded = (digits: string): string => digits.replace(/^0+/, "").padStart(LONGEST_NUMBER, "0");
  return files
    .map((file) => ({ file, key: Buffer.from(`${file.name.replace(/\d+/g, padded)}\0${file.name}`) }))
    .sort((a, b) => Buffer.compare(a.key, b.key))
    .map(({ file }) => file);
}
