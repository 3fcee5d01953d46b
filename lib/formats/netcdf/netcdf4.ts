/**
 * Reads NetCDF 4, and plain HDF5, by byte range. A dimension is an HDF5 dataset that variables refer to: its
 * coordinate variable or, if it has none, a dummy.
 *
 * h5wasm reads synchronously, so not from S3, gives no chunk offsets, and took 1.3 s for 64 MB against 0.42 s.
 */

import { mapConcurrently } from "../../concurrent.ts";
import type { Source } from "../../source.ts";
import {
  type Attributes,
  type Chunked,
  type Dataset,
  product,
  requireFewLabels,
  type Storage,
  stridesOf,
  type Variable,
} from "../dataset.ts";
import { decodeNumbers, type WordPart } from "../dtype.ts";
import { Cursor, Hdf5File, UNDEFINED } from "../hdf5/file.ts";
import { type GlobalHeap, openGlobalHeap } from "../hdf5/heaps.ts";
import { type Link, MESSAGE, type ObjectHeader, readLinks, readObject } from "../hdf5/objects.ts";
import { openStorage, readWhole, type Stored } from "../hdf5/storage.ts";
import { type Datatype, decodeValues, parseDataspace, parseDatatype, readAttributes } from "../hdf5/values.ts";
import { NETCDF_FILLS } from "../packing.ts";

interface Found {
  readonly name: string;
  readonly address: number;
  readonly header: ObjectHeader;
  readonly attributes: Attributes;
  readonly floatAttributes: readonly string[];
}

/** What the datasets of a file share. */
interface Context {
  readonly heap: GlobalHeap;
  readonly scales: readonly Found[];
  readonly isNetcdf: boolean;
  /** The length of each unlimited NetCDF dimension: that of the longest variable along it. */
  readonly lengths: ReadonlyMap<Found | undefined, number>;
}

const DUMMY = "This is a netCDF dimension but not a netCDF variable";
/** Marks a variable that has a dimension's name without being its coordinate. */
const NOT_COORDINATE = "_nc4_non_coord_";
const BOOKKEEPING =
  /^(CLASS|NAME|DIMENSION_LIST|DIMENSION_LABELS|REFERENCE_LIST|_Netcdf4\w+|_NCProperties|_nc3_strict)$/;
const NETCDF_MARK = /^(_Netcdf4\w+|_NCProperties|_nc3_strict)$/;
const MOST_OBJECTS = 50_000;
const MOST_SOFT_LINKS = 16;

export async function openNetcdf4(source: Source): Promise<Dataset> {
  const file = await Hdf5File.open(source);
  const heap = openGlobalHeap(file);
  const root = await readObject(file, file.root);
  const { attributes } = await readAttributes(root, heap);
  const { datasets, groups, described } = await findObjects(root, heap);
  const scales = datasets.filter(({ attributes }) => attributes.CLASS === "DIMENSION_SCALE");
  const isDummy = ({ attributes }: Found): boolean => String(attributes.NAME).startsWith(DUMMY);
  const isNetcdf =
    [{ attributes }, ...datasets].some((object) =>
      Object.keys(object.attributes).some((name) => NETCDF_MARK.test(name)),
    ) || datasets.some(isDummy);
  const listed = datasets.filter((dataset) => !isDummy(dataset));
  const context = { heap, scales, isNetcdf, lengths: unlimitedLengths(isNetcdf ? listed : [], scales) };
  return {
    attributes: ownAttributes(attributes),
    groups: described,
    variables: listed.map((dataset) => variableOf(dataset, context)),
    find(path) {
      const address = follow(groups, file.root, path);
      const dataset = listed.find((candidate) => candidate.address === address);
      return dataset && { ...variableOf(dataset, context), name: path };
    },
  };
}

/** Each group's links, by the group's address. */
type Groups = ReadonlyMap<number | undefined, readonly Link[]>;

