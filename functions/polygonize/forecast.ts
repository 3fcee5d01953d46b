/** Forecasts a run from its count of segments. What they look like stays unknown, so it assumes roads in no order. */

import * as z from "zod/mini";
import { nextLevel } from "../../lib/polygonize/chains.ts";
import type { Planner } from "../runtime/command.ts";
import type { Forecaster, ShuffleShape, Work } from "../shared/forecast.ts";
import { hasOverlay, type PolygonizeOptions, type Table, tablesOf } from "./options.ts";
import { describeInput, forecastRead, type InputDescription, inputFigures } from "./read/forecast.ts";
import { BYTES, bytesPerRoutedSegment, bytesPerSegment, keepsBatches, sizesFor, snaps } from "./sizes.ts";

/** Of one core, for each segment. */
const MICROSECONDS = {
  route: 0.2,
  overlay: 1.5,
  firstPass: 0.35,
  laterPass: 0.25,
  gen: 0.5,
  resolve: 0.12,
  write: 0.25,
};
/** What a table costs the stage `write` for each segment. */
const TABLES: Readonly<Record<Table, { readonly bytes: number; readonly microseconds: number }>> = {
  faces: { bytes: 30, microseconds: 0.1 },
  edges: { bytes: 53, microseconds: 0.3 },
  vertices: { bytes: 22, microseconds: 0.15 },
  half_edges: { bytes: 15, microseconds: 0.3 },
  labels: { bytes: 1, microseconds: 0.2 },
  near_misses: { bytes: 0, microseconds: 0 },
  overlay: { bytes: 40, microseconds: 1 },
  dissolved: { bytes: 0, microseconds: 0 },
};
const STORED = { line: 22, graph: 48, chain: 112, closure: 32, port: 72, point: 16 };
/** Quadrants come in fours, so regions and leaves are on average this full. */
const FULLNESS = { region: 0.7, leaf: 0.5 };
/** Roads cross the border of a square of n segments about this many times √n. */
const BORDER = 1.2;
/** The half-edges of a chain. */
const CHAIN_LENGTH = 12;
/** The regions that one exchanges anything with, itself included. */
const NEIGHBOURS = 5;
/** 2,048 points, each with a weight. */
const SAMPLE_BYTES_PER_PART = 2048 * 3 * Float64Array.BYTES_PER_ELEMENT;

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

  forecast(input, options, plan) {
    const shape = shapeOf(input.segments, options, plan.memoryBytes);
    const parts = forecastRead(input, options, plan.within("read"));
    const routed = forecastRoute(shape, parts, plan);
    if (hasOverlay(options)) plan.fanOut("attach", { ...throughFaces(shape), tasks: parts });
    if (options.noding !== "none") forecastNoding(shape, routed, options, plan);
    forecastClosing(shape, routed, options, plan);
    if (options.minArea !== undefined) forecastSlivers(shape, routed, options, plan.within("slivers"));
    forecastWrite(shape, options, plan);
    if (options.points !== undefined) plan.fanOut("place", throughFaces(shape));
    if (keepsBatches(options)) plan.fanOut("overlay", throughFaces(shape));
    if (options.dissolve?.length) plan.fanOut("dissolve", { ...throughFaces(shape), tasks: shape.regions });
    plan.step("finish", { seconds: 0.055, reads: 8 });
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
    segmentBytes: segments * bytesPerRoutedSegment(options),
    regionBytes: Math.min(segments, regionSize) * bytesPerSegment(options),
    chains: leaves === 1 ? 0 : Math.min(2 * segments, BORDER * Math.sqrt(segments * leaves)),
    levels,
  };
}

const secondsOf = ({ segments }: Shape, microseconds: number): number => (segments * microseconds) / 1e6;

function forecastRoute(shape: Shape, parts: number, plan: Forecaster): ShuffleShape {
  const { segments, regions, segmentBytes } = shape;
  const sampleBytes = parts * SAMPLE_BYTES_PER_PART;
  const routed = {
    mappers: parts,
    reducers: regions,
    pieces: Math.min(parts * regions, segments),
    bytes: segmentBytes,
  };
  plan.step("partition", { seconds: sampleBytes / 50e6, reads: 1, writes: 2, heldBytes: 6 * sampleBytes });
  plan.fanOut("route", {
    tasks: parts,
    seconds: secondsOf(shape, MICROSECONDS.route),
    heldBytes: (4 * segmentBytes) / parts,
    reads: 2 * parts + 2,
    writes: 1,
    bytesRead: segments * STORED.line,
    sends: [routed],
  });
  return routed;
}

function forecastNoding(shape: Shape, routed: ShuffleShape, options: PolygonizeOptions, plan: Forecaster): void {
  const { noding, grid } = options;
  const { regions, segmentBytes } = shape;
  const pass = {
    tasks: regions,
    heldBytes: shape.regionBytes,
    reads: regions + 2,
    writes: regions + 3,
    receives: [routed],
  };
  const searching = secondsOf(shape, MICROSECONDS.firstPass * (grid === undefined ? 1 : 5));
  plan.fanOut(snaps(options) ? "snap" : "node", { ...pass, seconds: searching });
  if (snaps(options)) {
    // After snapping, noding sees only the few segments that are near others.
    plan.repeated(2).fanOut("node", { ...pass, seconds: searching / 10, receives: [], reads: 7 * regions });
    return;
  }
  if (noding !== "split") return;
  const cuts = { mappers: regions, reducers: regions, pieces: regions * Math.min(regions, NEIGHBOURS), bytes: 0 };
  const seconds = secondsOf(shape, MICROSECONDS.laterPass);
  plan.fanOut("node", { ...pass, seconds, receives: [routed, cuts], bytesWritten: segmentBytes });
}

