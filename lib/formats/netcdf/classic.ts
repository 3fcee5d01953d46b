/**
 * Reads NetCDF 3 by byte range, which netcdfjs cannot do. Values are big-endian and in C order. Variables along the record dimension are
 * interleaved: a record holds one step of each.
 */

import { ranges } from "../../arrays.ts";
import { mapConcurrently } from "../../concurrent.ts";
import type { Source } from "../../source.ts";
import { cutShort, type Dataset, product, requireFewLabels, splitText, type Variable } from "../dataset.ts";
import { decodeNumbers } from "../dtype.ts";
import { NETCDF_FILLS } from "../packing.ts";
import { type Entry, readHeader, sizeOfType } from "./classic-header.ts";

/** Where a variable's bytes lie: `slab` of them after every `stride`. */
interface Place {
  readonly offset: number;
  readonly slab: number;
  readonly stride: number;
}

/** Other variables' bytes are read through if they are no more than this. */
const GAP_BYTES = 2 ** 14;
const READ_BYTES = 2 ** 22;

const isRecorded = ({ dimensions }: Entry): boolean => dimensions[0]?.length === 0;
const slabOf = ({ dimensions, type }: Entry): number =>
  product(dimensions.map(({ length }) => length || 1)) * sizeOfType(type);

export async function openNetcdf3(source: Source): Promise<Dataset> {
  const { records: stated, attributes, entries } = await readHeader(source);
  const recorded = entries.filter(isRecorded);
  // Slabs are padded to four bytes, unless there is only one.
  const recordBytes =
    recorded.length === 1
      ? slabOf(recorded[0])
      : recorded.reduce((sum, entry) => sum + 4 * Math.ceil(slabOf(entry) / 4), 0);
  const records = stated ?? Math.max(0, Math.floor((source.size - (recorded[0]?.offset ?? 0)) / (recordBytes || 1)));
  const variables = entries.map((entry) => {
    const slab = slabOf(entry);
    const place = { offset: entry.offset, slab, stride: isRecorded(entry) ? recordBytes : slab };
    const slabs = isRecorded(entry) ? records : 1;
    const end = entry.offset + (slabs - 1) * place.stride + slab;
    if (slabs > 0 && !(end <= source.size)) throw cutShort(source, end);
    return variableOf(
      source,
      entry,
      place,
      entry.dimensions.map(({ length }) => length || records),
    );
  });
  return { variables, attributes };
}

function variableOf(source: Source, entry: Entry, place: Place, shape: readonly number[]): Variable {
  const { name, attributes, floatAttributes, type } = entry;
  const dimensions = entry.dimensions.map((dimension) => dimension.name);
  const size = sizeOfType(type);
  const read = (first: number, count: number): Promise<Uint8Array> =>
    readBytes(source, place, first * size, count * size);
  const dtype = type === "char" ? "uint8" : type;
  const variable: Variable = {
    name,
    attributes,
    floatAttributes,
    dimensions,
    shape,
    dtype,
    defaultFill: NETCDF_FILLS[dtype],
    open: async (part) => ({
      read: async (first, count) => decodeNumbers(await read(first, count), dtype, false, part),
    }),
  };
  if (type !== "char") return variable;
  // The last dimension counts a label's characters.
  return {
    ...variable,
    dtype: "string",
    dimensions: dimensions.slice(0, -1),
    shape: shape.slice(0, -1),
    async readText() {
      requireFewLabels(source.name, name, product(shape.slice(0, -1)), product(shape));
      return splitText(await read(0, product(shape)), product(shape.slice(0, -1)));
    },
  };
}

async function readBytes(
  source: Source,
  { offset, slab, stride }: Place,
  first: number,
  length: number,
): Promise<Uint8Array> {
  const inFile = (at: number): number => offset + Math.floor(at / slab) * stride + (at % slab);
  const firstSlab = Math.floor(first / slab);
  const slabs = Math.ceil((first + length) / slab) - firstSlab;
  if (slab === stride || slabs <= 1) return source.read(inFile(first), inFile(first) + length);
  const bytes = new Uint8Array(length);
  const together = stride - slab > GAP_BYTES ? 1 : Math.ceil(READ_BYTES / stride);
  await mapConcurrently(ranges(slabs, together), 8, async ({ from, to }) => {
    const [start, end] = [
      Math.max(first, (firstSlab + from) * slab),
      Math.min(first + length, (firstSlab + to) * slab),
    ];
    const stored = await source.read(inFile(start), inFile(end - 1) + 1);
    for (let at = start; at < end; ) {
      const [skipped, count] = [inFile(at) - inFile(start), Math.min(end - at, slab - (at % slab))];
      bytes.set(stored.subarray(skipped, skipped + count), at - first);
      at += count;
    }
  });
  return bytes;
}
