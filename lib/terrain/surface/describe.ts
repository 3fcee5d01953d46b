/** Checks a file and finds out where on Earth it lies. */

import { crsOf } from "../../crs/crs.ts";
import { labelOf } from "../../crs/system.ts";
import { placeOnGlobe } from "../../crs/transform.ts";
import { InputError } from "../../errors.ts";
import type { Affine } from "../../formats/tiff/metadata.ts";
import type { Source } from "../../source.ts";
import { boxesAround } from "./boxes.ts";
import { type HeightFile, openHeights } from "./heights.ts";
import { pageWindow } from "./pages.ts";
import {
  EARTH_RADIUS,
  fromPixel,
  loadProjections,
  METRES_PER_DEGREE,
  type Placement,
  type Point,
  type Projection,
  projectionOf,
} from "./projection.ts";
import type { Raster, RasterOverrides } from "./types.ts";

const GIVE_CRS = "Give the right one with --crs, such as --crs EPSG:32632.";
/** A pixel takes part in interpolation up to half a pixel beyond its file. The rest allows for approximation. */
const REACH_PIXELS = 2;
const ECCENTRICITY_SQUARED = 0.00669437999014;

/** Reads the header only. */
export async function describeRaster(source: Source, overrides: RasterOverrides): Promise<Raster> {
  const { name } = source;
  const file = await openHeights(source, overrides);
  const { width, height, blockBytes } = file;
  const stored = checkTransform(name, file);
  const middle = fromPixel(stored, width / 2, height / 2);
  const { crs, label, lacksShift } = await place(
    name,
    overrides.crs ?? (await file.crs()),
    overrides.crs !== undefined,
    middle,
  );
  await loadProjections([{ crs }]);
  const projection = projectionOf(crs);
  const transform = stored.map((term) => (crs.geographic ? term * crs.unit : term)) as unknown as Affine;
  const grid = { width, height, transform };
  const pixelDegrees = measurePixel(projection, grid);
  const boxes = pixelDegrees > 0 && fitsEarth(projection, grid) ? boxesAround(projection, grid, 0) : [];
  if (boxes.length === 0) {
    const centre = middle.map((value) => Number(value.toPrecision(9)));
    throw new InputError(
      name,
      `its coordinates, around (${centre.join(", ")}), are off the Earth in ${label}. ${GIVE_CRS}`,
    );
  }
  return {
    ...{ name, ...grid, crs, boxes, pixelDegrees, blockBytes },
    reach: boxesAround(projection, grid, REACH_PIXELS),
    pixelMetres: Math.sqrt(Math.abs(transform[1] * transform[5] - transform[2] * transform[4])) * projection.metres,
    warnings: [...file.warnings, ...doubtsAbout(projection, lacksShift, file)].map((warning) => `${name}: ${warning}`),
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

/** `lacksShift` says that it has an ellipsoid of its own, and that nothing says where that lies. */
async function place(
  name: string,
  stated: string | undefined,
  isGiven: boolean,
  middle: Point,
): Promise<{ crs: Placement; label: string; lacksShift: boolean }> {
  if (stated === undefined) throw new InputError(name, `it names no coordinate system that Sheaf can use. ${GIVE_CRS}`);
  const crs = crsOf(stated);
  if (!crs)
    throw new InputError(
      "--crs",
      `${JSON.stringify(stated)} is neither a code, WKT, PROJJSON nor a PROJ string. ${GIVE_CRS}`,
    );
  const { system, operation } = await placeOnGlobe(crs, middle);
  const label = system?.label ?? (await labelOf(crs));
  const subject = isGiven ? "--crs" : name;
  if (!system) throw new InputError(subject, `${label} is not a horizontal system that PROJ knows. ${GIVE_CRS}`);
  const refuse = (problem: string): InputError =>
    new InputError(
      subject,
      `the system ${label} ${problem}. Reproject the data: gdalwarp -t_srs EPSG:4326 -r bilinear IN.tif OUT.tif`,
    );
  const { major, minor } = system.ellipsoid;
  if (Math.abs(major / EARTH_RADIUS - 1) > 0.01) throw refuse("is not on the Earth");
  if (/\+nadgrids=(?!@null\b)/.test(crs)) throw refuse("needs a grid of datum shifts, which Sheaf does not carry");
  if (!operation) throw refuse("has a projection that PROJ cannot compute");
  return {
    crs: { pipeline: operation.pipeline, geographic: system.isGeographic, unit: system.unit },
    label,
    lacksShift: operation.isBallpark && major > minor && Math.abs(major - EARTH_RADIUS) > 3,
  };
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

function doubtsAbout(projection: Projection, lacksShift: boolean, file: HeightFile): string[] {
  const doubts: string[] = [];
  if (Math.abs(projection.metres - 0.3048) < 1e-4 && !file.statesUnit) {
    doubts.push("its coordinates are in feet and it states no unit of height, so metres were assumed. Set --z-unit.");
  }
  if (lacksShift) {
    doubts.push(
      "no shift from its datum to WGS 84 is known, so the ground may lie some hundreds of metres to one side. " +
        "Give --crs a PROJ string with +towgs84.",
    );
  }
  return doubts;
}
