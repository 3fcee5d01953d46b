/** GeoPackage. A slice is some subtrees of the layer's table. */

import { ranges } from "../../arrays.ts";
import { type Crs, crsOf } from "../../crs/crs.ts";
import { InputError } from "../../errors.ts";
import { BadFeature } from "../../formats/geometry.ts";
import { columnsOfTable, type Row, Sqlite, type TableColumn, type Value } from "../../formats/sqlite.ts";
import { WkbReader } from "../../formats/wkb.ts";
import type { Source } from "../../source.ts";
import { KIND } from "../attributes.ts";
import { at } from "./builder.ts";
import { columnsOf } from "./filter.ts";
import type { BinaryFormat, Input } from "./format.ts";

interface Table {
  readonly root: number;
  readonly columns: readonly TableColumn[];
}

interface Layer extends Table {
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
      const { root, columns, crs } = await openLayer(input, database);
      const count = Math.ceil(source.size / bytes);
      let pages = [root];
      while (count > 1 && pages.length < SUBTREES_OF_SLICE * count) {
        const below: number[] = [];
        for (const page of pages) below.push(...(await database.children(page)));
        if (below.length === 0) break;
        pages = below;
      }
      const slices = ranges(pages.length, Math.ceil(pages.length / count)).map(({ from, to }) => pages.slice(from, to));
      return {
        slices,
        crs,
        attributes: columns.map(({ name }) => name),
        kinds: columns.map(kindOf),
        segments: source.size / 45,
      };
    }),

  read: (input, pages, builder, drain) =>
    explained(input, async () => {
      const database = await Sqlite.open(input.source);
      const { columns, geometry } = await openLayer(input, database);
      const wanted = columnsOf(
        builder.filter,
        columns.map(({ name }) => name),
      );
      const wkb = new WkbReader(builder);
      const add = (row: Row): void => {
        if (!builder.beginFeature((key) => attributeIn(row, wanted[key], columns[wanted[key]]))) return;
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

/** The names of a file's layers of features. */
export function layersOf(source: Source): Promise<string[]> {
  return explained({ source }, async () => {
    const { catalogue } = await openSchema(await Sqlite.open(source));
    return (await catalogue("gpkg_geometry_columns")).map(({ table_name }) => String(table_name));
  });
}

function explained<T>({ source }: Pick<Input, "source">, work: () => Promise<T>): Promise<T> {
  return work().catch((error: unknown) => {
    throw at(source.name, "the database", error);
  });
}

interface Schema {
  tableNamed(name: string): Table | undefined;
  catalogue(name: string): Promise<Record<string, Value>[]>;
}

async function openSchema(database: Sqlite): Promise<Schema> {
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
      Object.fromEntries(columns.map((column, i) => [column.name.toLowerCase(), valueIn(row, i, column)])),
    );
  };
  return { tableNamed, catalogue };
}

async function openLayer({ source, layer }: Input, database: Sqlite): Promise<Layer> {
  const refuse = (problem: string): InputError => new InputError(source.name, problem);
  const { tableNamed, catalogue } = await openSchema(database);
  const chosen = (await catalogue("gpkg_geometry_columns")).find(({ table_name }) => table_name === layer);
  if (!chosen) throw refuse("has no layer of features. Export the lines to a GeoPackage.");
  const table = tableNamed(String(chosen.table_name));
  const geometry = table?.columns.findIndex(({ name }) => sameName(chosen.column_name, name)) ?? -1;
  if (!table || geometry < 0)
    throw refuse(`its layer ${chosen.table_name} is a view, or is damaged. Export it with ogr2ogr.`);
  const system = (await catalogue("gpkg_spatial_ref_sys")).find(({ srs_id }) => srs_id === chosen.srs_id);
  const code = sameName(system?.organization, "EPSG") ? `EPSG:${system?.organization_coordsys_id}` : undefined;
  const isUndefined = /^undefined/i.test(String(system?.srs_name));
  const crs = isUndefined ? undefined : (crsOf(system?.definition) ?? crsOf(system?.definition_12_063) ?? crsOf(code));
  return { ...table, geometry, crs };
}

async function allRows(database: Sqlite, root: number): Promise<Row[]> {
  const all: Row[] = [];
  for await (const rows of database.rows(root)) {
    if (all.push(...rows) > MOST_CATALOGUE_ROWS) throw new BadFeature("lists too many tables. Export the one layer.");
  }
  return all;
}

const sameName = (a: Value | undefined, b: string): boolean => String(a).toLowerCase() === b.toLowerCase();

function valueIn({ id, values }: Row, column: number, { definition, fallback }: TableColumn): Value {
  if (column >= values.length) return fallback;
  return values[column] ?? (/^INTEGER .*PRIMARY KEY/.test(definition) ? id : null);
}

function attributeIn(row: Row, index: number, column: TableColumn | undefined): unknown {
  const value = column && valueIn(row, index, column);
  return typeof value === "number" && column?.definition.startsWith("BOOLEAN") ? value !== 0 : value;
}

function kindOf({ definition }: TableColumn): number {
  if (definition.startsWith("BOOLEAN")) return KIND.bool;
  if (/^\w*INT(EGER)?\b/.test(definition)) return KIND.integer;
  return /^(REAL|DOUBLE|FLOAT)/.test(definition) ? KIND.real : KIND.text;
}

function wkbIn(value: Value): Uint8Array {
  const box =
    value instanceof Uint8Array &&
    ((value[0] << 8) | value[1]) === BLOB.magic &&
    BLOB.boxes[(value[BLOB.flagsAt] >> 1) & 7];
  if (typeof box !== "number") throw new BadFeature("has no GeoPackage geometry. Export the layer again.");
  return (value as Uint8Array).subarray(BLOB.bytes + box);
}
