/** Checks a file and finds out where on Earth it lies. */

import { crsOf } from "../../crs/crs.ts";
import { labelOf } from "../../crs/system.ts";
import { placeOnGlobe } from "../../crs/transform.ts";
import { InputError } from "../../errors.ts";
import type { Affine } from "../../formats/tiff/metadata.ts";
import type { Source } from "../../source.ts";
import { boxesAround } from "./boxes.ts";
import { type HeightFile, openHeights } from "./heights.ts";
import {
  EARTH_RADIUS,
  fromPixel,
  groundPixel,
  loadProjections,
  METRES_PER_DEGREE,
  type Placement,
  type Point,
  type Projection,
  projectionOf,
} from "./projection.ts";
import type { Raster, Reading } from "./types.ts";
import { voidPixels } from "./voids.ts";

const GIVE_CRS = "Give the right one with --crs, such as --crs EPSG:32632.";
/** A pixel takes part in interpolation up to half a pixel beyond its file. The rest allows for approximation. */
const REACH_PIXELS = 2;
const FOOT = 0.3048;

/** Reads the header only. */
export async function describeRaster(source: Source, reading: Reading): Promise<Raster> {
  return describeHeights(source.name, await openHeights(source, reading), reading);
}

export async function describeHeights(name: string, file: HeightFile, reading: Reading): Promise<Raster> {
  const { width, height, blockBytes, isByte, meaning } = file;
  const stored = checkTransform(name, file);
  const middle = fromPixel(stored, width / 2, height / 2);
  const system = await file.system();
  const { crs, label, lacksShift } = await place(name, system.crs, system.isGiven, middle);
  await loadProjections([{ crs }]);
  const projection = projectionOf(crs);
  const transform = stored.map((term) => (crs.geographic ? term * crs.unit : term)) as unknown as Affine;
  const grid = { width, height, transform };
  const { across, down, area, latitude } = groundPixel(projection, transform, [width / 2, height / 2]);
  const boxes = area > 0 && fitsEarth(projection, grid) ? boxesAround(projection, grid, 0) : [];
  if (boxes.length === 0) {
    const centre = middle.map((value) => Number(value.toPrecision(9)));
    throw new InputError(
      name,
      `its coordinates, around (${centre.join(", ")}), are off the Earth in ${label}. ${GIVE_CRS}`,
    );
  }
  // A file of bytes may be a hillshade, which needs no unit. The run checks it once it knows.
  if (!isByte) requireUnit({ name, crs, meaning });
  const reach = boxesAround(projection, grid, REACH_PIXELS);
  const shortSideMetres = Math.min(across, down);
  const stepDegrees = Math.min(Math.hypot(transform[1], transform[4]), Math.hypot(transform[2], transform[5]));
  return {
    ...grid,
    name,
    reading,
    crs,
    boxes,
    reach,
    voidReach: [...reach, ...boxesAround(projection, grid, voidPixels(projection, transform) + REACH_PIXELS)],
    pixelDegrees: crs.geographic ? stepDegrees : shortSideMetres / METRES_PER_DEGREE,
    pixelMetres: Math.sqrt(area),
    shortSideMetres,
    latitude,
    meaning,
    isByte,
    blockBytes,
    warnings: doubtsAbout(lacksShift, file),
  };
}

export function requireUnit({ name, crs, meaning }: Pick<Raster, "name" | "crs" | "meaning">): void {
  if (meaning.statesUnit || crs.geographic || Math.abs(crs.unit - FOOT) > 1e-4) return;
  throw new InputError(
    name,
    "its coordinates are in feet and it states no unit of height. Such heights may be feet or metres: " +
      "say which with --z-unit us-ft, ft or m.",
  );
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

function doubtsAbout(lacksShift: boolean, { unknownUnit }: HeightFile): string[] {
  const doubts: string[] = [];
  if (unknownUnit) {
    const unit = JSON.stringify(unknownUnit.slice(0, 40));
    doubts.push(`its unit of height, ${unit}, is unknown and was taken as metres. Set --z-unit.`);
  }
  if (lacksShift) {
    doubts.push(
      "no shift from its datum to WGS 84 is known, so the ground may lie some hundreds of metres to one side. " +
        "Give --crs a PROJ string with +towgs84.",
    );
  }
  return doubts;
}
