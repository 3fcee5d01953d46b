/** The critical points to draw, in the order of their importance. */
import { CRITICAL_TYPES } from "../../lib/mesh/names.ts";
import type { MeshReportData } from "../../lib/mesh/sketch/data.ts";
import { type CriticalSpot, extremesOf, type KeptPair, type Spot } from "../../lib/mesh/sketch/features.ts";
import { formatNumber } from "../../lib/units.ts";
import type { Fact } from "../kit/readout.ts";

/** In the order of `CRITICAL_TYPES`. Extrema are discs and saddles diamonds, so colour alone tells less apart. */
export const STYLES = [
  { label: "Minima", name: "Minimum", colour: "#1f5fe0", isRound: true },
  { label: "1-saddles", name: "1-saddle", colour: "#8fdcff", isRound: false },
  { label: "2-saddles", name: "2-saddle", colour: "#ffa63d", isRound: false },
  { label: "Maxima", name: "Maximum", colour: "#e0203c", isRound: true },
  { label: "Multi-saddles", name: "Multi-saddle", colour: "#d45be0", isRound: false },
];

export interface Mark extends CriticalSpot {
  /** From 0 to 1, for its size. */
  readonly weight: number;
  /** Of its longest pair, if the report has that. Infinite if it never dies. */
  readonly persistence?: number;
  /** The field's least or greatest value, which no threshold hides. */
  readonly isExtreme?: boolean;
}

/** That of the most persistent pair, which leaves the field's extremes the largest. */
const PAIR_WEIGHT = 0.6;

/** The field's extremes, the features, the ends of the most persistent pairs, and then the rest of the sample. */
export function rankMarks({ critical, persistence, features }: MeshReportData): Mark[] {
  const { pairs = [], isSuperlevel } = persistence ?? {};
  const ranked = (features?.ranking ?? []).map(({ kind, vertex, x, y, z, value, persistence: lifetime }) => ({
    type: CRITICAL_TYPES.indexOf(kind),
    spot: [vertex, x, y, z, value] as const,
    lifetime: lifetime ?? Infinity,
  }));
  const sample = new Map(critical?.sample.map((point) => [point.spot[0], point]));
  const longest = Math.max(
    ...[...pairs.map(lifetimeOf), ...ranked.map(({ lifetime }) => lifetime)].filter(Number.isFinite),
    0,
  );
  const weightOf = (lifetime: number): number => PAIR_WEIGHT * Math.min(1, lifetime / longest || 0);
  const { lowest, highest } = extremesOf([...(critical?.sample ?? []), ...ranked]);
  const marks = new Map<number, Mark>();
  // A vertex outside the sample goes by its Morse index, which is its type but on the boundary and at multi-saddles.
  const add = (spot: Spot, index: number, weight: number, persistence?: number): void => {
    const [id] = spot;
    if (marks.has(id)) return;
    const isExtreme = id === lowest?.spot[0] || id === highest?.spot[0];
    marks.set(id, {
      spot,
      type: sample.get(id)?.type ?? index,
      weight: isExtreme ? 1 : weight,
      persistence,
      isExtreme,
    });
  };
  for (const { spot, type, lifetime } of ranked) add(spot, type, weightOf(lifetime), lifetime);
  for (const pair of pairs) {
    const { dim, birth, death } = pair;
    const lifetime = lifetimeOf(pair);
    add(birth, isSuperlevel ? 3 - dim : dim, weightOf(lifetime), lifetime);
    if (death) add(death, isSuperlevel ? 2 - dim : dim + 1, weightOf(lifetime), lifetime);
  }
  for (const { spot, type } of sample.values()) add(spot, type, pairs.length + ranked.length > 0 ? 0 : 0.1);
  return [...marks.values()].sort((a, b) => Number(b.isExtreme) - Number(a.isExtreme));
}

export function lifetimeOf({ birth, death }: KeptPair): number {
  return death ? Math.abs(death[4] - birth[4]) : Infinity;
}

export function describeMark({ type, spot, persistence }: Mark, field: string): { title: string; facts: Fact[] } {
  const [id, x, y, z, value] = spot;
  const lifetime = persistence === Infinity ? "never dies" : persistence && formatNumber(persistence, 5);
  return {
    title: `${STYLES[type].name} at vertex ${id}`,
    facts: [
      [field, formatNumber(value, 6)],
      ["x, y, z", [x, y, z].map((at) => Number(at.toPrecision(7))).join(", ")],
      ["persistence", lifetime || undefined],
    ],
  };
}

export function radiusOf({ weight }: Mark): number {
  return 3 + 7 * Math.sqrt(weight);
}

export function countOf({ critical }: MeshReportData, type: number): number | undefined {
  return critical?.counts[CRITICAL_TYPES[type]];
}

export function drawMark(context: CanvasRenderingContext2D, mark: Mark, x: number, y: number): void {
  const { colour, isRound } = STYLES[mark.type];
  const radius = radiusOf(mark);
  context.beginPath();
  if (isRound) context.arc(x, y, radius, 0, 2 * Math.PI);
  else
    for (const [dx, dy] of [
      [1, 0],
      [0, 1],
      [-1, 0],
      [0, -1],
    ])
      context.lineTo(x + 1.15 * radius * dx, y + 1.15 * radius * dy);
  context.closePath();
  Object.assign(context, { fillStyle: colour, strokeStyle: isRound ? "#fff" : "#1d2329", lineWidth: 1 });
  context.fill();
  context.stroke();
}
