/** A file as a grid of heights in metres, with NaN for every invalid pixel. */

import { type Crs, crsOf, WGS84 } from "../../crs/crs.ts";
import { InputError } from "../../errors.ts";
import { ELEVATION_FORMATS, requireFormat } from "../../formats/detect.ts";
import { crsOfKeys, verticalUnitOf } from "../../formats/tiff/crs.ts";
import { HEAD_BYTES } from "../../formats/tiff/directory.ts";
import { openGeoTiff } from "../../formats/tiff/geotiff.ts";
import type { Affine } from "../../formats/tiff/metadata.ts";
import { asStored, type Samples } from "../../formats/tiff/samples.ts";
import type { Window } from "../../formats/tiff/window.ts";
import { type Source, withHead } from "../../source.ts";
import { type HeightGrid, paged } from "./pages.ts";
import type { RasterOverrides } from "./types.ts";

export interface HeightFile extends HeightGrid {
  /** The larger of a block as stored and as heights. */
  readonly blockBytes: number;
  /** True only if the header already shows that the window holds no valid pixel. */
  isBlank(window: Window): boolean;
  readonly transform?: Affine;
  /** Whether the file or an override names the unit of height. */
  readonly statesUnit: boolean;
  readonly warnings: readonly string[];
  crs(): Promise<Crs | undefined>;
}

interface Conversion {
  /** NaN if there is none. */
  readonly nodata: number;
  readonly scale: number;
  readonly offset: number;
  readonly unit: number;
}

const HEIGHT_LIMIT = 12_000;

const UNITS: readonly (readonly [RegExp, number])[] = [
  [/^(m|met(er|re)s?)$/, 1],
  [/^(ft|foot|feet|(international|intl) ?(foot|feet)|foot ?intl)$/, 0.3048],
  [/^(us ?(survey)? ?(ft|foot|feet)|(ft|foot|feet) ?us|survey (foot|feet))$/, 1200 / 3937],
  [/^(dm|decimet(er|re)s?)$/, 0.1],
  [/^(cm|centimet(er|re)s?)$/, 0.01],
  [/^(mm|millimet(er|re)s?)$/, 0.001],
  [/^(km|kilomet(er|re)s?)$/, 1000],
];

/** `warn` hears of heights beyond the limit, each time that some are read. */
export async function openHeights(
  source: Source,
  overrides: RasterOverrides,
  warn?: (message: string) => void,
): Promise<HeightFile> {
  const convert: Convert = (values, conversion) => {
    const heights = values instanceof Float32Array ? values : new Float32Array(values.length);
    if (!toMetres(values, conversion, heights)) {
      warn?.(
        `${source.name}: heights beyond ±12,000 m were taken as no data. If they are real, check --z-unit; ` +
          "if they mark gaps, --nodata silences this.",
      );
    }
    return heights;
  };
  const file = withHead(source, await source.read(0, HEAD_BYTES));
  const format = await requireFormat(file, ELEVATION_FORMATS);
  return (format === "hgt" ? openHgt : openTiff)(file, overrides, convert);
}

type Convert = (values: Samples, conversion: Conversion) => Float32Array;

/** Returns whether all finite heights were within the limit. */
function toMetres(values: Samples, { nodata, scale, offset, unit }: Conversion, into: Float32Array): boolean {
  let plausible = true;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    const height = (value * scale + offset) * unit;
    if (value !== nodata && Math.abs(height) <= HEIGHT_LIMIT) into[i] = height;
    else {
      if (value !== nodata && Number.isFinite(value)) plausible = false;
      into[i] = Number.NaN;
    }
  }
  return plausible;
}

