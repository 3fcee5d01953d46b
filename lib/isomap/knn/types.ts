/** `k` neighbours for each of a run of points, ordered by distance and then by number. */
export interface Neighbors {
  readonly k: number;
  /** Point numbers in the set that was searched. */
  readonly targets: Uint32Array;
  readonly distances: Float64Array;
}
