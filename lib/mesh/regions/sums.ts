/** What is summed over a region. A real sum is two doubles, so that the order of its terms does not show in the result. */
export const MASS = { width: 5, vertices: 0, volume: 1, integral: 3 } as const;

/** Knuth's two-sum: `sums[at + 1]` collects what rounding drops from `sums[at]`. */
export function addExactly(sums: Float64Array, at: number, term: number): void {
  const before = sums[at];
  const after = before + term;
  const taken = after - before;
  sums[at] = after;
  sums[at + 1] += before - (after - taken) + (term - taken);
}

export function addMass(sums: Float64Array, at: number, terms: Float64Array, from: number): void {
  sums[at + MASS.vertices] += terms[from + MASS.vertices];
  for (let k = MASS.volume; k < MASS.width; k += 2) {
    addExactly(sums, at + k, terms[from + k]);
    sums[at + k + 1] += terms[from + k + 1];
  }
}
