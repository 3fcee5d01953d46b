/**
 * Reads NetCDF 4, and plain HDF5, by byte range. A dimension is an HDF5 dataset that variables refer to: its
 * coordinate variable or, if it has none, a dummy.
 */
import { mapConcurrently } from "../../concurrent.ts";
import type { Source } from "../../source.ts";
import { type Attributes, type Dataset, product, requireFewLabels, type Storage, type Variable } from "../dataset.ts";
import { decodeNumbers } from "../dtype.ts";
import { Cursor, Hdf5File } from "../hdf5/file.ts";
import { type GlobalHeap, openGlobalHeap } from "../hdf5/heaps.ts";
import { MESSAGE, type ObjectHeader, readLinks, readObject } from "../hdf5/objects.ts";
import { openStorage, readWhole, type Stored } from "../hdf5/storage.ts";
import { type Datatype, decodeValues, parseDataspace, parseDatatype, readAttributes } from "../hdf5/values.ts";

interface Found {
  readonly name: string;
  readonly address: number;
  readonly header: ObjectHeader;
  readonly attributes: Attributes;
}

const DUMMY = "This is a netCDF dimension but not a netCDF variable";
/** Marks a variable that has a dimension's name without being its coordinate. */
const NOT_COORDINATE = "_nc4_non_coord_";
const BOOKKEEPING =
  /^(CLASS|NAME|DIMENSION_LIST|DIMENSION_LABELS|REFERENCE_LIST|_Netcdf4\w+|_NCProperties|_nc3_strict)$/;
const MOST_OBJECTS = 50_000;

/** `base` is where the HDF5 signature lies. */
export async function openNetcdf4(source: Source, base = 0): Promise<Dataset> {
  const file = await Hdf5File.open(source, base);
  const heap = openGlobalHeap(file);
  const root = await readObject(file, file.root);
  const datasets = await findDatasets(root, heap);
  const scales = datasets.filter(({ attributes }) => attributes.CLASS === "DIMENSION_SCALE");
  return {
    attributes: ownAttributes(await readAttributes(root, heap)),
    variables: datasets
      .filter(({ attributes }) => !String(attributes.NAME).startsWith(DUMMY))
      .map((dataset) => variableOf(dataset, scales, heap)),
  };
}

async function findDatasets(root: ObjectHeader, heap: GlobalHeap): Promise<Found[]> {
  const { file } = root;
  const seen = new Set([file.root]);
  const groups = [{ path: "", header: root }];
  const datasets: Found[] = [];
  for (const group of groups) {
    const links = (await readLinks(group.header)).filter(({ address }) => !seen.has(address) && seen.add(address));
    if (seen.size > MOST_OBJECTS) throw file.unsupported(`has over ${MOST_OBJECTS} variables and groups`);
    const children = await mapConcurrently(links, 8, async ({ name, address }) => {
      const header = await readObject(file, address);
      const isDataset = header.find(MESSAGE.layout) !== undefined;
      const attributes = isDataset ? await readAttributes(header, heap) : undefined;
      return { name: group.path + name.replace(NOT_COORDINATE, ""), address, header, attributes };
    });
    for (const { attributes, ...child } of children) {
      if (attributes) datasets.push({ ...child, attributes });
      else groups.push({ path: `${child.name}/`, header: child.header });
    }
  }
  return datasets;
}

function ownAttributes(attributes: Attributes): Attributes {
  return Object.fromEntries(Object.entries(attributes).filter(([name]) => !BOOKKEEPING.test(name)));
}

function dimensionsOf(dataset: Found, rank: number, scales: readonly Found[]): string[] {
  const [references, ids, labels] = ["DIMENSION_LIST", "_Netcdf4Coordinates", "DIMENSION_LABELS"].map((name) =>
    [dataset.attributes[name] ?? []].flat(),
  );
  return Array.from({ length: rank }, (_, axis) => {
    const scale =
      scales.find(({ address }) => address === references[axis]) ??
      (axis === 0 && scales.includes(dataset) ? dataset : undefined) ??
      scales.find(({ attributes }) => axis < ids.length && attributes._Netcdf4Dimid === ids[axis]);
    return scale?.name.replace(/^.*\//s, "") ?? String(labels[axis] || `dim_${axis}`);
  });
}

function variableOf(dataset: Found, scales: readonly Found[], heap: GlobalHeap): Variable {
  const { name, header } = dataset;
  const isOwnType = header.messages.some(({ type, isShared }) => type === MESSAGE.datatype && isShared);
  const type: Datatype = isOwnType ? { kind: "other", size: 1 } : parseDatatype(header.get("datatype"));
  const stored = { ...parseDataspace(header.get("dataspace")), name, header, valueBytes: type.size };
  const variable: Variable = {
    name,
    shape: stored.shape,
    dimensions: dimensionsOf(dataset, stored.shape.length, scales),
    dtype: type.kind === "number" ? type.dtype : "other",
    attributes: ownAttributes(dataset.attributes),
    open: () => openNumbers(stored, type),
  };
  if (type.kind !== "text" && type.kind !== "fixedText") return variable;
  // In an array of characters, the last dimension counts a label's.
  const rank = type.size === 1 ? Math.max(0, stored.shape.length - 1) : stored.shape.length;
  const shape = stored.shape.slice(0, rank);
  const readText = async (): Promise<string[]> => {
    const size = type.size * product(stored.shape.slice(rank));
    requireFewLabels(header.file.source.name, name, product(shape), product(shape) * size);
    const bytes = new Cursor(header.file, await readWhole(stored));
    return (await decodeValues(bytes, { ...type, size }, product(shape), heap)) as string[];
  };
  return { ...variable, dtype: "string", shape, dimensions: variable.dimensions.slice(0, rank), readText };
}

async function openNumbers(stored: Stored, type: Datatype): Promise<Storage> {
  if (type.kind !== "number") throw stored.header.file.unsupported(`${stored.name} does not hold plain numbers`);
  const { dtype, littleEndian } = type;
  const storage = await openStorage(stored);
  if (!storage.chunkShape) {
    return { read: async (first, count) => decodeNumbers(await storage.read(first, count), dtype, littleEndian) };
  }
  return {
    chunkShape: storage.chunkShape,
    readChunks: (positions, lanes, use) =>
      storage.readChunks(positions, lanes, (i, bytes) => use(i, decodeNumbers(bytes, dtype, littleEndian))),
  };
}
