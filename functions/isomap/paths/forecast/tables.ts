/** Forecasts the stages that write `pairs/`, `routes/`, `nearest/` and the centralities. */
import { betweennessBytes } from "../../../../lib/isomap/paths/centrality.ts";
import type { Forecaster } from "../../../shared/forecast.ts";
import { PART_BYTES } from "../../../shared/tables.ts";
import { searchBytes } from "../choose.ts";
import type { ApspOptions } from "../options.ts";
import {
  type PairsSize,
  pairsPerTask,
  ROW_BYTES,
  rowsPerSource,
  secondsPerCentralSource,
  secondsPerSearch,
  sourcesPerTask,
  wishesOf,
} from "../wishes.ts";

const SECONDS_PER_ROW = 1e-7;
/** A vertex's id and its place in a search. */
const BYTES_PER_VERTEX = 100;

export function forecastTables(size: PairsSize, options: ApspOptions, plan: Forecaster): void {
  const { vertices, arcs, sourceCount } = size;
  const { wantsPairs, wantsNearest, wantsCentrality } = wishesOf(options);
  const graphBytes = 12 * (vertices + arcs);
  const heldBytes = graphBytes + BYTES_PER_VERTEX * vertices;
  if (wantsPairs) {
    const { pairs, routes } = rowsPerSource(size, options);
    const most = pairsPerTask(size, options);
    const tasks = Math.ceil(sourceCount / Math.min(most.searches, most.sources));
    const bytes = sourceCount * (pairs * ROW_BYTES.pairs + routes * ROW_BYTES.routes);
    plan.fanOut("findPairs", {
      tasks,
      heldBytes: heldBytes + Math.min(2 * PART_BYTES, (3 * bytes) / tasks),
      seconds: sourceCount * (secondsPerSearch(size) + (pairs + routes) * SECONDS_PER_ROW),
      reads: 4 * tasks,
      writes: 1 + tasks * (Math.sign(pairs) + Math.sign(routes)) + Math.floor(bytes / PART_BYTES),
      bytesRead: tasks * graphBytes,
      bytesWritten: bytes,
      resultBytes: bytes,
    });
  }
  if (wantsNearest) {
    const bytes = vertices * ROW_BYTES.nearest;
    const seconds = secondsPerSearch({ ...size, reach: vertices }) + 5 * vertices * SECONDS_PER_ROW;
    plan.step("findNearest", {
      seconds,
      heldBytes,
      reads: 3,
      writes: 2,
      bytesRead: graphBytes,
      bytesWritten: bytes,
      resultBytes: bytes,
    });
  }
  if (wantsCentrality) {
    const secondsEach = secondsPerCentralSource(size);
    const tasks = Math.ceil(vertices / sourcesPerTask(vertices, secondsEach, options));
    const sums = tasks * Float64Array.BYTES_PER_ELEMENT * (vertices + arcs);
    const bytes = vertices * ROW_BYTES.centrality + arcs * ROW_BYTES.edges;
    plan.fanOut("measureCentrality", {
      tasks,
      heldBytes: heldBytes + searchBytes(size) + betweennessBytes(vertices, arcs),
      seconds: vertices * secondsEach,
      reads: 3 + 4 * tasks,
      writes: 3,
      bytesRead: 2 * tasks * graphBytes + sums,
      bytesWritten: sums + bytes,
      resultBytes: bytes,
    });
  }
}
