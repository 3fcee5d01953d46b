/** A Zarr store, of version 2 or 3, as a dataset: a group of arrays, or one array. */
import * as zarr from "zarrita";
import { bytesOf, type NumberArray } from "../../arrays.ts";
import { mapConcurrently } from "../../concurrent.ts";
import { memorySource } from "../../source.ts";
import {
  type Chunked,
  type Dataset,
  product,
  requireFewLabels,
  requireSmallChunks,
  type Variable,
} from "../dataset.ts";
import { type DType, decodeNumbers, sizeOfDType, type WordPart } from "../dtype.ts";
import { asObject, describeArray, type Json, readJson } from "./metadata.ts";
import { type FindFile, inCOrder, type Opened, openAnyArray } from "./read.ts";

const ARRAY_METADATA = /^(?:(.*)\/)?(zarr\.json|\.zarray)$/s;

/** `paths` are those of all files in the store. */
export async function openZarrDataset(name: string, paths: Iterable<string>, find: FindFile): Promise<Dataset> {
  const nodes = new Map<string, string>();
  for (const path of paths) {
    const [, folder = "", file] = ARRAY_METADATA.exec(path) ?? [];
    if (file && nodes.get(folder) !== "zarr.json") nodes.set(folder, file);
  }
  let attributes = nodes.has("") ? {} : await readJson(find(".zattrs"));
  const variables = await mapConcurrently([...nodes], 8, async ([folder, file]) => {
    const inside: FindFile = (path) => find(folder === "" ? path : `${folder}/${path}`);
    const metadata = await readJson(inside(file));
    if (metadata.node_type !== "group")
      return variableOf(folder === "" ? name : `${name}/${folder}`, folder, file, metadata, inside);
    if (folder === "") attributes = asObject(metadata.attributes);
    return [];
  });
  const lone = variables.flat().find((variable) => variable.name === "");
  if (lone) return { variables: [], attributes: {}, array: { ...lone, name: "the array" } };
  return { variables: variables.flat(), attributes };
}

async function variableOf(path: string, name: string, file: string, metadata: Json, find: FindFile): Promise<Variable> {
  const attributes = file === ".zarray" ? await readJson(find(".zattrs")) : undefined;
  const { forLibrary, ...described } = describeArray(path, metadata, attributes);
  const open = (): Promise<Opened> =>
    openAnyArray(path, (key) => {
      if (key === file) return memorySource(path, Buffer.from(JSON.stringify(forLibrary)));
      return /^(zarr\.json|\.z\w+)$/.test(key) ? undefined : find(key);
    });
  const variable = {
    ...described,
    name,
    open: async (part?: WordPart) => chunksOf(path, await open(), described.dtype as DType, part),
  };
  if (described.dtype !== "string") return variable;
  const readText = async (): Promise<string[]> => {
    const { array, explain } = await open();
    const width = 4 * Number(/\d+$/.exec(array.dtype)?.[0] ?? 1);
    for (const count of [product(array.shape), product(array.chunks)])
      requireFewLabels(path, name, count, count * width);
    const { data } = await zarr.get(array).catch(explain);
    return Array.from(data as Iterable<unknown>, String);
  };
  return { ...variable, readText };
}

function chunksOf(path: string, { array, explain }: Opened, dtype: DType, part?: WordPart): Chunked {
  const chunkShape = array.chunks;
  requireSmallChunks(path, chunkShape, sizeOfDType(dtype));
  const read = async (position: readonly number[]): Promise<NumberArray> => {
    const { data, stride } = await array.getChunk([...position]).catch(explain);
    if (!ArrayBuffer.isView(data) || data.byteLength !== product(chunkShape) * sizeOfDType(dtype)) {
      return explain(`chunk (${position.join(", ")}) has the wrong size`);
    }
    return inCOrder(decodeNumbers(bytesOf(data), dtype, true, part), chunkShape, stride);
  };
  return {
    chunkShape,
    async readChunks(positions, lanes, use) {
      await mapConcurrently(positions, lanes, async (position, i) => use(i, await read(position)));
    },
  };
}
