/** `distances.zarr`, and what the stages that write results leave for the summary and the report. */

import { bytesOf } from "../../../lib/arrays.ts";
import { chunkKey } from "../../../lib/formats/zarr/write.ts";
import type { Lengths } from "../../../lib/isomap/paths/lengths.ts";
import type { ApspReportData, CentralityReport, NearestReport } from "../../../lib/isomap/paths/report.ts";
import type { Extremes, Tally } from "../../../lib/isomap/paths/tally.ts";
import { slot } from "../../runtime/slots.ts";
import type { Output } from "../../runtime/stage.ts";

export const DISTANCES = "distances.zarr";
/** The scratch key of the merged `Tally`. */
export const TALLY = slot<Tally>("tally");
export const FINDINGS = {
  pairs: slot<Pick<ApspReportData, "pairs" | "routes">>("findings/pairs"),
  nearest: slot<NearestReport>("findings/nearest"),
  centrality: slot<{ report: CentralityReport } & Extremes>("findings/centrality"),
};

export interface Written {
  readonly chunkShape: readonly [number, number];
  /** The summary's figures of a block solver. */
  readonly blockFigures: BlockFigures | null;
}

export interface BlockFigures {
  /** Diagonals, rounds or pivots. */
  readonly iterations: number;
  readonly blocksPerTask: { readonly min: number; readonly max: number };
  /** n³ over the seconds of the solver's tasks, in billions. */
  readonly gopsPerCore: number;
}

export function writeChunk(out: Output, row: number, column: number, values: Lengths): Promise<void> {
  return out.write(`${DISTANCES}/${chunkKey([row, column])}`, bytesOf(values));
}
