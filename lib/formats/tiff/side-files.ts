/** What the files beside a TIFF say. As in GDAL, `.aux.xml` overrides the TIFF's tags, and the others fill their gaps. */
import { InputError } from "../../errors.ts";
import type { Source } from "../../source.ts";
import { decodeText } from "../text/encoding.ts";
import { childrenOf, readXml, textAt } from "../xml.ts";
import { type Affine, type Band, parseNumber } from "./metadata.ts";

export interface AuxXml {
  readonly transform?: Affine;
  readonly crs?: string;
  /** By band, from 0. */
  readonly bands: ReadonlyMap<number, Partial<Band>>;
}

/** Histograms and attribute tables can make an `.aux.xml` long. */
const LONGEST_TEXT = 2 ** 26;

export function sideFile({ sideFiles = [] }: Source, ending: RegExp): Source | undefined {
  return sideFiles.find(({ name }) => ending.test(name.replace(/\.gz$/i, "")));
}

async function readText(file: Source | undefined): Promise<string | undefined> {
  if (!file) return undefined;
  if (file.size > LONGEST_TEXT)
    throw new InputError(file.name, "is too long to be what its name says. Check the file.");
  return decodeText(await file.read(0, file.size)).trim() || undefined;
}

export async function readAuxXml(image: Source): Promise<AuxXml> {
  const file = sideFile(image, /\.aux\.xml$/i);
  const text = await readText(file);
  const bands = new Map<number, Partial<Band>>();
  if (!file || !text) return { bands };
  const root = readXml(file.name, text, "it");
  for (const band of childrenOf(root, "PAMRasterBand")) {
    const number = (name: string): number | undefined => {
      const value = textAt(band, name);
      return value === undefined ? undefined : parseNumber(file, value, name);
    };
    bands.set(Number(band.attributes.band) - 1, {
      nodata: number("NoDataValue"),
      scale: number("Scale"),
      offset: number("Offset"),
      unit: textAt(band, "UnitType"),
    });
  }
  const terms = textAt(root, "GeoTransform")?.split(",");
  const esri = childrenOf(root, "Metadata").find(({ attributes }) => attributes.domain === "xml:ESRI");
  return {
    bands,
    transform: terms && sixNumbers(file, terms),
    crs: textAt(root, "SRS") ?? textAt(esri, "GeodataXform", "SpatialReference", "WKT"),
  };
}

export async function readWorldFile(image: Source): Promise<Affine | undefined> {
  const file = sideFile(image, /\.(tfw|tiff?w|wld)$/i);
  const text = await readText(file);
  if (!file || !text) return undefined;
  // The last two terms are the centre of the first pixel.
  const [xByColumn, yByColumn, xByRow, yByRow, x, y] = sixNumbers(file, text.split(/\s+/).slice(0, 6));
  return [x - (xByColumn + xByRow) / 2, xByColumn, xByRow, y - (yByColumn + yByRow) / 2, yByColumn, yByRow];
}

export function readPrj(image: Source): Promise<string | undefined> {
  return readText(sideFile(image, /\.prj$/i));
}

function sixNumbers(file: Source, terms: readonly string[]): Affine {
  const numbers = terms.map((term) => Number(term.replace(",", ".")));
  if (numbers.length === 6 && numbers.every(Number.isFinite)) return numbers as unknown as Affine;
  throw new InputError(file.name, "does not place the image with six numbers. Mend it, or remove it.");
}
