import { CRITICAL_TYPES, EXTREMUM_KINDS } from "../../lib/mesh/names.ts";
import { type ColumnType, type ColumnTypes, type FixedTable, table } from "../shared/tables.ts";
import { dimensionsOf, RELATIONS, type Relation, tableNames, type Wanted } from "./results.ts";

const ids = (prefix: string, count: number): ColumnTypes => numbered(prefix, count, "int64");

function numbered(prefix: string, count: number, type: ColumnType): ColumnTypes {
  return Object.fromEntries(Array.from({ length: count }, (_, k) => [prefix + k, type]));
}

export const tables = {
  distortion: table("distortion", { vertex: "int64", boundary: "bool", distortion: "float64" }),
  criticalPoints: table("critical_points", {
    vertex: "int64",
    x: "float64",
    y: "float64",
    z: "float64",
    value: "float64",
    boundary: "bool",
    type: { type: "enum", labels: CRITICAL_TYPES },
    ...numbered("lower", 4, "int32"),
    ...numbered("upper", 4, "int32"),
  }),
  gradient: table("gradient", { dim: "int32", ...ids("v", 3), apex: "int64" }),
  criticalCells: table("critical_cells", { dim: "int32", ...ids("v", 4), vertex: "int64", value: "float64" }),
  morse: table("morse_boundary", { dim: "int32", ...ids("a", 4), ...ids("b", 3) }),
  persistence: table("persistence", {
    dim: "int32",
    birth: "float64",
    death: "float64",
    birth_vertex: "int64",
    death_vertex: "int64",
  }),
  basins: table("basins", { vertex: "int64", minimum: "int64", maximum: "int64" }),
  features: table("features", {
    kind: { type: "enum", labels: EXTREMUM_KINDS },
    vertex: "int64",
    x: "float64",
    y: "float64",
    z: "float64",
    value: "float64",
    persistence: "float64",
    saddle_vertex: "int64",
    parent: "int64",
    vertices: "int64",
    volume: "float64",
    integral: "float64",
  }),
  segments: table("segments", { vertex: "int64", minimum: "int64", maximum: "int64" }),
};

export function relationTable(relation: Relation): FixedTable {
  const [from, to] = dimensionsOf(relation);
  const cell: ColumnTypes = relation === "TV" ? { cell: "int64" } : {};
  return table(`relation_${relation}`, { ...ids("a", from + 1), ...ids("b", to + 1), ...cell });
}

export function wantedTables(wanted: Wanted): FixedTable[] {
  const names = tableNames(wanted);
  return [...Object.values(tables), ...RELATIONS.map(relationTable)].filter(({ name }) => names.includes(name));
}
