/** GDAL's VRT mosaics. Each source becomes a raster of its own, seen through a `View`, so no task needs all of them. */
import { resolve } from "node:path";
import type { XmlElement } from "@rgrove/parse-xml";
import { crsOf } from "../../crs/crs.ts";
import { InputError } from "../../errors.ts";
import { decodeText } from "../../formats/text/encoding.ts";
import { type Affine, parseNumber } from "../../formats/tiff/metadata.ts";
import type { Window } from "../../formats/tiff/window.ts";
import { childrenOf, readXml, textAt } from "../../formats/xml.ts";
import type { Source } from "../../source.ts";
import { fromPixel } from "../surface/projection.ts";
import type { StoredGrid } from "./grid.ts";

/** What a VRT shows of one source. It replaces the source's own place, system and scaling. */
export interface View {
  readonly band: number;
  /** In the source's pixels. It may overhang them. */
  readonly window: Window;
  /** Of the window. */
  readonly transform: Affine;
  readonly crs?: string;
  readonly scale: number;
  readonly offset: number;
  readonly unit: string;
  readonly nodata: readonly number[];
}

const LARGEST_BYTES = 2 ** 27;
const SOURCE_KINDS = ["SimpleSource", "ComplexSource"];
const UNREAD_PARTS = ["LUT", "Exponent", "ColorTableComponent"];
/** Sizes that differ by less than this many pixels are equal. */
const SIZE_TOLERANCE = 0.01;

/** The distinct paths of the sources of all bands, as Sheaf's arguments would give them. */
export async function vrtPaths(file: Source): Promise<string[]> {
  return pathsIn(await readVrt(file), file);
}

/** In order, the later winning. `path` is an index into `vrtPaths`. */
export async function vrtViews(file: Source, bandNumber: number): Promise<{ path: number; view: View }[]> {
  const root = await readVrt(file);
  const band = childrenOf(root, "VRTRasterBand")[bandNumber - 1];
  if (!band) throw new InputError(file.name, `it has no band ${bandNumber}. Change --band.`);
  const terms = textAt(root, "GeoTransform")?.split(",").map(Number);
  if (terms?.length !== 6) throw refusal(file, "has no GeoTransform");
  const t = terms as unknown as Affine;
  const paths = new Map(pathsIn(root, file).map((path, index) => [path, index]));
  const number = (parent: XmlElement, name: string): number | undefined => {
    const text = textAt(parent, name);
    return text === undefined ? undefined : parseNumber(file, text, name);
  };
  const whole = {
    left: 0,
    top: 0,
    width: Number(root.attributes.rasterXSize),
    height: Number(root.attributes.rasterYSize),
  };
  const scale = number(band, "Scale") || 1;
  const missing = number(band, "NoDataValue") ?? Number.NaN;
  return sourcesOf(band).flatMap((source) => {
    const from = rectangleOf(source, "SrcRect") ?? whole;
    const to = rectangleOf(source, "DstRect") ?? whole;
    const path = pathOf(source, file);
    if (!(Math.max(Math.abs(from.width - to.width), Math.abs(from.height - to.height)) <= SIZE_TOLERANCE)) {
      throw refusal(file, `resamples ${textAt(source, "SourceFilename")}`);
    }
    const [shiftX, shiftY] = [to.left - from.left, to.top - from.top];
    const left = Math.round(Math.max(0, to.left, shiftX) - shiftX);
    const top = Math.round(Math.max(0, to.top, shiftY) - shiftY);
    const width = Math.round(Math.min(whole.width, to.left + to.width) - shiftX) - left;
    const height = Math.round(Math.min(whole.height, to.top + to.height) - shiftY) - top;
    if (!(width > 0 && height > 0)) return [];
    const [x, y] = fromPixel(t, left + shiftX, top + shiftY);
    const ratio = number(source, "ScaleRatio") ?? 1;
    const added = number(source, "ScaleOffset") ?? 0;
    const view: View = {
      band: number(source, "SourceBand") ?? 1,
      window: { left, top, width, height },
      transform: [x, t[1], t[2], y, t[4], t[5]],
      crs: crsOf(textAt(root, "SRS")),
      scale: ratio * scale,
      offset: added * scale + (number(band, "Offset") ?? 0),
      unit: textAt(band, "UnitType") ?? "",
      nodata: [number(source, "NODATA") ?? Number.NaN, (missing - added) / ratio].filter(Number.isFinite),
    };
    return [{ path: paths.get(path) as number, view }];
  });
}

