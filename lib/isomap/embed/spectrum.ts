import { addScaled, dot, norm, scale } from "./vectors.ts";

const MOST_STEPS = 60;

export interface Spectrum {
  /** Descending. */
  readonly values: readonly number[];
  readonly vectors: readonly Float64Array[];
}

interface Tridiagonal {
  readonly diagonal: Float64Array;
  /** Entry i joins i and i + 1. */
  readonly beside: Float64Array;
  /** The basis in which the matrix has this form. */
  readonly vectors: Float64Array[];
}

/** All eigenpairs of a small symmetric matrix, by Householder's reduction and implicit QR steps. */
export function symmetricEigen(matrix: readonly ArrayLike<number>[]): Spectrum {
  const rows = matrix.map((row) => Float64Array.from(row));
  const largest = Math.max(0, ...rows.map((row) => Math.max(...row.map(Math.abs)))) || 1;
  const form = reduce(rows.map((row) => row.map((entry) => entry / largest)));
  const { diagonal, beside, vectors } = form;
  const isSplit = (at: number): boolean => !(Math.abs(beside[at]) > Number.EPSILON / 16);
  for (let last = rows.length - 1; last > 0; last--) {
    for (let step = 0; step < MOST_STEPS && !isSplit(last - 1); step++) {
      let first = last - 1;
      while (first > 0 && !isSplit(first - 1)) first--;
      chaseBulge(form, first, last);
    }
  }
  const order = rows.map((_, i) => i).sort((a, b) => diagonal[b] - diagonal[a]);
  return { values: order.map((i) => largest * diagonal[i]), vectors: order.map((i) => vectors[i]) };
}

/** Each reflection clears one row beyond its first entry off the diagonal. */
function reduce(rows: Float64Array[]): Tridiagonal {
  const size = rows.length;
  const vectors = rows.map((row, i) => row.map((_, j) => Number(i === j)));
  const beside = new Float64Array(size);
  for (let k = 0; k + 1 < size; k++) {
    const normal = rows[k].slice().fill(0, 0, k + 1);
    const length = norm(normal);
    if (length < Number.EPSILON ** 2) continue;
    beside[k] = normal[k + 1] > 0 ? -length : length;
    normal[k + 1] -= beside[k];
    scale(normal, Math.SQRT2 / norm(normal));
    const image = new Float64Array(size);
    const along = new Float64Array(size);
    for (let i = k + 1; i < size; i++) {
      image[i] = dot(rows[i], normal);
      addScaled(along, vectors[i], normal[i]);
    }
    addScaled(image, normal, -dot(image, normal) / 2);
    for (let i = k + 1; i < size; i++) {
      addScaled(rows[i], image, -normal[i]);
      addScaled(rows[i], normal, -image[i]);
      addScaled(vectors[i], along, -normal[i]);
    }
  }
  return { diagonal: Float64Array.from(rows, (row, i) => row[i]), beside, vectors };
}

/** One QR step with Wilkinson's shift, on the rows from `first` to `last`. */
function chaseBulge({ diagonal, beside, vectors }: Tridiagonal, first: number, last: number): void {
  const half = (diagonal[last - 1] - diagonal[last]) / 2;
  const corner = beside[last - 1];
  const shift = diagonal[last] - corner ** 2 / (half + (half < 0 ? -1 : 1) * Math.hypot(half, corner));
  let kept = diagonal[first] - shift;
  let bulge = beside[first];
  for (let k = first; k < last; k++) {
    const length = Math.sqrt(kept * kept + bulge * bulge);
    const cosine = length === 0 ? 1 : kept / length;
    const sine = length === 0 ? 0 : -bulge / length;
    if (k > first) beside[k - 1] = length;
    const gap = diagonal[k] - diagonal[k + 1];
    const moved = sine * (sine * gap + 2 * cosine * beside[k]);
    diagonal[k] -= moved;
    diagonal[k + 1] += moved;
    beside[k] = cosine * sine * gap + (cosine * cosine - sine * sine) * beside[k];
    kept = beside[k];
    if (k + 1 < last) {
      bulge = -sine * beside[k + 1];
      beside[k + 1] *= cosine;
    }
    rotate(vectors[k], vectors[k + 1], cosine, sine);
  }
}

function rotate(a: Float64Array, b: Float64Array, cosine: number, sine: number): void {
  for (let i = 0; i < a.length; i++) {
    const first = a[i];
    a[i] = cosine * first - sine * b[i];
    b[i] = sine * first + cosine * b[i];
  }
}
