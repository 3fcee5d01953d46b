/** The pieces of a `.vtu` or `.vti` file. */
import { quote } from "../../formats/text/cells.ts";
import type { Column } from "./column.ts";
import type { MeshFile } from "./file.ts";
import type { Grid } from "./layout.ts";
import { expectLength, type Piece, volumePiece } from "./pieces.ts";
import { dtypeOf, type Encoding, locateArray, nameOf, widthOf } from "./xml-arrays.ts";
import { readDocument, type XmlPiece } from "./xml-document.ts";
import type { Tag } from "./xml-tags.ts";

export async function xmlPieces(file: MeshFile): Promise<Piece[]> {
  const { type, encoding, pieces } = await readDocument(file);
  if (type !== "UnstructuredGrid" && type !== "ImageData") {
    throw file.error(`holds a ${quote(type)}. Convert it to an unstructured grid, as ParaView's Tetrahedralize does.`);
  }
  const found: Piece[] = [];
  for (const piece of pieces) {
    if (type === "ImageData") {
      const grid = gridOf(file, piece);
      const points = grid.size[0] * grid.size[1] * grid.size[2];
      if (points > 0) found.push(await volumePiece(file, grid, arraysOf(file, encoding, piece, points)));
    } else if (countOf(file, piece.tag, "NumberOfPoints") > 0) found.push(await unstructured(file, encoding, piece));
  }
  return found;
}

async function unstructured(file: MeshFile, encoding: Encoding, piece: XmlPiece): Promise<Piece> {
  const [pointCount, cellCount] = ["NumberOfPoints", "NumberOfCells"].map((key) => countOf(file, piece.tag, key));
  const locate = (parent: string, name?: string): Promise<Column> => {
    const array = piece.arrays.find((one) => one.parent === parent && (!name || nameOf(one).toLowerCase() === name));
    if (!array) throw file.damaged(`a piece has no ${name ?? "array"} in <${parent}>`);
    return locateArray(file, encoding, array);
  };
  const points = { column: expectLength(file, await locate("Points"), 3 * pointCount), width: 3 };
  const common = { file, pointCount, cellCount, points, ...arraysOf(file, encoding, piece, pointCount) };
  if (cellCount === 0) return { ...common, cells: [] };
  const types = expectLength(file, await locate("Cells", "types"), cellCount);
  const offsets = expectLength(file, await locate("Cells", "offsets"), cellCount);
  const connectivity = await locate("Cells", "connectivity");
  return { ...common, cells: [{ kind: "vtk", from: 0, to: cellCount, types, offsets, connectivity }] };
}

function arraysOf(
  file: MeshFile,
  encoding: Encoding,
  { arrays }: XmlPiece,
  points: number,
): Pick<Piece, "pointArrays" | "cellArrays"> {
  return {
    pointArrays: arrays
      .filter((array) => array.parent === "PointData" && dtypeOf(array) && Number.isInteger(widthOf(array)))
      .map((array) => ({
        name: nameOf(array),
        width: widthOf(array),
        locate: async () => expectLength(file, await locateArray(file, encoding, array), points * widthOf(array)),
      })),
    cellArrays: arrays.filter(({ parent }) => parent === "CellData").map(nameOf),
  };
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
    // The columns of `Direction` are the axes.
    axes: spacing.flatMap((step, axis) => [0, 3, 6].map((row) => direction[row + axis] * step)),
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
