/** As much of XML as VTK writes. It reads a tag at a time, since what lies between tags may be huge, or not XML. */
import { decodeText } from "../../formats/text/encoding.ts";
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
const ENTITIES: Readonly<Record<string, string>> = { lt: "<", gt: ">", amp: "&", quot: '"', apos: "'" };

/** The first tag at or after `from`, if there is one. */
export async function nextTag(file: MeshFile, from: number): Promise<Tag | undefined> {
  let start = await file.advance("mark", from, 0);
  while (start < file.size && (await file.peek(start, 1))[0] !== 60) start = await file.advance("mark", start + 1, 0);
  if (start >= file.size) return undefined;
  for (let length = 512; ; length *= 8) {
    const bytes = await file.peek(start, length);
    const size = TAG.exec(bytes.toString("latin1"))?.[0].length;
    if (size) return parseTag(decodeText(bytes.subarray(0, size)), start + size);
    if (bytes.length < length) throw file.cutShort(`the tag at byte ${start}`);
    if (length >= LONGEST_TAG) throw file.damaged(`the tag at byte ${start} does not end`);
  }
}

function parseTag(text: string, end: number): Tag {
  const name = /^<\/?([\w:.-]*)/.exec(text)?.[1] ?? "";
  const pairs = name === "" ? [] : text.matchAll(/\s([\w:.-]{1,99})\s{0,99}=\s{0,99}(?:"([^"]*)"|'([^']*)')/g);
  const attributes = new Map(Array.from(pairs, ([, key, double, single]) => [key, withoutEntities(double ?? single)]));
  const kind = text[1] === "/" ? "close" : name === "" || text.endsWith("/>") ? "empty" : "open";
  return { name, kind, attributes, end };
}

function withoutEntities(text: string): string {
  return text.replace(/&(lt|gt|amp|quot|apos|#\d{1,6}|#x[\da-fA-F]{1,5});/g, (_, entity: string) =>
    entity[0] === "#" ? String.fromCodePoint(Number(`0${entity.slice(1)}`)) : ENTITIES[entity],
  );
}
