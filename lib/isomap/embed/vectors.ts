/** Long vectors, and lists of them. */

export function dot(a: Float64Array, b: Float64Array): number {
  let even = 0;
  let odd = 0;
  let i = 0;
  for (; i + 1 < a.length; i += 2) {
    even += a[i] * b[i];
    odd += a[i + 1] * b[i + 1];
  }
  return even + odd + (i < a.length ? a[i] * b[i] : 0);
}

export const norm = (vector: Float64Array): number => Math.sqrt(dot(vector, vector));

/** Adds `factor` times `vector` to `sum`, from `sum[at]` on. */
export function addScaled(sum: Float64Array, vector: Float64Array, factor = 1, at = 0): Float64Array {
  for (let i = 0; i < vector.length; i++) sum[at + i] += factor * vector[i];
  return sum;
}

export function scale(vector: Float64Array, factor: number): Float64Array {
  for (let i = 0; i < vector.length; i++) vector[i] *= factor;
  return vector;
}

export function centre(vector: Float64Array): Float64Array {
  let sum = 0;
  for (let i = 0; i < vector.length; i++) sum += vector[i];
  const mean = sum / vector.length;
  for (let i = 0; i < vector.length; i++) vector[i] -= mean;
  return vector;
}

export function combination(vectors: readonly Float64Array[], factors: Float64Array): Float64Array {
  const sum = new Float64Array(vectors[0].length);
  let done = 0;
  for (; done + 4 <= vectors.length; done += 4) addFour(sum, vectors, factors, done);
  for (; done < vectors.length; done++) addScaled(sum, vectors[done], factors[done]);
  return sum;
}

/** The sum is read and written a quarter as often. */
function addFour(sum: Float64Array, vectors: readonly Float64Array[], factors: Float64Array, first: number): void {
  const [a, b, c, d] = vectors.slice(first, first + 4);
  const p = factors[first];
  const q = factors[first + 1];
  const r = factors[first + 2];
  const s = factors[first + 3];
  for (let i = 0; i < sum.length; i++) sum[i] += p * a[i] + q * b[i] + (r * c[i] + s * d[i]);
}

/** The vectors as the first columns of a row-major matrix. */
export function fromColumns(vectors: readonly Float64Array[], width = vectors.length): Float64Array {
  const matrix = new Float64Array(vectors[0].length * width);
  for (const [j, vector] of vectors.entries())
    for (let i = 0; i < vector.length; i++) matrix[i * width + j] = vector[i];
  return matrix;
}

export function toColumns(matrix: Float64Array, width: number, count = width): Float64Array[] {
  return Array.from({ length: count }, (_, j) => {
    const vector = new Float64Array(matrix.length / width);
    for (let i = 0; i < vector.length; i++) vector[i] = matrix[i * width + j];
    return vector;
  });
}
