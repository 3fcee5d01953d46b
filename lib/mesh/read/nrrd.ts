/** The volume of an NRRD file, whose values follow its header or lie in a file of their own. */
import { product } from "../../formats/dataset.ts";
import { type DType, isDType, sizeOfDType } from "../../formats/dtype.ts";
import { quote } from "../../formats/text/cells.ts";
import type { Source } from "../../source.ts";
import type { Column } from "./column.ts";
import { Cursor } from "./cursor.ts";
import { chooseStep } from "./field.ts";
import { MeshFile } from "./file.ts";
import type { Grid, LayoutRequest } from "./layout.ts";
import { pathInside } from "./piece-paths.ts";
import { gridPiece, type Piece, unitGrid } from "./pieces.ts";

export interface NrrdHeader {
  /** By their names in lower case, without spaces. */
  readonly fields: Readonly<Record<string, string>>;
  /** The file of the values, if it is another. */
  readonly detached?: string;
  /** Where the values start in their file, before any are skipped. */
  readonly start: number;
  readonly isGzip: boolean;
}

const MOST_LINES = 10_000;
/** The sized names, such as `uint16_t`, need no entry. */
const C_TYPES: Readonly<Record<string, string>> = {
  char: "int8",
  short: "int16",
  int: "int32",
  longlong: "int64",
  float: "float32",
  double: "float64",
};

export async function readNrrdHeader(source: Source): Promise<NrrdHeader> {
  const cursor = new Cursor(new MeshFile(source));
  const { file } = cursor;
  if (!(await cursor.line()).startsWith("NRRD"))
    throw file.error('does not start with "NRRD". Check that its name ends as its format does.');
  const fields: Record<string, string> = Object.create(null);
  for (let line = await cursor.line(), lines = 0; line !== ""; line = await cursor.line()) {
    if (++lines > MOST_LINES) throw file.damaged("its header does not end");
    const [, key, value] = /^([a-z ]+):(?!=)\s*(.*)$/i.exec(line) ?? [];
    if (key) fields[key.replaceAll(" ", "").toLowerCase()] = value;
  }
  const { datafile, encoding = "", lineskip = "0" } = fields;
  if (encoding === "")
    throw file.error("its header names no encoding. Add that line, and end each line with a line feed.");
  if (/^LIST\b|%\d*d/.test(datafile ?? "") || lineskip !== "0" || !/^(raw|gz(ip)?|te?xt|ascii)$/i.test(encoding))
    throw file.error(
      "keeps its values in several files, after skipped lines, or not raw, gzipped or as text. Save it again: unu save -f nrrd -e gzip.",
    );
  const detached = datafile === undefined ? undefined : pathInside(file, datafile);
  return { fields, detached, start: detached === undefined ? cursor.at : 0, isGzip: /^gz/i.test(encoding) };
}

/** `file` holds the values, unpacked, from `start` on. */
export async function nrrdPiece(
  file: MeshFile,
  { fields }: NrrdHeader,
  start: number,
  { step }: LayoutRequest,
): Promise<Piece> {
  const sizes = (fields.sizes ?? "").trim().split(/\s+/).map(Number);
  if (!sizes.every((size) => Number.isSafeInteger(size) && size > 0))
    throw file.damaged(`its sizes are ${quote(fields.sizes ?? "")}`);
  if (sizes.length !== 3 && sizes.length !== 4)
    throw file.error(
      `holds ${sizes.length === 2 ? "an image" : "an array"} of ${sizes.join(" × ")} values, not a volume. Give three axes.`,
    );
  // A fourth axis has components if it comes first, and is time if it comes last.
  const hasComponents =
    sizes.length === 4 &&
    (/^\s*(none|nan)/i.test(fields.spacedirections ?? fields.spacings ?? "") ||
      /^(?!domain|space)\S/.test(fields.kinds ?? ""));
  const lead = Number(hasComponents);
  const [width, size, steps] = [hasComponents ? sizes[0] : 1, sizes.slice(lead, lead + 3), sizes[lead + 3] ?? 1];
  const [dtype, length] = [dtypeOf(file, fields.type ?? ""), width * product(size)];
  const common = {
    file: file.number,
    name: "its values",
    dtype,
    length,
    first: length * chooseStep(file.name, steps, step),
  };
  const [bytes, skip] = [steps * length * sizeOfDType(dtype), Number(fields.byteskip ?? 0)];
  const data = { start: skip === -1 ? file.size - bytes : start + skip };
  const isText = /^(te?xt|ascii)$/i.test(fields.encoding);
  const isWhole = isText
    ? (await file.advance("word", start, steps * length)) >= 0
    : data.start >= start && data.start + bytes <= file.size;
  if (!isWhole) throw file.cutShort("its values");
  const column: Column = isText
    ? { ...common, encoding: "text", start }
    : { ...common, encoding: "binary", littleEndian: fields.endian !== "big", data };
  const arrays = { pointArrays: [{ name: "value", width, locate: async () => column }], cellArrays: [] };
  return { ...(await gridPiece(file, size, { ...unitGrid(size), ...placementOf(file, fields, lead) }, arrays)), steps };
}

function dtypeOf(file: MeshFile, type: string): DType {
  const [, unsigned = "", rest = ""] =
    /^(u)?(?:nsigned|signed)?(.*?)(?:(?<=short|long)int|_t)?$/.exec(type.toLowerCase().replaceAll(" ", "")) ?? [];
  const dtype = unsigned + (Object.hasOwn(C_TYPES, rest) ? C_TYPES[rest] : rest);
  if (isDType(dtype)) return dtype;
  throw file.error(`has the type ${quote(type)}. Save it as plain numbers.`);
}

function placementOf(
  file: MeshFile,
  { spacedirections, spaceorigin, spacings = "" }: NrrdHeader["fields"],
  lead: number,
): Pick<Grid, "axes" | "origin"> {
  const vectorsIn = (text: string): number[] =>
    [...text.matchAll(/\((.*?)\)/g)].slice(0, 3).flatMap(([, list]) => list.split(",").slice(0, 3).map(Number));
  const [x, y, z] = [0, 1, 2].map((axis) => Number(spacings.trim().split(/\s+/)[lead + axis]) || 1);
  const axes = spacedirections === undefined ? [x, 0, 0, 0, y, 0, 0, 0, z] : vectorsIn(spacedirections);
  const origin = vectorsIn(spaceorigin ?? "(0,0,0)");
  if (axes.length === 9 && origin.length === 3 && [...axes, ...origin].every(Number.isFinite)) return { axes, origin };
  throw file.error("its space directions or origin are not three vectors in space, so it is no volume. Mend them.");
}
