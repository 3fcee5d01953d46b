/** From the inputs to the rasters: a VRT and a file of layers stand for the files that they list. */
import { mapConcurrently } from "../../lib/concurrent.ts";
import { InputError } from "../../lib/errors.ts";
import { formatByName } from "../../lib/formats/detect.ts";
import { decodeText } from "../../lib/formats/text/encoding.ts";
import type { Source } from "../../lib/source.ts";
import { crsBeside, kindOf, openGrid, withHeader } from "../../lib/terrain/read/grid.ts";
import { openAsciiGrid, type TextFile } from "../../lib/terrain/read/text.ts";
import { vrtViews } from "../../lib/terrain/read/vrt.ts";
import { openXyz } from "../../lib/terrain/read/xyz.ts";
import type { Raster, Reading, Stacking } from "../../lib/terrain/surface/types.ts";
import type { InputAccess, InputFile } from "../runtime/stage.ts";
import { type LayerRule, readLayers } from "./layers.ts";
import type { TerrainOptions } from "./options.ts";
import { CONCURRENCY } from "./sizes.ts";

/** One raster to be: a file, or what a VRT shows of one. */
export interface Entry extends Omit<Stacking, "shift"> {
  /** Its place among the run's entries. */
  readonly index: number;
  readonly file: InputFile;
  readonly reading: Reading;
  /** Its layer's own: `egm96`, `none`, or a file by its `id`. */
  readonly geoid?: string;
}

export interface Delivery {
  readonly entries: readonly Entry[];
  /** The flag's, named as in `Entry`. */
  readonly geoid: string;
  readonly geoidFiles: readonly InputFile[];
}

type Access = InputAccess<TerrainOptions>;
type Unnumbered = Omit<Entry, "index">;

const TEXT_HEAD_BYTES = 2 ** 14;

export async function findDelivery(access: Access): Promise<Delivery> {
  const files = await access.inputs();
  const direct = files.filter(({ groups }) => !groups);
  const list = direct.find(({ name }) => formatByName(name) === "layers");
  const other = list && direct.find((file) => file !== list);
  if (list && other)
    throw new InputError(list.name, `has no layer for ${other.name}. Give it one, and name this file alone.`);
  const layers: readonly Partial<LayerRule>[] = list ? await readLayers(access.open(list)) : [{}];
  const group = (index: number): readonly InputFile[] =>
    list ? files.filter(({ groups }) => groups?.[0] === index) : files;
  const geoidFiles: InputFile[] = [];
  const geoidOf = (stated: string | undefined, found: readonly InputFile[], subject: string): string | undefined => {
    if (found.length > 1) throw new InputError(subject, `${stated} names ${found.length} files. Give one geoid.`);
    geoidFiles.push(...found);
    return found[0]?.id ?? stated;
  };
  const { options } = access;
  const geoid = geoidOf(options.geoid, await access.inputs("geoid"), "--geoid") as string;
  const ofLayers: (readonly Unnumbered[])[] = [];
  for (const [layer, rule] of layers.entries()) {
    const { crs, nodata, zUnit, band } = { ...options, ...rule };
    const reading = { crs, nodata, zUnit, band, offset: rule.offset };
    const own = list && geoidOf(rule.geoid, group(layers.length + layer), list.name);
    const found = await entriesOf(group(layer), list ? 1 : 0, reading, access);
    ofLayers.push(found.map((entry) => ({ ...entry, layer, geoid: own, blendMetres: rule.blend })));
  }
  // A layer's own system is settled among its files, and the flag's among those of all other layers.
  const sharing = ofLayers.filter((_, layer) => layers[layer].crs !== undefined);
  sharing.push(ofLayers.filter((_, layer) => layers[layer].crs === undefined).flat());
  const entries = await mapConcurrently(sharing, 1, (some) => withGivenCrs(some, access));
  return { entries: entries.flat().map((entry, index) => ({ ...entry, index })), geoid, geoidFiles };
}

/** `files` lie within `depth` lists, and each VRT among them is followed by its sources. */
async function entriesOf(
  files: readonly InputFile[],
  depth: number,
  reading: Reading,
  access: Access,
): Promise<Unnumbered[]> {
  const isOwn = (file: InputFile): boolean => (file.groups?.length ?? 0) === depth;
  const entries: Unnumbered[] = [];
  for (const [i, file] of files.entries()) {
    if (!isOwn(file)) continue;
    const format = formatByName(file.name);
    if (format === "layers")
      throw new InputError(file.name, "is listed in another file of layers. Copy its layers there.");
    if (format !== "vrt") {
      entries.push({ file, reading });
      continue;
    }
    const sources = new Map<number, InputFile>();
    for (let next = i + 1; next < files.length && !isOwn(files[next]); next++)
      sources.set(files[next].argument, files[next]);
    for (const [turn, { path, view }] of (await vrtViews(access.open(file), reading.band ?? 1)).entries()) {
      const source = sources.get(path);
      const sortKey = `${file.name}/${String(turn).padStart(9, "0")}`;
      if (source) entries.push({ file: source, reading: { ...reading, view }, sortKey });
    }
  }
  return entries;
}

/** The given system is for the files that state none. If all state one, it replaces theirs. */
async function withGivenCrs(entries: readonly Unnumbered[], access: Access): Promise<readonly Unnumbered[]> {
  if (entries[0]?.reading.crs === undefined) return entries;
  let anyLacks = false;
  await mapConcurrently(entries, CONCURRENCY, async ({ file, reading }) => {
    if (anyLacks || reading.view?.crs) return;
    const source = await withHeader(access.open(file));
    const kind = await kindOf(source);
    if (kind === "picture") return;
    const grid = kind === "text" ? undefined : await openGrid(source, reading);
    if ((await (grid ? grid.crs() : crsBeside(source))) === undefined) anyLacks = true;
  });
  return anyLacks ? entries.map((entry) => ({ ...entry, reading: { ...entry.reading, keepsOwnCrs: true } })) : entries;
}

export async function openText(source: Source): Promise<TextFile> {
  const head = decodeText(await source.read(0, TEXT_HEAD_BYTES))
    .replace(/^\ufeff/, "")
    .replace(/\r(?!\n)/g, "\n");
  return (await openAsciiGrid(source, head)) ?? openXyz(source, head);
}

/** For each 8-bit raster that has the grid and extent of a wider one in its layer, that one. */
export function findByproducts<R extends Raster & Stacking>(rasters: readonly R[]): Map<R, R> {
  const placeOf = ({ layer, width, height, transform }: R): string =>
    String([layer, width, height, ...transform.map((term) => term.toPrecision(10))]);
  const wider = new Map(rasters.filter(({ isByte }) => !isByte).map((raster) => [placeOf(raster), raster]));
  return new Map(
    rasters.flatMap((raster) => {
      const model = raster.isByte && !raster.reading.view ? wider.get(placeOf(raster)) : undefined;
      return model ? [[raster, model] as const] : [];
    }),
  );
}
