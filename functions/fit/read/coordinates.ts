/** Copies the input's coordinates and grid mapping into the output. */

import { bytesOf, ranges } from "../../../lib/arrays.ts";
import { crsOf } from "../../../lib/crs/crs.ts";
import { wktOf } from "../../../lib/crs/system.ts";
import { holdsIntegers, readCoordinate, readIntegers } from "../../../lib/fit/read/coordinates.ts";
import { SEASONS } from "../../../lib/fit/time/blocks.ts";
import { type Attributes, product, type Variable } from "../../../lib/formats/dataset.ts";
import { coordinatesOf, gridMappingOf } from "../../../lib/formats/variables.ts";
import {
  arrayMetadata,
  chunkKey,
  encodeStringChunk,
  ZARR_METADATA,
  type ZarrArray,
} from "../../../lib/formats/zarr/write.ts";
import type { Task } from "../../runtime/stage.ts";
import type { Coordinates, Inspected } from "../ensemble.ts";
import type { CommonOptions } from "../options.ts";
import { selectionOf } from "./agreement.ts";
import { CATALOGUE } from "./catalogue.ts";
import { findMembers, type OpenMember, openMember } from "./members.ts";
import { outputNames } from "./names.ts";

const CHUNK_VALUES = 2 ** 22;
/** What unpacking uses up, and what names variables that are not copied. */
const DROPPED =
  /^(_.*|scale_factor|add_offset|missing_value|valid_(min|max|range)|bounds|climatology|coordinates|grid_mapping|dtype)$/;

export async function openFirst(task: Task<CommonOptions>): Promise<OpenMember> {
  const members = findMembers(await task.inputs());
  return openMember(members[0], task, (await task.scratch.load(CATALOGUE)).lead);
}

export async function writeCoordinates(_: Inspected, task: Task<CommonOptions>, group: string): Promise<Coordinates> {
  const first = await openFirst(task);
  const rename = outputNames(first.grid, task.options);
  const arrays = new Map<string, ZarrArray>();
  for (const coordinate of coordinatesOf(first.contents, first.variable, first.grid)) {
    const name = rename(coordinate.name);
    const array = await copyCoordinate(first, coordinate, (key, body) =>
      task.out.write(`${group}/${name}/${key}`, body),
    );
    arrays.set(name, { ...array, dimensions: coordinate.dimensions.map(rename) });
  }
  const { by } = task.options;
  if (by) arrays.set(by, await writeGroups(by, (key, body) => task.out.write(`${group}/${by}/${key}`, body)));
  const mapping = await outputMapping(first);
  if (mapping) {
    const { name, attributes } = mapping;
    arrays.set(rename(name), { shape: [], chunkShape: [], dtype: "int32", fill: 0, dimensions: [], attributes });
  }
  for (const [name, array] of arrays) await task.out.write(`${group}/${name}/${ZARR_METADATA}`, arrayMetadata(array));
  for (const name of new Set([...first.grid, ...first.contents.variables.map((variable) => variable.name)])) {
    const isWritten = first.grid.includes(name) || arrays.has(rename(name));
    if (isWritten && rename(name) !== name) task.warn(`In the output, ${name} is named ${rename(name)}.`);
  }
  const auxiliary = [...arrays].filter(([name, { dimensions }]) => !dimensions.includes(name)).map(([name]) => name);
  return {
    arrays,
    attributes: {
      ...(auxiliary.length > 0 && { coordinates: auxiliary.join(" ") }),
      ...(mapping && { grid_mapping: rename(mapping.name) }),
    },
  };
}

/** The coordinate of `--by`. */
async function writeGroups(
  by: "month" | "season",
  write: (key: string, body: Uint8Array | Uint8Array[]) => Promise<void>,
): Promise<ZarrArray> {
  const months = new Int32Array(12).map((_, i) => i + 1);
  await write(chunkKey([0]), by === "month" ? bytesOf(months) : encodeStringChunk(SEASONS));
  const shape = [by === "month" ? months.length : SEASONS.length];
  return {
    shape,
    chunkShape: shape,
    dimensions: [by],
    dtype: by === "month" ? "int32" : "string",
    fill: by === "month" ? 0 : "",
  };
}

