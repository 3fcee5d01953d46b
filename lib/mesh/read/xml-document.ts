/** The outline of one of VTK's XML files: its pieces and their arrays, without their numbers. */
import type { MeshFile } from "./file.ts";
import { type Encoding, encodingOf, formatOf, payloadOf, type XmlArray } from "./xml-arrays.ts";
import { nextTag, type Tag } from "./xml-tags.ts";

export interface XmlPiece {
  readonly tag: Tag;
  /** The element around it, which for a volume gives the origin and spacing. */
  readonly dataset: Tag;
  readonly arrays: XmlArray[];
}

export interface XmlDocument {
  /** As in `UnstructuredGrid`. */
  readonly type: string;
  readonly version: number;
  readonly encoding: Encoding;
  readonly pieces: readonly XmlPiece[];
}

const XML_LIMITS = { depth: 64, tags: 2 ** 20 };
/** A longer array is stepped over by the size in its header. */
const SHORT_ARRAY_BYTES = 4096;

export async function readDocument(file: MeshFile): Promise<XmlDocument> {
  const root = await rootOf(file);
  const encoding = encodingOf(file, root);
  const pieces: XmlPiece[] = [];
  const open: { tag: Tag; array?: XmlArray }[] = [{ tag: root }];
  for (let at = root.end, tags = 0; open.length > 0; tags++) {
    const { tag: parent, array: current } = open[open.length - 1];
    if (current && current.text === undefined) at = await passText(file, encoding, current, at);
    const tag = await nextTag(file, at);
    if (!tag) throw file.cutShort(`<${parent.name}>`);
    if (tags > XML_LIMITS.tags || open.length > XML_LIMITS.depth) {
      throw file.error(
        `has over ${XML_LIMITS.tags} tags, or nests over ${XML_LIMITS.depth}. Save it again from ParaView.`,
      );
    }
    at = tag.end;
    if (tag.kind === "close") {
      if (open.pop()?.tag.name !== tag.name) throw file.damaged(`<${parent.name}> is not closed at byte ${at}`);
      continue;
    }
    if (tag.name === "AppendedData") {
      encoding.appended = await appendedAfter(file, tag);
      break;
    }
    const isIds = ["GlobalIds", "PedigreeIds"].some(
      (key) => parent.attributes.has(key) && parent.attributes.get(key) === tag.attributes.get("Name"),
    );
    const array = tag.name === "DataArray" || tag.name === "Array" ? { tag, parent: parent.name, isIds } : undefined;
    if (tag.name === "Piece") pieces.push({ tag, dataset: parent, arrays: [] });
    if (array && open[open.length - 2]?.tag.name === "Piece") pieces[pieces.length - 1].arrays.push(array);
    if (tag.kind === "open") open.push({ tag, array });
  }
  return {
    type: root.attributes.get("type") ?? "",
    version: Number(root.attributes.get("version") ?? 0),
    encoding,
    pieces,
  };
}

async function rootOf(file: MeshFile): Promise<Tag> {
  const isXml = (await file.peek(0, 2 ** 16)).includes("<VTKFile");
  let tag = isXml ? await nextTag(file, 0) : undefined;
  while (tag?.name === "") tag = await nextTag(file, tag.end);
  if (tag?.name === "VTKFile") return tag;
  throw file.error(
    "is not a VTK XML file: it does not start with <VTKFile>. Check that its name ends as its format does.",
  );
}

/** Notes where the array's text starts, if that is next, and returns a place before the tag that follows it. */
async function passText(file: MeshFile, encoding: Encoding, array: XmlArray, from: number): Promise<number> {
  const start = await file.advance("ink", from, 0);
  if ((await file.count("mark", from, start)) > 0) return from;
  array.text = start;
  const isShort = (await file.peek(start, SHORT_ARRAY_BYTES)).includes("<");
  return formatOf(array) === "binary" && !isShort ? (await payloadOf(file, encoding, array)).end : start;
}

async function appendedAfter(file: MeshFile, tag: Tag): Promise<Encoding["appended"]> {
  const underscore = (await file.peek(tag.end, 4096)).indexOf("_");
  if (underscore < 0) throw file.cutShort("<AppendedData>");
  return { start: tag.end + underscore + 1, isBase64: tag.attributes.get("encoding") !== "raw" };
}
