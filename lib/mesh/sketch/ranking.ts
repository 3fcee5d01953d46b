/** The features that the terminal and the report list. Which they are does not depend on the partitions. */
import { EXTREMUM_KINDS, type ExtremumKind } from "../names.ts";
import { EXTREMUM } from "../regions/extrema.ts";
import { lowestRows } from "./features.ts";

/** A row of `features/`. The persistence is null for the first extremum of a body, since JSON has no infinity. */
export interface RankedFeature {
  readonly kind: ExtremumKind;
  readonly vertex: number;
  readonly x: number;
  readonly y: number;
  readonly z: number;
  readonly value: number;
  readonly persistence: number | null;
  readonly parent: number;
  readonly volume: number;
  readonly integral: number;
}

/** Of each kind. */
const LIMITS = { dying: 200, undying: 20 };

export function leadingExtrema(extrema: Float64Array): RankedFeature[] {
  const column = (k: number): Float64Array =>
    new Float64Array(extrema.length / EXTREMUM.width).map((_, row) => extrema[EXTREMUM.width * row + k]);
  const [kinds, ids, values, lifetimes] = [EXTREMUM.kind, EXTREMUM.vertex, EXTREMUM.value, EXTREMUM.persistence].map(
    column,
  );
  const rows = EXTREMUM_KINDS.flatMap((_, kind) => {
    const among = (dies: boolean, rankOf: (row: number) => number): Float64Array =>
      kinds.map((own, row) => (own === kind && Number.isFinite(lifetimes[row]) === dies ? rankOf(row) : Number.NaN));
    const byValue = among(false, (row) => (kind === 0 ? values[row] : -values[row]));
    const byPersistence = among(true, (row) => -lifetimes[row]);
    return [...lowestRows(byValue, LIMITS.undying, ids), ...lowestRows(byPersistence, LIMITS.dying, ids)];
  });
  return mergeRankings(
    rows.map((row) => {
      const at = EXTREMUM.width * row;
      const [x, y, z] = extrema.subarray(at + EXTREMUM.x);
      return {
        kind: EXTREMUM_KINDS[kinds[row]],
        vertex: ids[row],
        x,
        y,
        z,
        value: values[row],
        persistence: Number.isFinite(lifetimes[row]) ? lifetimes[row] : null,
        parent: extrema[at + EXTREMUM.parent],
        volume: extrema[at + EXTREMUM.volume],
        integral: extrema[at + EXTREMUM.integral],
      };
    }),
  );
}

/**
 * The field's two extremes, then the features that die by falling persistence, and last the first extrema of further
 * bodies: a scan may have thousands, and they tell nothing about a threshold.
 */
export function mergeRankings(features: readonly RankedFeature[]): RankedFeature[] {
  const byPersistence = (a: RankedFeature, b: RankedFeature): number =>
    (b.persistence ?? 0) - (a.persistence ?? 0) || a.vertex - b.vertex;
  const [minima, maxima] = EXTREMUM_KINDS.map((kind, k) => {
    const own = features.filter((feature) => feature.kind === kind);
    const [first, ...others] = own
      .filter(({ persistence }) => persistence === null)
      .sort((a, b) => (k === 0 ? a.value - b.value : b.value - a.value) || a.vertex - b.vertex)
      .slice(0, LIMITS.undying);
    const dying = own.filter(({ persistence }) => persistence !== null).sort(byPersistence);
    return { first: first ? [first] : [], others, dying: dying.slice(0, LIMITS.dying) };
  });
  const dying = [...maxima.dying, ...minima.dying].sort(byPersistence);
  return [...maxima.first, ...minima.first, ...dying, ...maxima.others, ...minima.others];
}
