/** GeoPackage. A slice is some subtrees of the layer's table. */
import { ranges } from "../../arrays.ts";
import { type Crs, crsOf } from "../../crs/crs.ts";
import { InputError } from "../../errors.ts";
import { BadFeature } from "../../formats/geometry.ts";
import { columnsOfTable, type Row, Sqlite, type Value } from "../../formats/sqlite.ts";
import { WkbReader } from "../../formats/wkb.ts";
import { at } from "./builder.ts";
import { columnsOf } from "./filter.ts";
import type { BinaryFormat, Input } from "./format.ts";

interface Table {
  readonly root: number;
  readonly columns: readonly { readonly name: string; readonly definition: string }[];
}

interface Layer extends Table {
  readonly name: string;
  readonly geometry: number;
  readonly crs?: Crs;
}

/** A geometry starts with "GP", a version, flags and a system, and then a box whose size the flags give. */
const BLOB = { magic: 0x4750, flagsAt: 3, bytes: 8, boxes: [0, 32, 48, 48, 64] };
/** Subtrees differ in size, so each slice takes several. */
const SUBTREES_OF_SLICE = 4;
const MOST_CATALOGUE_ROWS = 100_000;

export const geoPackage: BinaryFormat<readonly number[]> = {
  inspect: (input, bytes) =>
    explained(input, async () => {
      const { source } = input;
      if (input.companion("-wal")?.size) {
        throw new InputError(
          source.name,
          "has edits that are still in its -wal file. Close the program that has it open.",
        );
      }
      const database = await Sqlite.open(source);
      const { name: layer, root, columns, crs } = await openLayer(input, database);
      const count = Math.ceil(source.size / bytes);
      let pages = [root];
      while (count > 1 && pages.length < SUBTREES_OF_SLICE * count) {
        const below: number[] = [];
        for (const page of pages) below.push(...(await database.children(page)));
        if (below.length === 0) break;
        pages = below;
      }
      const slices = ranges(pages.length, Math.ceil(pages.length / count)).map(({ from, to }) => pages.slice(from, to));
      return { slices, crs, layer, attributes: columns.map(({ name }) => name), segments: source.size / 45 };
    }),

  read: (input, pages, builder, drain) =>
    explained(input, async () => {
      const database = await Sqlite.open(input.source);
      const { columns, geometry } = await openLayer(input, database);
      const wanted = columnsOf(
        input.filter,
        columns.map(({ name }) => name),
      );
      const wkb = new WkbReader(builder);
      const add = (row: Row): void => {
        if (!input.filter.accepts((key) => textOf(row, wanted[key], columns[wanted[key]]?.definition))) return;
        try {
          if ((row.values[geometry] ?? null) !== null) wkb.add(wkbIn(row.values[geometry]));
        } catch (error) {
          throw at(input.source.name, `fid ${row.id}`, error);
        }
        builder.endFeature(row.id);
      };
      for (const page of pages) {
        for await (const rows of database.rows(page)) {
          rows.forEach(add);
          await drain();
        }
      }
      return 0;
    }),
};

function explained<T>({ source }: Input, work: () => Promise<T>): Promise<T> {
  return work().catch((error: unknown) => {
    throw at(source.name, "the database", error);
  });
}

async function openLayer({ source, layer }: Input, database: Sqlite): Promise<Layer> {
  const refuse = (problem: string): InputError => new InputError(source.name, problem);
  const schema = await allRows(database, 1);
  const tableNamed = (name: string): Table | undefined => {
    const [, , , root, sql] =
      schema.find(({ values: [type, own] }) => type === "table" && sameName(own, name))?.values ?? [];
    return typeof sql === "string" ? { root: Number(root), columns: columnsOfTable(sql) } : undefined;
  };
  const catalogue = async (name: string): Promise<Record<string, Value>[]> => {
    const table = tableNamed(name);
    const rows = table ? await allRows(database, table.root) : [];
    const columns = table?.columns ?? [];
    return rows.map((row) =>
      Object.fromEntries(columns.map((column, i) => [column.name.toLowerCase(), valueIn(row, i, column.definition)])),
    );
  };

  const layers = await catalogue("gpkg_geometry_columns");
  const names = layers.map(({ table_name }) => table_name).join(", ");
  if (layers.length === 0) throw refuse("has no layer of features. Export the lines to a GeoPackage.");
  if (layer === undefined && layers.length > 1) throw refuse(`has the layers ${names}. Choose one with --layer.`);
  const chosen = layer === undefined ? layers[0] : layers.find(({ table_name }) => sameName(table_name, layer));
  if (!chosen) throw refuse(`has no layer ${layer}, only ${names}. Choose one with --layer.`);
  const table = tableNamed(String(chosen.table_name));
  const geometry = table?.columns.findIndex(({ name }) => sameName(chosen.column_name, name)) ?? -1;
  if (!table || geometry < 0)
    throw refuse(`its layer ${chosen.table_name} is a view, or is damaged. Export it with ogr2ogr.`);
  const system = (await catalogue("gpkg_spatial_ref_sys")).find(({ srs_id }) => srs_id === chosen.srs_id);
  const code = sameName(system?.organization, "EPSG") ? `EPSG:${system?.organization_coordsys_id}` : undefined;
  const isUndefined = /^undefined/i.test(String(system?.srs_name));
  const crs = isUndefined ? undefined : (crsOf(system?.definition) ?? crsOf(system?.definition_12_063) ?? crsOf(code));
  return { ...table, name: String(chosen.table_name), geometry, crs };
}

async function allRows(database: Sqlite, root: number): Promise<Row[]> {
  const all: Row[] = [];
  for await (const rows of database.rows(root)) {
    if (all.push(...rows) > MOST_CATALOGUE_ROWS) throw new BadFeature("lists too many tables. Export the one layer.");
  }
  return all;
}

const sameName = (a: Value | undefined, b: string): boolean => String(a).toLowerCase() === b.toLowerCase();

function valueIn({ id, values }: Row, column: number, definition: string): Value {
  return values[column] ?? (/^INTEGER .*PRIMARY KEY/.test(definition) ? id : null);
}

function textOf(row: Row, column: number, definition: string | undefined): string | undefined {
  const value = definition === undefined ? null : valueIn(row, column, definition);
  if (value === null) return undefined;
  return definition?.startsWith("BOOLEAN") ? String(value !== 0) : String(value);
}

function wkbIn(value: Value): Uint8Array {
  const box =
    value instanceof Uint8Array &&
    ((value[0] << 8) | value[1]) === BLOB.magic &&
    BLOB.boxes[(value[BLOB.flagsAt] >> 1) & 7];
  if (typeof box !== "number") throw new BadFeature("has no GeoPackage geometry. Export the layer again.");
  return (value as Uint8Array).subarray(BLOB.bytes + box);
}
