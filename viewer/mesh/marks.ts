/** The critical points to draw, in the order of their importance. */
import { CRITICAL_TYPES } from "../../lib/mesh/names.ts";
import type { MeshReportData } from "../../lib/mesh/sketch/data.ts";
import type { CriticalSpot, Spot } from "../../lib/mesh/sketch/features.ts";

/** In the order of `CRITICAL_TYPES`. Extrema are discs and saddles diamonds, so colour alone tells less apart. */
export const STYLES = [
  { label: "Minima", colour: "#1f5fe0", isRound: true },
  { label: "1-saddles", colour: "#8fdcff", isRound: false },
  { label: "2-saddles", colour: "#ffa63d", isRound: false },
  { label: "Maxima", colour: "#e0203c", isRound: true },
  { label: "Multi-saddles", colour: "#d45be0", isRound: false },
];

export interface Mark extends CriticalSpot {
  /** From 0 to 1: its persistence over the greatest. */
  readonly weight: number;
}

/** The ends of the most persistent pairs, and then the rest of the sample. */
export function rankMarks({ critical, persistence }: MeshReportData): Mark[] {
  const { pairs = [] } = persistence ?? {};
  const sample = new Map(critical?.sample.map((point) => [point.spot[0], point]));
  const longest = Math.max(...pairs.map(({ birth, death }) => (death ? death[4] - birth[4] : 0)));
  const marks = new Map<number, Mark>();
  // A vertex outside the sample goes by its Morse index, which is its type but on the boundary and at multi-saddles.
  const add = (spot: Spot, index: number, weight: number): void => {
    if (!marks.has(spot[0])) marks.set(spot[0], { spot, type: sample.get(spot[0])?.type ?? index, weight });
  };
  for (const { dim, birth, death } of pairs) {
    const weight = death ? (death[4] - birth[4]) / longest : 1;
    add(birth, dim, weight);
    if (death) add(death, dim + 1, weight);
  }
  for (const { spot, type } of sample.values()) add(spot, type, pairs.length > 0 ? 0 : 0.1);
  return [...marks.values()];
}

export function countOf({ critical }: MeshReportData, type: number): number | undefined {
  return critical?.counts[CRITICAL_TYPES[type]];
}

export function drawMark(context: CanvasRenderingContext2D, { type, weight }: Mark, x: number, y: number): void {
  const { colour, isRound } = STYLES[type];
  const radius = 3 + 5.5 * Math.sqrt(weight);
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
