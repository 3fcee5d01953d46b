/** Where an array lies on the map, from its coordinates by the CF conventions. */
import { type Crs, WGS84 } from "../../lib/crs/crs.ts";
import { crsOfGridMapping } from "../../lib/crs/grid-mapping.ts";
import { horizontalOf } from "../../lib/crs/system.ts";
import { InputError } from "../../lib/errors.ts";
import { isNumeric, type Variable } from "../../lib/formats/dataset.ts";
import type { Affine } from "../../lib/formats/tiff/metadata.ts";
import { coordinatesOf, gridMappingOf } from "../../lib/formats/variables.ts";
import { formatNumber } from "../../lib/units.ts";
import { arrayOf, type StoredArray } from "../results/array.ts";
import type { Target } from "./index.ts";

export interface GridAxis {
  /** Which of the array's dimensions it is. */
  readonly axis: number;
  /** The array runs against the picture: to the west, or to the north. */
  readonly isReversed: boolean;
}

export interface Grid {
  readonly x: GridAxis;
  readonly y: GridAxis;
  readonly transform?: Affine;
  readonly crs?: Crs;
}

const SIGNS = {
  x: {
    degrees: /^degrees?_?e(ast)?$|^lon(gitude)?$/i,
    other: /^(x|rlon|easting|grid_longitude|projection_x_coordinate)$/i,
  },
  y: {
    degrees: /^degrees?_?n(orth)?$|^lat(itude)?$/i,
    other: /^(y|rlat|northing|grid_latitude|projection_y_coordinate)$/i,
  },
};
/** Shares of a cell by which a coordinate may miss an even grid: unremarked, as float32 does, and at all. */
const MISS = { rounding: 0.01, most: 0.05 };
const METRES_PER_UNIT: Readonly<Record<string, number>> = { m: 1, km: 1000, kilometers: 1000, kilometres: 1000 };
const AS_CSV = "Export it as .csv, which gives each cell's coordinates.";

export async function gridOf(array: StoredArray, { crsFor, notice }: Target): Promise<Grid> {
  const { name, variable, dataset } = array;
  const { dimensions } = variable;
  const coordinates = coordinatesOf(dataset, variable, dimensions).filter(isNumeric);
  const lines = coordinates.filter((coordinate) => coordinate.dimensions.length === 1);
  const [x, y] = [SIGNS.x, SIGNS.y].map(
    ({ degrees, other }) => lines.find((line) => shows(line, degrees)) ?? lines.find((line) => shows(line, other)),
  );
  const mapping = gridMappingOf(dataset, variable);
  const isInDegrees = x && y && shows(x, SIGNS.x.degrees) && shows(y, SIGNS.y.degrees);
  const hasDegrees = coordinates.some((coordinate) => shows(coordinate, SIGNS.x.degrees));
  const isCurved = hasDegrees && !isInDegrees && !mapping;
  if (dimensions.length < 2 || (x && x.dimensions[0] === y?.dimensions[0])) {
    throw new InputError(name, `is a list of places, and no map. ${AS_CSV}`);
  }
  if (!x || !y || isCurved) {
    if (hasDegrees || coordinates.length > lines.length) {
      throw new InputError(name, `is not on a grid that GeoTIFF can hold, with even steps along x and y. ${AS_CSV}`);
    }
    const [down, across] = dimensions.slice(-2);
    notice(
      `${name} has no coordinates of a map, so the file has no position. ${down} runs down, and ${across} across.`,
    );
    return {
      x: { axis: dimensions.length - 1, isReversed: false },
      y: { axis: dimensions.length - 2, isReversed: false },
    };
  }

  const metres = METRES_PER_UNIT[String(x.attributes.units)];
  const stated = mapping && crsOfGridMapping(mapping.attributes, metres ?? 1);
  // Some files name the projection that their data came from, beside a grid in degrees.
  const isOfGrid = stated && (!isInDegrees || (await horizontalOf(stated))?.isGeographic);
  let crs = await crsFor(isOfGrid ? stated : undefined);
  if (!crs && isInDegrees) {
    crs = WGS84;
    notice("The longitudes and latitudes were taken to be on WGS 84. --crs states another system.");
  }
  if (!crs) notice("The file has no coordinate system, as the result states none that Sheaf knows. --crs states one.");
  const system = crs === undefined ? undefined : await horizontalOf(crs);
  const scale = metres > 1 && system && !system.isGeographic ? metres / system.unit : 1;
  const across = await spacingOf(array, x, Boolean(isInDegrees), notice);
  const down = await spacingOf(array, y, false, notice);
  const width = Math.abs(across.step || down.step || 1);
  const height = Math.abs(down.step || width);
  const west = across.least - width / 2 - (isInDegrees && across.least >= 180 ? 360 : 0);
  return {
    x: { axis: dimensions.indexOf(x.dimensions[0]), isReversed: across.step < 0 },
    y: { axis: dimensions.indexOf(y.dimensions[0]), isReversed: down.step > 0 },
    transform: [scale * west, scale * width, 0, scale * (down.greatest + height / 2), 0, -scale * height],
    crs,
  };
}

function shows({ name, attributes }: Variable, sign: RegExp): boolean {
  return [name, attributes.units, attributes.standard_name, attributes.axis].some((text) => sign.test(String(text)));
}

/** The step is 0 if there is one value. Longitudes may start again on the way, as from 359 to 0. */
async function spacingOf(
  { name, dataset }: StoredArray,
  coordinate: Variable,
  isLongitude: boolean,
  notice: Target["notice"],
): Promise<{ least: number; greatest: number; step: number }> {
  const values = await arrayOf(coordinate.name, dataset, coordinate).window();
  for (let i = 1; isLongitude && i < values.length; i++) {
    const jump = values[i] - values[i - 1];
    if (Math.abs(jump) > 180) values[i] -= 360 * Math.round(jump / 360);
  }
  const first = values[0];
  const last = values[values.length - 1];
  const step = (last - first) / Math.max(1, values.length - 1);
  const miss =
    values.length === 1
      ? 0
      : values.reduce((most, value, i) => Math.max(most, Math.abs((value - first) / step - i)), 0);
  if (!(miss <= MISS.most))
    throw new InputError(name, `${coordinate.name} has uneven steps, which GeoTIFF cannot hold. ${AS_CSV}`);
  if (miss > MISS.rounding) {
    notice(
      `${coordinate.name} is not quite even, so cells lie up to ${formatNumber(100 * miss, 1)}% of their size from their place.`,
    );
  }
  return { least: Math.min(first, last), greatest: Math.max(first, last), step };
}
