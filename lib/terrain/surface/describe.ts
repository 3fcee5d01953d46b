/** Checks a file and finds out where on Earth it lies. */
import { InputError } from "../../errors.ts";
import { type Crs, crsOfCode } from "../../formats/tiff/crs.ts";
import type { Affine } from "../../formats/tiff/metadata.ts";
import type { Source } from "../../source.ts";
import { boxesAround } from "./boxes.ts";
import { type HeightFile, openHeights } from "./heights.ts";
import { pageWindow } from "./pages.ts";
import {
  EARTH_RADIUS,
  fromPixel,
  METRES_PER_DEGREE,
  normalizeProj,
  type Point,
  type Projection,
  projectionOf,
} from "./projection.ts";
import type { Raster, RasterOverrides } from "./types.ts";

const GIVE_CRS = "Give the right one with --crs, as EPSG:n or a PROJ string (gdalsrsinfo -o proj4 FILE prints one).";
/** A pixel takes part in interpolation up to half a pixel beyond its file. The rest allows for approximation. */
const REACH_PIXELS = 2;
const ECCENTRICITY_SQUARED = 0.00669437999014;

/** Reads the header only. */
export async function describeRaster(source: Source, overrides: RasterOverrides): Promise<Raster> {
  const { name } = source;
  const file = await openHeights(source, overrides);
  const { width, height, blockBytes } = file;
  const stored = checkTransform(name, file);
  const { proj, degreesPerUnit = 1 } =
    overrides.crs === undefined ? await ownCrs(name, file) : await givenCrs(overrides.crs);
  const crs = normalizeProj(proj);
  const projection = checkCrs(overrides.crs === undefined ? name : "--crs", crs);
  const transform = stored.map((term) => term * degreesPerUnit) as unknown as Affine;
  const grid = { width, height, transform };
  const pixelDegrees = measurePixel(projection, grid);
  const boxes = pixelDegrees > 0 && fitsEarth(projection, grid) ? boxesAround(projection, grid, 0) : [];
  if (boxes.length === 0) {
    const centre = fromPixel(stored, width / 2, height / 2).map((value) => Number(value.toPrecision(9)));
    throw new InputError(
      name,
      `its coordinates, around (${centre.join(", ")}), are off the Earth in the system "${crs}". ${GIVE_CRS}`,
    );
  }
  return {
    ...{ name, ...grid, crs, boxes, pixelDegrees, blockBytes },
    reach: boxesAround(projection, grid, REACH_PIXELS),
    pixelMetres: Math.sqrt(Math.abs(transform[1] * transform[5] - transform[2] * transform[4])) * projection.metres,
    warnings: [...file.warnings, ...doubtsAbout(projection, file)].map((warning) => `${name}: ${warning}`),
  };
}

/** Reads until it meets a valid pixel. It starts halfway down, so one read is usually enough. */
export async function hasValidPixel(source: Source, overrides: RasterOverrides): Promise<boolean> {
  const file = await openHeights(source, overrides);
  const [across, down] = [Math.ceil(file.width / file.pageWidth), Math.ceil(file.height / file.pageHeight)];
  const middle = Math.floor(down / 2) * across + Math.floor(across / 2);
  for (let i = 0; i < across * down; i++) {
    const page = (middle + i) % (across * down);
    const window = pageWindow(file, page % across, Math.floor(page / across));
    if (file.isBlank(window)) continue;
    const heights = await file.read(window);
    for (let k = 0; k < heights.length; k++) if (!Number.isNaN(heights[k])) return true;
  }
  return false;
}

type Grid = Pick<Raster, "width" | "height" | "transform">;

function checkTransform(name: string, { transform: t }: HeightFile): Affine {
  if (t?.every(Number.isFinite) && t[1] * t[5] !== t[2] * t[4]) return t;
  throw new InputError(
    name,
    "it is not georeferenced: nothing in it says where its pixels lie. Give it corners and a system: " +
      "gdal_translate -a_srs EPSG:n -a_ullr WEST NORTH EAST SOUTH IN.tif OUT.tif (leave out -a_ullr if it has a " +
      ".tfw file, and use gdalwarp if it has control points).",
  );
}

