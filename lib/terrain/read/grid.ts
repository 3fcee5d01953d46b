/** A file's stored values and what its header says of them, whatever its format. */
import { type Crs, crsOf, WGS84 } from "../../crs/crs.ts";
import type { Vertical } from "../../crs/system.ts";
import { InputError } from "../../errors.ts";
import { detect, ELEVATION_FORMATS, type FormatName, requireFormat } from "../../formats/detect.ts";
import { crsOfKeys, verticalOfKeys } from "../../formats/tiff/crs.ts";
import { HEAD_BYTES } from "../../formats/tiff/directory.ts";
import { isPicture, openGeoTiff } from "../../formats/tiff/geotiff.ts";
import type { Affine } from "../../formats/tiff/metadata.ts";
import { asStored, type Samples } from "../../formats/tiff/samples.ts";
import { readAuxXml, readPrj } from "../../formats/tiff/side-files.ts";
import type { Window } from "../../formats/tiff/window.ts";
import { type Source, withHead } from "../../source.ts";
import type { Reading } from "../surface/types.ts";
import type { TextGrid } from "./text.ts";
import { viewOf } from "./vrt.ts";

export interface StoredGrid {
  readonly width: number;
  readonly height: number;
  /** Windows that keep to this grid of blocks waste nothing. */
  readonly blockWidth: number;
  readonly blockHeight: number;
  /** What decoding one block takes. */
  readonly blockBytes: number;
  readonly isByte?: boolean;
  readonly transform?: Affine;
  /** A stored value stands for value × scale + offset, in the unit of this name, which may be empty. */
  readonly scale: number;
  readonly offset: number;
  readonly unit: string;
  /** The stored values that the file declares as missing. */
  readonly nodata: readonly number[];
  /** Rounds a value as storing it would. */
  asStored(value: number): number;
  crs(): Promise<Crs | undefined>;
  /** What the file says of its heights apart from its system. */
  vertical?(): Promise<Partial<Vertical>>;
  read(window: Window): Promise<Samples>;
  /** Gives 0 for each pixel that is hidden. */
  readMask?(window: Window): Promise<Samples> | undefined;
  /** True only if the header already shows that the window holds no valid pixel. */
  isBlank?(window: Window): boolean;
}

export type GridKind = "picture" | "text" | "binary";

const PLAIN = { scale: 1, offset: 0, unit: "" };

export async function withHeader(source: Source): Promise<Source> {
  return withHead(source, await source.read(0, HEAD_BYTES));
}

/** Refuses a file that is none of these. */
export async function kindOf(source: Source): Promise<GridKind> {
  const format = await formatOf(source);
  if (format === "asciiGrid" || format === "xyz") return "text";
  return format === "geoTiff" && (await isPicture(source)) ? "picture" : "binary";
}

/** With `reading.text`, the source holds the values that `convertText` gave. */
export async function openGrid(source: Source, reading: Reading): Promise<StoredGrid> {
  const { text, view } = reading;
  const band = view?.band ?? reading.band ?? 1;
  const grid = text ? await openConverted(source, text, band) : await openBinary(await withHeader(source), band);
  return view ? viewOf(grid, view, source.name) : grid;
}

/** A text grid has its system in a side file. */
export async function crsBeside(source: Source): Promise<Crs | undefined> {
  return crsOf((await readAuxXml(source)).crs ?? (await readPrj(source)));
}

async function formatOf(source: Source): Promise<FormatName> {
  const format = await detect(source);
  if (format !== "otherElevation" && format !== "erdas") return requireFormat(source, ELEVATION_FORMATS);
  throw new InputError(
    source.name,
    "is in an elevation format that is not read, and skipping it would leave a hole. Convert it: " +
      "gdal_translate -co TILED=YES -co COMPRESS=DEFLATE IN OUT.tif. Then remove it, or leave it out with --exclude.",
  );
}