/** From Gen to `resolve`. */
function forecastClosing(shape: Shape, routed: ShuffleShape, options: PolygonizeOptions, plan: Forecaster): void {
  const { segments, regions, chains } = shape;
  plan.fanOut("gen", {
    tasks: regions,
    seconds: secondsOf(shape, MICROSECONDS.gen),
    heldBytes: shape.regionBytes,
    ...(options.noding === "split" && !snaps(options) ? { bytesRead: shape.segmentBytes } : { receives: [routed] }),
    reads: 2 * regions + 2,
    writes: 3 * regions + 5,
    bytesWritten: segments * STORED.graph + chains * STORED.chain,
  });
  forecastRem(shape, options, plan);
  const ports = regions === 1 ? 0 : BORDER * Math.sqrt(2 * segments * regions);
  plan.fanOut("resolve", {
    tasks: regions,
    seconds: secondsOf(shape, MICROSECONDS.resolve) + 1e-6 * ports,
    heldBytes: Math.max(shape.regionBytes / 2, ports * BYTES.port),
    reads: regions + closedReads(shape) + 2,
    writes: regions + 1,
    bytesRead: segments * STORED.graph + ports * STORED.port,
    bytesWritten: ports * STORED.port,
  });
}

const closedReads = ({ levels, regions }: Shape): number => 3 * levels.length * regions;

function forecastSlivers(shape: Shape, routed: ShuffleShape, options: PolygonizeOptions, plan: Forecaster): void {
  const { segments, regions, chains } = shape;
  const settling = {
    tasks: regions,
    seconds: secondsOf(shape, MICROSECONDS.write),
    heldBytes: shape.regionBytes,
    reads: 4 * regions + closedReads(shape),
    writes: regions + 2,
    bytesRead: segments * STORED.graph,
  };
  plan.fanOut("weigh", settling);
  plan.fanOut("span", {
    tasks: chains > 0 ? 1 : 0,
    seconds: 0.3e-6 * chains * CHAIN_LENGTH,
    reads: regions + 3,
    writes: 1,
  });
  plan.fanOut("group", settling);
  plan.fanOut("merge", { ...settling, writes: 3 * regions + 4, bytesWritten: shape.segmentBytes });
  forecastClosing(shape, routed, options, plan);
}

/** A stage that reads and writes about as much as the faces, in the batches of `write` and `stitch`. */
function throughFaces(shape: Shape): Work {
  const tasks = shape.regions + (shape.chains > 0 ? 1 : 0);
  const bytes = shape.segments * TABLES.faces.bytes;
  const seconds = secondsOf(shape, MICROSECONDS.overlay);
  return {
    tasks,
    seconds,
    heldBytes: shape.regionBytes,
    reads: 4 * tasks,
    writes: 2 * tasks + 2,
    bytesRead: bytes,
    bytesWritten: bytes,
  };
}

/** Each level up halves the length of the borders that chains still cross. */
function forecastRem(
  { chains, levels, regions, regionSize }: Shape,
  { rem }: PolygonizeOptions,
  plan: Forecaster,
): void {
  const first = chains * (rem === "rh" ? CHAIN_LENGTH : 1);
  for (const [turn, level] of levels.slice(1).entries()) {
    const records = first / 2 ** (levels[0] - levels[turn]);
    const tasks = Math.min(4 ** level, regions, Math.ceil((2 * records) / regionSize));
    plan.fanOut("rem", {
      tasks,
      skew: 2,
      seconds: 2e-6 * records,
      heldBytes: Math.min(records, (2 * records) / tasks) * BYTES.chain,
      reads: (turn === 0 ? regions : 0) + 4 * tasks + 3,
      writes: 2 * tasks + 3,
      bytesRead: records * STORED.chain,
      bytesWritten: (records * (STORED.chain + STORED.closure)) / 2,
    });
  }
}

function forecastWrite(shape: Shape, options: PolygonizeOptions, plan: Forecaster): void {
  const tables = tablesOf(options);
  const { segments, regions, chains } = shape;
  const cost = (field: "bytes" | "microseconds"): number =>
    tables.reduce((sum, table) => sum + TABLES[table][field], 0);
  const points = Math.min(2 * segments, chains * CHAIN_LENGTH);
  const stitchers = Math.min(regions, Math.ceil(points / shape.regionSize));
  const stretches = {
    mappers: regions,
    reducers: stitchers,
    pieces: stitchers > 0 ? 2 * regions : 0,
    bytes: points * STORED.point,
  };
  plan.fanOut("write", {
    tasks: regions,
    seconds: secondsOf(shape, MICROSECONDS.write + cost("microseconds")),
    heldBytes: shape.regionBytes,
    reads: 4 * regions + closedReads(shape) + 1,
    writes: tables.length * regions + 2,
    bytesRead: segments * STORED.graph,
    bytesWritten: segments * cost("bytes"),
    sends: [stretches],
  });
  plan.fanOut("stitch", {
    tasks: stitchers,
    seconds: 0.3e-6 * points,
    heldBytes: (points / (stitchers || 1)) * BYTES.facePoint,
    reads: 2 * stitchers + 1,
    writes: stitchers + 1,
    bytesWritten: stretches.bytes,
    receives: [stretches],
  });
}
