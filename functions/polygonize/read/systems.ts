/** Which coordinate system each input is in, which the tables are in, and how to get from one to the other. */

import { type Crs, crsOf, WGS84 } from "../../../lib/crs/crs.ts";
import { commonCrs, horizontalOf, labelOf, projJsonOf, sameCrs } from "../../../lib/crs/system.ts";
import { chooseOperation, IDENTITY } from "../../../lib/crs/transform.ts";
import { InputError } from "../../../lib/errors.ts";
import { fitsGlobe, measureOf } from "../../../lib/polygonize/measure.ts";
import type { Task } from "../../runtime/stage.ts";
import type { ReadFile } from "./conclude.ts";
import type { Origin } from "./state.ts";
import { REPROJECT, type Work } from "./work.ts";

/** What happens to a file's vertices before all else. */
export interface Move {
  readonly name: string;
  readonly pipeline: string;
  /** Whether negative longitudes then gain 360, so that edges across 180° take the short way. */
  readonly wraps: boolean;
  readonly isSpherical: boolean;
}

type Placed = Omit<ReadFile, "crs"> & { readonly crs: Crs | undefined };

export async function settleSystems(
  read: readonly ReadFile[],
  { fallback, target }: Work,
  task: Task<unknown>,
): Promise<{ crs: Origin["crs"]; moves: (Move | undefined)[] }> {
  const stated = read.map((file) => ({ ...file, crs: file.crs ?? sridOf(file) }));
  if (fallback && stated.every(({ crs }) => crs)) await refuseIdle(fallback, stated);
  const files = stated.map((file) => ({ ...file, crs: file.crs ?? fallback ?? impliedCrs(file) }));
  const unplaced = files.filter(({ crs, chunks }) => !crs && chunks.length > 0);
  const advice = target ? `So name the system of ${unplaced[0]?.name} with --crs.` : REPROJECT;
  const common = target && unplaced.length === 0 ? undefined : await commonCrs(files, advice);
  if (common && unplaced.length > 0) await adopt(unplaced, common, files, task);
  if (target && !common && unplaced.length > 0)
    throw new InputError(unplaced[0].name, "has no coordinate system to transform from. Name it with --crs.");
  const crs = await geoParquetCrs(target ?? common, task);
  const wraps =
    measureOf(crs).kind === "geographic" &&
    files.some(({ isSpherical, tallies }) => isSpherical && tallies.some(({ hasJump }) => hasJump));
  if (wraps)
    task.assume("Spherical edges cross 180°, so negative longitudes have 360 added. --to-crs chooses another system.");
  const moves: (Move | undefined)[] = [];
  const ways = new Map<Crs, string>();
  for (const file of files) {
    const from = file.crs ?? common;
    if (from && target && file.chunks.length > 0 && !ways.has(from))
      ways.set(from, await pipelineOf(file, from, target, task));
    const pipeline = ways.get(from ?? "") ?? IDENTITY;
    const { name, isSpherical = false } = file;
    moves.push(wraps || pipeline !== IDENTITY ? { name, pipeline, wraps, isSpherical } : undefined);
  }
  return { crs, moves };
}

function sridOf({ name, tallies }: ReadFile): Crs | undefined {
  const codes = [...new Set(tallies.flatMap(({ srids }) => srids))];
  if (codes.length > 1)
    throw new InputError(name, `has geometries with the SRIDs ${codes.join(" and ")}. Export them in one system.`);
  return codes.length > 0 ? crsOf(`EPSG:${codes[0]}`) : undefined;
}

/** RFC 7946 makes GeoJSON longitude and latitude, but many files that name no system are plainly projected. */
function impliedCrs({ format, chunks, bounds }: ReadFile): Crs | undefined {
  return format.startsWith("geoJson") && chunks.length > 0 && fitsGlobe(bounds) ? WGS84 : undefined;
}

async function refuseIdle(given: Crs, files: readonly Placed[]): Promise<void> {
  for (const crs of new Set(files.map((file) => file.crs))) if (crs && (await sameCrs(crs, given))) return;
  throw new InputError("--crs", "has no effect, since every input has its own system. --to-crs transforms them.");
}

/** Files without a system take that of the others, unless degrees would lie beside metres. */
async function adopt(
  unplaced: readonly Placed[],
  crs: Crs,
  files: readonly Placed[],
  task: Task<unknown>,
): Promise<void> {
  const others = files.filter((file) => file.crs && file.chunks.length > 0);
  const label = await labelOf(crs);
  const isGeographic = (await horizontalOf(crs))?.isGeographic;
  for (const { name, bounds } of others.length > 0 ? unplaced : []) {
    if (fitsGlobe(bounds) ? others.every((other) => fitsGlobe(other.bounds)) : !isGeographic) continue;
    throw new InputError(
      name,
      `names no coordinate system, and cannot be in ${label} as ${others[0].name} is: only one of them looks like degrees. Name its system with --crs, and join them with --to-crs.`,
    );
  }
  task.assume(`Inputs that name no coordinate system are in ${label}, as the others are. --crs names theirs.`);
}

async function pipelineOf({ name, bounds }: Placed, from: Crs, to: Crs, task: Task<unknown>): Promise<string> {
  if (await sameCrs(from, to)) return IDENTITY;
  const operation = await chooseOperation(from, to, [(bounds[0] + bounds[2]) / 2, (bounds[1] + bounds[3]) / 2]);
  const way = `from ${await labelOf(from)} to ${await labelOf(to)}`;
  if (!operation) throw new InputError(name, `PROJ knows no way ${way}. Check --to-crs.`);
  if (operation.isBallpark)
    task.warn(`No datum shift is known ${way}, so none was made. Positions may be off by 100 m or more.`);
  return operation.pipeline;
}

async function geoParquetCrs(crs: Crs | undefined, task: Task<unknown>): Promise<Origin["crs"]> {
  if (!crs) return null;
  if (crs === WGS84) return undefined;
  const json = crs.startsWith("{") ? JSON.parse(crs) : undefined;
  // Most files have a plain system of two axes, which saves loading PROJ's database.
  if (json?.coordinate_system?.axis?.length === 2) return json;
  const converted = (await projJsonOf(crs)) ?? json;
  if (!converted) task.warn(`PROJ does not know the coordinate system ${await labelOf(crs)}, so the tables have none.`);
  return converted && crsOf(converted) === WGS84 ? undefined : (converted ?? null);
}