/** A dataset that has several names gets the first that is met. */
async function findObjects(
  root: ObjectHeader,
  heap: GlobalHeap,
): Promise<{ datasets: Found[]; groups: Groups; described: Map<string, Attributes> }> {
  const { file } = root;
  const seen = new Set([file.root]);
  const pending = [{ path: "", address: file.root, header: root }];
  const groups = new Map<number, Link[]>();
  const datasets: Found[] = [];
  const described = new Map<string, Attributes>();
  for (const group of pending) {
    const links = await readLinks(group.header);
    groups.set(group.address, links);
    const unseen = links
      .filter((link) => "address" in link)
      .filter(({ address }) => !seen.has(address) && seen.add(address));
    if (seen.size > MOST_OBJECTS) throw file.unsupported(`has over ${MOST_OBJECTS} variables and groups`);
    const children = await mapConcurrently(unseen, 8, async ({ name, address }) => {
      const header = await readObject(file, address);
      return {
        name: group.path + name.replace(NOT_COORDINATE, ""),
        address,
        header,
        ...(await readAttributes(header, heap)),
      };
    });
    for (const child of children) {
      if (child.header.find(MESSAGE.layout)) datasets.push(child);
      else {
        described.set(child.name, child.attributes);
        pending.push({ ...child, path: `${child.name}/` });
      }
    }
  }
  return { datasets, groups, described };
}

/** The address that a path leads to, through hard and soft links. */
function follow(groups: Groups, root: number, path: string): number | undefined {
  const steps = path.split("/");
  let at = root;
  for (let softLinks = 0; steps.length > 0; ) {
    const step = steps.shift();
    if (step === "" || step === ".") continue;
    const link = groups.get(at)?.find(({ name }) => name === step);
    if (!link) return undefined;
    if ("address" in link) at = link.address;
    else {
      if (++softLinks > MOST_SOFT_LINKS) return undefined;
      if (link.path.startsWith("/")) at = root;
      steps.unshift(...link.path.split("/"));
    }
  }
  return at;
}

function unlimitedLengths(datasets: readonly Found[], scales: readonly Found[]): Context["lengths"] {
  const lengths = new Map<Found, number>();
  for (const dataset of datasets) {
    const { shape, limits } = parseDataspace(dataset.header.get("dataspace"));
    for (const [axis, length] of shape.entries()) {
      const scale = limits[axis] === UNDEFINED && scaleOf(dataset, axis, scales);
      if (scale) lengths.set(scale, Math.max(length, lengths.get(scale) ?? 0));
    }
  }
  return lengths;
}

function ownAttributes(attributes: Attributes): Attributes {
  return Object.fromEntries(Object.entries(attributes).filter(([name]) => !BOOKKEEPING.test(name)));
}

function itemOf({ attributes }: Found, name: string, axis: number): unknown {
  return [attributes[name] ?? []].flat()[axis];
}

function scaleOf(dataset: Found, axis: number, scales: readonly Found[]): Found | undefined {
  const reference = itemOf(dataset, "DIMENSION_LIST", axis);
  const id = itemOf(dataset, "_Netcdf4Coordinates", axis);
  return (
    scales.find(({ address }) => address === reference) ??
    (axis === 0 && scales.includes(dataset) ? dataset : undefined) ??
    scales.find(({ attributes }) => id !== undefined && attributes._Netcdf4Dimid === id)
  );
}

