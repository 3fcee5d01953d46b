/** The one array reader: `.npy`, `.npz`, NetCDF, HDF5, Zarr, GeoTIFF and raw. Each format's code loads when it is met. */
import { mapConcurrently } from "../concurrent.ts";
import { InputError } from "../errors.ts";
import { type Source, withHead } from "../source.ts";
import { formatBytes } from "../units.ts";
import { readBox } from "./box.ts";
import { type Dataset, product, type Variable } from "./dataset.ts";
import { ARRAY_FORMATS, type FormatName, formatAmong } from "./detect.ts";
import { type DType, sizeOfDType } from "./dtype.ts";
import { npyVariable, type RawLayout, rawVariable } from "./npy.ts";
import { guessesZeroFill, type Nodata, packingOf } from "./packing.ts";
import { type Choice, chooseVariable } from "./variables.ts";

export const isArrayFormat = (format: FormatName | undefined): boolean => ARRAY_FORMATS.some((name) => name === format);

interface Named {
  readonly name: string;
  readonly size: number;
}

/** What holds one dataset: a file, or the files of a Zarr store or `.npz` archive by their path in it. */
export type ArrayInput<File extends Named = Named> = { readonly name: string } & (
  | { readonly file: File; readonly store?: undefined }
  | { readonly store: ReadonlyMap<string, File> }
);

export interface DatasetHints {
  /** Set if the file is raw values, whatever its bytes seem to be. */
  readonly raw?: RawLayout;
  readonly nodata?: Nodata;
}

export interface OpenDataset extends Dataset {
  readonly format: FormatName;
}

/** An array of numbers, with its missing values and packing applied. */
export interface OpenArray {
  /** The file or store, for messages. */
  readonly name: string;
  readonly dataset: OpenDataset;
  readonly variable: Variable;
  readonly shape: readonly number[];
  /** Set if boxes that keep to this grid waste nothing. */
  readonly chunkShape?: readonly number[];
  /** Any box, in C order, with NaN for what is missing. 64-bit integers round to doubles. */
  read(start: readonly number[], lengths: readonly number[]): Promise<Float64Array>;
}

/** Most headers lie within this many bytes, so that one request gets them. */
export const HEAD_BYTES = 2 ** 16;
const ZARR_MARK = /(^|\/)(zarr\.json|\.zgroup|\.zarray|\.zmetadata)$/;
const NPZ_MEMBER = /(?<=\.npz)\/.+\.npy$/i;
const MOST_VALUES = 2 ** 46;
/** Chunks that were never written take no room, so a few bytes could claim days of work. Zstandard stays below this. */
const MOST_EXPANSION = { ratio: 100_000, fromBytes: 2 ** 28 };

/** Gathers the files of each store into one input, which takes the place of its first file. */
export function groupStores<File extends Named & { readonly relative?: string }>(
  files: readonly File[],
): ArrayInput<File>[] {
  const roots = new Set(
    files.flatMap(({ name }) =>
      [ZARR_MARK, NPZ_MEMBER].filter((mark) => mark.test(name)).map((mark) => name.replace(mark, "")),
    ),
  );
  const stores = new Map<string, Map<string, File>>();
  const inputs: ArrayInput<File>[] = [];
  for (const file of files) {
    const root = outermost(roots, file.name);
    if (root === undefined) {
      const folder = /^.*\.zarr(?=\/)/i.exec(file.name)?.[0];
      if (folder && file.relative) throw new InputError(folder, "has no zarr.json or .zgroup. Fetch all of the store.");
      inputs.push({ name: file.name, file });
      continue;
    }
    const store = stores.get(root) ?? new Map<string, File>();
    if (!stores.has(root)) inputs.push({ name: root, store });
    stores.set(root, store.set(file.name.slice(root.length + 1), file));
  }
  return inputs;
}

function outermost(folders: ReadonlySet<string>, path: string): string | undefined {
  for (let end = path.indexOf("/"); end >= 0 && folders.size > 0; end = path.indexOf("/", end + 1)) {
    if (folders.has(path.slice(0, end))) return path.slice(0, end);
  }
  return undefined;
}

