import { parquetReadObjects } from "hyparquet";
import { listAll } from "../../lib/store/objects.ts";
import { openStore } from "../../lib/store/open.ts";

/** A Parquet file's rows as objects, with 64-bit integers as numbers and geometries as bytes. */
export async function parquetRows(bytes) {
  const rows = await parquetReadObjects({ file: new Uint8Array(bytes).buffer, utf8: false, geoparquet: false });
  for (const row of rows) for (const name in row) if (typeof row[name] === "bigint") row[name] = Number(row[name]);
  return rows;
}

/** The rows of all parts of a result's table, in the order of their names. */
export async function tableRows(out, table, endpoint) {
  const store = await openStore(out, { endpoint });
  const parts = await listAll(store, `${table}/`);
  if (parts.length === 0) throw new Error(`${out} has no table ${table}`);
  return (await Promise.all(parts.map(async ({ key }) => parquetRows(await store.read(key))))).flat();
}
