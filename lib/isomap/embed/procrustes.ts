/** The Procrustes error between two sets of coordinates, from moments that can be merged block by block. */
import { symmetricEigen } from "./spectrum.ts";

/** Of the two sets side by side: the means of their 2d columns, and the 2d × 2d sums of centred products. */
export interface Moments {
  readonly count: number;
  readonly means: Float64Array;
  readonly products: Float64Array;
}

/** Both are row-major. Rows that hold NaN in either are left out. */
export function momentsOf(a: Float64Array, b: Float64Array, dims: number): Moments {
  const width = 2 * dims;
  const [means, gaps, products] = [new Float64Array(width), new Float64Array(width), new Float64Array(width * width)];
  let count = 0;
  for (let at = 0; at < a.length; at += dims) {
    for (let j = 0; j < width; j++) gaps[j] = (j < dims ? a[at + j] : b[at + j - dims]) - means[j];
    if (!gaps.every(Number.isFinite)) continue;
    count++;
    for (let j = 0; j < width; j++) means[j] += gaps[j] / count;
    addOuter(products, gaps, (count - 1) / count);
  }
  return { count, means, products };
}

export function mergeMoments(a: Moments, b: Moments): Moments {
  if (a.count === 0 || b.count === 0) return a.count === 0 ? b : a;
  const count = a.count + b.count;
  const gaps = b.means.map((mean, j) => mean - a.means[j]);
  const products = a.products.map((product, i) => product + b.products[i]);
  addOuter(products, gaps, (a.count * b.count) / count);
  return { count, means: a.means.map((mean, j) => mean + (gaps[j] * b.count) / count), products };
}

function addOuter(products: Float64Array, gaps: Float64Array, factor: number): void {
  for (let i = 0; i < gaps.length; i++) {
    for (let j = 0; j < gaps.length; j++) products[i * gaps.length + j] += factor * gaps[i] * gaps[j];
  }
}

/** SciPy's disparity, from 0 to 1: 1 − (Σσ)², over the singular values of AᵀB at unit norms. Null if a set is one point. */
export function procrustesError({ means, products }: Moments): number | null {
  const width = means.length;
  const dims = width / 2;
  const normFrom = (first: number): number =>
    Math.sqrt(means.subarray(0, dims).reduce((sum, _, j) => sum + products[(first + j) * (width + 1)], 0));
  const size = normFrom(0) * normFrom(dims);
  if (!(size > 0)) return null;
  // With its diagonal blocks zeroed, the matrix has the eigenvalues ±σ.
  const cross = Array.from(means, (_, i) =>
    means.map((_, j) => (i < dims === j < dims ? 0 : products[i * width + j] / size)),
  );
  const singular = symmetricEigen(cross).values.slice(0, dims);
  return Math.max(0, 1 - singular.reduce((sum, value) => sum + value) ** 2);
}
