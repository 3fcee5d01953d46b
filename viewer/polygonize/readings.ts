/** What the map says of a face, an edge or a near miss. */
import { type NearMiss, type ReportData, SHOWS } from "../../lib/polygonize/preview/data.ts";
import { formatNumber } from "../../lib/units.ts";
import type { Lens } from "../kit/pan-zoom.ts";
import { type Reading, ring } from "../kit/readout.ts";
import { fetchRows, isServed } from "../kit/served.ts";
import { type Shape, trace } from "./shapes.ts";

type Fact = NonNullable<Reading["facts"]>[number];

export const roundName = (round: number): string => (round === 0 ? "Gen" : `Rem ${round}`);

const withUnit = (value: number, unit: string): string => `${formatNumber(value)} ${unit}`.trim();

export function readShape(shape: Shape, lens: Lens, data: ReportData): Reading {
  const highlight = (context: CanvasRenderingContext2D): void => {
    context.beginPath();
    trace(context, shape, lens);
    context.stroke();
  };
  if (shape.shows !== SHOWS.face) {
    const [x1, y1, x2, y2] = shape.rings[0];
    const facts: Fact[] = [
      ["From", placeOf(x1, y1, data)],
      ["To", placeOf(x2, y2, data)],
      ...sourceOf("Source", [shape.round, shape.id], data),
    ];
    return { title: shape.shows === SHOWS.dangle ? "Dangle" : "Cut edge", facts, highlight };
  }
  const facts: Fact[] = [["Area", withUnit(shape.area, data.units.area)]];
  if (shape.round >= 0) facts.push(["Closed in", roundName(shape.round)]);
  const details = async (signal: AbortSignal): Promise<{ facts: Fact[] }> => {
    const { rows } = await fetchRows({ name: "overlay", columns: data.carried, where: { face_id: shape.id } }, signal);
    return {
      facts: data.carried.map((name) => [name, rows.map((row) => String(row[name] ?? "none")).join(", ") || "none"]),
    };
  };
  return {
    title: `Face ${shape.id}`,
    facts,
    highlight,
    details: isServed && data.carried.length > 0 ? details : undefined,
  };
}

export function readMiss({ x, y, distance, source, other }: NearMiss, lens: Lens, data: ReportData): Reading {
  return {
    title: "Near miss",
    facts: [
      ["Gap", withUnit(distance, data.units.distance)],
      ["At", placeOf(x, y, data)],
      ...sourceOf("End of", source, data),
      ...sourceOf("Short of", other, data),
    ],
    highlight: (context) => ring(context, lens.x(x), lens.y(y), 10),
  };
}

/** With the digits that the map's shapes keep. */
function placeOf(x: number, y: number, { map, isGeographic }: ReportData): string {
  const kept = Math.max(0, Math.floor(-Math.log10(map?.unit ?? 1)));
  const digits = Math.min(kept, isGeographic ? 7 : 12);
  return [x, y].map((value) => Number(value.toFixed(digits))).join(", ");
}

function sourceOf(label: string, [file, row]: readonly [number, number], { rowNames }: ReportData): Fact[] {
  if (file < 0) return [];
  const name = rowNames[file] ?? "row";
  const feature = name === "way" && row < 0 ? `relation ${-row}` : `${name} ${row}`;
  return [[label, rowNames.length > 1 ? `${feature} of file ${file}` : feature]];
}
