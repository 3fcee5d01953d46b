/** Writes VTK's XML. Arrays are inline base64 with zlib, since some builds of VTK 9 cannot read appended data. */
import { deflateSync } from "node:zlib";
import { bytesOf, concat, type NumberArray, ranges } from "../arrays.ts";
import { plainInt64 } from "../formats/parquet/encodings.ts";

export interface VtkArray {
  readonly name: string;
  readonly type: "UInt8" | "Int32" | "Int64" | "Float64";
  /** In that type, or as doubles for `Int64`. */
  readonly values: NumberArray;
}

/** Cells of one type, each of `size` points. */
export interface VtkCells {
  readonly type: number;
  readonly size: number;
  readonly connectivity: Int32Array;
}

export const VTK_CELL = { vertex: 1, line: 3, tetra: 10, hexahedron: 12 };
const BLOCK_BYTES = 2 ** 18;
const POINTS = 'type="Float64" Name="Points" NumberOfComponents="3"';

export function encodeVtu(
  points: Float64Array,
  cells: VtkCells | readonly VtkCells[],
  arrays: readonly VtkArray[],
): Uint8Array[] {
  const groups = [cells].flat();
  const count = groups.reduce((sum, { connectivity, size }) => sum + connectivity.length / size, 0);
  const offsets = new Int32Array(count);
  const types = new Uint8Array(count);
  let cell = 0;
  for (const { type, size, connectivity } of groups) {
    for (const stop = cell + connectivity.length / size; cell < stop; cell++) {
      offsets[cell] = (cell > 0 ? offsets[cell - 1] : 0) + size;
      types[cell] = type;
    }
  }
  const connectivity = concat(
    Int32Array,
    groups.map((group) => group.connectivity),
  );
  const named = ({ name, type, values }: VtkArray): string[] =>
    dataArray(`type="${type}" Name="${escaped(name)}"`, type === "Int64" ? plainInt64(values as Float64Array) : values);
  return [
    `${opening("UnstructuredGrid")}<UnstructuredGrid>\n`,
    `<Piece NumberOfPoints="${points.length / 3}" NumberOfCells="${count}">\n<PointData${activeIn(arrays)}>\n`,
    ...arrays.flatMap(named),
    "</PointData>\n<Points>\n",
    ...dataArray(POINTS, points),
    "</Points>\n<Cells>\n",
    ...named({ name: "connectivity", type: "Int32", values: connectivity }),
    ...named({ name: "offsets", type: "Int32", values: offsets }),
    ...named({ name: "types", type: "UInt8", values: types }),
    "</Cells>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n",
  ].map((piece) => Buffer.from(piece, "latin1"));
}

/** `sources` are the pieces' paths from the file's folder. */
export function encodePvtu(sources: readonly string[], arrays: readonly Omit<VtkArray, "values">[]): string {
  return [
    `${opening("PUnstructuredGrid")}<PUnstructuredGrid GhostLevel="0">`,
    `<PPointData${activeIn(arrays)}>`,
    ...arrays.map(({ name, type }) => `<PDataArray type="${type}" Name="${escaped(name)}"/>`),
    `</PPointData>\n<PPoints>\n<PDataArray ${POINTS}/>\n</PPoints>`,
    ...sources.map((source) => `<Piece Source="${source}"/>`),
    "</PUnstructuredGrid>\n</VTKFile>\n",
  ].join("\n");
}

function opening(type: string): string {
  const encoding = 'byte_order="LittleEndian" header_type="UInt64" compressor="vtkZLibDataCompressor"';
  return `<?xml version="1.0"?>\n<VTKFile type="${type}" version="1.0" ${encoding}>\n`;
}

/** As ASCII for an attribute. XML has no way to write a control character. */
function escaped(name: string): string {
  return name.replace(/\p{Cc}/gu, " ").replace(/[^ -~]|["&<>]/gu, (letter) => `&#${letter.codePointAt(0)};`);
}

/** ParaView colours by the first array. */
const activeIn = ([first]: readonly { name: string }[]): string => (first ? ` Scalars="${escaped(first.name)}"` : "");

function dataArray(attributes: string, values: NumberArray): string[] {
  const bytes = bytesOf(values);
  const blocks = ranges(bytes.length, BLOCK_BYTES).map(({ from, to }) =>
    deflateSync(bytes.subarray(from, to), { level: 1 }),
  );
  const header = plainInt64(
    Float64Array.from([blocks.length, BLOCK_BYTES, bytes.length % BLOCK_BYTES, ...blocks.map(({ length }) => length)]),
  );
  const [headerText, text] = [[header], blocks].map((pieces) => Buffer.concat(pieces).toString("base64"));
  return [`<DataArray ${attributes} format="binary">\n${headerText}`, text, "\n</DataArray>\n"];
}
