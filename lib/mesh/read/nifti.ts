/** The volume of a NIfTI-1 file. */
import { product } from "../../formats/dataset.ts";
import { type DType, sizeOfDType } from "../../formats/dtype.ts";
import type { Column } from "./column.ts";
import { chooseStep } from "./field.ts";
import type { MeshFile } from "./file.ts";
import type { Grid, LayoutRequest } from "./layout.ts";
import { axesOf, gridPiece, type Piece, unitGrid } from "./pieces.ts";

const HEADER_BYTES = 348;
/** Offsets in the header. */
const AT = {
  dim: 40,
  datatype: 70,
  pixdim: 76,
  voxOffset: 108,
  slope: 112,
  qform: 252,
  sform: 254,
  quaternion: 256,
  offset: 268,
  rows: 280,
};
const DTYPES: Readonly<Record<number, DType>> = {
  ...{ 2: "uint8", 4: "int16", 8: "int32", 16: "float32", 64: "float64" },
  ...{ 256: "int8", 512: "uint16", 768: "uint32", 1024: "int64", 1280: "uint64" },
};

type Numbers = (at: number, count: number) => number[];

export async function niftiPiece(file: MeshFile, { step }: LayoutRequest): Promise<Piece> {
  const header = await file.read(0, HEADER_BYTES, "its header");
  const view = new DataView(header.buffer, header.byteOffset, header.length);
  const littleEndian = view.getInt32(0, true) === HEADER_BYTES;
  if (view.getInt32(0, littleEndian) !== HEADER_BYTES)
    throw file.error("is not NIfTI-1. If it is NIfTI-2, save it as version 1 or as NRRD.");
  const shorts: Numbers = (at, count) =>
    Array.from({ length: count }, (_, i) => view.getInt16(at + 2 * i, littleEndian));
  const floats: Numbers = (at, count) =>
    Array.from({ length: count }, (_, i) => view.getFloat32(at + 4 * i, littleEndian));

  const [rank, ...given] = shorts(AT.dim, 8);
  const lengths = given.map((length, axis) => (axis < rank ? length : 1));
  if (lengths.some((length) => length < 1)) throw file.damaged(`its size is ${lengths.join(" × ")}`);
  if (product(lengths.slice(4)) > 1) throw file.error("has a vector at each voxel. Save one component, or its length.");
  const [[code], [offset], [slope, plus]] = [shorts(AT.datatype, 1), floats(AT.voxOffset, 1), floats(AT.slope, 2)];
  const dtype = DTYPES[code];
  if (!dtype)
    throw file.error(`has the datatype ${code}, such as colours or complex numbers. Save it as plain numbers.`);
  const [size, steps] = [lengths.slice(0, 3), lengths[3]];
  const [length, start] = [product(size), Math.max(HEADER_BYTES + 4, Math.floor(offset) || 0)];
  if (start + steps * length * sizeOfDType(dtype) > file.size) throw file.cutShort("its voxels");
  const scale = slope && Number.isFinite(slope) ? { by: slope, plus: plus || 0 } : undefined;
  const first = length * chooseStep(file.name, steps, step);
  const column: Column = {
    file: file.number,
    name: "its voxels",
    dtype,
    length,
    first,
    scale,
    encoding: "binary",
    littleEndian,
    data: { start },
  };
  const arrays = { pointArrays: [{ name: "value", width: 1, locate: async () => column }], cellArrays: [] };
  return { ...(await gridPiece(file, size, { ...unitGrid(size), ...placementOf(shorts, floats) }, arrays)), steps };
}

/** By the sform, else the qform, else the spacing alone. */
function placementOf(shorts: Numbers, floats: Numbers): Pick<Grid, "axes" | "origin"> {
  if (shorts(AT.sform, 1)[0] > 0) {
    const rows = floats(AT.rows, 12);
    return {
      axes: [0, 1, 2].flatMap((axis) => [rows[axis], rows[4 + axis], rows[8 + axis]]),
      origin: [rows[3], rows[7], rows[11]],
    };
  }
  const [handedness, ...sizes] = floats(AT.pixdim, 4);
  const [x, y, z] = sizes.map((size) => size || 1);
  if (shorts(AT.qform, 1)[0] <= 0) return { axes: [x, 0, 0, 0, y, 0, 0, 0, z], origin: [0, 0, 0] };
  const [b, c, d] = floats(AT.quaternion, 3);
  const a = Math.sqrt(Math.max(0, 1 - b * b - c * c - d * d));
  const rotation = [
    [a * a + b * b - c * c - d * d, 2 * (b * c - a * d), 2 * (b * d + a * c)],
    [2 * (b * c + a * d), a * a + c * c - b * b - d * d, 2 * (c * d - a * b)],
    [2 * (b * d - a * c), 2 * (c * d + a * b), a * a + d * d - b * b - c * c],
  ];
  return { axes: axesOf(rotation.flat(), [x, y, handedness < 0 ? -z : z]), origin: floats(AT.offset, 3) };
}
