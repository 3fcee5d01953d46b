/** The files that a `.pvtu` or `.pvti` names. */
import { posix } from "node:path";
import { quote } from "../../formats/text/cells.ts";
import type { Source } from "../../source.ts";
import { MeshFile } from "./file.ts";
import { readDocument } from "./xml-document.ts";

/** In order, as paths inside the file's own folder. A path that leads out of it is refused. */
export async function piecePaths(source: Source): Promise<string[]> {
  const file = new MeshFile(source);
  const { type, pieces } = await readDocument(file);
  if (type !== "PUnstructuredGrid" && type !== "PImageData") {
    throw file.error(`holds a ${quote(type)}, not a list of pieces. Check that its name ends as its format does.`);
  }
  return pieces.map(({ tag }, index) => {
    const source = tag.attributes.get("Source");
    if (!source) throw file.damaged(`piece ${index} has no Source`);
    const path = posix.normalize(source.replaceAll("\\", "/"));
    if (!/^(\/|\.\.?(\/|$)|[a-z][\w+.-]*:\/)|\p{Cc}|\/$/iu.test(path)) return path;
    throw file.error(
      `the piece ${quote(source)} is not a file inside this file's folder. Move it there, and give its relative path.`,
    );
  });
}
