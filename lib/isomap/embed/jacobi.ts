const MOST_SWEEPS = 60;

export interface Spectrum {
  /** Descending. */
  readonly values: readonly number[];
  readonly vectors: readonly Float64Array[];
}

/** All eigenpairs of a small symmetric matrix, by cyclic Jacobi rotations. Cubic, with about ten sweeps. */
export function symmetricEigen(matrix: readonly ArrayLike<number>[]): Spectrum {
  const rows = matrix.map((row) => Float64Array.from(row));
  const vectors = rows.map((row, i) => row.map((_, j) => Number(i === j)));
  const largest = Math.max(0, ...rows.map((row) => Math.max(...row.map(Math.abs))));
  const negligible = (Number.EPSILON / 16) * largest;
  for (let sweep = 0, isDiagonal = false; !isDiagonal && sweep < MOST_SWEEPS; sweep++) {
    isDiagonal = true;
    for (let p = 0; p < rows.length; p++) {
      for (let q = p + 1; q < rows.length; q++) {
        if (!(Math.abs(rows[p][q]) > negligible)) continue;
        annihilate(rows, vectors, p, q);
        isDiagonal = false;
      }
    }
  }
  const order = rows.map((_, i) => i).sort((a, b) => rows[b][b] - rows[a][a]);
  return { values: order.map((i) => rows[i][i]), vectors: order.map((i) => vectors[i]) };
}

function annihilate(rows: Float64Array[], vectors: Float64Array[], p: number, q: number): void {
  const [pp, pq, qq] = [rows[p][p], rows[p][q], rows[q][q]];
  const cotangent = (qq - pp) / (2 * pq);
  const tangent = (cotangent < 0 ? -1 : 1) / (Math.abs(cotangent) + Math.hypot(cotangent, 1));
  const cosine = 1 / Math.hypot(tangent, 1);
  rotate(rows[p], rows[q], cosine, tangent * cosine);
  rotate(vectors[p], vectors[q], cosine, tangent * cosine);
  rows[p][p] = pp - tangent * pq;
  rows[q][q] = qq + tangent * pq;
  rows[p][q] = rows[q][p] = 0;
  for (let i = 0; i < rows.length; i++) {
    rows[i][p] = rows[p][i];
    rows[i][q] = rows[q][i];
  }
}

function rotate(a: Float64Array, b: Float64Array, cosine: number, sine: number): void {
  for (let i = 0; i < a.length; i++) {
    const first = a[i];
    a[i] = cosine * first - sine * b[i];
    b[i] = sine * first + cosine * b[i];
  }
}
