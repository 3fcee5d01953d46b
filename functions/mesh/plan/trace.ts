import type { StageForecast } from "../../runtime/command.ts";
import { wantedBy } from "../options.ts";
import { FAN_IN, WORK_PER_STORED_BYTE } from "../sizes.ts";
import { addStages, fanOut, type Shape, shuffled } from "./shape.ts";

/** In scratch: a row with its cell and its terms. */
const [ROW_BYTES, CRITICAL_BYTES] = [150, 110];
const SECONDS_PER_STORED_BYTE = 1e-8;
/** The share of the first round's rows that a round has on average. */
const MEAN_SHARE_OPEN = 0.3;

export function forecastTrace(shape: Shape): StageForecast[] {
  const { partitions, vertices, vertexCopies, criticalCells, neighbours, options } = shape;
  const { morse, persistence, basins } = wantedBy(options);
  if (!morse && !persistence && !basins) return [];
  const halo = (vertexCopies - 1) * vertices;
  const entries = halo * ((basins ? 4 : 1) + (morse || persistence ? 2 : 0));
  const keptBytes = CRITICAL_BYTES * criticalCells + (basins ? 2 * ROW_BYTES * halo : 0);
  const bordering = { mappers: partitions, reducers: partitions, pieces: partitions * neighbours };
  const uses = shuffled("close", shape, ...(persistence ? [{ ...bordering, bytes: 4 * criticalCells }] : []));
  const outputs = [morse, basins, basins && options.paraview, persistence, persistence && partitions > 1];
  const closed = keptBytes + (basins ? 33 * vertices : 0);
  return [
    ...(partitions > 1 ? forecastRounds(shape, ROW_BYTES * entries, keptBytes) : []),
    fanOut("close", {
      tasks: partitions,
      seconds: SECONDS_PER_STORED_BYTE * closed,
      heldBytes: (3 * closed) / partitions,
      reads: 2 * partitions,
      writes: outputs.filter(Boolean).length * partitions + 2,
      bytesRead: closed,
      bytesWritten: CRITICAL_BYTES * criticalCells + (basins ? 3 * vertices : 0),
    }),
    ...uses.relays,
    ...(persistence ? [forecastTree(shape, uses.reads)] : []),
  ];
}

/** A path that runs along a border crosses it every few steps, so the rounds depend on a partition's side too. */
function forecastRounds(shape: Shape, entryBytes: number, keptBytes: number): StageForecast[] {
  const { partitions, vertices, neighbours } = shape;
  const turns = Math.ceil(1 + Math.log2(Math.cbrt(vertices)));
  const bordering = { mappers: partitions, reducers: partitions, pieces: 0.7 * partitions * neighbours };
  const stored = keptBytes + MEAN_SHARE_OPEN * entryBytes;
  const half = (name: string, next: string, ownReads: number, share: number): StageForecast[] => {
    const { reads, bytes, relays } = shuffled(next, shape, {
      ...bordering,
      bytes: share * MEAN_SHARE_OPEN * entryBytes,
    });
    const stage = fanOut(name, {
      tasks: partitions,
      seconds: share * SECONDS_PER_STORED_BYTE * stored,
      heldBytes: (WORK_PER_STORED_BYTE * (keptBytes + entryBytes)) / partitions,
      reads: reads + ownReads * partitions,
      writes: 2 * partitions + 1,
      bytesRead: stored + bytes,
      bytesWritten: share * stored,
    });
    return [stage, ...relays].map((one) => new Array<StageForecast>(turns).fill(one).reduce(addStages));
  };
  return [...half("reply", "jump", 1, 0.3), ...half("jump", "reply", 2, 1)];
}

/** What a node cannot settle lies near its border, so it goes with the surface of its span. */
function forecastTree({ partitions, vertices, criticalCells }: Shape, useReads: number): StageForecast {
  const levels: StageForecast[] = [];
  for (let span = 1, children = 1, bytes = CRITICAL_BYTES * criticalCells; ; span *= FAN_IN, children = FAN_IN) {
    const tasks = Math.ceil(partitions / span);
    const left = tasks === 1 ? 0 : CRITICAL_BYTES * criticalCells * Math.min(1, 20 / Math.cbrt(vertices / tasks));
    levels.push(
      fanOut("reduce", {
        tasks,
        seconds: 3 * SECONDS_PER_STORED_BYTE * bytes,
        heldBytes: (WORK_PER_STORED_BYTE * bytes) / tasks,
        reads: Math.min(partitions, tasks * children) + 1 + (span === 1 ? useReads : 0),
        writes: 2 * tasks + 1,
        bytesRead: bytes,
        bytesWritten: left + bytes / 10,
      }),
    );
    if (tasks === 1) return levels.reduce(addStages);
    bytes = left;
  }
}
