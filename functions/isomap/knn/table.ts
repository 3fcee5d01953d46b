import { encodeParquet, partKey } from "../../../lib/formats/parquet/write.ts";
import type { Output } from "../../runtime/stage.ts";

/** Sources and targets are rows, and ranks count from 1. */
export interface NeighborRows {
  readonly sources: Uint32Array;
  readonly targets: Uint32Array;
  readonly ranks: Uint32Array | Uint16Array | Int32Array;
  readonly distances: Float64Array;
}

export function writeNeighborPart(out: Output, part: number, rows: NeighborRows): Promise<void> {
  const body = encodeParquet([
    { name: "source", type: "int64", values: rows.sources },
    { name: "target", type: "int64", values: rows.targets },
    { name: "rank", type: "int64", values: rows.ranks },
    { name: "distance", type: "float64", values: rows.distances },
  ]);
  return out.write(partKey("neighbors", part), body);
}
