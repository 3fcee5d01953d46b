/** GeoParquet with WKB, and Parquet's own geometry type. A slice is a run of row groups. */

import { type Crs, crsOf, WGS84 } from "../../crs/crs.ts";
import { InputError } from "../../errors.ts";
import { BadFeature } from "../../formats/geometry.ts";
import { openParquet, type ParquetFile, toTexts } from "../../formats/parquet/read.ts";
import { WkbReader } from "../../formats/wkb.ts";
import { at, type LineBuilder } from "./builder.ts";
import { columnsOf, type Filter } from "./filter.ts";
import type { BinaryFormat } from "./format.ts";

interface Groups {
  readonly from: number;
  to: number;
}

interface GeoMetadata {
  readonly primary_column?: string;
  readonly columns?: Readonly<Record<string, { readonly encoding?: string; readonly crs?: unknown } | undefined>>;
}

/** A line's length, byte order, type, count and first point. */
const BYTES_OF_LINE = 4 + 9 + 16;

export const geoParquet: BinaryFormat<Groups> = {
  async inspect({ source }, bytes) {
    const file = await openParquet(source);
    const { column, crs } = geometryColumn(source.name, file);
    const slices: Groups[] = [];
    let [held, total] = [Infinity, 0];
    for (const [group, { columns }] of file.footer.row_groups.entries()) {
      const chunk = columns.find(({ meta_data }) => meta_data?.path_in_schema[0] === column);
      const size = Number(chunk?.meta_data?.total_uncompressed_size ?? 0);
      if (held + size > bytes) [held, slices[slices.length]] = [0, { from: group, to: group }];
      slices[slices.length - 1].to++;
      [held, total] = [held + size, total + size];
    }
    const segments = Math.max(file.rows, (total - file.rows * BYTES_OF_LINE) / 16);
    return { slices, crs, segments, attributes: file.columns.map(({ name }) => name) };
  },

  async read({ source, filter, budget }, { from, to }, builder, drain) {
    const file = await openParquet(source, budget);
    const { column } = geometryColumn(source.name, file);
    const names = file.columns.map(({ name }) => name);
    const wanted = columnsOf(filter, names).map((index) => names[index] ?? column);
    const rows = new RowReader(filter, builder);
    for (let group = from; group < to; group++) {
      const [geometries, ...others] = await file.read(group, [column, ...wanted]);
      rows.startGroup(others.map((pieces, key) => (wanted[key] === column ? [] : toTexts(pieces))));
      try {
        for (const piece of geometries) rows.add(piece);
      } catch (error) {
        throw at(source.name, `row ${file.groups[from].firstRow + rows.row}`, error);
      }
      await drain();
    }
    return rows.row;
  },
};

class RowReader {
  /** The next, counted from the slice's first. */
  row = 0;
  private readonly wkb: WkbReader;
  private valueAt: (key: number) => string | null = () => null;

  constructor(
    private readonly filter: Filter,
    private readonly builder: LineBuilder,
  ) {
    this.wkb = new WkbReader(builder);
  }

  /** `values` are the group's columns that the filter asks for. */
  startGroup(values: readonly (readonly (string | null)[])[]): void {
    const first = this.row;
    this.valueAt = (key) => values[key][this.row - first];
  }

  add(geometries: ArrayLike<unknown>): void {
    for (let i = 0; i < geometries.length; i++, this.row++) {
      if (!this.filter.accepts(this.valueAt)) continue;
      const geometry = geometries[i];
      if (geometry instanceof Uint8Array) this.wkb.add(geometry);
      else if (geometry !== null && geometry !== undefined) throw new BadFeature("is not WKB. Export it as that.");
      this.builder.endFeature(this.row);
    }
  }
}

function geometryColumn(name: string, file: ParquetFile): { column: string; crs?: Crs } {
  const binaries = file.columns.filter(({ kind }) => kind === "binary").map((column) => column.name);
  const geo = parseGeo(name, file.metadata("geo"));
  const declared = geo.columns?.[geo.primary_column ?? ""];
  if (declared && declared.encoding !== "WKB") {
    throw new InputError(name, `its geometry is encoded as ${declared.encoding}. Write it again with WKB encoding.`);
  }
  if (declared && binaries.includes(geo.primary_column as string)) {
    return { column: geo.primary_column as string, crs: declared.crs === undefined ? WGS84 : crsOf(declared.crs) };
  }
  for (const { name: column, logical_type: type } of file.footer.schema) {
    if ((type?.type !== "GEOMETRY" && type?.type !== "GEOGRAPHY") || !binaries.includes(column)) continue;
    const stated = type.crs?.startsWith("projjson:") ? file.metadata(type.crs.slice("projjson:".length)) : type.crs;
    return { column, crs: type.crs ? crsOf(stated) : WGS84 };
  }
  const column = binaries.find((binary) => /^(geometry|geom|wkb|wkb_geometry)$/i.test(binary));
  if (column !== undefined) return { column };
  const all = file.columns.map((other) => other.name).join(", ");
  throw new InputError(name, `has no column of WKB geometries, only ${all}. Write it as GeoParquet.`);
}

function parseGeo(name: string, text: string | undefined): GeoMetadata {
  try {
    return JSON.parse(text ?? "{}") ?? {};
  } catch {
    throw new InputError(name, "its GeoParquet metadata is not JSON. Export the file again.");
  }
}
