/** What a Zarr array's JSON says, in version 2 or 3, with xarray's conventions. */
import { setFloat16 } from "@petamoriken/float16";
import JSON5 from "json5";
import { InputError, messageOf } from "../../errors.ts";
import type { Source } from "../../source.ts";
import { type Attributes, MOST_DIMENSIONS, type Variable } from "../dataset.ts";
import { isDType, parseTypestr } from "../dtype.ts";
import { renameFilters } from "./codecs.ts";

export type Json = Readonly<Record<string, unknown>>;

export interface Described
  extends Pick<Variable, "dimensions" | "shape" | "dtype" | "attributes" | "floatAttributes" | "defaultFill"> {
  /** The metadata in terms that zarrita knows. Half floats and booleans are given to it as their bits. */
  readonly forLibrary: Json;
}

const LONGEST_JSON = 2 ** 26;
/** Parsing makes `100.0` and `100` one number, but a valid range means other things by them. So floats are marked first. */
const FLOAT_LIMIT = /(?<!\\)"(valid_(?:range|min|max))"\s*:[\s[]*-?\d+[.eE]/g;
const FLOAT_MARK = "_isFloat:";

export const asObject = (value: unknown): Json => (typeof value === "object" && value !== null ? (value as Json) : {});

export async function readJson(source: Source | undefined): Promise<Json> {
  if (!source) return {};
  const refuse = (cause: string): InputError =>
    new InputError(source.name, `is not Zarr metadata (${cause}). Fetch or write the store again.`);
  if (source.size > LONGEST_JSON) throw refuse("it is too long");
  const text = Buffer.from(await source.read(0, source.size)).toString();
  try {
    // Python writes NaN and Infinity bare, which JSON does not allow.
    return asObject(JSON5.parse(text.replace(FLOAT_LIMIT, (entry, name) => `"${FLOAT_MARK}${name}": true, ${entry}`)));
  } catch (error) {
    throw refuse(messageOf(error));
  }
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
  const fill = metadata.fill_value ?? (described.dtype === "string" ? "" : 0);
  const forLibrary = {
    ...metadata,
    ...described.forLibrary,
    attributes: {},
    fill_value: described.dtype === "float16" ? halfBits(Number(fill)) : plainFill(fill),
  };
  const entries = Object.entries(described.attributes);
  return {
    ...described,
    shape,
    dimensions,
    attributes: Object.fromEntries(entries.filter(([key]) => !key.startsWith(FLOAT_MARK))),
    floatAttributes: entries.filter(([key]) => key.startsWith(FLOAT_MARK)).map(([key]) => key.slice(FLOAT_MARK.length)),
    forLibrary,
  };
}

/** JSON has no NaN or infinities, and Zarr spells them as JavaScript does. */
function plainFill(fill: unknown): unknown {
  if (typeof fill === "boolean") return Number(fill);
  return typeof fill === "number" && !Number.isFinite(fill) ? String(fill) : fill;
}

type Versioned = Omit<Described, "shape" | "dimensions"> & { readonly names: unknown };

function version2(metadata: Json, { _ARRAY_DIMENSIONS: names, ...attributes }: Json): Versioned {
  const typestr = String(metadata.dtype);
  const type = parseTypestr(typestr);
  const dtype = type?.dtype ?? (/^[<>|][OSU]\d*$/.test(typestr) ? "string" : "other");
  const fill = type && typestr !== "|b1" ? Number(metadata.fill_value ?? Number.NaN) : Number.NaN;
  // Most writers leave 0 there without meaning that zeros are missing. Those who pack their values choose it.
  const isPacked = "scale_factor" in attributes || "add_offset" in attributes;
  return {
    names,
    dtype,
    attributes: fill ? { ...attributes, _FillValue: fill } : attributes,
    defaultFill: fill === 0 && isPacked ? 0 : undefined,
    forLibrary: { filters: renameFilters(metadata.filters), dtype: typestr.replace(/(?<=^.)(f(?=2$)|b(?=1$))/, "u") },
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
  const type = name === "bool" ? "uint8" : String(name);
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
  const view = new DataView(new ArrayBuffer(2));
  setFloat16(view, 0, value);
  return view.getUint16(0);
}
