/** Forecasts a run from its count of segments. What they look like stays unknown, so it assumes roads in no order. */
import * as z from "zod/mini";
import { nextLevel } from "../../lib/polygonize/chains.ts";
import type { Planner, StageForecast } from "../runtime/command.ts";
import { forecastShuffle } from "../runtime/relay/plan.ts";
import { forecastFanOut, forecastStep, type StageWork } from "../shared/forecast.ts";
import type { PolygonizeOptions, Table } from "./options.ts";
import { describeInput, forecastRead, type InputDescription, inputFigures } from "./read/forecast.ts";
import { PART_SEGMENTS } from "./read/state.ts";
import { BYTES, bytesPerSegment, needsSources, sizesFor } from "./sizes.ts";

/** Of one core, for each segment. */
const MICROSECONDS = { route: 0.2, firstPass: 0.35, laterPass: 0.25, gen: 0.5, resolve: 0.12, write: 0.25 };
/** What a table costs for each segment. */
const TABLES: Readonly<Record<Table, { readonly bytes: number; readonly microseconds: number }>> = {
  faces: { bytes: 30, microseconds: 0.1 },
  edges: { bytes: 53, microseconds: 0.3 },
  vertices: { bytes: 22, microseconds: 0.15 },
  half_edges: { bytes: 15, microseconds: 0.3 },
  labels: { bytes: 1, microseconds: 0.2 },
};
const STORED = { line: 22, graph: 48, chain: 112, closure: 32, port: 72, point: 16 };
/** Quadrants come in fours, so regions and leaves are on average this full. */
const FULLNESS = { region: 0.7, leaf: 0.5 };
/** Roads cross the border of a square of n segments about this many times √n. */
const BORDER = 1.2;
/** The half-edges of a chain. */
const CHAIN_LENGTH = 12;

interface Shape {
  readonly segments: number;
  readonly regions: number;
  readonly regionSize: number;
  readonly segmentBytes: number;
  readonly regionBytes: number;
  readonly chains: number;
  /** Gen's, and then those of the Rem phase. */
  readonly levels: readonly number[];
}

const planner: Planner<PolygonizeOptions, InputDescription> = {
  schema: z.strictObject(inputFigures),
  describe: describeInput,

  forecast(input, options, memoryBytes) {
    const shape = shapeOf(input.segments, options, memoryBytes);
    const reading = forecastRead(input, options, memoryBytes);
    const parts = Math.max(1, Math.ceil(input.segments / PART_SEGMENTS), (reading.at(-1)?.writes ?? 0) - 2);
    const pieces = Math.min(parts * shape.regions, input.segments);
    const routed = forecastShuffle(
      { mappers: parts, reducers: shape.regions, pieces, bytes: shape.segmentBytes },
      memoryBytes,
    );
    return [
      ...reading,
      ...routeForecast(shape, parts),
      ...(routed.relay ? [routed.relay] : []),
      ...(options.noding === "none" ? [] : [nodeForecast(shape, routed.reads, options)]),
      genForecast(shape, options.noding === "split" ? shape.regions : routed.reads),
      ...(shape.levels.length > 1 ? [remForecast(shape, options)] : []),
      ...writeForecast(shape, options),
      forecastStep("finish", { seconds: 0.055, reads: 8 }),
    ];
  },
};
export default planner;

function shapeOf(segments: number, options: PolygonizeOptions, memoryBytes: number): Shape {
  const { leafSize, regionSize } = sizesFor(segments, options, memoryBytes);
  const count = (size: number, fullness: number): number =>
    segments <= size ? 1 : Math.ceil(segments / size / fullness);
  const leaves = count(leafSize, FULLNESS.leaf);
  // Real networks are uneven, so their deepest leaf is lower than the count alone would put it.
  const levels = [leaves === 1 ? 0 : Math.ceil((1.25 * Math.log2(leaves)) / 2)];
  for (let round = 1; levels[round - 1] > 0; round++)
    levels.push(nextLevel(options.repartition, levels[round - 1], round));
  return {
    segments,
    regions: count(regionSize, FULLNESS.region),
    regionSize,
    segmentBytes: segments * (needsSources(options) ? 48 : 32),
    regionBytes: Math.min(segments, regionSize) * bytesPerSegment(options),
    chains: leaves === 1 ? 0 : Math.min(2 * segments, BORDER * Math.sqrt(segments * leaves)),
    levels,
  };
}

function stage(name: string, tasks: number, workSeconds: number, figures: Partial<StageWork>): StageForecast {
  const seconds = workSeconds + 0.005 * tasks;
  return forecastFanOut(name, tasks, {
    seconds,
    longestSeconds: Math.min(seconds, (1.5 * seconds) / tasks),
    ...figures,
  });
}

const secondsOf = ({ segments }: Shape, microseconds: number): number => (segments * microseconds) / 1e6;
/** Those that a region exchanges anything with, itself included. */
const neighboursOf = ({ regions }: Shape): number => Math.min(regions, 5);

