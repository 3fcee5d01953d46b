/** GeoParquet with WKB or GeoArrow, and Parquet's own geometry type. A slice is a run of row groups. */

import { type Crs, crsOf, WGS84 } from "../../crs/crs.ts";
import { InputError } from "../../errors.ts";
import { BadFeature } from "../../formats/geometry.ts";
import { openParquet, type ParquetFile } from "../../formats/parquet/read.ts";
import { WkbReader } from "../../formats/wkb.ts";
import { KIND } from "../attributes.ts";
import { at, type LineBuilder } from "./builder.ts";
import { columnOf, columnsOf } from "./filter.ts";
import type { BinaryFormat } from "./format.ts";

interface Groups {
  readonly from: number;
  to: number;
}

interface GeoColumn {
  readonly encoding?: string;
  readonly crs?: unknown;
  readonly edges?: string;
}

interface GeoMetadata {
  readonly primary_column?: string;
  readonly columns?: Readonly<Record<string, GeoColumn | undefined>>;
}

interface Geometries {
  readonly column: string;
  readonly encoding: string;
  readonly crs?: Crs;
  readonly isSpherical?: boolean;
}

/** How many lists lie around a point in each of GeoArrow's encodings. */
const LISTS = new Map([
  ["point", 0],
  ["multipoint", 1],
  ["linestring", 1],
  ["multilinestring", 2],
  ["polygon", 2],
  ["multipolygon", 3],
]);

/** A line's length, byte order, type, count and first point. */
const BYTES_OF_LINE = 4 + 9 + 16;

export const geoParquet: BinaryFormat<Groups> = {
  async inspect({ source, geometry }, bytes) {
    const file = await openParquet(source);
    const { column, crs, isSpherical } = geometryColumn(source.name, file, geometry);
    const slices: Groups[] = [];
    let [held, total] = [Infinity, 0];
    for (const [group, { columns }] of file.footer.row_groups.entries()) {
      const chunks = columns.filter(({ meta_data }) => meta_data?.path_in_schema[0] === column);
      const size = chunks.reduce((sum, { meta_data }) => sum + Number(meta_data?.total_uncompressed_size ?? 0), 0);
      if (held + size > bytes) [held, slices[slices.length]] = [0, { from: group, to: group }];
      slices[slices.length - 1].to++;
      [held, total] = [held + size, total + size];
    }
    const segments = Math.max(file.rows, (total - file.rows * BYTES_OF_LINE) / 16);
    const kinds = file.columns.map(({ kind }) =>
      kind === "integer" || kind === "real" || kind === "bool" ? KIND[kind] : KIND.text,
    );
    return { slices, crs, isSpherical, segments, kinds, attributes: file.columns.map(({ name }) => name) };
  },

  async read({ source, geometry, budget }, { from, to }, builder, drain) {
    const file = await openParquet(source, budget);
    const { column, encoding } = geometryColumn(source.name, file, geometry);
    const names = file.columns.map(({ name }) => name);
    const wanted = columnsOf(builder.filter, names).map((index) => names[index] ?? column);
    const rows = new RowReader(encoding, builder);
    for (let group = from; group < to; group++) {
      const [geometries, ...others] = await file.read(group, [column, ...wanted]);
      rows.startGroup(
        others.map((pieces, key) =>
          wanted[key] === column ? [] : pieces.flatMap((piece) => Array.from<unknown>(piece)),
        ),
      );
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
  private valueAt: (key: number) => unknown = () => null;

  constructor(
    private readonly encoding: string,
    private readonly builder: LineBuilder,
  ) {
    this.wkb = new WkbReader(builder);
  }

  /** `values` are the group's columns that the filter asks for. */
  startGroup(values: readonly (readonly unknown[])[]): void {
    const first = this.row;
    this.valueAt = (key) => values[key][this.row - first];
  }

  add(geometries: ArrayLike<unknown>): void {
    for (let i = 0; i < geometries.length; i++, this.row++) {
      if (!this.builder.beginFeature(this.valueAt)) continue;
      const geometry = geometries[i];
      if (geometry instanceof Uint8Array) this.wkb.add(geometry);
      else if (geometry !== null && geometry !== undefined) this.addNested(geometry, LISTS.get(this.encoding) ?? -1);
      this.builder.endFeature(this.row);
    }
  }

  private addNested(value: unknown, lists: number): void {
    const { builder, encoding } = this;
    if (lists < 0 || value === null || typeof value !== "object" || Array.isArray(value) !== lists > 0)
      throw new BadFeature(`is not encoded as ${encoding}. Export the file again.`);
    if (Array.isArray(value)) {
      for (const item of value) this.addNested(item, lists - 1);
      if (lists === 1) builder.endLine(encoding.endsWith("polygon"));
      if (lists === 2) builder.endPolygon();
      return;
    }
    const { x, y } = value as { x: number; y: number };
    if (!encoding.endsWith("point")) builder.addPoint(x, y);
    else if (!Number.isNaN(x)) builder.addLonePoint(x, y);
  }
}

function geometryColumn(name: string, file: ParquetFile, asked: string | undefined): Geometries {
  const names = file.columns.map((column) => column.name);
  const binaries = file.columns.filter(({ kind }) => kind === "binary").map((column) => column.name);
  const geo = parseGeo(name, file.metadata("geo"));
  const typed = file.footer.schema.filter(({ logical_type }) => /^GEO(METRY|GRAPHY)$/.test(logical_type?.type ?? ""));
  const usual = binaries.find((binary) => /^(geometry|geom|wkb|wkb_geometry)$/i.test(binary));
  const candidates = [geo.primary_column, typed[0]?.name, usual, binaries.length === 1 ? binaries[0] : undefined];
  const column = (asked === undefined ? candidates : [names[columnOf(asked, names)]]).find(
    (candidate) =>
      candidate !== undefined &&
      (binaries.includes(candidate) || (names.includes(candidate) && geo.columns?.[candidate])),
  );
  if (column === undefined) {
    const advice = asked === undefined ? "Write it as GeoParquet, or name one" : "Name one";
    throw new InputError(
      name,
      `has no column ${asked ?? "of WKB geometries"}, only ${names.join(", ")}. ${advice} with --geometry.`,
    );
  }
  const declared = geo.columns?.[column];
  if (declared) {
    const { encoding = "WKB", crs, edges = "planar" } = declared;
    if (encoding !== "WKB" && !LISTS.has(encoding))
      throw new InputError(name, `its geometry is encoded as ${encoding}. Write it again with WKB encoding.`);
    return { column, encoding, crs: crs === undefined ? WGS84 : crsOf(crs), isSpherical: edges !== "planar" };
  }
  const type = typed.find((element) => element.name === column)?.logical_type;
  if (type?.type !== "GEOMETRY" && type?.type !== "GEOGRAPHY") return { column, encoding: "WKB" };
  return { column, encoding: "WKB", crs: crsOfType(type.crs, file), isSpherical: type.type === "GEOGRAPHY" };
}

function crsOfType(stated: string | undefined, file: ParquetFile): Crs | undefined {
  if (!stated) return WGS84;
  if (stated.startsWith("projjson:")) return crsOf(file.metadata(stated.slice("projjson:".length)));
  return /^srid:0$/i.test(stated) ? undefined : crsOf(stated.replace(/^srid:/i, "EPSG:"));
}

function parseGeo(name: string, text: string | undefined): GeoMetadata {
  try {
    return JSON.parse(text ?? "{}") ?? {};
  } catch {
    throw new InputError(name, "its GeoParquet metadata is not JSON. Export the file again.");
  }
}