async function ownCrs(name: string, file: HeightFile): Promise<Crs> {
  const crs = await file.crs();
  if (typeof crs === "string") throw new InputError(name, `${crs}. ${GIVE_CRS}`);
  return crs;
}

async function givenCrs(text: string): Promise<Crs> {
  const code = /^\s*(?:\+init=)?epsg:(\d+)\s*$/i.exec(text)?.[1];
  const crs = code ? await crsOfCode(Number(code)) : /\+proj=/.test(text) && { proj: text };
  if (crs) return crs;
  const problem = code ? "is not a horizontal system that Sheaf knows" : "is neither EPSG:n nor a PROJ string";
  throw new InputError(
    "--crs",
    `${JSON.stringify(text)} ${problem}. gdalsrsinfo -o proj4 prints the PROJ string of any system.`,
  );
}

function checkCrs(subject: string, crs: string): Projection {
  const refuse = (problem: string): InputError =>
    new InputError(
      subject,
      `the system "${crs}" ${problem}. Reproject the data: gdalwarp -t_srs EPSG:4326 -r bilinear IN.tif OUT.tif`,
    );
  if (/\+nadgrids=(?!@null\b)/.test(crs)) throw refuse("needs a grid of datum shifts, and Sheaf takes only +towgs84");
  if (/\+proj=geocent/.test(crs)) throw refuse("is not a map projection");
  let projection: Projection;
  try {
    projection = projectionOf(crs);
  } catch {
    throw refuse("has a projection that Sheaf lacks");
  }
  if (!(Math.abs(projection.radius / EARTH_RADIUS - 1) < 0.01)) throw refuse("is not on the Earth");
  return projection;
}

/** Catches metres that are labelled as degrees. A global grid may overhang the poles by a pixel. */
function fitsEarth({ geographic }: Projection, { width, height, transform: t }: Grid): boolean {
  const corners = [0, width].flatMap((column) => [0, height].map((row) => fromPixel(t, column, row)));
  const overhang = Math.min(45, Math.abs(t[4]) + Math.abs(t[5]) + 0.01);
  return !geographic || corners.every(([x, y]) => Math.abs(x) <= 540 && Math.abs(y) <= 90 + overhang);
}

/** The shorter side, in degrees, of the pixel at the centre. NaN if that is off the Earth. */
function measurePixel(projection: Projection, { width, height, transform: t }: Grid): number {
  if (projection.geographic) return Math.min(Math.hypot(t[1], t[4]), Math.hypot(t[2], t[5]));
  const at = (right: number, down: number): number[] =>
    earthCentred(projection.inverse(...fromPixel(t, width / 2 + right, height / 2 + down)));
  const centre = at(0, 0);
  const sides = [at(1, 0), at(0, 1)].map((corner) => Math.hypot(...corner.map((value, i) => value - centre[i])));
  return Math.min(...sides) / METRES_PER_DEGREE;
}

function earthCentred(degrees: Point): number[] {
  const [lon, lat] = degrees.map((angle) => (angle * Math.PI) / 180);
  const radius = EARTH_RADIUS / Math.sqrt(1 - ECCENTRICITY_SQUARED * Math.sin(lat) ** 2);
  const ring = radius * Math.cos(lat);
  return [ring * Math.cos(lon), ring * Math.sin(lon), radius * (1 - ECCENTRICITY_SQUARED) * Math.sin(lat)];
}

function doubtsAbout(projection: Projection, file: HeightFile): string[] {
  const doubts: string[] = [];
  if (Math.abs(projection.metres - 0.3048) < 1e-4 && !file.statesUnit) {
    doubts.push("its coordinates are in feet and it states no unit of height, so metres were assumed. Set --z-unit.");
  }
  if (projection.lacksShift) {
    doubts.push(
      "no shift from its datum to WGS 84 is known, so the ground may lie some hundreds of metres to one side. " +
        "Give --crs a PROJ string with +towgs84.",
    );
  }
  return doubts;
}
