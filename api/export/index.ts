/** Writes one table or array of a result as a file for other programs. The file appears whole or not at all. */
import { rmSync } from "node:fs";
import { lstat, mkdir, mkdtemp, rename, rm, writeFile } from "node:fs/promises";
import { dirname, extname, join } from "node:path";
import { type Crs, crsOf } from "../../lib/crs/crs.ts";
import { horizontalOf, labelOf, sameCrs } from "../../lib/crs/system.ts";
import { InputError, RunError } from "../../lib/errors.ts";
import type { StoredArray } from "../results/array.ts";
import type { StoredTable } from "../results/table.ts";
import { resolveOut } from "../settings.ts";
import { type Rows, rowsOfArray, rowsOfTable } from "./rows.ts";

export interface ExportRequest {
  readonly to: string;
  readonly overwrite?: boolean;
  /** For a result that states no system. */
  readonly crs?: string;
  /** Told each guess, and what the file lacks. */
  notice(message: string): void;
}

/** What a format's writer is given. */
export interface Target extends Pick<ExportRequest, "notice"> {
  /** In a temporary folder of its own. */
  readonly path: string;
  /** The system to write, given the one that the result states. */
  crsFor(stated: Crs | undefined): Promise<Crs | undefined>;
}

type Item = StoredTable | StoredArray;

/** Each returns what it wrote, in words. */
const WRITERS: Readonly<Record<string, (item: Item, target: Target) => Promise<string>>> = {
  ".csv": async (item, target) => (await import("./csv.ts")).writeCsv(rowsOf(item), target),
  ".gpkg": async (item, target) => (await import("./geopackage.ts")).writeGeoPackage(rowsOf(item), target),
  ".geojson": async (item, target) => (await import("./geojson.ts")).writeGeoJson(rowsOf(item), target),
  ".tif": async (item, target) => (await import("./geotiff.ts")).writeMap(item, target),
  ".tiff": (item, target) => WRITERS[".tif"](item, target),
};

export async function exportItem(item: Item, request: ExportRequest): Promise<string> {
  const { to, overwrite, notice } = request;
  const ending = extname(to).toLowerCase();
  if (!WRITERS[ending]) throw new InputError("--to", `${to} must end in .csv, .gpkg, .geojson or .tif.`);
  if (/^\w\w+:\/\//.test(to))
    throw new InputError("--to", `${to} is no file on this machine. Export it here, and copy it.`);
  const given = await givenCrs(request.crs);
  let isCrsUsed = false;
  const crsFor = async (stated: Crs | undefined): Promise<Crs | undefined> => {
    isCrsUsed = true;
    if (!given || !stated || (await sameCrs(given, stated))) return stated ?? given;
    throw new InputError(
      "--crs",
      `the result is in ${await labelOf(stated)}, and export does not reproject. Leave it out.`,
    );
  };
  const file = resolveOut(to);
  const checkPlace = (): Promise<void> => requireFree(file, overwrite).catch(explain(to));
  await checkPlace();
  await mkdir(dirname(file), { recursive: true }).catch(explain(to));
  const folder = await mkdtemp(join(dirname(file), ".sheaf-export-")).catch(explain(to));
  const removeFolder = (): void => rmSync(folder, { recursive: true, force: true });
  process.once("exit", removeFolder);
  try {
    const path = join(folder, `file${ending}`);
    const written = await WRITERS[ending](item, { path, crsFor, notice });
    if (given && !isCrsUsed) notice(`--crs was not used, since this file holds no coordinate system.`);
    await checkPlace();
    // Creating it fails if another program has taken the name since.
    if (!overwrite) await writeFile(file, "", { flag: "wx" });
    await rename(path, file);
    if (overwrite) await rm(`${file}.aux.xml`, { force: true });
    return written;
  } catch (error) {
    return explain(to)(error);
  } finally {
    process.off("exit", removeFolder);
    removeFolder();
  }
}

function rowsOf(item: Item): Rows {
  return item.kind === "table" ? rowsOfTable(item) : rowsOfArray(item);
}

async function givenCrs(text: string | undefined): Promise<Crs | undefined> {
  if (text === undefined) return undefined;
  const crs = crsOf(text);
  if (crs && (await horizontalOf(crs))) return crs;
  throw new InputError("--crs", `${text} is no known system. Give a code such as EPSG:27700, WKT or a PROJ string.`);
}

/** GDAL lets an `.aux.xml` override the file, and SQLite would apply another database's log to it. */
async function requireFree(file: string, overwrite = false): Promise<void> {
  const find = (path: string) => lstat(path).catch(() => undefined);
  if ((await find(file))?.isDirectory()) throw new InputError(file, "is a folder. Give --to the name of a file.");
  if (await find(`${file}-wal`))
    throw new InputError(file, "is open in another program, which left its -wal file. Close it there.");
  for (const path of overwrite ? [] : [file, `${file}.aux.xml`]) {
    if (await find(path)) throw new InputError(path, "exists. Choose another name, or add --overwrite.");
  }
}

function explain(to: string): (error: unknown) => never {
  return (error) => {
    const { code = "", syscall, message } = error as NodeJS.ErrnoException;
    if (code === "ENOSPC" || /disk is full/.test(message))
      throw new RunError(`${to}: the disk is full. Make room, or write elsewhere.`);
    if (syscall && /^E(ACCES|PERM|ROFS|NOTDIR|EXIST|NAMETOOLONG)$/.test(code)) {
      throw new InputError(to, `cannot be written (${code}). Choose another place.`);
    }
    throw error;
  };
}