async function openTiff(source: Source, overrides: RasterOverrides, convert: Convert): Promise<HeightFile> {
  const tiff = await openGeoTiff(source);
  if (tiff.isPicture) {
    throw new InputError(
      source.name,
      "this is a colour picture, not an elevation model. Leave it out or, if a band does hold heights, " +
        "extract it: gdal_translate -b 1 -ot Float32 -colorinterp gray IN.tif OUT.tif",
    );
  }
  const band = bandIndex(source, overrides, tiff.bands.length);
  const { scale, offset, unit: unitName, nodata: declared } = tiff.bands[band];
  const unit = unitNamed(overrides.zUnit ?? unitName) ?? (await verticalUnitOf(tiff.geoKeys));
  const warnings: string[] = [];
  if (unit === undefined && unitName !== "") {
    warnings.push(
      `its unit of height, ${JSON.stringify(unitName.slice(0, 40))}, is unknown and was taken as metres. Set --z-unit.`,
    );
  }
  if (unit !== undefined && unit < 0) {
    warnings.push(
      "its vertical system measures depths, but the values were taken as heights. Give it a scale of -1 to flip them.",
    );
  }
  const nodata = asStored(overrides.nodata ?? declared ?? Number.NaN, tiff.type);
  const conversion = { nodata, scale, offset, unit: Math.abs(unit ?? 1) };
  const absent = new Float32Array(1);
  toMetres(new tiff.type.array(1).fill(declared ?? 0), conversion, absent);
  const absentIsInvalid = Number.isNaN(absent[0]);
  return {
    ...paged(tiff),
    ...{ transform: tiff.transform, statesUnit: unit !== undefined, warnings },
    blockBytes: Math.max(tiff.blockBytes, 4 * tiff.blockWidth * tiff.blockHeight),
    isBlank: (window) => absentIsInvalid && tiff.isAbsent(window, band),
    crs: async () => crsOf(tiff.crsText) ?? crsOfKeys(tiff.geoKeys),
    read: async (window) => {
      const [[stored], mask] = await Promise.all([tiff.read(window, [band]), tiff.readMask?.(window, band)]);
      if (!mask) return convert(stored, conversion);
      // What lies under a mask may be anything, and must raise no warning.
      for (let i = 0; i < mask.length; i++) if (mask[i] === 0) stored[i] = 0;
      const heights = convert(stored, conversion);
      for (let i = 0; i < mask.length; i++) if (mask[i] === 0) heights[i] = Number.NaN;
      return heights;
    },
  };
}

/** SRTM: a square of big-endian int16, whose name gives the centre of the south-west pixel. */
async function openHgt(source: Source, overrides: RasterOverrides, convert: Convert): Promise<HeightFile> {
  bandIndex(source, overrides, 1);
  const name = /(?:^|[\\/])([NS])(\d\d)([EW])(\d{3})[^\\/]*$/.exec(source.name.toUpperCase());
  const [south, west] = name ? [(name[1] === "S" ? -1 : 1) * +name[2], (name[3] === "W" ? -1 : 1) * +name[4]] : [90, 0];
  if (south < -90 || south >= 90 || Math.abs(west) > 180) {
    throw new InputError(source.name, "an .hgt file is placed by its name, which must start like N46E007. Rename it.");
  }
  const side = Math.sqrt(source.size / 2);
  // Spacings are whole arc seconds or whole fractions of one, which a file cut to a square by chance is not.
  if (!Number.isInteger(side) || side < 2 || (3600 % (side - 1) !== 0 && (side - 1) % 3600 !== 0)) {
    throw new InputError(
      source.name,
      `its ${source.size} bytes are not a square of 16-bit heights, such as 1201² or 3601². It may be cut short: ` +
        "fetch it again. If it is whole, convert it: gdal_translate IN.hgt OUT.tif",
    );
  }
  const step = 1 / (side - 1);
  const conversion = {
    nodata: overrides.nodata ?? -32768,
    scale: 1,
    offset: 0,
    unit: unitNamed(overrides.zUnit ?? "") ?? 1,
  };
  return {
    ...paged({ width: side, height: side, blockWidth: side, blockHeight: 1 }),
    ...{ blockBytes: 4 * side, statesUnit: true, warnings: [], isBlank: () => false },
    transform: [west - step / 2, step, 0, south + 1 + step / 2, 0, -step],
    crs: async () => WGS84,
    read: async ({ left, top, width, height }) => {
      const bytes = await source.read(2 * side * top, 2 * side * (top + height));
      const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
      const values = new Int16Array(width * height);
      for (let row = 0, to = 0; row < height; row++) {
        for (let column = left; column < left + width; column++)
          values[to++] = view.getInt16(2 * (row * side + column));
      }
      return convert(values, conversion);
    },
  };
}

function bandIndex(source: Source, { band = 1 }: RasterOverrides, count: number): number {
  if (band <= count) return band - 1;
  throw new InputError(
    source.name,
    `it has ${count} band${count === 1 ? "" : "s"}, so there is no band ${band}. Change --band.`,
  );
}

function unitNamed(name: string): number | undefined {
  const words = name
    .toLowerCase()
    .replace(/[^a-z]+/g, " ")
    .trim();
  return UNITS.find(([pattern]) => pattern.test(words))?.[1];
}