export function viewOf(grid: StoredGrid, view: View, name: string): StoredGrid {
  const { left, top } = view.window;
  const width = Math.min(view.window.width, grid.width - left);
  const height = Math.min(view.window.height, grid.height - top);
  if (width <= 0 || height <= 0) throw new InputError(name, "is smaller than its VRT says. Build the VRT again.");
  const moved = (window: Window): Window => ({ ...window, left: window.left + left, top: window.top + top });
  return {
    ...grid,
    width,
    height,
    transform: view.transform,
    scale: view.scale,
    offset: view.offset,
    unit: view.unit || grid.unit,
    nodata: [...grid.nodata, ...view.nodata.map(grid.asStored)],
    crs: async () => view.crs ?? grid.crs(),
    read: (window) => grid.read(moved(window)),
    readMask: (window) => grid.readMask?.(moved(window)),
    isBlank: (window) => grid.isBlank?.(moved(window)) === true,
  };
}

async function readVrt(file: Source): Promise<XmlElement> {
  if (file.size > LARGEST_BYTES) throw refusal(file, "is too long");
  const root = readXml(file.name, decodeText(await file.read(0, file.size)), "it");
  const bands = childrenOf(root, "VRTRasterBand");
  const kind = [root, ...bands]
    .map(({ attributes }) => attributes.subClass)
    .find((name) => name && name !== "VRTSourcedRasterBand");
  if (kind) throw refusal(file, `is warped or derived (${kind})`);
  const sources = bands.flatMap(sourcesOf);
  if (sources.length === 0) throw refusal(file, "lists no raster");
  for (const source of sources) {
    const unread = SOURCE_KINDS.includes(source.name) ? UNREAD_PARTS.find((part) => textAt(source, part)) : source.name;
    if (unread) throw refusal(file, `has a ${unread}`);
  }
  return root;
}

function sourcesOf(band: XmlElement): XmlElement[] {
  return band.children.filter((child): child is XmlElement => "name" in child && /Source$/.test(String(child.name)));
}

function pathsIn(root: XmlElement, file: Source): string[] {
  const sources = childrenOf(root, "VRTRasterBand").flatMap(sourcesOf);
  return [...new Set(sources.map((source) => pathOf(source, file)))];
}

function pathOf(source: XmlElement, file: Source): string {
  const [element] = childrenOf(source, "SourceFilename");
  const stated = element?.text.trim().replace(/^NETCDF:"?(.+?)"?:\w+$/i, "$1");
  if (!stated) throw refusal(file, "has a source without a file name");
  if (/\.vrt$/i.test(stated)) throw refusal(file, "lists another VRT");
  const path = stated.replace(/^(\/vsi(zip|gzip|curl)\/)+/, "").replace(/^\/?vsis3\//, "s3://");
  return element.attributes.relativeToVRT === "1" || /^\w+:\/\//.test(path) ? path : resolve(path);
}

function rectangleOf(source: XmlElement, name: string): Window | undefined {
  const [element] = childrenOf(source, name);
  if (!element) return undefined;
  const { xOff, yOff, xSize, ySize } = element.attributes;
  return { left: Number(xOff), top: Number(yOff), width: Number(xSize), height: Number(ySize) };
}

function refusal(file: Source, problem: string): InputError {
  return new InputError(
    file.name,
    `this VRT ${problem}, and only plain mosaics are read. Name its rasters in its place, or convert it: ` +
      "gdal_translate -co TILED=YES -co COMPRESS=DEFLATE IN.vrt OUT.tif",
  );
}
