import type { CurvePoint } from "../../../lib/isomap/embed/curve.ts";
import type { PointSummary } from "../points/summary.ts";
import type { IsomapOptions } from "./options.ts";

export interface IsomapSummary extends PointSummary {
  readonly method: IsomapOptions["method"];
  readonly fitted: number;
  /** 0 for an axis that the points do not span. */
  readonly eigenvalues: readonly number[];
  /** For 1, 2, … dimensions. Null where it is undefined. */
  readonly residualVariance: readonly (number | null)[];
  /** With a graph: the same for 1 to 10 dimensions, whatever `--dims` is, on a sample of up to 1,000 fitted points. */
  readonly residualCurve?: readonly (number | null)[];
  /** Of that sample, as scikit-learn has it. Null unless K is under half of the sample. */
  readonly trustworthiness?: number | null;
  /** Passes of the eigensolver. */
  readonly iterations: number;
  readonly converged: boolean;
  /** Of the neighbour graph, before it is bridged. */
  readonly components?: number;
  readonly solver?: Exclude<IsomapOptions["solver"], "auto">;
  /** With `--truth`. Null if either set of coordinates is a single point. */
  readonly procrustes?: number | null;
  /** With `--batch auto`: the error by sample size, and the size at which it first levels off. */
  readonly transition?: readonly CurvePoint[];
  readonly plateau?: number | null;
}
