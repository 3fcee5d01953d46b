import type { Forecaster, ShuffleShape } from "../../shared/forecast.ts";
import { wantedBy } from "../options.ts";
import { FAN_IN, tracesTwice, WORK_PER_STORED_BYTE } from "../sizes.ts";
import { leafBytes } from "./regions.ts";
import type { Shape } from "./shape.ts";

/** In scratch: a row with its cell and its terms. */
const [ROW_BYTES, CRITICAL_BYTES] = [150, 110];
const SECONDS_PER_STORED_BYTE = 1e-8;
/** The share of the first round's rows that a round has on average. */
const MEAN_SHARE_OPEN = 0.3;

export function forecastTrace(shape: Shape, plan: Forecaster): void {
  const { partitions, vertices, vertexCopies, criticalCells, neighbours, options } = shape;
  const { morse, persistence, features, basins: writesBasins } = wantedBy(options);
  const basins = writesBasins || features;
  if (!morse && !persistence && !basins) return;
  const halo = (vertexCopies - 1) * vertices;
  const entries = halo * ((basins ? 4 : 1) + (morse || persistence ? 2 : 0));
  const keptBytes = CRITICAL_BYTES * criticalCells + (basins ? 2 * ROW_BYTES * halo : 0);
  const uses = { mappers: partitions, reducers: partitions, pieces: partitions * neighbours, bytes: 4 * criticalCells };
  const outputs = [morse, writesBasins, writesBasins && options.paraview, persistence];
  const closed = keptBytes + (basins ? 33 * vertices : 0) + (features ? leafBytes(shape) : 0);
  if (partitions > 1) forecastRounds(shape, ROW_BYTES * entries, keptBytes, plan);
  plan.fanOut("close", {
    tasks: lanesOf(shape),
    seconds: SECONDS_PER_STORED_BYTE * closed,
    heldBytes: (3 * closed) / partitions,
    reads: (features ? 4 : 2) * partitions,
    writes: (outputs.filter(Boolean).length + (features ? 3 : 0)) * partitions + 1,
    bytesRead: closed,
    bytesWritten:
      CRITICAL_BYTES * criticalCells + (writesBasins ? 3 * vertices : 0) + (features ? leafBytes(shape) : 0),
    resultBytes: (morse ? 30 * criticalCells : 0) + (writesBasins ? 3 * vertices : 0),
    sends: [...(persistence ? [uses] : []), ...(features ? [uses, uses] : [])],
  });
  if (persistence) forecastTree(shape, uses, plan);
}

function lanesOf({ partitions, options }: Shape): number {
  return tracesTwice(options) ? 2 * partitions : partitions;
}

/** A path that runs along a border crosses it every few steps, so the rounds depend on a partition's side too. */
function forecastRounds(shape: Shape, entryBytes: number, keptBytes: number, plan: Forecaster): void {
  const { partitions, vertices, neighbours } = shape;
  const round = plan.repeated(Math.ceil(1 + Math.log2(Math.cbrt(vertices))));
  const openBytes = MEAN_SHARE_OPEN * entryBytes;
  const stored = keptBytes + openBytes;
  const answers = {
    mappers: partitions,
    reducers: partitions,
    pieces: 0.7 * partitions * neighbours,
    bytes: openBytes,
  };
  const asks = { ...answers, bytes: 0.3 * openBytes };
  const seconds = SECONDS_PER_STORED_BYTE * stored;
  const heldBytes = (WORK_PER_STORED_BYTE * (keptBytes + entryBytes)) / partitions;
  const half = { tasks: lanesOf(shape), heldBytes, writes: partitions, bytesRead: stored };
  round.fanOut("reply", { ...half, seconds: 0.3 * seconds, reads: partitions, receives: [asks], sends: [answers] });
  round.fanOut("jump", {
    ...half,
    seconds,
    reads: 2 * partitions,
    bytesWritten: stored,
    receives: [answers],
    sends: [asks],
  });
}

/** What a node cannot settle lies near its border, so it goes with the surface of its span. */
function forecastTree({ partitions, vertices, criticalCells }: Shape, uses: ShuffleShape, plan: Forecaster): void {
  for (let span = 1, children = 1, bytes = CRITICAL_BYTES * criticalCells; ; span *= FAN_IN, children = FAN_IN) {
    const tasks = Math.ceil(partitions / span);
    const left = tasks === 1 ? 0 : CRITICAL_BYTES * criticalCells * Math.min(1, 20 / Math.cbrt(vertices / tasks));
    plan.fanOut("reduce", {
      tasks,
      seconds: 3 * SECONDS_PER_STORED_BYTE * bytes,
      heldBytes: (WORK_PER_STORED_BYTE * bytes) / tasks,
      reads: Math.min(partitions, tasks * children) + 1,
      writes: 2 * tasks + 1,
      bytesRead: bytes,
      bytesWritten: left + bytes / 10,
      resultBytes: bytes / 10,
      receives: span === 1 ? [uses] : [],
    });
    if (tasks === 1) return;
    bytes = left;
  }
}
