/** NumPy's `.npy` files, versions 1 to 3, and raw values. They are read by range, which npyjs cannot do. */

import { bytesOf, type NumberArray } from "../arrays.ts";
import { InputError } from "../errors.ts";
import type { Source } from "../source.ts";
import { formatCount } from "../units.ts";
import { product, unnamedDimensions, type Variable } from "./dataset.ts";
import { type DType, decodeNumbers, dtypeOf, parseTypestr, sizeOfDType } from "./dtype.ts";

/** Where a dense array lies in a file. */
export interface RawArray {
  readonly shape: readonly number[];
  readonly dtype: DType;
  readonly littleEndian: boolean;
  /** Whether the first axis varies fastest. */
  readonly fortranOrder: boolean;
  readonly offset: number;
}

const MAGIC = "\x93NUMPY";
const LONGEST_HEADER = 2 ** 16;

/** What a user says of a file that is nothing but its values, in C order. */
export type RawLayout = Pick<RawArray, "shape" | "dtype" | "littleEndian">;

/** A sound file whose values are not plain numbers. */
class NotNumbers extends InputError {}

/** With a `name` it is one of an archive's arrays, where one that is not of numbers is no reason to stop. */
export async function npyVariable(source: Source, name?: string): Promise<Variable> {
  try {
    return variableOf(source, await openNpy(source), name);
  } catch (error) {
    if (name === undefined || !(error instanceof NotNumbers)) throw error;
    return { name, shape: [], dimensions: [], dtype: "other", attributes: {}, open: () => Promise.reject(error) };
  }
}

export function rawVariable(source: Source, layout: RawLayout): Variable {
  const { shape, dtype } = layout;
  const size = product(shape) * sizeOfDType(dtype);
  if (size === source.size) return variableOf(source, { ...layout, fortranOrder: false, offset: 0 });
  throw new InputError(
    source.name,
    `has ${formatCount(source.size)} bytes, but ${shape.join(" × ")} values of ${dtype} take ${formatCount(size)}. Check --shape and --dtype, and that the file is complete.`,
  );
}

function variableOf(source: Source, array: RawArray, name = "the array"): Variable {
  const { shape, dtype, fortranOrder } = array;
  return {
    name,
    shape,
    dtype,
    dimensions: unnamedDimensions(shape),
    attributes: {},
    open: async () => ({ fortranOrder, read: (first, count, into) => readValues(source, array, first, count, into) }),
  };
}

export async function openNpy(source: Source): Promise<RawArray> {
  const refuse = (problem: string): InputError => new InputError(source.name, problem);
  const head = Buffer.from(await source.read(0, LONGEST_HEADER));
  if (head.toString("latin1", 0, 2) === "PK") throw refuse("is an .npz archive. Save one array with numpy.save.");
  if (head.length < 12 || head.toString("latin1", 0, 6) !== MAGIC) {
    throw refuse("is not a NumPy file: it does not start as one. Save the array with numpy.save.");
  }
  const start = head[6] === 1 ? 10 : 12;
  const offset = start + (head[6] === 1 ? head.readUInt16LE(8) : head.readUInt32LE(8));
  const header = head.toString("latin1", start, offset);
  const descr = /['"]descr['"]\s*:\s*(?:['"]([<>|=]?)(\w)(\w*)[^'"]*['"]|\[)/.exec(header);
  const order = /['"]fortran_order['"]\s*:\s*(True|False)/.exec(header);
  const axes = /['"]shape['"]\s*:\s*\(((?:\s*\d{1,15}L?\s*,)*(?:\s*\d{1,15}L?)?)\s*\)/.exec(header);
  if (!descr || !order || !axes || offset > head.length) {
    throw refuse("the NumPy header is damaged or cut short. Save the array again.");
  }
  const type = parseTypestr(descr.slice(1).join(""));
  if (!type) {
    const found = descr[2] ? `values of type ${descr[2]}${descr[3]}` : "records with named fields";
    throw new NotNumbers(
      source.name,
      `holds ${found}, not floats or integers. Convert it with astype(float) and save it again.`,
    );
  }
  const shape = (axes[1].match(/\d+/g) ?? []).map(Number);
  const size = shape.reduce((product, length) => product * length, sizeOfDType(type.dtype));
  if (offset + size !== source.size) {
    const sizes = `shape (${shape.join(", ")}) needs ${formatCount(size)} bytes, and it has ${formatCount(source.size - offset)}`;
    const cause = offset + size > source.size ? "is cut short" : "holds more than one array";
    throw refuse(`${cause}: ${sizes}. Fetch it again, or save one array with numpy.save.`);
  }
  return { shape, ...type, fortranOrder: order[1] === "True", offset };
}

/** `count` values from the `first`, in the order in which they are stored. */
export async function readValues(
  source: Source,
  array: RawArray,
  first: number,
  count: number,
  into?: Uint8Array,
): Promise<NumberArray> {
  const size = sizeOfDType(array.dtype);
  const bytes = await source.read(array.offset + first * size, array.offset + (first + count) * size, into);
  return decodeNumbers(bytes, array.dtype, array.littleEndian);
}

/** The pieces of a file that holds `values` in C order. */
export function encodeNpy(values: NumberArray, shape: readonly number[]): Uint8Array[] {
  return [npyHeader(dtypeOf(values), shape), bytesOf(values)];
}

export function npyHeader(dtype: DType, shape: readonly number[]): Uint8Array {
  const axes = shape.length === 1 ? `${shape[0]},` : shape.join(", ");
  const fields = `{'descr': '<${dtype[0]}${sizeOfDType(dtype)}', 'fortran_order': False, 'shape': (${axes}), }`;
  const size = 64 * Math.ceil((fields.length + 11) / 64);
  const header = Buffer.from(`${MAGIC}\x01\0\0\0${fields.padEnd(size - 11)}\n`, "latin1");
  header.writeUInt16LE(size - 10, 8);
  return header;
}
