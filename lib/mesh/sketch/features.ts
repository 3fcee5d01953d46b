/** The critical points and pairs that a report shows. Which they are does not depend on the partitions. */
import { mix } from "../../random.ts";
import { CRITICAL_TYPES } from "../names.ts";
import type { CriticalVertices, Pairs, Vertices } from "../views.ts";

/** The id, x, y, z and value. */
export type Spot = readonly [id: number, x: number, y: number, z: number, value: number];

export interface CriticalSpot {
  /** A position in `CRITICAL_TYPES`. */
  readonly type: number;
  readonly spot: Spot;
}

export interface KeptPair {
  readonly dim: number;
  readonly birth: Spot;
  /** Null if the class never dies. */
  readonly death: Spot | null;
}

export const FEATURE_LIMITS = { pointsOfType: 600, pairs: 1500, undying: 200 };

const MINIMUM = CRITICAL_TYPES.indexOf("minimum");
const MAXIMUM = CRITICAL_TYPES.indexOf("maximum");

/** The field's two extremes, and of each type those whose ids hash lowest: an even sample. */
export function sampleCritical(points: CriticalVertices): CriticalSpot[] {
  const rows = CRITICAL_TYPES.flatMap((_, type) => {
    const ranks = points.ids.map((id, row) => (points.types[row] === type ? hashOf(id) : Number.NaN));
    return lowestRows(ranks, FEATURE_LIMITS.pointsOfType);
  });
  const extremeRow = (type: number, sign: number): number[] => {
    const ranks = points.values.map((value, row) => (points.types[row] === type ? sign * value : Number.NaN));
    return lowestRows(
      ranks,
      1,
      points.ids.map((id) => sign * id),
    );
  };
  const kept = new Set([...rows, ...extremeRow(MINIMUM, 1), ...extremeRow(MAXIMUM, -1)]);
  return mergeCritical([...kept].map((row) => ({ type: points.types[row], spot: spotAt(points, row) })));
}

export function mergeCritical(points: readonly CriticalSpot[]): CriticalSpot[] {
  const order = ({ spot: [a] }: CriticalSpot, { spot: [b] }: CriticalSpot): number => hashOf(a) - hashOf(b) || a - b;
  const seen = CRITICAL_TYPES.map(() => 0);
  const extremes = Object.values(extremesOf(points)).filter((point) => point !== undefined);
  const ranked = new Set([...extremes, ...points.toSorted(order)]);
  return [...ranked].filter(({ type }) => seen[type]++ < FEATURE_LIMITS.pointsOfType);
}

/** The lowest minimum and the highest maximum. Of equal values, the one with the greater id is the higher. */
export function extremesOf(points: readonly CriticalSpot[]): { lowest?: CriticalSpot; highest?: CriticalSpot } {
  const first = (wanted: number, sign: number): CriticalSpot | undefined =>
    points
      .filter(({ type }) => type === wanted)
      .sort(({ spot: a }, { spot: b }) => sign * (a[4] - b[4] || a[0] - b[0]))[0];
  return { lowest: first(MINIMUM, 1), highest: first(MAXIMUM, -1) };
}

export function mostPersistent({ dims, births, deaths }: Pairs): KeptPair[] {
  const dies = (row: number): boolean => deaths.ids[row] >= 0;
  const rows = [
    ...lowestRows(
      births.values.map((birth, row) => (dies(row) ? Number.NaN : birth)),
      FEATURE_LIMITS.undying,
      births.ids,
    ),
    ...lowestRows(
      births.values.map((birth, row) => (dies(row) ? -Math.abs(birth - deaths.values[row]) : Number.NaN)),
      FEATURE_LIMITS.pairs,
      births.ids,
    ),
  ];
  return mergePairs(
    rows.map((row) => ({ dim: dims[row], birth: spotAt(births, row), death: dies(row) ? spotAt(deaths, row) : null })),
  );
}

/** The classes that never die, by birth, and then the pairs, the longest first. */
export function mergePairs(pairs: readonly KeptPair[]): KeptPair[] {
  const rankOf = ({ birth, death }: KeptPair): number => (death ? -Math.abs(birth[4] - death[4]) : birth[4]);
  const sorted = pairs.toSorted(
    (a, b) =>
      rankOf(a) - rankOf(b) || a.birth[0] - b.birth[0] || a.dim - b.dim || (a.death?.[0] ?? 0) - (b.death?.[0] ?? 0),
  );
  return [
    ...sorted.filter(({ death }) => !death).slice(0, FEATURE_LIMITS.undying),
    ...sorted.filter(({ death }) => death).slice(0, FEATURE_LIMITS.pairs),
  ];
}

/** The `count` rows of lowest rank, NaN aside. Ties go to the lowest `ids`, and rows that tie in both are all kept. */
export function lowestRows(ranks: Float64Array, count: number, ids = ranks): number[] {
  const nth = (values: Float64Array, n: number): number => values.sort()[n - 1] ?? Infinity;
  const limit = nth(
    ranks.filter((rank) => !Number.isNaN(rank)),
    count,
  );
  const below = ranks.reduce((sum, rank) => sum + Number(rank < limit), 0);
  const lastId = nth(
    ids.filter((_, row) => ranks[row] === limit),
    count - below,
  );
  const rows: number[] = [];
  for (let row = 0; row < ranks.length; row++)
    if (ranks[row] < limit || (ranks[row] === limit && ids[row] <= lastId)) rows.push(row);
  return rows;
}

const hashOf = (id: number): number => mix(mix(Math.floor(id / 2 ** 32)) + (id >>> 0) + 1);

function spotAt({ ids, points, values }: Vertices, row: number): Spot {
  return [ids[row], points[3 * row], points[3 * row + 1], points[3 * row + 2], values[row]];
}
