/** What the planner assumes of a mesh and its field, and how it adds up a stage. */

import type { StageForecast } from "../../runtime/command.ts";
import { forecastShuffle, type ShuffleShape } from "../../runtime/relay/plan.ts";
import { forecastFanOut } from "../../shared/forecast.ts";
import type { MeshOptions } from "../options.ts";
import { rowsPerPart } from "../parts.ts";
import type { InputDescription } from "../read/forecast.ts";
import type { Relation } from "../results.ts";
import { partitionsOf } from "../sizes.ts";

export interface MeshDescription extends InputDescription {
  /** Whether tets and vertices are stored in no spatial order, which no header tells. */
  readonly isShuffled?: boolean;
  /** Critical cells for each vertex: near 0 for a smooth field, and 0.7 for pure noise. Default: 0.02. */
  readonly roughness?: number;
}

export interface Shape {
  readonly options: MeshOptions;
  readonly memoryBytes: number;
  readonly vertices: number;
  readonly tets: number;
  readonly vertexParts: number;
  readonly tetParts: number;
  readonly partitions: number;
  readonly isShuffled: boolean;
  readonly criticalCells: number;
  /** How many partitions have a tet, and a vertex, on average. */
  readonly tetCopies: number;
  readonly vertexCopies: number;
  /** The partitions that one borders on. */
  readonly neighbours: number;
}

/** A mesh has about 1.2 edges and 2 triangles for each tet. */
export const ROWS_PER_TET: Readonly<Record<Relation, number>> = {
  VV: 2.4,
  VE: 2.4,
  VF: 6,
  VT: 4,
  EV: 2.4,
  EE: 32,
  EF: 6,
  ET: 6,
  FV: 6,
  FE: 6,
  FF: 27,
  FT: 4,
  TV: 4,
  TE: 6,
  TF: 4,
  TT: 4,
};

export function shapeOf(input: MeshDescription, options: MeshOptions, memoryBytes: number): Shape {
  const { vertices, tets, isShuffled = false, roughness = 0.02 } = input;
  const partitions = partitionsOf(tets, vertices, options, memoryBytes);
  const rows = rowsPerPart(options, memoryBytes);
  const isScattered = isShuffled && options.partitionBy === "id";
  // A cube's halo is one layer on each face that is not the mesh's own.
  const layer = (1 - 1 / Math.cbrt(partitions)) / Math.cbrt(Math.max(1, vertices / partitions));
  const copies = (most: number, layers: number): number =>
    Math.min(partitions, isScattered ? most : Math.min(most, 1 + layers * layer));
  return {
    options,
    memoryBytes,
    vertices,
    tets,
    vertexParts: Math.ceil(vertices / rows),
    tetParts: Math.ceil(tets / rows),
    partitions,
    isShuffled,
    criticalCells: roughness * vertices,
    tetCopies: copies(4, 3.5),
    vertexCopies: copies(15, 7),
    neighbours: Math.min(partitions - 1, isScattered ? Infinity : 14),
  };
}

export interface Work {
  readonly tasks: number;
  readonly seconds: number;
  /** The data of the largest task. */
  readonly heldBytes: number;
  readonly reads: number;
  readonly writes: number;
  readonly bytesRead: number;
  readonly bytesWritten: number;
  readonly turns?: number;
  readonly concurrency?: number;
}

/** Moving bytes to and from the store, and asking for them. */
const [BYTES_PER_SECOND, SECONDS_PER_REQUEST] = [400e6, 0.0003];

export function fanOut(name: string, { tasks, seconds, ...moved }: Work): StageForecast {
  const taskSeconds =
    seconds +
    (moved.bytesRead + moved.bytesWritten) / BYTES_PER_SECOND +
    (moved.reads + moved.writes) * SECONDS_PER_REQUEST;
  const longestSeconds = Math.min(taskSeconds, (1.5 * taskSeconds) / Math.max(1, tasks));
  return forecastFanOut(name, tasks, { ...moved, seconds: taskSeconds, longestSeconds });
}

/** What the reducers of some shuffles will read, and the relay stage after `stage` if any needs one. */
export interface Shuffled {
  readonly reads: number;
  readonly bytes: number;
  /** Of the task that seals the largest. */
  readonly indexBytes: number;
  readonly relays: StageForecast[];
}

export function shuffled(stage: string, { memoryBytes }: Shape, ...shapes: ShuffleShape[]): Shuffled {
  const forecasts = shapes.map((shape) => forecastShuffle({ ...shape, pieces: Math.ceil(shape.pieces) }, memoryBytes));
  const relays = forecasts.flatMap(({ relay }) => (relay ? [{ ...relay, name: `${stage}.relay` }] : []));
  return {
    reads: forecasts.reduce((sum, { reads }) => sum + reads, 0),
    bytes: shapes.reduce((sum, { bytes }) => sum + bytes, 0),
    indexBytes: shapes.reduce(
      (sum, { pieces }) => sum + 8 * pieces,
      32 * Math.max(0, ...shapes.map(({ pieces }) => pieces)),
    ),
    relays: relays.length > 0 ? [{ ...relays.reduce(addStages), turns: 1 }] : [],
  };
}

export function addStages(a: StageForecast, b: StageForecast): StageForecast {
  const summed = ["turns", "tasks", "taskSeconds", "reads", "writes", "bytesRead", "bytesWritten"] as const;
  return {
    ...a,
    ...Object.fromEntries(summed.map((figure) => [figure, a[figure] + b[figure]])),
    longestTaskSeconds: Math.max(a.longestTaskSeconds, b.longestTaskSeconds),
    peakMemoryBytes: Math.max(a.peakMemoryBytes, b.peakMemoryBytes),
  };
}
