/** What the stages show to the ParaView writer and to the report, a partition at a time. */

/** Vertices by local index. Some may be unused. */
export interface Vertices {
  readonly ids: Float64Array;
  /** x, y and z of each. */
  readonly points: Float64Array;
  readonly values: Float64Array;
}

/** The critical vertices that a partition owns. */
export interface CriticalVertices extends Vertices {
  /** Positions in `CRITICAL_TYPES`. */
  readonly types: Uint8Array;
}

/** Persistence pairs. A class that never dies has the death +∞, the death vertex −1 and no meaningful death point. */
export interface Pairs {
  readonly dims: Uint8Array;
  readonly births: Vertices;
  readonly deaths: Vertices;
}
