/**
 * Moving points between systems. The operation is chosen once, when planning, and travels as its pipeline: a PROJ
 * string that tasks run without the database. Points are x first, which is easting or longitude.
 */
import { type Crs, WGS84 } from "./crs.ts";
import { startProj, startProjWithDatabase } from "./proj.ts";
import { type Horizontal, horizontalOf, horizontalPart, plainUtmTerms, unbound, WGS84_HORIZONTAL } from "./system.ts";

export interface Operation {
  readonly pipeline: string;
  /** No shift between the two datums is known, so they were taken to be one. */
  readonly isBallpark: boolean;
}

/** Both replace pairs of x and y. A point that cannot be transformed becomes infinite. */
export interface Transform {
  forward(xy: Float64Array): void;
  inverse(xy: Float64Array): void;
}

/** The pipeline that changes nothing. */
export const IDENTITY = "+proj=noop";

/** What PROJ uses without grids for data around `centre`, a point in `from`. Undefined if it knows no way. */
export async function chooseOperation(
  from: Crs,
  to: Crs,
  centre: readonly [number, number],
): Promise<Operation | undefined> {
  if (from === to) return { pipeline: IDENTITY, isBallpark: false };
  const proj = await startProjWithDatabase();
  const source = horizontalPart(proj, from);
  const target = horizontalPart(proj, to);
  if (!source || !target) return undefined;
  const own = unbound(proj, source);
  const isEastFirst = proj.areEquivalent(own, proj.eastFirst(own), false);
  const operation = proj.bestOperation(source, target, isEastFirst ? centre : [centre[1], centre[0]]);
  const pipeline = operation && proj.pipelineOf(proj.eastFirst(operation));
  return pipeline && proj.create(pipeline) ? { pipeline, isBallpark: proj.isBallpark(operation) } : undefined;
}

/** A system and its way to WGS 84. Most data is in a UTM zone that needs no shift, which saves loading the database. */
export async function placeOnGlobe(
  crs: Crs,
  centre: readonly [number, number],
): Promise<{ system?: Horizontal; operation?: Operation }> {
  const utm = plainUtmTerms(crs);
  if (!utm) return { system: await horizontalOf(crs), operation: await chooseOperation(crs, WGS84, centre) };
  const pipeline = `+proj=pipeline +step +inv ${utm} +step +proj=unitconvert +xy_in=rad +xy_out=deg`;
  return {
    system: { ...WGS84_HORIZONTAL, label: crs, isGeographic: false },
    operation: { pipeline, isBallpark: false },
  };
}

export async function openTransform(pipeline: string): Promise<Transform> {
  if (pipeline === IDENTITY) return { forward: () => {}, inverse: () => {} };
  const proj = await startProj();
  const operation = proj.create(pipeline);
  if (!operation) throw new Error(`PROJ cannot run ${pipeline}`);
  return { forward: (xy) => proj.transform(operation, 1, xy), inverse: (xy) => proj.transform(operation, -1, xy) };
}
