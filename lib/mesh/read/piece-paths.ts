/** The files that a list of VTK pieces or a detached NRRD header names. */
import { posix } from "node:path";
import { quote } from "../../formats/text/cells.ts";
import type { Source } from "../../source.ts";
import { MeshFile } from "./file.ts";
import { NO_SOLIDS } from "./pieces.ts";
import { readDocument } from "./xml-document.ts";

/** In order, as paths inside the file's own folder. */
export async function piecePaths(source: Source): Promise<string[]> {
  const file = new MeshFile(source);
  const { type, pieces } = await readDocument(file);
  if (type === "PPolyData") throw file.error(NO_SOLIDS);
  if (!/^P(ImageData|(Unstructured|Structured|Rectilinear)Grid)$/.test(type)) {
    throw file.error(`holds a ${quote(type)}, not a list of pieces. Check that its name ends as its format does.`);
  }
  return pieces.map(({ tag }, index) => {
    const source = tag.attributes.get("Source");
    if (!source) throw file.damaged(`piece ${index} has no Source`);
    return pathInside(file, source);
  });
}

/** Refuses a path that leads out of the file's folder. */
export function pathInside(file: MeshFile, given: string): string {
  const path = posix.normalize(given.replaceAll("\\", "/"));
  if (!/^(\/|\.\.?(\/|$)|[a-z][\w+.-]*:\/)|\p{Cc}|\/$/iu.test(path)) return path;
  throw file.error(
    `the piece ${quote(given)} is not a file inside this file's folder. Move it there, and give its relative path.`,
  );
}
