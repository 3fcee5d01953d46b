/** How samples travel from the readers to the kernels. */

/** Points `start` to `end`, the end excluded, by C-order index in the selected grid. */
export interface PointRange {
  readonly start: number;
  readonly end: number;
}

/**
 * Some consecutive runs of all the points that were asked for: run r of point p is
 * `values[p * pointStride + r * runStride]`. The strides let a reader hand over what it read, by run or by point,
 * without moving it. Values are unpacked, and one that is not finite is missing.
 */
export interface SampleBlock {
  /** Single precision only where that loses nothing. Blocks may differ. */
  readonly values: Float32Array | Float64Array;
  readonly runs: number;
  readonly pointStride: number;
  readonly runStride: number;
}

export interface Samples {
  readonly points: number;
  /** Where each point lies in the blocks, if they hold others too. */
  readonly places?: ArrayLike<number>;
  /** In run order, which is the same for every read of one input. Their runs add up to the ensemble's. */
  readonly blocks: readonly SampleBlock[];
}
