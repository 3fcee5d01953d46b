/** Linework as the readers leave it. */

export type Box = readonly [xmin: number, ymin: number, xmax: number, ymax: number];

/**
 * Lines and rings of one file. Each pair of consecutive points in a line is a segment. A line has two points or more,
 * all finite, none equal to the one before it, and no coordinate is −0. A feature's lines may lie in several parts.
 */
export interface Lines {
  /** `source_file`. */
  readonly file: number;
  /** x and y of each point. */
  readonly xy: Float64Array;
  /** Line i has the points `starts[i]` up to `starts[i + 1]`, so there is one entry more than there are lines. */
  readonly starts: Uint32Array;
  /** The feature of each line: its `source_row`, less the part's `firstRow`. */
  readonly rows: Float64Array;
  /** For a ring or a stretch of one, which of its feature's polygons it bounds, from 1. For any other line, 0. */
  readonly polygons: Uint32Array;
}

export const segmentCount = ({ xy, rows }: Lines): number => xy.length / 2 - rows.length;

const SAMPLE_POINTS = 2048;

/** x and y of points spread evenly over the part. */
export function samplePoints({ xy }: Lines): Float64Array {
  const points = xy.length / 2;
  const count = Math.min(points, SAMPLE_POINTS);
  const sample = new Float64Array(2 * count);
  for (let i = 0; i < count; i++) {
    const point = Math.floor(((i + 0.5) * points) / count);
    sample[2 * i] = xy[2 * point];
    sample[2 * i + 1] = xy[2 * point + 1];
  }
  return sample;
}
