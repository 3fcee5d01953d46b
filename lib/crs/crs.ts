/** Coordinate systems as files and users state them. Nothing here loads PROJ. */
import { InputError } from "../errors.ts";
import { decodeText } from "../formats/text/encoding.ts";
import { readHead } from "../formats/text/head.ts";
import type { Source } from "../source.ts";

/** A text that PROJ may know: a code such as `EPSG:27700`, WKT, PROJJSON or a PROJ string. `crsOf` makes one. */
export type Crs = string;

/** Longitude and latitude, in whichever order a definition has them. It needs no PROJ. */
export const WGS84: Crs = "EPSG:4326";

const LONGEST_TEXT = 2 ** 16;
const CODE =
  /^(?:\+init=|urn:ogc:def:crs:|https?:\/\/www\.opengis\.net\/def\/crs\/)?([a-z]\w*)[:/]+(?:[\d.]+[:/])?(\w+)(?:\+(?:(\w+):)?(\w+))?$/i;
const WKT = /^[A-Z_]+\s*[[(]\s*("|SOURCECRS)[\s\S]*[\])]$/i;
const WGS84_WKT = /^GEOGCS\["(GCS_WGS_1984|WGS 84)",\s*DATUM\["(D_)?WGS_1984"/;

/** Undefined if `stated` has the form of none of them. PROJ would take any other words for a name to search for. */
export function crsOf(stated: unknown): Crs | undefined {
  if (typeof stated === "object" && stated !== null) return fromProjJson(stated);
  if (typeof stated !== "string" || stated.length > LONGEST_TEXT) return undefined;
  const text = stated.trim();
  const [, authority, code, heightAuthority = authority, heightCode] = CODE.exec(text) ?? [];
  if (heightCode) return `${authority}:${code}+${heightAuthority}:${heightCode}`.toUpperCase();
  if (code) return /^CRS84$/i.test(code) ? WGS84 : `${authority}:${code}`.toUpperCase();
  if (WKT.test(text)) return WGS84_WKT.test(text) ? WGS84 : text;
  if (/(^|\s)\+proj=/.test(text)) return text.includes("+type=crs") ? text : `${text} +type=crs`;
  try {
    return text.startsWith("{") ? fromProjJson(JSON.parse(text)) : undefined;
  } catch {
    return undefined;
  }
}

function fromProjJson(json: { type?: unknown; id?: { authority?: unknown; code?: unknown } }): Crs | undefined {
  const code = json.id && crsOf(`${json.id.authority}:${json.id.code}`);
  return code === WGS84 || typeof json.type !== "string" ? code : JSON.stringify(json);
}

export async function readSmallText(source: Source): Promise<string> {
  if (source.size > LONGEST_TEXT)
    throw new InputError(source.name, "is too long to be what its name says. Check the file.");
  const { bytes, start } = await readHead(source, Infinity);
  return decodeText(bytes.subarray(start));
}
