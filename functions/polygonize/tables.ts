/** The job's tables. Their columns are made in `lib/polygonize/tables.ts`. */

import type { Column } from "../../lib/formats/parquet/write.ts";
import type { CarriedColumn } from "../../lib/polygonize/attributes.ts";
import type { Faces } from "../../lib/polygonize/faces.ts";
import type { Task } from "../runtime/stage.ts";
import type { Table as ResultTable } from "../shared/tables.ts";
import { openEnded } from "../shared/tables.ts";
import { carriedNames, type PolygonizeOptions, type Table, tablesOf } from "./options.ts";
import { geoMetadata } from "./read/geo.ts";
import { readKeys } from "./read/state.ts";
import type { Tally } from "./tally.ts";

const GEOMETRY = {
  faces: "Polygon",
  edges: "LineString",
  vertices: "Point",
  half_edges: undefined,
  labels: undefined,
  near_misses: "Point",
  overlay: "Polygon",
  dissolved: "Polygon",
} as const;

export type Tables = Readonly<Partial<Record<Table, ResultTable<readonly Column[]>>>>;

/** Those that the run writes, in the input's coordinate system. */
export async function wantedTables({ options, scratch }: Task<PolygonizeOptions>): Promise<Tables> {
  const { crs } = await scratch.load(readKeys.origin);
  const declare = (name: Table): Tables[Table] => {
    const type = GEOMETRY[name];
    return openEnded(name, type && geoMetadata(crs, type, { covering: name === "faces" }));
  };
  return Object.fromEntries(tablesOf(options).map((name) => [name, declare(name)]));
}

/** Which of the carried columns are those of `--dissolve`. */
export function dissolvedPlaces(columns: readonly CarriedColumn[], options: PolygonizeOptions): number[] {
  const names = carriedNames(options);
  return [...columns.keys()].filter((place) => options.dissolve?.includes(names[columns[place].key]));
}

export function countFaces({ ids, ringStarts, areas }: Faces): Tally["counts"] {
  return {
    faces: ids.length,
    holes: ringStarts.length - 1 - ids.length,
    area: areas.reduce((sum, area) => sum + area, 0),
  };
}
