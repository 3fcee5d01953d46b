/** A GeoPackage 1.3 of one layer, written through SQLite itself. */
import { setImmediate } from "node:timers/promises";
import sqlite, { type Database } from "node-sqlite3-wasm";
import { type Crs, WGS84 } from "../../lib/crs/crs.ts";
import { epsgOf } from "../../lib/crs/epsg.ts";
import { labelOf, wktOf } from "../../lib/crs/system.ts";
import { boundsOf, geometryOfWkb } from "../../lib/formats/geojson.ts";
import type { Target } from "./index.ts";
import { describeCount, freeName, type Rows } from "./rows.ts";

const SCHEMA = `
PRAGMA application_id = 0x47504B47;
PRAGMA user_version = 10300;
PRAGMA journal_mode = OFF;
BEGIN;
CREATE TABLE gpkg_spatial_ref_sys (
  srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY, organization TEXT NOT NULL,
  organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
CREATE TABLE gpkg_contents (
  table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE, description TEXT DEFAULT '',
  last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
  min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE, srs_id INTEGER REFERENCES gpkg_spatial_ref_sys(srs_id));
CREATE TABLE gpkg_geometry_columns (
  table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents(table_name), column_name TEXT NOT NULL,
  geometry_type_name TEXT NOT NULL, srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys(srs_id),
  z TINYINT NOT NULL, m TINYINT NOT NULL, PRIMARY KEY (table_name, column_name));
INSERT INTO gpkg_spatial_ref_sys VALUES
  ('Undefined Cartesian SRS', -1, 'NONE', -1, 'undefined', NULL),
  ('Undefined geographic SRS', 0, 'NONE', 0, 'undefined', NULL);`;

const SQL_TYPES = { integer: "INTEGER", real: "REAL", bool: "BOOLEAN", text: "TEXT" };
const SRS_ID = { undefined: -1, withoutCode: 100_000 };
/** "GP", version 0, and the flags for little-endian numbers and an envelope in x and y. */
const BLOB_START = [0x47, 0x50, 0, 0b011];
const BLOB_HEADER_BYTES = 40;

type Bounds = ReturnType<typeof boundsOf>;

export async function writeGeoPackage(rows: Rows, target: Target): Promise<string> {
  const crs = rows.geometry && (await target.crsFor(rows.geometry.crs));
  if (rows.geometry && !crs)
    target.notice("The layer has no coordinate system, as the result has none. --crs states one.");
  const database = new sqlite.Database(target.path);
  try {
    database.exec(SCHEMA);
    await addSystem(database, WGS84);
    const count = await addLayer(database, rows, crs ? await addSystem(database, crs) : SRS_ID.undefined, target);
    database.exec("COMMIT");
    return describeCount(count);
  } finally {
    database.close();
  }
}

/** Returns its `srs_id`. */
async function addSystem(database: Database, crs: Crs): Promise<number> {
  const code = await epsgOf(crs);
  const id = code ?? SRS_ID.withoutCode;
  const values = [await labelOf(crs), id, code ? "EPSG" : "NONE", id, (await wktOf(crs)) ?? "undefined"];
  database.run("INSERT OR IGNORE INTO gpkg_spatial_ref_sys VALUES (?, ?, ?, ?, ?, NULL)", values);
  return id;
}

async function addLayer(database: Database, rows: Rows, srsId: number, { notice }: Target): Promise<number> {
  const { fields, geometry } = rows;
  const layer = rows.name.replace(/^.*\/|\.(npy|zarr)$/g, "");
  // SQLite's names ignore case, and those of the input's attributes need not.
  const names: string[] = [];
  for (const { name } of fields) {
    const isTaken = freeName(name, names) !== name;
    const free = isTaken ? freeName(name, [...names, ...fields.map((field) => field.name)]) : name;
    if (free !== name) notice(`The column ${name} is named ${free}, since a GeoPackage ignores case.`);
    names.push(free);
  }
  const shapeColumn = freeName("geom", names);
  const shapeType = geometry?.types.length === 1 ? geometry.types[0].toUpperCase().replace(/\W.*/, "") : "GEOMETRY";
  const columns = fields.map(({ type }, i) => `${quoted(names[i])} ${SQL_TYPES[type]}`);
  if (geometry) columns.push(`${quoted(shapeColumn)} ${shapeType}`);
  const key = `${quoted(freeName("fid", names))} INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL`;
  database.exec(`CREATE TABLE ${quoted(layer)} (${key}, ${columns.join(", ")})`);

  const extent: Bounds = { xmin: Infinity, ymin: Infinity, xmax: -Infinity, ymax: -Infinity };
  const insert = database.prepare(`INSERT INTO ${quoted(layer)} VALUES (NULL${", ?".repeat(columns.length)})`);
  let count = 0;
  try {
    for await (const batch of rows.batches()) {
      for (const { cells, wkb } of batch)
        insert.run(geometry ? [...cells, wkb ? blobOf(wkb, srsId, extent) : null] : cells);
      count += batch.length;
      // Lets Ctrl+C be heard.
      await setImmediate();
    }
  } finally {
    insert.finalize();
  }
  const corners = [extent.xmin, extent.ymin, extent.xmax, extent.ymax].map((side) =>
    Number.isFinite(side) ? side : null,
  );
  database.run(
    "INSERT INTO gpkg_contents (table_name, identifier, data_type, min_x, min_y, max_x, max_y, srs_id) VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
    [layer, layer, geometry ? "features" : "attributes", ...corners, geometry ? srsId : null],
  );
  if (geometry)
    database.run("INSERT INTO gpkg_geometry_columns VALUES (?, ?, ?, ?, 0, 0)", [layer, shapeColumn, shapeType, srsId]);
  return count;
}

function quoted(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** The geometry with GeoPackage's header. `extent` grows to hold it. */
function blobOf(wkb: Uint8Array, srsId: number, extent: Bounds): Uint8Array {
  const { xmin, ymin, xmax, ymax } = boundsOf(geometryOfWkb(wkb));
  extent.xmin = Math.min(extent.xmin, xmin);
  extent.ymin = Math.min(extent.ymin, ymin);
  extent.xmax = Math.max(extent.xmax, xmax);
  extent.ymax = Math.max(extent.ymax, ymax);
  const blob = Buffer.allocUnsafe(BLOB_HEADER_BYTES + wkb.length);
  blob.set(BLOB_START);
  let at = blob.writeInt32LE(srsId, BLOB_START.length);
  for (const side of [xmin, xmax, ymin, ymax]) at = blob.writeDoubleLE(side, at);
  blob.set(wkb, at);
  return blob;
}
