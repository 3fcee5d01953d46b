/** What a Zarr array's JSON says, in version 2 or 3, with xarray's conventions. */
import { InputError, messageOf } from "../../errors.ts";
import type { Source } from "../../source.ts";
import { type Attributes, MOST_DIMENSIONS, type Variable } from "../dataset.ts";
import { isDType, roundToHalf } from "../dtype.ts";

export type Json = Readonly<Record<string, unknown>>;

export interface Described extends Pick<Variable, "dimensions" | "shape" | "dtype" | "attributes"> {
  /** The metadata in terms that zarrita knows. Half floats are given to it as their bits. */
  readonly forLibrary: Json;
}

const LONGEST_JSON = 2 ** 26;
const KINDS: Readonly<Record<string, string>> = { f: "float", i: "int", u: "uint" };

export const asObject = (value: unknown): Json => (typeof value === "object" && value !== null ? (value as Json) : {});

export async function readJson(source: Source | undefined): Promise<Json> {
  if (!source) return {};
  const refuse = (cause: string): InputError =>
    new InputError(source.name, `is not Zarr metadata (${cause}). Fetch or write the store again.`);
  if (source.size > LONGEST_JSON) throw refuse("it is too long");
  const text = Buffer.from(await source.read(0, source.size)).toString();
  try {
    // Python writes NaN and Infinity bare, which JSON does not allow.
    return asObject(JSON.parse(text.replace(/\\.|"|-?Infinity|NaN/gs, quoteBareWords())));
  } catch (error) {
    throw refuse(messageOf(error));
  }
}

function quoteBareWords(): (token: string) => string {
  let isInString = false;
  return (token) => {
    if (token === '"') isInString = !isInString;
    return isInString || token === '"' || token[0] === "\\" ? token : `"${token}"`;
  };
}

/** `attributes` are those of `.zattrs`, for version 2. */
export function describeArray(name: string, metadata: Json, attributes?: Json): Described {
  const { shape } = metadata;
  if (
    !Array.isArray(shape) ||
    shape.length > MOST_DIMENSIONS ||
    !shape.every((n) => Number.isSafeInteger(n) && n >= 0)
  ) {
    throw new InputError(name, "cannot be read as a Zarr array (bad shape). Fetch or write it again.");
  }
  const { names, ...described } = attributes ? version2(metadata, attributes) : version3(metadata);
  const dimensions = shape.map((_, axis) =>
    Array.isArray(names) && typeof names[axis] === "string" ? names[axis] : `dim_${axis}`,
  );
  const isHalf = described.dtype === "float16";
  const fill = metadata.fill_value ?? (described.dtype === "string" ? "" : 0);
  const forLibrary = {
    ...metadata,
    ...described.forLibrary,
    attributes: {},
    fill_value: isHalf ? halfBits(Number(fill)) : fill,
  };
  return { ...described, shape, dimensions, forLibrary };
}

type Versioned = Omit<Described, "shape" | "dimensions"> & { readonly names: unknown };

function version2(metadata: Json, { _ARRAY_DIMENSIONS: names, ...attributes }: Json): Versioned {
  const [, order, kind, size] = /^([<>|])([a-zA-Z])(\d*)$/.exec(String(metadata.dtype)) ?? [];
  const number = `${KINDS[kind]}${8 * Number(size)}`;
  const dtype = isDType(number) ? number : /^[OSU]$/.test(kind) ? "string" : "other";
  // Zero is what most writers leave there, without meaning that zeros are missing.
  const fill = isDType(number) && Number(metadata.fill_value) ? { _FillValue: Number(metadata.fill_value) } : {};
  return {
    names,
    dtype,
    attributes: { ...attributes, ...fill },
    forLibrary: dtype === "float16" ? { dtype: `${order}u2` } : {},
  };
}

function version3(metadata: Json): Versioned {
  const { name = metadata.data_type, configuration } = asObject(metadata.data_type);
  const bytes = Number(asObject(configuration).length_bytes);
  const text = new Map([
    ["string", "string"],
    ["fixed_length_utf32", `v2:U${bytes / 4}`],
    ["null_terminated_bytes", `v2:S${bytes}`],
  ]).get(String(name));
  const type = String(name);
  const dtype = isDType(type) ? type : text ? "string" : "other";
  return {
    names: metadata.dimension_names,
    dtype,
    attributes: withPlainFill(asObject(metadata.attributes)),
    forLibrary: { data_type: text ?? (dtype === "float16" ? "uint16" : type) },
  };
}

/** xarray writes a float's `_FillValue` as base64 of a little-endian double. */
function withPlainFill(attributes: Json): Attributes {
  const fill = attributes._FillValue;
  if (typeof fill !== "string" || !/^[\w+/]{11}=$/.test(fill)) return attributes;
  return { ...attributes, _FillValue: Buffer.from(fill, "base64").readDoubleLE() };
}

function halfBits(value: number): number {
  const size = Math.abs(roundToHalf(value));
  if (Number.isNaN(size)) return 0x7e00;
  const exponent = Math.max(-14, Math.floor(Math.log2(size)));
  const bits = size === Infinity ? 0x7c00 : (exponent + 14) * 1024 + size * 2 ** (10 - exponent);
  return value < 0 ? bits + 0x8000 : bits;
}
