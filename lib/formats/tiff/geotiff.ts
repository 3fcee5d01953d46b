/** Reads the full-resolution image of a GeoTIFF, BigTIFF or COG by byte range. Overviews are ignored. */
import type { Source } from "../../source.ts";
import { type Directory, damaged, readDirectories } from "./directory.ts";
import { type Image, readImage } from "./image.ts";
import { type Affine, type Band, type GeoKeys, readBands, readGeoKeys, readNodata, readTransform } from "./metadata.ts";
import { asStored, type Samples, type SampleType } from "./samples.ts";
import { isAbsent, readWindow, type Window } from "./window.ts";

export interface GeoTiff {
  readonly width: number;
  readonly height: number;
  readonly type: SampleType;
  readonly bands: readonly Band[];
  /** Rounded to the pixels' type, so that `===` finds it, unless it is NaN. */
  readonly nodata?: number;
  /** Absent if the file is not georeferenced. */
  readonly transform?: Affine;
  readonly geoKeys: GeoKeys;
  /** Whether the pixels are colours: RGB, a palette or the like. */
  readonly isPicture: boolean;
  /** Blocks are decoded whole, so windows that keep to their grid waste nothing. */
  readonly blockWidth: number;
  readonly blockHeight: number;
  /** What decoding one block takes. */
  readonly blockBytes: number;
  /** The stored values of the given bands (from 0), in rows from the top. The window must lie within the image. */
  read(window: Window, bands: readonly number[]): Promise<Samples[]>;
  /** Whether the file stores none of these pixels, which then read as nodata or else as 0. */
  isAbsent(window: Window, band: number): boolean;
  /** Set if the file has a mask or an alpha band. Gives 0 for each pixel that it hides. */
  readonly readMask?: (window: Window) => Promise<Samples>;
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
  const declared = await readNodata(source, tags);
  const nodata = declared === undefined ? undefined : asStored(declared, image.type);
  const mask = await findMask(source, directories, tags, image);
  const { width, height, type, blockWidth, blockHeight } = image;
  return {
    ...{ width, height, type, blockWidth, blockHeight, nodata, geoKeys },
    blockBytes: blockWidth * blockHeight * image.interleaved * type.array.BYTES_PER_ELEMENT,
    bands: await readBands(source, tags, geoKeys, image.bands),
    transform: await readTransform(tags, geoKeys),
    isPicture: !GREY_SCALES.includes(await tags.number("photometric", 1)),
    read: (window, bands) => readWindow(source, image, { window, bands, absent: nodata ?? 0 }),
    isAbsent: (window, band) => isAbsent(image, window, band),
    readMask:
      mask && (async (window) => (await readWindow(source, mask.image, { window, bands: [mask.band], absent: 0 }))[0]),
  };
}

async function findDirectory(directories: readonly Directory[], kind: number): Promise<Directory | undefined> {
  for (const tags of directories) {
    if (((await tags.number("subfileType", 0)) & (OVERVIEW | MASK)) === kind) return tags;
  }
  return undefined;
}

async function findMask(
  source: Source,
  directories: readonly Directory[],
  tags: Directory,
  image: Image,
): Promise<{ image: Image; band: number } | undefined> {
  const maskTags = await findDirectory(directories, MASK);
  if (maskTags) {
    const mask = await readImage(source, maskTags);
    if (mask.width !== image.width || mask.height !== image.height) throw damaged(source, "its mask has another size");
    return { image: mask, band: 0 };
  }
  const hasAlpha = image.bands > 1 && ALPHAS.includes((await tags.numbers("extraSamples")).at(-1) ?? 0);
  return hasAlpha ? { image, band: image.bands - 1 } : undefined;
}
