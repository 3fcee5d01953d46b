/** Finds the tags of VTK's XML one at a time, since what lies between them may be huge, or raw bytes that no XML parser takes. */

import { decodeText } from "../../formats/text/encoding.ts";
import { readXml } from "../../formats/xml.ts";
import type { MeshFile } from "./file.ts";

export interface Tag {
  /** Empty for a comment or a declaration. */
  readonly name: string;
  readonly kind: "open" | "close" | "empty";
  readonly attributes: ReadonlyMap<string, string>;
  /** The offset after it. */
  readonly end: number;
}

const LONGEST_TAG = 2 ** 20;
const TAG = /^<!--.*?-->|^<(?!!--)[^"'<>]*(?:(?:"[^"]*"|'[^']*')[^"'<>]*){0,256}>/s;

/** The first tag at or after `from`, if there is one. */
export async function nextTag(file: MeshFile, from: number): Promise<Tag | undefined> {
  let start = await file.advance("mark", from, 0);
  while (start < file.size && (await file.peek(start, 1))[0] !== 60) start = await file.advance("mark", start + 1, 0);
  if (start >= file.size) return undefined;
  for (let length = 512; ; length *= 8) {
    const bytes = await file.peek(start, length);
    const size = TAG.exec(bytes.toString("latin1"))?.[0].length;
    if (size) return parseTag(file, decodeText(bytes.subarray(0, size)), start + size);
    if (bytes.length < length) throw file.cutShort(`the tag at byte ${start}`);
    if (length >= LONGEST_TAG) throw file.damaged(`the tag at byte ${start} does not end`);
  }
}

function parseTag(file: MeshFile, text: string, end: number): Tag {
  if (/^<[!?]/.test(text)) return { name: "", kind: "empty", attributes: new Map(), end };
  const kind = text[1] === "/" ? "close" : text.endsWith("/>") ? "empty" : "open";
  // By itself, only an empty element is a document.
  const alone = `<${text.slice(kind === "close" ? 2 : 1, kind === "empty" ? -2 : -1)}/>`;
  const { name, attributes } = readXml(file.name, alone, `the tag before byte ${end}`);
  return { name, kind, attributes: new Map(Object.entries(attributes)), end };
}
