/** Works out from the command's arguments what kind of mesh it is given, and in which files. */
import { mapConcurrently } from "../../../lib/concurrent.ts";
import { InputError } from "../../../lib/errors.ts";
import { type FormatName, formatAmong, formatByName, requireFormat } from "../../../lib/formats/detect.ts";
import { groupStores, isArrayFormat } from "../../../lib/formats/open-dataset.ts";
import { quote } from "../../../lib/formats/text/cells.ts";
import { type NrrdHeader, readNrrdHeader } from "../../../lib/mesh/read/nrrd.ts";
import { piecePaths } from "../../../lib/mesh/read/piece-paths.ts";
import type { InputAccess, InputFile } from "../../runtime/stage.ts";
import type { MeshOptions } from "../options.ts";
import { inputs, TABLES } from "./inputs.ts";

const FILES_AT_ONCE = 16;

interface Names {
  /** The user's names for what defines the vertices and the cells. */
  readonly vertexFile: string;
  readonly cellFile: string;
}

/** Files of headings and arrays. There are several if they are pieces. */
export interface SectionedMesh extends Names {
  readonly format: "xml" | "legacy" | "gmsh" | "arrays" | "nifti" | "nrrd";
  /** Of a Zarr store or a NumPy archive, one file that stands for all. */
  readonly files: readonly InputFile[];
  readonly store?: { readonly name: string; readonly size: number };
  readonly nrrd?: NrrdHeader;
}

/** Files of rows. A `.ts` file is in both lists. */
export interface TabularMesh extends Names {
  readonly format: "tetgen" | "ts" | "tables";
  readonly vertices: readonly InputFile[];
  readonly tets: readonly InputFile[];
}

export type MeshFiles = SectionedMesh | TabularMesh;

export async function identify(access: InputAccess<MeshOptions>): Promise<MeshFiles> {
  const all = await access.inputs();
  // An array that lies in a folder beside a mesh is no part of it.
  const others = all.filter(({ name, relative }) => relative === "" || !isArrayFormat(formatByName(name)));
  const [first, ...more] = groupStores(all);
  if (first?.store && more.length === 0) {
    const store = { name: first.name, size: all.reduce((sum, { size }) => sum + size, 0) };
    return { format: "arrays", files: [all[0]], store, vertexFile: first.name, cellFile: first.name };
  }
  const files = others.length > 0 ? others : all;
  if (files.length === 1) {
    const format = await requireFormat(access.open(files[0]), inputs.formats);
    if (!TABLES.includes(format)) return oneMesh(files[0], format, access);
  }
  const formats = await mapConcurrently(files, FILES_AT_ONCE, (file) => formatAmong(access.open(file), inputs.formats));
  if (formats.every((format) => format === undefined || TABLES.includes(format))) return tables(files);
  const problem = `there are ${files.length} input files, among them ${files[0].name} and ${files[1].name}`;
  throw new InputError(undefined, `A run takes one mesh, but ${problem}. Name one, or a .pvtu that lists its pieces.`);
}

async function oneMesh(
  { companions = [], ...file }: InputFile,
  format: FormatName,
  access: InputAccess<MeshOptions>,
): Promise<MeshFiles> {
  const names = { vertexFile: file.name, cellFile: file.name };
  if (format === "ts") return { format, vertices: [file], tets: [file], ...names };
  if (format === "tetgen") return tetgen(file, companions);
  if (format === "gmsh") return { format, files: [file], ...names };
  if (format === "vtkLegacy") return { format: "legacy", files: [file], ...names };
  if (format === "vtkXml") return { format: "xml", files: [file], ...names };
  if (format === "nifti") return { format, files: [file], ...names };
  if (format !== "vtkPieces" && format !== "nrrd") return { format: "arrays", files: [file], ...names };
  const byName = new Map(companions.map((piece) => [piece.name, piece]));
  const folder = file.name.slice(0, file.name.search(/[^/\\]*$/));
  const pieceAt = (path: string): InputFile => {
    const piece = byName.get(folder + path);
    if (piece) return piece;
    throw new InputError(file.name, `its piece ${quote(path)} is missing. Copy the pieces together with this file.`);
  };
  if (format === "vtkPieces")
    return { format: "xml", files: (await piecePaths(access.open(file))).map(pieceAt), ...names };
  const nrrd = await readNrrdHeader(access.open(file));
  return { format, files: [nrrd.detached === undefined ? file : pieceAt(nrrd.detached)], nrrd, ...names };
}

function tetgen(file: InputFile, [partner]: readonly InputFile[]): TabularMesh {
  const isNodes = /\.node(\.gz)?$/i.test(file.name);
  if (!partner) {
    const wanted = isNodes ? ".ele file, which holds the tets," : ".node file, which holds the points,";
    throw new InputError(file.name, `its ${wanted} is missing. Put it beside this one, under the same name.`);
  }
  const [nodes, elements] = isNodes ? [file, partner] : [partner, file];
  return { format: "tetgen", vertices: [nodes], tets: [elements], vertexFile: nodes.name, cellFile: elements.name };
}

/** Two arguments, or one folder that holds `vertices` and `tets`. */
function tables(files: readonly InputFile[]): TabularMesh {
  const isOneFolder = files.every(({ argument, relative }) => argument === 0 && /^(vertices|tets)[/.]/.test(relative));
  const roleOf = ({ argument, relative }: InputFile): number => (isOneFolder ? Number(relative[0] === "t") : argument);
  const [vertices, tets] = [0, 1].map((role) => files.filter((file) => roleOf(file) === role));
  if (vertices.length === 0 || tets.length === 0 || vertices.length + tets.length < files.length) {
    throw new InputError(
      files[0].name,
      "tables are given as two arguments, the vertices and then the tets. For a table in parts, name its folder.",
    );
  }
  return { format: "tables", vertices, tets, vertexFile: nameOf(vertices), cellFile: nameOf(tets) };
}

/** A table in parts goes by its folder. */
function nameOf([{ name }, ...others]: readonly InputFile[]): string {
  return others.length === 0 ? name : name.replace(/[/\\][^/\\]*$/, "");
}
