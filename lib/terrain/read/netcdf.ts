/** A NetCDF grid, such as GEBCO's: one variable on two evenly spaced coordinates, which give its pixels' centres. */
import { type Crs, crsOf, WGS84 } from "../../crs/crs.ts";
import { crsOfGridMapping } from "../../crs/grid-mapping.ts";
import { InputError } from "../../errors.ts";
import { readBox } from "../../formats/box.ts";
import { type Dataset, isNumeric, type Variable } from "../../formats/dataset.ts";
import { openDataset, requirePlausibleSize } from "../../formats/open-dataset.ts";
import { packingOf } from "../../formats/packing.ts";
import type { Affine } from "../../formats/tiff/metadata.ts";
import { coordinatesOf, gridMappingOf, listNames } from "../../formats/variables.ts";
import type { Source } from "../../source.ts";
import type { StoredGrid } from "./grid.ts";

interface Candidate {
  readonly variable: Variable;
  /** Of its rows, and of its columns. */
  readonly coordinates: readonly Variable[];
}

/** Of values that are not in chunks, so much of a row is read at once. */
const DENSE_BLOCK_WIDTH = 8192;
/** How far a coordinate may stray from its even place, in steps, beyond the rounding of its type. */
const UNEVEN_STEPS = 0.02;
const HEIGHT_NAMES = /(^|[/_])(z|elev(ation)?|height|altitude|topo(graphy)?|depth|bathymetry)$/i;
const LONGITUDE = /\b(lon(gitude)?|degrees?_?e(ast)?)\b/i;
const EASTWARD = /\b(x|easting|projection_x_coordinate)\b/i;

export async function openNetcdf(source: Source): Promise<StoredGrid> {
  const input = { name: source.name, file: source };
  const dataset = await openDataset(input, () => source);
  const { variable, coordinates } = chooseGrid(source.name, dataset);
  requirePlausibleSize(input, variable);
  const { shape, attributes, dtype } = variable;
  const [height, width] = shape.slice(-2);
  const [rows, columns] = await Promise.all(coordinates.map((coordinate) => spacingOf(source.name, coordinate)));
  const isEastward = (coordinate: Variable): boolean =>
    [LONGITUDE, EASTWARD].some((word) => word.test(wordsOf(coordinate)));
  const transform: Affine =
    isEastward(coordinates[0]) && !isEastward(coordinates[1])
      ? [rows.edge, 0, rows.step, columns.edge, columns.step, 0]
      : [columns.edge, columns.step, 0, rows.edge, 0, rows.step];
  const storage = await variable.open();
  const packing = packingOf(source.name, variable);
  const [blockHeight, blockWidth] = storage.chunkShape?.slice(-2) ?? [1, Math.min(width, DENSE_BLOCK_WIDTH)];
  const leading = shape.slice(0, -2);
  const direction = String(attributes.positive ?? "").toLowerCase();
  const isDepth = direction === "down" || (direction === "" && /depth/.test(String(attributes.standard_name)));
  return {
    width,
    height,
    blockWidth,
    blockHeight,
    blockBytes: 8 * blockWidth * blockHeight,
    isByte: dtype === "int8" || dtype === "uint8",
    transform,
    scale: 1,
    offset: 0,
    unit: typeof attributes.units === "string" ? attributes.units : "",
    nodata: [],
    asStored: dtype === "float32" ? Math.fround : (value) => value,
    crs: async () => systemOf(gridMappingOf(dataset, variable), coordinates),
    vertical: async () => (isDepth ? { isDepth } : {}),
    read: (window) =>
      readBox(storage, shape, packing, {
        start: [...leading.map(() => 0), window.top, window.left],
        lengths: [...leading, window.height, window.width],
      }),
  };
}

/** Of several grids, the one that is named for heights. */
function chooseGrid(file: string, dataset: Dataset): Candidate {
  const grids = dataset.variables.flatMap((variable): Candidate[] => {
    const { shape, dimensions } = variable;
    if (!isNumeric(variable) || shape.length < 2 || shape.slice(0, -2).some((length) => length !== 1)) return [];
    const coordinates = dimensions.slice(-2).flatMap((dimension) => {
      const along = coordinatesOf(dataset, variable, [dimension]).filter(isNumeric);
      return along.find(({ name }) => name === dimension) ?? along[0] ?? [];
    });
    return coordinates.length === 2 ? [{ variable, coordinates }] : [];
  });
  const named = grids.filter(({ variable }) => HEIGHT_NAMES.test(variable.name));
  const fitting = named.length === 1 ? named : grids;
  if (fitting.length === 1) return fitting[0];
  const problem =
    grids.length === 0
      ? "it has no variable that lies on two coordinates alone"
      : `it has several grids: ${listNames(grids.map(({ variable }) => variable.name))}`;
  throw new InputError(
    file,
    `${problem}. Extract the heights: gdal_translate NETCDF:IN.nc:NAME OUT.tif. Or leave it out with --exclude.`,
  );
}

/** The outer edge of the first pixel, and the step to the next, which may be negative. */
async function spacingOf(file: string, coordinate: Variable): Promise<{ edge: number; step: number }> {
  const { shape, dtype, name } = coordinate;
  const values = await readBox(await coordinate.open(), shape, packingOf(file, coordinate), {
    start: [0],
    lengths: shape,
  });
  const first = values[0];
  const last = values[values.length - 1];
  const step = (last - first) / (values.length - 1);
  const rounding = dtype === "float32" ? 2 ** -23 * Math.max(Math.abs(first), Math.abs(last)) : 0;
  const isEven = values.every(
    (value, i) => Math.abs(value - first - i * step) <= UNEVEN_STEPS * Math.abs(step) + rounding,
  );
  if (!isEven || step === 0) {
    throw new InputError(file, `its coordinate ${name} is not evenly spaced. Resample it, as with cdo remapbil.`);
  }
  const unit = metresIn(coordinate);
  return { edge: (first - step / 2) * unit, step: step * unit };
}

function metresIn({ attributes }: Variable): number {
  return /^(km|kilomet(er|re)s?)$/i.test(String(attributes.units)) ? 1000 : 1;
}

function wordsOf({ name, attributes }: Variable): string {
  return [name, attributes.units, attributes.standard_name, attributes.long_name, attributes.axis].join(" ");
}

function systemOf(mapping: Variable | undefined, coordinates: readonly Variable[]): Crs | undefined {
  if (!mapping) return coordinates.some((coordinate) => LONGITUDE.test(wordsOf(coordinate))) ? WGS84 : undefined;
  return crsOfGridMapping(mapping.attributes, metresIn(coordinates[0])) ?? crsOf(mapping.attributes.proj4);
}