/** Reads headers only. */
export async function openDataset<File extends Named>(
  input: ArrayInput<File>,
  open: (file: File) => Source,
  { raw, nodata }: DatasetHints = {},
): Promise<OpenDataset> {
  if (input.store) return openStore(input.name, input.store, open);
  const file = open(input.file);
  const lone = { variables: [], attributes: {} };
  if (raw) return { ...lone, format: "raw", array: rawVariable(file, raw) };
  const source = withHead(file, await file.read(0, HEAD_BYTES));
  const format = await formatAmong(source, ARRAY_FORMATS);
  if (source.size === 0) throw new InputError(source.name, "is empty. Fetch it again, or leave it out.");
  if (format === "npy") return { ...lone, format, array: await npyVariable(source) };
  if (format === "netcdf") return { ...(await (await import("./netcdf/classic.ts")).openNetcdf3(source)), format };
  if (format === "hdf5") return { ...(await (await import("./netcdf/netcdf4.ts")).openNetcdf4(source)), format };
  if (format === "geoTiff")
    return { ...(await (await import("./tiff/dataset.ts")).openTiffDataset(source, nodata)), format };
  if (format === "npz")
    throw new InputError(source.name, "is a NumPy archive. End its name in .npz, or save it again.");
  throw new InputError(source.name, "does not start as NumPy, NetCDF, HDF5 or TIFF does. Fetch it again.");
}

async function openStore<File>(
  name: string,
  files: ReadonlyMap<string, File>,
  open: (file: File) => Source,
): Promise<OpenDataset> {
  if (![...files.keys()].some((path) => ZARR_MARK.test(path))) {
    const variables = await mapConcurrently([...files], 8, ([path, file]) =>
      npyVariable(open(file), path.replace(/\.npy$/i, "")),
    );
    return { format: "npz", variables, attributes: {} };
  }
  const { openZarrDataset } = await import("./zarr/dataset.ts");
  const dataset = await openZarrDataset(name, files.keys(), (path) => {
    const file = files.get(path);
    return file && open(file);
  });
  return { ...dataset, format: "zarr" };
}

/** Opens the array that `wish` names, or else the only one that fits it. Reads headers only. */
export async function openArray<File extends Named>(
  input: ArrayInput<File>,
  open: (file: File) => Source,
  wish: Choice & DatasetHints = {},
): Promise<OpenArray> {
  const { name } = input;
  const dataset = await openDataset(input, open, wish);
  const variable = chooseVariable(name, dataset, wish);
  const { shape } = variable;
  requirePlausibleSize(input, variable);
  if (guessesZeroFill(variable) && wish.nodata !== "none") wish.assume?.(`${zeroFillGuess(variable)}.`);
  const packing = packingOf(name, variable, wish.nodata);
  const storage = await variable.open();
  const read: OpenArray["read"] = (start, lengths) => readBox(storage, shape, packing, { start, lengths });
  return { name, dataset, variable, shape, chunkShape: storage.chunkShape, read };
}

export function zeroFillGuess({ name }: Variable): string {
  return `A stored 0 in ${name} was taken as missing, since it is the Zarr 2 fill_value of a packed array`;
}

/** Refuses a header that passes the limits. `lengths` are those of the part that will be read. */
export function requirePlausibleSize(
  input: ArrayInput,
  { shape, dtype }: Variable,
  lengths = shape,
  advice = "",
): void {
  const claimed = product(lengths) * sizeOfDType(dtype as DType);
  if (claimed > MOST_EXPANSION.fromBytes) {
    const stored = input.store ? [...input.store.values()].reduce((sum, { size }) => sum + size, 0) : input.file.size;
    const sizes = `claims ${formatBytes(claimed)} of values but stores ${formatBytes(stored)}`;
    if (claimed > MOST_EXPANSION.ratio * stored) {
      throw new InputError(input.name, `${sizes}, so it is damaged or almost all unwritten. Fetch it again${advice}.`);
    }
  }
  if (product(shape) > MOST_VALUES) {
    throw new InputError(input.name, `claims ${shape.join(" × ")} values, which is over 2^46. It may be damaged.`);
  }
}
