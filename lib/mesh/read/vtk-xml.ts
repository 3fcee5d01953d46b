/** The pieces of a `.vtu`, `.vti`, `.vtr` or `.vts` file. */
import { quote } from "../../formats/text/cells.ts";
import type { Column } from "./column.ts";
import type { MeshFile } from "./file.ts";
import type { FaceColumns, Grid } from "./layout.ts";
import {
  type Arrays,
  axesOf,
  cellsOfGrid,
  expectLength,
  gridPiece,
  type MeshArray,
  NO_SOLIDS,
  type Piece,
  readTicks,
  unevenGrid,
} from "./pieces.ts";
import { dtypeOf, type Encoding, locateArray, nameOf, widthOf } from "./xml-arrays.ts";
import { readDocument, type XmlDocument, type XmlPiece } from "./xml-document.ts";
import type { Tag } from "./xml-tags.ts";

const FIRST_VERSION_WITH_NEW_HEXAHEDRA = 2.1;

export async function xmlPieces(file: MeshFile): Promise<Piece[]> {
  const document = await readDocument(file);
  const { type, pieces } = document;
  if (type === "PolyData") throw file.error(NO_SOLIDS);
  if (!/^(ImageData|(Unstructured|Structured|Rectilinear)Grid)$/.test(type)) {
    throw file.error(`holds a ${quote(type)}, which is no grid. Save one as .vtu, as ParaView's Merge Blocks makes.`);
  }
  const found: Piece[] = [];
  for (const piece of pieces) {
    const isGrid = type !== "UnstructuredGrid";
    if (isGrid ? gridOf(file, piece).size.includes(0) : countOf(file, piece.tag, "NumberOfPoints") === 0) continue;
    found.push(await (isGrid ? structured : unstructured)(file, document, piece));
  }
  return found;
}

function locator(
  file: MeshFile,
  encoding: Encoding,
  { arrays }: XmlPiece,
): (parent: string, name?: string) => Promise<Column> {
  return (parent, name) => {
    const array = arrays.find((one) => one.parent === parent && (!name || nameOf(one).toLowerCase() === name));
    if (!array) throw file.damaged(`a piece has no ${name ?? "array"} in <${parent}>`);
    return locateArray(file, encoding, array);
  };
}

async function structured(file: MeshFile, { type, encoding }: XmlDocument, piece: XmlPiece): Promise<Piece> {
  const grid = gridOf(file, piece);
  const { size } = grid;
  const arrays = arraysOf(file, encoding, piece, size[0] * size[1] * size[2], cellsOfGrid(size));
  if (type === "ImageData") return gridPiece(file, size, grid, arrays);
  if (type === "StructuredGrid")
    return gridPiece(file, size, { column: await locator(file, encoding, piece)("Points"), width: 3 }, arrays);
  const coordinates = piece.arrays.filter(({ parent }) => parent === "Coordinates");
  const columns = await Promise.all(coordinates.map((array) => locateArray(file, encoding, array)));
  return gridPiece(file, size, unevenGrid(await readTicks(file, size, columns)), arrays);
}

async function unstructured(file: MeshFile, { encoding, version }: XmlDocument, piece: XmlPiece): Promise<Piece> {
  const [pointCount, cellCount] = ["NumberOfPoints", "NumberOfCells"].map((key) => countOf(file, piece.tag, key));
  const locate = locator(file, encoding, piece);
  const points = { column: expectLength(file, await locate("Points"), 3 * pointCount), width: 3 };
  const common = { file, pointCount, cellCount, points, ...arraysOf(file, encoding, piece, pointCount, cellCount) };
  if (cellCount === 0) return { ...common, cells: [] };
  const types = expectLength(file, await locate("Cells", "types"), cellCount);
  const offsets = expectLength(file, await locate("Cells", "offsets"), cellCount);
  const connectivity = await locate("Cells", "connectivity");
  const faces = await facesOf(piece, (name) => locate("Cells", name));
  const isOldVtk = version < FIRST_VERSION_WITH_NEW_HEXAHEDRA;
  return { ...common, cells: [{ kind: "vtk", from: 0, to: cellCount, types, offsets, connectivity, faces, isOldVtk }] };
}

async function facesOf(
  { arrays }: XmlPiece,
  locate: (name: string) => Promise<Column>,
): Promise<FaceColumns | undefined> {
  const has = (name: string): boolean => arrays.some((array) => array.parent === "Cells" && nameOf(array) === name);
  if (has("faces")) return { stream: await locate("faces"), ends: await locate("faceoffsets") };
  if (!has("face_connectivity")) return undefined;
  return {
    faces: await locate("polyhedron_to_faces"),
    faceEnds: await locate("polyhedron_offsets"),
    corners: await locate("face_connectivity"),
    cornerEnds: await locate("face_offsets"),
  };
}

function arraysOf(file: MeshFile, encoding: Encoding, { arrays }: XmlPiece, points: number, cells: number): Arrays {
  const listed = (parent: string, rows: number): MeshArray[] =>
    arrays
      .filter((array) => array.parent === parent && dtypeOf(array) && Number.isInteger(widthOf(array)))
      .map((array) => ({
        name: nameOf(array),
        width: widthOf(array),
        isIds: array.isIds,
        locate: async () => expectLength(file, await locateArray(file, encoding, array), rows * widthOf(array)),
      }));
  return { pointArrays: listed("PointData", points), cellArrays: listed("CellData", cells) };
}

function gridOf(file: MeshFile, { tag, dataset }: XmlPiece): Grid {
  const extent = numbersOf(file, tag, "Extent", 6, "");
  if (!extent.every(Number.isSafeInteger)) throw file.damaged("the Extent of a piece is not in whole numbers");
  const spacing = numbersOf(file, dataset, "Spacing", 3, "1 1 1");
  const direction = numbersOf(file, dataset, "Direction", 9, "1 0 0 0 1 0 0 0 1");
  return {
    size: [0, 2, 4].map((at) => Math.max(0, extent[at + 1] - extent[at] + 1)),
    low: [extent[0], extent[2], extent[4]],
    origin: numbersOf(file, dataset, "Origin", 3, "0 0 0"),
    axes: axesOf(direction, spacing),
  };
}

function numbersOf(file: MeshFile, tag: Tag, key: string, count: number, fallback: string): number[] {
  const text = tag.attributes.get(key) ?? fallback;
  const numbers = text.trim().split(/\s+/).map(Number);
  if (numbers.length === count && numbers.every(Number.isFinite)) return numbers;
  throw file.damaged(`the ${key} of <${tag.name}> is ${quote(text)}, not ${count} numbers`);
}

function countOf(file: MeshFile, tag: Tag, key: string): number {
  const text = tag.attributes.get(key)?.trim() ?? "";
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw file.damaged(`the ${key} of a piece is ${quote(text)}, not a count`);
}