function variableOf(dataset: Found, { heap, scales, isNetcdf, lengths }: Context): Variable {
  const { name, header } = dataset;
  const isOwnType = header.messages.some(({ type, isShared }) => type === MESSAGE.datatype && isShared);
  const type: Datatype = isOwnType ? { kind: "other", size: 1 } : parseDatatype(header.get("datatype"));
  const stored = { ...parseDataspace(header.get("dataspace")), name, header, valueBytes: type.size };
  const axes = stored.shape.map((_, axis) => scaleOf(dataset, axis, scales));
  const dtype = type.kind === "number" ? type.dtype : "other";
  const variable: Variable = {
    name,
    shape: stored.shape.map((length, axis) => (stored.limits[axis] === UNDEFINED && lengths.get(axes[axis])) || length),
    dimensions: axes.map(
      (scale, axis) =>
        scale?.name.replace(/^.*\//s, "") ?? String(itemOf(dataset, "DIMENSION_LABELS", axis) || `dim_${axis}`),
    ),
    dtype,
    isBoolean: type.kind === "number" ? type.isBoolean : undefined,
    attributes: ownAttributes(dataset.attributes),
    floatAttributes: dataset.floatAttributes,
    defaultFill: isNetcdf ? NETCDF_FILLS[dtype] : undefined,
    async open(part) {
      const storage = await openNumbers(stored, type, part);
      const isShort = product(variable.shape) > product(stored.shape);
      return isShort && storage.chunkShape ? extended(storage, stored.shape) : storage;
    },
  };
  if (type.kind !== "text" && type.kind !== "fixedText") return variable;
  // In an array of characters, the last dimension counts a label's.
  const rank = type.size === 1 ? Math.max(0, stored.shape.length - 1) : stored.shape.length;
  const shape = stored.shape.slice(0, rank);
  // Labels that were never written are empty.
  const padded = rank === 1 ? variable.shape.slice(0, 1) : shape;
  const readText = async (): Promise<string[]> => {
    const size = type.size * product(stored.shape.slice(rank));
    requireFewLabels(header.file.source.name, name, product(padded), product(shape) * size);
    const bytes = new Cursor(header.file, await readWhole(stored));
    const labels = (await decodeValues(bytes, { ...type, size }, product(shape), heap)) as string[];
    return Array.from({ length: product(padded) }, (_, i) => labels[i] ?? "");
  };
  return { ...variable, dtype: "string", shape: padded, dimensions: variable.dimensions.slice(0, rank), readText };
}

async function openNumbers(stored: Stored, type: Datatype, part?: WordPart): Promise<Storage> {
  if (type.kind !== "number") throw stored.header.file.unsupported(`${stored.name} does not hold plain numbers`);
  const { dtype, littleEndian } = type;
  const storage = await openStorage(stored);
  if (!storage.chunkShape) {
    return {
      read: async (first, count, into) =>
        decodeNumbers(await storage.read(first, count, into), dtype, littleEndian, part),
    };
  }
  return {
    chunkShape: storage.chunkShape,
    readChunks: (positions, lanes, use) =>
      storage.readChunks(positions, lanes, (i, bytes) => use(i, decodeNumbers(bytes, dtype, littleEndian, part))),
  };
}

/** A variable may end before its unlimited dimension does. What lies beyond `written` is NaN, in any stored type. */
function extended({ chunkShape, readChunks }: Chunked, written: readonly number[]): Chunked {
  const strides = stridesOf(chunkShape);
  const roomOf = (position: readonly number[]): number[] =>
    position.map((i, axis) => written[axis] - i * chunkShape[axis]);
  return {
    chunkShape,
    async readChunks(positions, lanes, use) {
      const present: number[] = [];
      for (const [i, position] of positions.entries()) {
        if (roomOf(position).every((room) => room > 0)) present.push(i);
        else use(i, new Float32Array(product(chunkShape)).fill(Number.NaN));
      }
      await readChunks(
        present.map((i) => positions[i]),
        lanes,
        (k, values) => {
          const room = roomOf(positions[present[k]]);
          if (room.every((length, axis) => length >= chunkShape[axis])) return use(present[k], values);
          const isWritten = (i: number): boolean =>
            room.every((length, axis) => Math.floor(i / strides[axis]) % chunkShape[axis] < length);
          use(
            present[k],
            new Float64Array(values).map((value, i) => (isWritten(i) ? value : Number.NaN)),
          );
        },
      );
    },
  };
}