function routeForecast(shape: Shape, parts: number): StageForecast[] {
  const sampleBytes = parts * 2048 * 24;
  return [
    forecastStep("partition", { seconds: sampleBytes / 50e6 + 0.005, reads: 1, writes: 2, heldBytes: 6 * sampleBytes }),
    stage("route", parts, secondsOf(shape, MICROSECONDS.route), {
      reads: 2 * parts + 2,
      writes: parts + 2,
      bytesRead: shape.segments * STORED.line,
      bytesWritten: shape.segmentBytes,
      heldBytes: Math.max((4 * shape.segmentBytes) / parts, 60 * parts * shape.regions),
    }),
  ];
}

function nodeForecast(shape: Shape, routedReads: number, { noding, grid }: PolygonizeOptions): StageForecast {
  const turns = noding === "split" ? 2 : 1;
  const { firstPass, laterPass } = MICROSECONDS;
  const microseconds = grid === undefined ? firstPass + (turns - 1) * laterPass : 5 * firstPass;
  const tasks = turns * shape.regions;
  return stage("node", tasks, secondsOf(shape, microseconds), {
    turns,
    reads: turns * (routedReads + 2) + tasks + (turns - 1) * shape.regions * (2 + neighboursOf(shape)),
    writes: tasks + 3 * turns,
    bytesRead: turns * shape.segmentBytes,
    bytesWritten: (turns - 1) * shape.segmentBytes,
    heldBytes: shape.regionBytes,
  });
}

function genForecast(shape: Shape, segmentReads: number): StageForecast {
  return stage("gen", shape.regions, secondsOf(shape, MICROSECONDS.gen), {
    reads: segmentReads + shape.regions + 2,
    writes: 3 * shape.regions + 5,
    bytesRead: shape.segmentBytes,
    bytesWritten: shape.segments * STORED.graph + shape.chains * STORED.chain,
    heldBytes: shape.regionBytes,
  });
}

/** Each level up halves the length of the borders that chains still cross. */
function remForecast({ chains, levels, regions, regionSize }: Shape, { rem }: PolygonizeOptions): StageForecast {
  const first = chains * (rem === "rh" ? CHAIN_LENGTH : 1);
  const turns = levels.slice(1).map((level, turn) => {
    const records = first / 2 ** (levels[0] - levels[turn]);
    const tasks = Math.min(4 ** level, regions, Math.ceil((2 * records) / regionSize));
    return { records, tasks, largest: Math.min(records, (2 * records) / tasks) };
  });
  const [records, tasks] = (["records", "tasks"] as const).map((field) =>
    turns.reduce((sum, turn) => sum + turn[field], 0),
  );
  const largest = Math.max(...turns.map((turn) => turn.largest));
  return stage("rem", tasks, 2e-6 * records, {
    turns: turns.length,
    longestSeconds: 2e-6 * largest + 0.005,
    reads: regions + 4 * tasks + 3 * turns.length,
    writes: 2 * tasks + 3 * turns.length,
    bytesRead: records * STORED.chain,
    bytesWritten: (records - first) * STORED.chain + first * STORED.closure,
    heldBytes: largest * BYTES.chain,
  });
}

function writeForecast(shape: Shape, { tables }: PolygonizeOptions): StageForecast[] {
  const { segments, regions, chains, levels } = shape;
  const cost = (field: "bytes" | "microseconds"): number =>
    tables.reduce((sum, table) => sum + TABLES[table][field], 0);
  const ports = regions === 1 ? 0 : BORDER * Math.sqrt(2 * segments * regions);
  const closedReads = 3 * levels.length * regions;
  const points = Math.min(2 * segments, chains * CHAIN_LENGTH);
  const stitchers = Math.min(regions, Math.ceil(points / shape.regionSize));
  return [
    stage("resolve", regions, secondsOf(shape, MICROSECONDS.resolve) + 1e-6 * ports, {
      reads: regions + closedReads + 2,
      writes: regions,
      bytesRead: segments * STORED.graph + ports * STORED.port,
      bytesWritten: ports * STORED.port,
      heldBytes: Math.max(shape.regionBytes / 2, ports * BYTES.port),
    }),
    stage("write", regions, secondsOf(shape, MICROSECONDS.write + cost("microseconds")), {
      reads: 4 * regions + closedReads + 1,
      writes: (tables.length + 1) * regions + 3,
      bytesRead: segments * STORED.graph,
      bytesWritten: segments * cost("bytes") + points * STORED.point,
      heldBytes: shape.regionBytes,
    }),
    stage("stitch", stitchers, 0.3e-6 * points, {
      longestSeconds: (0.3e-6 * points) / (stitchers || 1),
      reads: 4 * stitchers + (stitchers > 0 ? 2 * regions : 0) + 1,
      writes: stitchers + 1,
      bytesRead: points * STORED.point,
      bytesWritten: points * STORED.point,
      heldBytes: (points / (stitchers || 1)) * BYTES.facePoint,
    }),
  ];
}
