/** What 0 means in a dense matrix. As in SciPy it is no edge, unless the matrix shows otherwise. */

/** Of some rows, off the diagonal. */
export interface MatrixSurvey {
  /** Entries that are finite and not 0. */
  readonly weights: number;
  readonly zeros: number;
  /** Whether any entry is infinite or NaN. */
  readonly hasGaps: boolean;
  /** For each row that holds a zero: a hash of the row, and its number of zeros. */
  readonly rowsWithZeros: readonly (readonly [hash: number, zeros: number])[];
}

/** A matrix of distances between points has fewer zeros than this, which come from repeated points. */
const MOST_ZEROS_OF_COPIES = 0.1;

/** `values` holds whole rows, from row `top`. Its diagonal is overwritten. */
export function surveyRows(values: Float64Array, top: number, vertices: number): MatrixSurvey {
  const rowsWithZeros: [number, number][] = [];
  let zeros = 0;
  let gaps = 0;
  const rows = values.length / vertices;
  for (let i = 0; i < rows; i++) {
    const row = values.subarray(i * vertices, (i + 1) * vertices);
    row[top + i] = 0;
    let own = -1;
    for (let j = 0; j < vertices; j++) {
      if (row[j] === 0) own++;
      else if (!Number.isFinite(row[j])) gaps++;
    }
    zeros += own;
    if (own > 0) rowsWithZeros.push([hashOf(row), own]);
  }
  return { weights: values.length - rows - zeros - gaps, zeros, hasGaps: gaps > 0, rowsWithZeros };
}

/** Of the values in float32, so that rows which differ by rounding are mostly equal. */
function hashOf(row: Float64Array): number {
  const words = new Uint32Array(new Float32Array(row).buffer);
  let low = 0;
  let high = 0;
  for (let j = 0; j < words.length; j++) {
    low = Math.imul(low ^ (low >>> 15) ^ words[j], 0x9e3779b1) + 1;
    high = Math.imul(high ^ (high >>> 13) ^ low, 0x85ebca6b);
  }
  return (high >>> 12) * 2 ** 32 + (low >>> 0);
}

export function joinSurveys(surveys: readonly MatrixSurvey[]): MatrixSurvey {
  return {
    weights: surveys.reduce((sum, { weights }) => sum + weights, 0),
    zeros: surveys.reduce((sum, { zeros }) => sum + zeros, 0),
    hasGaps: surveys.some(({ hasGaps }) => hasGaps),
    rowsWithZeros: surveys.flatMap(({ rowsWithZeros }) => rowsWithZeros),
  };
}

/** Why 0 is an edge in this matrix, if it is one. */
export function reasonForZeroEdges(
  { zeros, hasGaps, rowsWithZeros }: MatrixSurvey,
  vertices: number,
): string | undefined {
  if (hasGaps) return "inf, NaN or a blank marks the missing edges";
  if (zeros >= MOST_ZEROS_OF_COPIES * vertices ** 2) return undefined;
  // Equal rows have zeros on each other's diagonals. So each zero joins equal rows if a row has no more than those.
  const copies = new Map<number, number>();
  for (const [hash] of rowsWithZeros) copies.set(hash, (copies.get(hash) ?? 0) + 1);
  return rowsWithZeros.every(([hash, own]) => copies.get(hash) === own + 1) ? "each joins two equal rows" : undefined;
}
