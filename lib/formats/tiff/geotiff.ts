/**
 * Reads the full-resolution image of a GeoTIFF, BigTIFF or COG by byte range, with its side files. Overviews are ignored.
 * geotiff.js takes 8 to 16 times as long, and misreads big-endian files with a predictor in silence.
 */

import type { Source } from "../../source.ts";
import { type Directory, damaged, readDirectories } from "./directory.ts";
import { type Image, readImage } from "./image.ts";
import {
  type Affine,
  type Band,
  GEO_KEY,
  type GeoKeys,
  readBands,
  readEsriSystem,
  readGeoKeys,
  readNodata,
  readTransform,
} from "./metadata.ts";
import { asStored, type Samples, type SampleType } from "./samples.ts";
import { readAuxXml, readPrj, readWorldFile, sideFile } from "./side-files.ts";
import { isAbsent, readWindow, type Window } from "./window.ts";

export interface GeoTiff {
  readonly width: number;
  readonly height: number;
  readonly type: SampleType;
  readonly bands: readonly Band[];
  /** Whether the last band is alpha, which `readMask` gives. */
  readonly hasAlpha: boolean;
  /** Absent if the file is not georeferenced. */
  readonly transform?: Affine;
  readonly geoKeys: GeoKeys;
  /** The coordinate system of a side file or of Esri's citation, as its text. It is set only where it counts in place of the keys. */
  readonly crsText?: string;
  /** Blocks are decoded whole, so windows that keep to their grid waste nothing. */
  readonly blockWidth: number;
  readonly blockHeight: number;
  /** What decoding one block takes. */
  readonly blockBytes: number;
  /** The stored values of the given bands (from 0), in rows from the top. The window must lie within the image. */
  read(window: Window, bands: readonly number[]): Promise<Samples[]>;
  /** Whether the file stores none of these pixels, which then read as nodata or else as 0. */
  isAbsent(window: Window, band: number): boolean;
  /** Set if the file has a mask or an alpha band. Gives 0 for each pixel of the band that it hides. */
  readonly readMask?: (window: Window, band: number) => Promise<Samples>;
  /** Whether the bands have masks of their own. */
  readonly masksEachBand?: boolean;
}

const OVERVIEW = 1;
const MASK = 4;
const GREY_SCALES = [0, 1];
const ALPHAS = [1, 2];

/** Reads the header, and throws `InputError` if it shows the file to be damaged, cut short or undecodable. */
export async function openGeoTiff(source: Source): Promise<GeoTiff> {
  const directories = await readDirectories(source);
  const tags = (await findDirectory(directories, 0)) ?? directories[0];
  const image = await readImage(source, tags);
  const geoKeys = await readGeoKeys(tags);
  const aux = await readAuxXml(source);
  const declared = await readNodata(source, tags);
  const bands = (await readBands(source, tags, geoKeys, image.bands)).map((band, i): Band => {
    const { scale, offset = band.offset, unit = band.unit, nodata = declared } = aux.bands.get(i) ?? {};
    return {
      scale: scale || band.scale,
      offset,
      unit,
      nodata: nodata === undefined ? undefined : asStored(nodata, image.type),
    };
  });
  const hasAlpha = image.bands > 1 && ALPHAS.includes((await tags.numbers("extraSamples")).at(-1) ?? 0);
  const readAlpha = (window: Window): Promise<Samples> => readPlane(source, image, window, image.bands - 1);
  const hasKeys = [GEO_KEY.geographicCrs, GEO_KEY.projectedCrs, GEO_KEY.datum].some((key) => geoKeys.has(key));
  const { width, height, type, blockWidth, blockHeight } = image;
  return {
    width,
    height,
    type,
    blockWidth,
    blockHeight,
    geoKeys,
    bands,
    hasAlpha,
    blockBytes: blockWidth * blockHeight * image.interleaved * type.array.BYTES_PER_ELEMENT,
    transform: aux.transform ?? (await readTransform(tags, geoKeys)) ?? (await readWorldFile(source)),
    crsText: aux.crs ?? (await readEsriSystem(tags, geoKeys)) ?? (hasKeys ? undefined : await readPrj(source)),
    async read(window, wanted) {
      const fills = wanted.map((band) => bands[band].nodata ?? 0);
      if (new Set(fills).size === 1) return readWindow(source, image, { window, bands: wanted, absent: fills[0] });
      return Promise.all(wanted.map((band, i) => readPlane(source, image, window, band, fills[i])));
    },
    isAbsent: (window, band) => isAbsent(image, window, band),
    readMask: hasAlpha ? readAlpha : undefined,
    ...(await openMask(source, directories, image)),
  };
}

/** Whether it holds colours, or three or more bands of bytes. It answers also for a file that cannot be decoded. */
export async function isPicture(source: Source): Promise<boolean> {
  const directories = await readDirectories(source);
  const tags = (await findDirectory(directories, 0)) ?? directories[0];
  if (!GREY_SCALES.includes(await tags.number("photometric", 1))) return true;
  return (await tags.number("samplesPerPixel", 1)) >= 3 && (await tags.number("bitsPerSample", 1)) === 8;
}

async function readPlane(source: Source, image: Image, window: Window, band: number, absent = 0): Promise<Samples> {
  return (await readWindow(source, image, { window, bands: [band], absent }))[0];
}

async function findDirectory(directories: readonly Directory[], kind: number): Promise<Directory | undefined> {
  for (const tags of directories) {
    if (((await tags.number("subfileType", 0)) & (OVERVIEW | MASK)) === kind) return tags;
  }
  return undefined;
}

/** The file's own mask, or else its `.msk`, which may have a band for each of the image's. */
async function openMask(
  source: Source,
  directories: readonly Directory[],
  image: Image,
): Promise<Pick<GeoTiff, "readMask" | "masksEachBand">> {
  const own = await findDirectory(directories, MASK);
  const file = own ? source : sideFile(source, /\.msk$/i);
  if (!file) return {};
  const mask = await readImage(file, own ?? (await readDirectories(file))[0]);
  if (mask.width !== image.width || mask.height !== image.height)
    throw damaged(file, "the mask and the image differ in size");
  const masksEachBand = mask.bands > 1 && mask.bands === image.bands;
  return { masksEachBand, readMask: (window, band) => readPlane(file, mask, window, masksEachBand ? band : 0) };
}
