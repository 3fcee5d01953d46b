/** What PROJ knows of a coordinate system: its units, whether it equals another, and its standard forms. */
import { InputError } from "../errors.ts";
import { type Crs, WGS84 } from "./crs.ts";
import { type Handle, type Proj, startProjWithDatabase } from "./proj.ts";

/** The part of a system that x and y are in. */
export interface Horizontal {
  /** Its code if it has one, or else its name. */
  readonly label: string;
  readonly isGeographic: boolean;
  /** Metres in one unit of x and y, or degrees if it is geographic. */
  readonly unit: number;
  readonly ellipsoid: { readonly major: number; readonly minor: number };
}

export interface Vertical {
  readonly metresPerUnit: number;
  readonly isDepth: boolean;
  /** Above the ellipsoid, and not above sea level. */
  readonly isEllipsoidal: boolean;
}

export type ProjJson = Readonly<Record<string, unknown>>;

/** PROJ's confidence that two systems are equivalent, whatever their names. */
const EQUIVALENT_PERCENT = 70;
const DEGREES_PER_RADIAN = 180 / Math.PI;

export const WGS84_HORIZONTAL: Horizontal = {
  label: WGS84,
  isGeographic: true,
  unit: 1,
  ellipsoid: { major: 6_378_137, minor: 6_356_752.314245179 },
};

/** The PROJ terms of a UTM zone of WGS 84, or of ETRS89, which PROJ takes for the same datum. Undefined for any other. */
export function plainUtmTerms(crs: Crs): string | undefined {
  const [, hemisphere, zone] = /^EPSG:32([67])(0[1-9]|[1-5]\d|60)$/.exec(crs) ?? [];
  if (zone) return `+proj=utm +zone=${Number(zone)}${hemisphere === "7" ? " +south" : ""} +ellps=WGS84`;
  const [, european] = /^EPSG:258(2[89]|3[0-7])$/.exec(crs) ?? [];
  return european && `+proj=utm +zone=${european} +ellps=GRS80`;
}

const horizontalParts = new Map<Crs, Handle | undefined>();

/** In two dimensions, with any shift that the system is bound to. Undefined if it has no such part, or is not known. */
export function horizontalPart(proj: Proj, crs: Crs): Handle | undefined {
  if (!horizontalParts.has(crs)) {
    const whole = proj.create(crs);
    const part = whole && (proj.kindOf(whole) === "compound" ? proj.partOf(whole, 0) : whole);
    const isFlat = part && ["geographic", "projected"].includes(proj.kindOf(unbound(proj, part)) ?? "");
    horizontalParts.set(crs, isFlat ? proj.withoutHeight(part) : undefined);
  }
  return horizontalParts.get(crs);
}

export function unbound(proj: Proj, crs: Handle): Handle {
  return proj.kindOf(crs) === "bound" ? proj.sourceOf(crs) : crs;
}

export async function horizontalOf(crs: Crs): Promise<Horizontal | undefined> {
  if (crs === WGS84) return WGS84_HORIZONTAL;
  const proj = await startProjWithDatabase();
  const part = horizontalPart(proj, crs);
  if (!part) return undefined;
  const own = unbound(proj, part);
  const isGeographic = proj.kindOf(own) === "geographic";
  const [{ unit }] = proj.axesOf(own);
  return {
    label: proj.codeOf(own) ?? proj.nameOf(own),
    isGeographic,
    unit: isGeographic ? Number((unit * DEGREES_PER_RADIAN).toPrecision(12)) : unit,
    ellipsoid: proj.ellipsoidOf(own),
  };
}

/** Of a vertical, compound or three-dimensional system. Undefined for any other. */
export async function verticalOf(crs: Crs): Promise<Vertical | undefined> {
  if (crs === WGS84 || plainUtmTerms(crs)) return undefined;
  const proj = await startProjWithDatabase();
  const whole = proj.create(crs);
  if (!whole) return undefined;
  const part = unbound(proj, proj.kindOf(whole) === "compound" ? proj.partOf(whole, 1) : whole);
  const kind = proj.kindOf(part);
  const axis = kind && proj.axesOf(part).find(({ direction }) => direction === "up" || direction === "down");
  return axis && { metresPerUnit: axis.unit, isDepth: axis.direction === "down", isEllipsoidal: kind !== "vertical" };
}

/** Whether x and y mean the same in both. Heights, the order of the axes and stated shifts do not count. */
export async function sameCrs(a: Crs, b: Crs): Promise<boolean> {
  if (a === b) return true;
  const proj = await startProjWithDatabase();
  const [first, second] = [a, b].map((crs) => horizontalPart(proj, crs));
  if (!first || !second) return false;
  const comparable = (part: Handle): Handle => proj.eastFirst(listed(proj, unbound(proj, part)));
  return proj.areEquivalent(comparable(first), comparable(second), true);
}

/** EPSG's definition of the system, if it has one, as for Esri's WKT. */
function listed(proj: Proj, crs: Handle): Handle {
  if (proj.codeOf(crs)) return crs;
  const found = proj.identify(crs);
  return found && found.confidence >= EQUIVALENT_PERCENT ? found.match : crs;
}

/** The system of the first file that has one. Throws if another's differs, and `advice` ends that message. */
export async function commonCrs(
  files: readonly { readonly name: string; readonly crs?: Crs }[],
  advice: string,
): Promise<Crs | undefined> {
  const first = files.find(({ crs }) => crs !== undefined);
  if (!first?.crs) return undefined;
  const checked = new Set([first.crs]);
  for (const { name, crs } of files) {
    if (crs === undefined || checked.has(crs)) continue;
    checked.add(crs);
    if (await sameCrs(crs, first.crs)) continue;
    const [own, other] = await Promise.all([labelOf(crs), labelOf(first.crs)]);
    const contrast =
      own === other
        ? `defines ${own} otherwise than ${first.name} does`
        : `is in ${own}, but ${first.name} is in ${other}`;
    throw new InputError(name, `${contrast}. ${advice}`);
  }
  return first.crs;
}

/** For messages. */
export async function labelOf(crs: Crs): Promise<string> {
  return (await horizontalOf(crs))?.label ?? (crs.length > 60 ? `${crs.slice(0, 59)}…` : crs);
}

/** WKT 1 as GDAL writes it, which most readers take, or else WKT 2. Undefined if the system is not known. */
export async function wktOf(crs: Crs): Promise<string | undefined> {
  const proj = await startProjWithDatabase();
  const whole = proj.create(crs);
  return whole && proj.kindOf(whole) ? proj.wktOf(whole, "gdal") || proj.wktOf(whole, "wkt2") : undefined;
}

/** The horizontal part: EPSG's definition if it has a code or earns one, and else its own, with any stated shift. */
export async function projJsonOf(crs: Crs): Promise<ProjJson | undefined> {
  const proj = await startProjWithDatabase();
  const part = horizontalPart(proj, crs);
  if (!part) return undefined;
  const own = unbound(proj, part);
  const isShifted = own !== part && !proj.codeOf(own);
  return JSON.parse(proj.projJsonOf(isShifted ? part : listed(proj, own)));
}

/** Any of PROJ's objects, such as a datum or a conversion, by its URN or definition. */
export async function definitionOf(text: string): Promise<ProjJson | undefined> {
  const proj = await startProjWithDatabase();
  const object = proj.create(text);
  return object ? JSON.parse(proj.projJsonOf(object)) : undefined;
}

/** Metres or radians in the unit with this EPSG code. */
export async function unitOf(code: number): Promise<number | undefined> {
  return (await startProjWithDatabase()).unitOf(code);
}