async function openBinary(source: Source, band: number): Promise<StoredGrid> {
  const format = await formatOf(source);
  if (format === "geoTiff") return openTiff(source, band);
  requireBand(source, band, 1);
  if (format === "hgt") return openHgt(source);
  if (format === "netcdf" || format === "hdf5") return (await import("./netcdf.ts")).openNetcdf(source);
  throw new InputError(source.name, "cannot be read by range. Convert it: gdal_translate IN OUT.tif");
}

async function openTiff(source: Source, band: number): Promise<StoredGrid> {
  if (await isPicture(source)) {
    throw new InputError(
      source.name,
      "this is a colour picture, not an elevation model. Leave it out or, if a band does hold heights, " +
        "extract it: gdal_translate -b 1 -ot Float32 -colorinterp gray IN.tif OUT.tif",
    );
  }
  const tiff = await openGeoTiff(source);
  requireBand(source, band, tiff.bands.length);
  const index = band - 1;
  const { nodata, ...packing } = tiff.bands[index];
  const { width, height, blockWidth, blockHeight, blockBytes, transform, type, geoKeys } = tiff;
  return {
    ...packing,
    width,
    height,
    blockWidth,
    blockHeight,
    blockBytes,
    transform,
    isByte: type.bits <= 8,
    nodata: nodata === undefined ? [] : [nodata],
    asStored: (value) => asStored(value, type),
    crs: async () => crsOf(tiff.crsText) ?? crsOfKeys(geoKeys),
    vertical: () => verticalOfKeys(geoKeys),
    read: async (window) => (await tiff.read(window, [index]))[0],
    readMask: (window) => tiff.readMask?.(window, index),
    isBlank: (window) => nodata !== undefined && tiff.isAbsent(window, index),
  };
}

/** SRTM: a square of big-endian int16, whose name gives the centre of the south-west pixel. */
function openHgt(source: Source): StoredGrid {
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
  return {
    ...PLAIN,
    width: side,
    height: side,
    blockWidth: side,
    blockHeight: 1,
    blockBytes: 2 * side,
    transform: [west - step / 2, step, 0, south + 1 + step / 2, 0, -step],
    unit: "m",
    nodata: [-32768],
    asStored: (value) => value,
    crs: async () => WGS84,
    async read(window) {
      const bytes = await source.read(2 * side * window.top, 2 * side * (window.top + window.height));
      Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).swap16();
      return columnsOf(new Int16Array(bytes.buffer, bytes.byteOffset, bytes.length / 2), side, window);
    },
  };
}

async function openConverted(source: Source, text: TextGrid, band: number): Promise<StoredGrid> {
  requireBand(source, band, 1);
  const { width } = text;
  const { scale = 1, offset = 0, unit = "", nodata } = (await readAuxXml(source)).bands.get(0) ?? {};
  return {
    ...text,
    scale,
    offset,
    unit,
    blockWidth: width,
    blockHeight: 1,
    blockBytes: 4 * width,
    nodata: nodata === undefined ? [] : [Math.fround(nodata)],
    asStored: Math.fround,
    crs: () => crsBeside(source),
    async read(window) {
      const bytes = await source.read(4 * width * window.top, 4 * width * (window.top + window.height));
      return columnsOf(new Float32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4), width, window);
    },
  };
}

/** The window's part of whole rows. It overwrites them. */
function columnsOf(rows: Samples, rowLength: number, { left, width, height }: Window): Samples {
  for (let row = 0; row < height && width < rowLength; row++) {
    rows.copyWithin(row * width, row * rowLength + left, row * rowLength + left + width);
  }
  return rows.subarray(0, width * height);
}

function requireBand(source: Source, band: number, count: number): void {
  if (band <= count) return;
  const bands = `${count} band${count === 1 ? "" : "s"}`;
  throw new InputError(source.name, `it has ${bands}, so there is no band ${band}. Change --band.`);
}
