/** The curve that `--batch auto` follows: the error between two embeddings of the same points, by sample size. */

export const REFERENCE_POINTS = 100;
export const SAMPLE_SIZES = [100, 200, 400, 800, 1600, 3200, 6400];

export interface CurvePoint {
  readonly size: number;
  readonly error: number;
}

/** The rows that the reference points and two samples of this size take. */
export const batchOf = (size: number): number => REFERENCE_POINTS + 2 * size;

export const LARGEST_BATCH = batchOf(SAMPLE_SIZES[SAMPLE_SIZES.length - 1]);

/** The first size after which doubling lowers the error by under a tenth. */
export function plateauOf(curve: readonly CurvePoint[]): number | null {
  return curve.find(({ error }, i) => i + 1 < curve.length && curve[i + 1].error > 0.9 * error)?.size ?? null;
}
