/** How large the units of work are, and what they cost in memory. The stages and the planner share it. */
import { bytesOfSegment, MOST_SEGMENTS } from "../../lib/polygonize/segments.ts";
import { BASE_MEMORY_BYTES } from "../runtime/settings.ts";
import { hasOverlay, type PolygonizeOptions } from "./options.ts";

/** At a task's peak, garbage included. */
export const BYTES = {
  segment: 330,
  segmentInAllTables: 620,
  cut: 400,
  chain: 520,
  port: 260,
  facePoint: 120,
  nearMiss: 150,
  smallBorder: 160,
  overlayRow: 400,
  outlineSide: 400,
};

export const LOWER_THE_SIZE = "Lower --partition-size or raise --task-memory.";

/** A region this small is worked on in the processor's cache. Larger ones only save requests. */
const USUAL_REGION = 200_000;
const LARGEST_REGION = 1_000_000;
const USUAL_MOST_REGIONS = 1000;
/** Small leaves are packed, so that they make some tasks but not thousands. */
const PACKED_REGION = 50_000;
const PACKED_REGIONS = 8;

/** Whether the labels of faces are written, in one table or another. */
export const writesLabels = (options: PolygonizeOptions): boolean =>
  options.tables.includes("labels") || hasOverlay(options);

/** Whether the run must know which polygons cover a face. */
export const needsLabels = (options: PolygonizeOptions): boolean =>
  writesLabels(options) || options.within !== undefined;

export function needsSources(options: PolygonizeOptions): boolean {
  const { tables, noding } = options;
  return tables.includes("edges") || tables.includes("near_misses") || needsLabels(options) || noding === "check";
}

export const bytesPerRoutedSegment = (options: PolygonizeOptions): number => bytesOfSegment(needsSources(options));

export function bytesPerSegment(options: PolygonizeOptions): number {
  const isLean = options.tables.every((table) => table === "faces") && !needsLabels(options);
  return isLean ? BYTES.segment : BYTES.segmentInAllTables;
}

/** Whether the rows of `overlay` are written by a stage of their own. */
export const keepsBatches = ({ points, dissolve }: PolygonizeOptions): boolean =>
  points !== undefined || Boolean(dissolve?.length);

export const snaps = ({ snap, grid, noding }: PolygonizeOptions): boolean =>
  snap !== 0 && grid === undefined && noding === "split";

export function sizesFor(
  segments: number,
  options: PolygonizeOptions,
  memoryBytes: number,
): { leafSize: number; regionSize: number } {
  // Half of the memory is left for regions that the sample misjudged, and for what noding adds.
  const fits = Math.max(1000, Math.floor((memoryBytes - BASE_MEMORY_BYTES) / bytesPerSegment(options) / 2));
  const planned = Math.min(fits, LARGEST_REGION, Math.max(USUAL_REGION, Math.ceil(segments / USUAL_MOST_REGIONS)));
  const leafSize = options.partitionSize ?? planned;
  const packed = Math.min(fits, PACKED_REGION, Math.ceil(segments / PACKED_REGIONS));
  return {
    leafSize,
    regionSize: Math.max(Math.min(leafSize, MOST_SEGMENTS / 2), packed),
  };
}

/** Runs of consecutive units, each with some bytes and, unless one unit has more, at most `most`. */
export function packRuns(bytes: ArrayLike<number>, most: number): { from: number; to: number; bytes: number }[] {
  const runs: { from: number; to: number; bytes: number }[] = [];
  for (let unit = 0; unit < bytes.length; unit++) {
    if (bytes[unit] === 0) continue;
    const last = runs.at(-1);
    if (last && last.bytes + bytes[unit] <= most)
      Object.assign(last, { to: unit + 1, bytes: last.bytes + bytes[unit] });
    else runs.push({ from: unit, to: unit + 1, bytes: bytes[unit] });
  }
  return runs;
}
