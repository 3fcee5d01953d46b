import { table } from "../../shared/tables.ts";

/** Sources and targets are rows, and ranks count from 1. */
export const NEIGHBORS = table("neighbors", { source: "int64", target: "int64", rank: "int64", distance: "float64" });
