/** Saves lines as parts, and sums up what was read. */

import { boundsOf, uniteBounds } from "../../../lib/bounds.ts";
import { type Crs, crsOf, WGS84 } from "../../../lib/crs/crs.ts";
import { commonCrs, labelOf, projJsonOf } from "../../../lib/crs/system.ts";
import type { Lines } from "../../../lib/polygonize/lines.ts";
import { type Box, samplePoints, segmentCount } from "../../../lib/polygonize/lines.ts";
import { LineBuilder } from "../../../lib/polygonize/read/builder.ts";
import { formatCount } from "../../../lib/units.ts";
import { slot } from "../../runtime/slots.ts";
import type { Coordinator, Task } from "../../runtime/stage.ts";
import { UNPACKED_TEXT } from "../../shared/text.ts";
import { type Linework, PART_SEGMENTS, type Part, readKeys } from "./state.ts";
import { REPROJECT, type Work, workKeys } from "./work.ts";

/** Of one unit. Its parts' `firstRow` is not known yet. */
export interface Tally {
  readonly file: number;
  /** Features in it, or 0 if they carry their own ids. */
  readonly rows: number;
  readonly parts: readonly Part[];
  readonly bounds: Box;
  readonly skipped: number;
  readonly openRings: number;
  readonly brokenWays: number;
  readonly hasJump: boolean;
}

const NOWHERE: Box = [Infinity, Infinity, -Infinity, -Infinity];

/** `fill` adds the unit's features, and returns what it counted. `name` makes the keys of its parts. */
export async function tallyUnit(
  task: Task<unknown>,
  { file, name }: { file: number; name: string },
  fill: (builder: LineBuilder, drain: () => Promise<void>) => Promise<{ rows?: number; brokenWays?: number }>,
): Promise<Tally> {
  const builder = new LineBuilder();
  const parts: Part[] = [];
  let bounds = NOWHERE;
  const save = async (): Promise<void> => {
    for (const lines of builder.take(file, PART_SEGMENTS)) {
      const key = slot<Lines>(`${readKeys.lines}/${name}-${parts.length}`);
      parts.push({ key, segments: segmentCount(lines), firstRow: 0, sample: samplePoints(lines) });
      bounds = uniteBounds(bounds, boundsOf(lines.xy, 2));
      await task.scratch.save(key, lines);
    }
  };
  const counted = await fill(builder, async () => (builder.points >= 2 * PART_SEGMENTS ? save() : undefined));
  await save();
  const { skipped, openRings, hasJump } = builder;
  return { file, parts, bounds, skipped, openRings, hasJump, rows: 0, brokenWays: 0, ...counted };
}

/** Takes the tallies in the order of each file, leaves the parts and the origin, and releases the rest. */
export async function concludeReading(
  tallies: readonly Tally[],
  work: Work,
  task: Coordinator<unknown>,
): Promise<Linework> {
  const byFile = work.files.map((): Tally[] => []);
  for (const tally of tallies) byFile[tally.file].push(tally);
  const parts = byFile.flatMap((ofFile) => {
    let firstRow = 0;
    return ofFile.flatMap(({ rows, parts }) => {
      firstRow += rows;
      return parts.map((part) => ({ ...part, firstRow: firstRow - rows }));
    });
  });
  const stated = work.files.map(({ name, format, crs }, file) => {
    // RFC 7946 makes GeoJSON longitude and latitude, but many files that name no system are plainly projected.
    const isImplied =
      format.startsWith("geoJson") && byFile[file].some(({ parts }) => parts.length > 0) && fitsGlobe(byFile[file]);
    return { name, crs: crs ?? work.fallback ?? (isImplied ? WGS84 : undefined) };
  });
  if (work.fallback && !stated.some(({ crs }) => crs === work.fallback))
    task.warn("--crs has no effect, since every input has its own.");
  const crs = await geoParquetCrs(await commonCrs(stated, REPROJECT), task);
  for (const [file, ofFile] of byFile.entries())
    warnOfFile(work.files[file].name, ofFile, !JSON.stringify(crs ?? null).includes('"ProjectedCRS"'), task);
  const rowNames: Partial<Record<string, string>> = { osm: "way", geoPackage: "fid" };
  const files = work.files.map(({ name, format }) => ({ name, rowName: rowNames[format] ?? "row" }));
  await task.scratch.save(readKeys.parts, parts);
  await task.scratch.save(readKeys.origin, { files, crs });
  task.release(workKeys.all, UNPACKED_TEXT);
  return {
    segments: parts.reduce((sum, part) => sum + part.segments, 0),
    skippedFeatures: tallies.reduce((sum, tally) => sum + tally.skipped, 0),
    bounds: parts.length > 0 ? boundsOfAll(tallies) : null,
  };
}

/** GeoParquet's `crs`: PROJJSON, null if there is none, and undefined for WGS 84. */
async function geoParquetCrs(crs: Crs | undefined, task: Task<unknown>): Promise<object | null | undefined> {
  if (!crs) return null;
  if (crs === WGS84) return undefined;
  if (crs.startsWith("{")) return JSON.parse(crs);
  const converted = await projJsonOf(crs);
  if (!converted) task.warn(`PROJ does not know the coordinate system ${await labelOf(crs)}, so the tables have none.`);
  return converted && crsOf(converted) === WGS84 ? undefined : (converted ?? null);
}

function warnOfFile(name: string, tallies: readonly Tally[], mayBeGeographic: boolean, task: Task<unknown>): void {
  const warn = (field: "skipped" | "openRings" | "brokenWays", what: string): void => {
    const count = tallies.reduce((sum, tally) => sum + tally[field], 0);
    if (count > 0) task.warn(`${name}: ${what}: ${formatCount(count)}.`);
  };
  warn("skipped", "features that have no lines and were skipped");
  warn("openRings", "polygon rings that do not close, and were read as open lines");
  warn("brokenWays", "ways that were broken where their nodes lie outside the extract");
  if (mayBeGeographic && fitsGlobe(tallies) && tallies.some((tally) => tally.hasJump)) {
    task.warn(`${name}: a segment spans more than 180° of longitude. It was taken as drawn, the long way round.`);
  }
}

/** Longitudes may run to 360, or overshoot a little. */
function fitsGlobe(tallies: readonly Tally[]): boolean {
  const [xmin, ymin, xmax, ymax] = boundsOfAll(tallies);
  return xmin >= -360 && xmax <= 360 && ymin >= -90.01 && ymax <= 90.01;
}

function boundsOfAll(tallies: readonly Tally[]): Box {
  return tallies.map((tally) => tally.bounds).reduce(uniteBounds, NOWHERE);
}
