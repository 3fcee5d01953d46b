/** Types, shapes and attributes. */
import { MOST_DIMENSIONS, oneOrAll, product, splitText, textOf, type Variable } from "../dataset.ts";
import { type DType, decodeNumbers, isDType } from "../dtype.ts";
import { Cursor } from "./file.ts";
import type { GlobalHeap } from "./heaps.ts";
import type { ObjectHeader } from "./objects.ts";

export type Datatype = { readonly size: number } & (
  | { readonly kind: "number"; readonly dtype: DType; readonly littleEndian: boolean; readonly isBoolean?: boolean }
  /** `references` is a list of them for each value, which is how a variable names its dimensions. */
  | { readonly kind: "fixedText" | "text" | "references" | "other" }
);

export interface Dataspace {
  readonly shape: readonly number[];
  /** How far each axis may grow. */
  readonly limits: readonly number[];
}

const CLASS = { integer: 0, float: 1, string: 3, reference: 7, enumeration: 8, sequence: 9 };
/** IEEE 754's, by a float's bytes. Other layouts, such as bfloat16, are not read. */
const EXPONENT_BITS: Readonly<Record<number, number>> = { 2: 5, 4: 8, 8: 11 };
const VAX_ORDER = 64;

export function parseDatatype(message: Cursor): Datatype {
  const [kind, bits, size] = [message.uint(1) & 15, message.uint(3), message.uint(4)];
  if (size === 0) throw message.file.damaged("a type has no size");
  // h5py stores a boolean as an enumeration of two members.
  if (kind === CLASS.enumeration && size === 1 && (bits & 0xffff) === 2) {
    return { kind: "number", size, dtype: "int8", littleEndian: true, isBoolean: true };
  }
  if (kind === CLASS.string) return { kind: "fixedText", size };
  if (kind === CLASS.sequence && size === 8 + message.file.addressBytes) {
    if ((bits & 15) === 1) return { kind: "text", size };
    if ((message.uint(1) & 15) === CLASS.reference) return { kind: "references", size };
  }
  if (kind !== CLASS.integer && kind !== CLASS.float) return { kind: "other", size };
  const fillsBytes = message.uint(2) === 0 && message.uint(2) === 8 * size;
  const isKnown = kind === CLASS.integer || (message.skip(1).uint(1) === EXPONENT_BITS[size] && !(bits & VAX_ORDER));
  const dtype = `${kind === CLASS.float ? "float" : bits & 8 ? "int" : "uint"}${8 * size}`;
  if (!fillsBytes || !isKnown || !isDType(dtype)) return { kind: "other", size };
  return { kind: "number", size, dtype, littleEndian: !(bits & 1) };
}

export function parseDataspace(message: Cursor): Dataspace {
  const [version, rank, flags] = [message.uint(1), message.uint(1), message.uint(1)];
  const isNull = message.take(version === 1 ? 5 : 1)[0] === 2 && version > 1;
  if (isNull) return { shape: [0], limits: [0] };
  const lengths = (): number[] => Array.from({ length: rank }, () => message.length());
  const shape = lengths();
  const limits = flags & 1 ? lengths() : shape;
  if (rank > MOST_DIMENSIONS || shape.some((length, axis) => !Number.isSafeInteger(length) || length > limits[axis])) {
    throw message.file.damaged("a shape is impossible");
  }
  return { shape, limits };
}

/** A list of references gives the address of its first. Values of other types give nothing. */
export async function decodeValues(
  data: Cursor,
  type: Datatype,
  count: number,
  heap: GlobalHeap,
): Promise<(string | number)[] | undefined> {
  if (type.kind === "other") return undefined;
  const stored = data.part(count * type.size);
  if (type.kind === "number") return [...decodeNumbers(new Uint8Array(stored.bytes), type.dtype, type.littleEndian)];
  if (type.kind === "fixedText") return splitText(stored.bytes, count);
  const values: (string | number)[] = [];
  while (stored.left > 0) {
    const value = await heap(stored);
    values.push(type.kind === "text" ? textOf(value.bytes) : value.left > 0 ? value.address() : -1);
  }
  return values;
}

export async function readAttributes(
  object: ObjectHeader,
  heap: GlobalHeap,
): Promise<Required<Pick<Variable, "attributes" | "floatAttributes">>> {
  const floatAttributes: string[] = [];
  const entries: [string, unknown][] = [];
  for (const message of await object.listed("attribute")) {
    const [version, flags] = [message.uint(1), message.uint(1)];
    const sizes = [message.uint(2), message.uint(2), message.uint(2)];
    message.skip(version >= 3 ? 1 : 0);
    const [name, type, space] = sizes.map((size) => message.take(version === 1 ? size + (-size & 7) : size));
    // A shared type is one that the file defines itself: a record, an enumeration or the like.
    if (version > 1 && flags & 3) continue;
    const count = product(parseDataspace(new Cursor(object.file, space)).shape);
    const datatype = parseDatatype(new Cursor(object.file, type));
    if (datatype.kind === "number" && datatype.dtype.startsWith("float")) floatAttributes.push(textOf(name));
    const values = await decodeValues(message, datatype, count, heap);
    if (values) entries.push([textOf(name), oneOrAll(values)]);
  }
  return { attributes: Object.fromEntries(entries), floatAttributes };
}
