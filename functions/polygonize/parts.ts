/** Writes the parts of the tables. */

import { rowsOf } from "../../lib/formats/parquet/columns.ts";
import { type Column, encodeParquet, partKey } from "../../lib/formats/parquet/write.ts";
import type { Faces } from "../../lib/polygonize/faces.ts";
import { faceTable } from "../../lib/polygonize/tables.ts";
import type { Task } from "../runtime/stage.ts";
import type { PolygonizeOptions, Table } from "./options.ts";
import { geoMetadata } from "./read/geo.ts";
import { type Origin, readKeys } from "./read/state.ts";
import type { Tally } from "./tally.ts";

const GEOMETRY = {
  faces: "Polygon",
  edges: "LineString",
  vertices: "Point",
  half_edges: undefined,
  labels: undefined,
} as const;

export class PartWriter {
  private constructor(
    private readonly task: Task<PolygonizeOptions>,
    private readonly crs: Origin["crs"],
    private readonly numbers: readonly number[],
  ) {}

  /** `numbers` name the part in each table. */
  static async open(task: Task<PolygonizeOptions>, ...numbers: number[]): Promise<PartWriter> {
    return new PartWriter(task, (await task.scratch.load<Origin>(readKeys.origin)).crs, numbers);
  }

  /** Does nothing unless the table is wanted and has rows. Returns how many it wrote. */
  async add(table: Table, makeColumns: () => Column[]): Promise<number> {
    if (!this.task.options.tables.includes(table)) return 0;
    const columns = makeColumns();
    if (rowsOf(columns[0]) > 0) await this.write(table, columns);
    return rowsOf(columns[0]);
  }

  async addFaces(faces: Faces): Promise<Tally["counts"]> {
    await this.add("faces", () => faceTable(faces));
    const { ids, ringStarts, areas } = faces;
    return {
      faces: ids.length,
      holes: ringStarts.length - 1 - ids.length,
      area: areas.reduce((sum, area) => sum + area, 0),
    };
  }

  write(table: Table, columns: readonly Column[]): Promise<void> {
    const type = GEOMETRY[table];
    const metadata = type && geoMetadata(this.crs, type, { covering: table === "faces" });
    return this.task.out.write(partKey(table, ...this.numbers), encodeParquet(columns, metadata));
  }
}
