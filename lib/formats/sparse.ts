/** Sparse matrices that are stored as three arrays, as in SciPy's `.npz`. They are read by range. */
import { upperBound } from "../arrays.ts";
import { InputError } from "../errors.ts";
import type { Source } from "../source.ts";
import { readBox } from "./box.ts";
import { isNumeric, type Variable } from "./dataset.ts";
import { npyVariable } from "./npy.ts";
import type { ArrayInput } from "./open-dataset.ts";
import { packingOf } from "./packing.ts";

/** Stored entries, with rows and columns from 0. A place may come twice, and a value may be 0. */
export interface Triplets {
  readonly rows: Uint32Array;
  readonly columns: Uint32Array;
  readonly values: Float64Array;
}

export type SparseLayout = "csr" | "csc" | "coo";

export interface SparseMatrix {
  readonly name: string;
  readonly layout: SparseLayout;
  readonly shape: readonly [rows: number, columns: number];
  readonly entries: number;
  /** Where the entries of each row (csr) or column (csc) start, and where the last end. */
  readonly starts?: Float64Array;
  /** The entries `from` up to `to`, in the order in which they are stored. */
  read(from: number, to: number): Promise<Triplets>;
}

/** As much of `format.npy` as holds the layout's name, in bytes or in UTF-32. */
const FORMAT_BYTES = 12;

/** Undefined unless the input is an archive that `scipy.sparse.save_npz` wrote. */
export async function openSparseNpz<File extends { name: string; size: number }>(
  { name, store }: ArrayInput<File>,
  open: (file: File) => Source,
): Promise<SparseMatrix | undefined> {
  const format = store?.get("format.npy");
  if (!store || !format || !store.has("shape.npy") || !store.has("data.npy")) return undefined;
  const tail = await open(format).read(Math.max(0, format.size - FORMAT_BYTES), format.size);
  const layout = Buffer.from(tail).toString("latin1").replaceAll("\0", "").slice(-3);
  if (layout !== "csr" && layout !== "csc" && layout !== "coo") {
    throw new InputError(name, "is a sparse matrix that is not CSR, CSC or COO. Save matrix.tocsr() instead.");
  }
  const find = async (member: string): Promise<Variable | undefined> => {
    const file = store.get(`${member}.npy`);
    return file && npyVariable(open(file), member);
  };
  const shape = await openVector(name, "shape", await find("shape"));
  return openSparse(name, layout, [...(await shape.read(0, Math.min(3, shape.length)))], find);
}

/** `find` gives the arrays `data`, and `indices` and `indptr` or `row` and `col`. It reads all of `indptr`. */
export async function openSparse(
  name: string,
  layout: SparseLayout,
  shape: readonly number[],
  find: (member: string) => Promise<Variable | undefined> | Variable | undefined,
): Promise<SparseMatrix> {
  if (shape.length !== 2 || !shape.every((length) => length >>> 0 === length)) {
    throw new InputError(name, `has the shape (${shape.join(", ")}), which is not that of a matrix. Save it again.`);
  }
  const vector = async (member: string): Promise<Vector> => openVector(name, member, await find(member));
  const data = await vector("data");
  const places = async (member: string, count: number): Promise<(from: number, to: number) => Promise<Uint32Array>> => {
    const { length, read } = await vector(member);
    if (length !== data.length) throw damaged(name, `${member} and data differ in length`);
    return async (from, to) => {
      const values = await read(from, to);
      if (values.every((place) => place >= 0 && place < count)) return new Uint32Array(values);
      throw damaged(name, `${member} points outside the matrix`);
    };
  };
  const [height, width] = shape;
  const matrix = { name, layout, shape: [height, width], entries: data.length } as const;
  if (layout === "coo") {
    const rows = await places("row", height);
    const columns = await places("col", width);
    const read: SparseMatrix["read"] = async (from, to) => ({
      rows: await rows(from, to),
      columns: await columns(from, to),
      values: await data.read(from, to),
    });
    return { ...matrix, read };
  }
  const isByRows = layout === "csr";
  const indptr = await vector("indptr");
  if (indptr.length !== (isByRows ? height : width) + 1) throw damaged(name, "indptr does not match the shape");
  const starts = await indptr.read(0, indptr.length);
  const isRising = starts.every((start, i) => (i === 0 ? start === 0 : start >= starts[i - 1]));
  if (!isRising || starts.at(-1) !== data.length) throw damaged(name, "indptr does not rise from 0 to the last entry");
  const indices = await places("indices", isByRows ? width : height);
  const read: SparseMatrix["read"] = async (from, to) => {
    const major = linesOf(starts, from, to);
    const minor = await indices(from, to);
    const values = await data.read(from, to);
    return isByRows ? { rows: major, columns: minor, values } : { rows: minor, columns: major, values };
  };
  return { ...matrix, starts, read };
}

interface Vector {
  readonly length: number;
  read(from: number, to: number): Promise<Float64Array>;
}

async function openVector(name: string, member: string, variable: Variable | undefined): Promise<Vector> {
  if (!variable || !isNumeric(variable) || variable.shape.length !== 1) {
    throw damaged(name, `${member} is missing, or is not a list of real numbers`);
  }
  const { shape } = variable;
  const storage = await variable.open();
  const packing = packingOf(name, variable, "none");
  const read: Vector["read"] = async (from, to) =>
    to > from ? readBox(storage, shape, packing, { start: [from], lengths: [to - from] }) : new Float64Array(0);
  return { length: shape[0], read };
}

/** The row or column of each entry. */
function linesOf(starts: Float64Array, from: number, to: number): Uint32Array {
  const lines = new Uint32Array(to - from);
  for (let line = upperBound(starts, from) - 1; starts[line] < to; line++) {
    lines.fill(line, Math.max(0, starts[line] - from), starts[line + 1] - from);
  }
  return lines;
}

function damaged(name: string, problem: string): InputError {
  return new InputError(name, `is not a sound sparse matrix: ${problem}. Fetch or save it again.`);
}