/** In slabs along its first dimension, since latitudes may be as large as the grid. */
async function copyCoordinate(
  first: OpenMember,
  coordinate: Variable,
  write: (key: string, body: Uint8Array | Uint8Array[]) => Promise<void>,
): Promise<Omit<ZarrArray, "dimensions">> {
  const selection = selectionOf(first);
  const parts = coordinate.dimensions.map((dimension) => selection.get(dimension) ?? { start: 0, length: 1 });
  const shape = parts.map(({ length }) => length);
  const rows = Math.min(shape[0], Math.ceil(CHUNK_VALUES / product(shape.slice(1))));
  const chunkShape = [rows, ...shape.slice(1)];
  const dtype = outputType(first.name, coordinate);
  let hasGaps = false;
  for (const [slab, { from, to }] of ranges(shape[0], rows).entries()) {
    const box = new Map(selection).set(coordinate.dimensions[0], { start: parts[0].start + from, length: to - from });

    const key = chunkKey(shape.map((_, axis) => (axis === 0 ? slab : 0)));
    const length = product(chunkShape);
    if (dtype === "int64" || dtype === "uint64") {
      const ids = await readIntegers(first.name, coordinate, box);
      hasGaps ||= ids.includes(undefined);
      await write(key, bytesOf(new BigInt64Array(length).map((_, i) => ids[i] ?? BigInt(MISSING_INTEGER))));
      continue;
    }
    const values = await readCoordinate(first.name, coordinate, box);
    if (Array.isArray(values)) await write(key, encodeStringChunk(Array.from({ length }, (_, i) => values[i] ?? "")));
    else {
      const chunk = new (dtype === "float32" ? Float32Array : Float64Array)(length);
      chunk.set(values);
      await write(key, bytesOf(chunk));
    }
  }
  const attributes = { ...portable(coordinate.attributes), ...(hasGaps && { _FillValue: MISSING_INTEGER }) };
  return {
    shape,
    chunkShape,
    dtype,
    attributes,
    fill: dtype === "string" ? "" : dtype.endsWith("int64") ? 0 : Number.NaN,
  };
}

const MISSING_INTEGER = Number.MAX_SAFE_INTEGER;

function outputType(file: string, coordinate: Variable): "string" | "int64" | "uint64" | "float32" | "float64" {
  if (coordinate.dtype === "string") return "string";
  if (holdsIntegers(file, coordinate)) return coordinate.dtype === "uint64" ? "uint64" : "int64";
  const isPacked = "scale_factor" in coordinate.attributes || "add_offset" in coordinate.attributes;
  return coordinate.dtype === "float32" && !isPacked ? "float32" : "float64";
}

async function outputMapping({
  contents,
  variable,
}: OpenMember): Promise<Pick<Variable, "name" | "attributes"> | undefined> {
  if (contents.crs) {
    // CF's name for it, and GDAL's.
    const wkt = (await wktOf(crsOf(contents.crs) ?? "")) ?? contents.crs;
    return { name: "spatial_ref", attributes: { crs_wkt: wkt, spatial_ref: wkt } };
  }
  const found = gridMappingOf(contents, variable);
  if (!found) return undefined;
  // The transform would place a selection where the whole grid lies. The coordinates say the same.
  const { GeoTransform: _, ...attributes } = portable(found.attributes);
  return { name: found.name, attributes };
}

/** JSON has no NaN. */
function portable(attributes: Attributes): Attributes {
  const isPortable = (value: unknown): boolean => typeof value !== "number" || Number.isFinite(value);
  return Object.fromEntries(
    Object.entries(attributes).filter(([name, value]) => !DROPPED.test(name) && [value].flat().every(isPortable)),
  );
}
