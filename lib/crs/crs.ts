/** Coordinate systems as inputs state them. Geometry is never reprojected, so they are only compared and carried. */
import { InputError } from "../errors.ts";
import { decodeText } from "../formats/text/encoding.ts";
import { readHead } from "../formats/text/head.ts";
import type { Source } from "../source.ts";
import { horizontalPart, idOf, parseCrsText } from "./crs-text.ts";

export interface Crs {
  readonly name: string;
  /** EPSG's. CRS84 counts as 4326. */
  readonly code?: number;
  /** Left out if only the code is known. */
  readonly isGeographic?: boolean;
  /** WKT, or PROJJSON. */
  readonly definition?: string | object;
}

export const WGS84: Crs = { name: "WGS 84", code: 4326, isGeographic: true };

const LONGEST_TEXT = 2 ** 16;
const CODE = /^(?:urn:ogc:def:crs:|https?:\/\/www\.opengis\.net\/def\/crs\/)?(\w+)[:/]+(?:[\d.]+[:/])?(\w+)$/i;

/** From WKT, PROJJSON or a name such as `EPSG:27700`. Undefined if it is none of them. */
export function crsOf(stated: unknown): Crs | undefined {
  if (typeof stated === "object" && stated !== null) return fromProjJson(stated);
  if (typeof stated !== "string" || stated.length > LONGEST_TEXT) return undefined;
  const text = stated.trim();
  const [, authority, code] = CODE.exec(text) ?? [];
  if (code !== undefined) return identified({ name: `${authority.toUpperCase()}:${code}` }, { authority, code });
  if (text.startsWith("{")) {
    try {
      return fromProjJson(JSON.parse(text));
    } catch {
      return undefined;
    }
  }
  const whole = parseCrsText(text);
  if (!whole) return undefined;
  const node = horizontalPart(whole);
  const isGeographic = node.keyword.startsWith("GEO");
  if (isGeographic && /^(GCS_WGS_1984|WGS 84)$/.test(node.name)) return WGS84;
  return identified({ name: node.name, isGeographic, definition: text }, idOf(node));
}

export async function readSmallText(source: Source): Promise<string> {
  if (source.size > LONGEST_TEXT)
    throw new InputError(source.name, "is too long to be what its name says. Check the file.");
  const { bytes, start } = await readHead(source, Infinity);
  return decodeText(bytes.subarray(start));
}

/** The system of the first file that has one. It throws if another's differs, and warns if it may. */
export function commonCrs(
  files: readonly { readonly name: string; readonly crs?: Crs }[],
  warn: (message: string) => void,
): Crs | undefined {
  const stated = files.flatMap(({ name, crs }) => (crs ? [{ name, crs }] : []));
  const first = stated.find(({ crs }) => crs.code !== undefined) ?? stated[0];
  const label = ({ name, code }: Crs): string => (code === undefined ? name : `EPSG:${code}`);
  for (const { name, crs } of stated) {
    const differs = (field: "code" | "isGeographic"): boolean =>
      crs[field] !== undefined && first.crs[field] !== undefined && crs[field] !== first.crs[field];
    const contrast = `is in ${label(crs)}, but ${first.name} is in ${label(first.crs)}`;
    if (differs("code") || differs("isGeographic")) {
      throw new InputError(name, `${contrast}. Reproject one of them, as with ogr2ogr -t_srs.`);
    }
    if (crs.code === undefined && JSON.stringify(crs.definition) !== JSON.stringify(first.crs.definition)) {
      warn(`${name} ${contrast}. They were taken to be the same system.`);
    }
  }
  return first?.crs;
}

/** GeoParquet's `crs`: PROJJSON, null if there is none, and undefined for WGS 84. */
export async function geoParquetCrs(
  crs: Crs | undefined,
  warn: (message: string) => void,
): Promise<object | null | undefined> {
  if (!crs) return null;
  if (crs.code === WGS84.code) return undefined;
  if (typeof crs.definition === "object") return crs.definition;
  const [{ toProjJson }, text] = await Promise.all([import("./projjson.ts"), crs.definition ?? listedWkt(crs.name)]);
  const node = parseCrsText(text ?? "");
  const converted = node && toProjJson(node);
  if (!converted)
    warn(
      `The coordinate system ${crs.name} has no definition here, so the tables have none. Give its PROJJSON with --crs.`,
    );
  return converted ? { ...converted, ...(crs.code && { id: { authority: "EPSG", code: crs.code } }) } : null;
}

/** WKT for WKT, `EPSG:n` or a PROJ string. A code that is not listed stays as it is. */
export async function wktOf(text: string): Promise<string> {
  if (!text.startsWith("+")) return (CODE.test(text) && (await listedWkt(text))) || text;
  // GDAL and PROJ read the system from this extension, in place of the stand-in around it.
  const extension = `EXTENSION["PROJ4","${text}"]`;
  const base =
    'GEOGCS["unknown",DATUM["unknown",SPHEROID["unknown",6378137,298.257223563]],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]';
  if (text.includes("+proj=longlat")) return `${base},${extension}]`;
  return `PROJCS["unknown",${base}],PROJECTION["custom_proj4"],UNIT["metre",1],${extension}]`;
}

async function listedWkt(name: string): Promise<string | undefined> {
  const [{ brotliDecompressSync }, { default: packed }] = await Promise.all([
    import("node:zlib"),
    import("../../generated/polygonize/epsg.ts"),
  ]);
  const lines = brotliDecompressSync(Buffer.from(packed, "base64"));
  const key = `\n${name.replace(/^(EPSG|ESRI):/, "")} `;
  const start = lines.indexOf(key);
  return start < 0 ? undefined : lines.toString("utf8", start + key.length, lines.indexOf("\n", start + 1));
}

function fromProjJson(json: {
  name?: unknown;
  type?: unknown;
  id?: { authority?: unknown; code?: unknown };
}): Crs | undefined {
  if (typeof json.type !== "string") return json.id && crsOf(`${json.id.authority}:${json.id.code}`);
  const isGeographic = json.type === "GeographicCRS" ? true : json.type === "ProjectedCRS" ? false : undefined;
  return identified({ name: String(json.name ?? "unknown"), isGeographic, definition: json }, json.id);
}

function identified(crs: Crs, id: { authority?: unknown; code?: unknown } | undefined): Crs {
  const code = /^EPSG$/i.test(String(id?.authority)) ? Number(id?.code) || undefined : undefined;
  return code === WGS84.code || /^CRS84$/i.test(String(id?.code)) ? WGS84 : { ...crs, code };
}
