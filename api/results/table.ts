/** A table of a result: its Parquet parts in the order of their names, read a row group at a time. */
import { type Crs, crsOf, WGS84 } from "../../lib/crs/crs.ts";
import {
  type ColumnPieces,
  openParquet,
  type ParquetColumn,
  type ParquetFile,
} from "../../lib/formats/parquet/read.ts";
import type { Source } from "../../lib/source.ts";

export interface TableGeometry {
  readonly column: string;
  /** GeoJSON's names. Empty if they are not known. */
  readonly types: readonly string[];
  /** Absent if the input stated none. */
  readonly crs?: Crs;
  /** The struct column that holds each row's `xmin`, `ymin`, `xmax` and `ymax`. */
  readonly boundsColumn?: string;
}

export interface RowGroup {
  /** In the whole table. */
  readonly firstRow: number;
  readonly rows: number;
  /** The least and greatest value of a numeric column, such as `face` or `bbox.xmin`, as far as the footer tells. */
  rangeOf(path: string): readonly [number, number];
  read(columns: readonly string[]): Promise<ColumnPieces[]>;
}

export interface StoredTable {
  readonly kind: "table";
  readonly name: string;
  readonly columns: readonly ParquetColumn[];
  readonly geometry?: TableGeometry;
  groups(): AsyncGenerator<RowGroup>;
}

export async function openTable(name: string, parts: readonly Source[]): Promise<StoredTable> {
  const files: ParquetFile[] = [await openParquet(parts[0])];
  async function* groups(): AsyncGenerator<RowGroup> {
    let before = 0;
    for (const [part, source] of parts.entries()) {
      files[part] ??= await openParquet(source);
      const file = files[part];
      for (const [group, { firstRow, rows }] of file.groups.entries()) {
        if (rows === 0) continue;
        yield {
          firstRow: before + firstRow,
          rows,
          rangeOf: (path) => rangeIn(file, group, path),
          read: (columns) => file.read(group, columns),
        };
      }
      before += file.rows;
    }
  }
  return { kind: "table", name, columns: files[0].columns, geometry: geometryOf(files[0]), groups };
}

export function valuesOf(pieces: ColumnPieces): ArrayLike<unknown> {
  return pieces.length === 1 ? pieces[0] : pieces.flatMap((piece) => Array.from(piece as ArrayLike<unknown>));
}

function rangeIn({ footer }: ParquetFile, group: number, path: string): [number, number] {
  const chunk = footer.row_groups[group].columns.find(({ meta_data }) => meta_data?.path_in_schema.join(".") === path);
  const { min_value, max_value } = chunk?.meta_data?.statistics ?? {};
  const isNumeric = typeof min_value === "number" || typeof min_value === "bigint";
  return isNumeric ? [Number(min_value), Number(max_value)] : [-Infinity, Infinity];
}

/** In GeoParquet a system that is left out is WGS 84, and `null` is an unknown one. */
function geometryOf(file: ParquetFile): TableGeometry | undefined {
  const geo = file.metadata("geo");
  if (geo === undefined) return undefined;
  const { primary_column: column, columns } = JSON.parse(geo);
  const { geometry_types: types = [], crs, covering } = columns[column];
  return { column, types, crs: crs === undefined ? WGS84 : crsOf(crs), boundsColumn: covering?.bbox?.xmin?.[0] };
}
