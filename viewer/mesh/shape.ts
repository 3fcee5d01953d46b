/** The section with the turning picture, and its controls. */
import { CRITICAL_TYPES, type CriticalType } from "../../lib/mesh/names.ts";
import type { EmbeddedSurface, MeshReportData } from "../../lib/mesh/sketch/data.ts";
import { formatCount, formatNumber } from "../../lib/units.ts";
import { legend, VIRIDIS } from "../kit/colour.ts";
import { checkbox, controls, picker, slider } from "../kit/controls.ts";
import { button, element, section } from "../kit/dom.ts";
import { finder, matching } from "../kit/search.ts";
import { fetchRows, isServed } from "../kit/served.ts";
import { countOf, describeMark, type Mark, rankMarks, STYLES } from "./marks.ts";
import { type Field, type Shown, scene } from "./scene.ts";
import type { Threshold } from "./threshold.ts";

const AMOUNTS = [0, 20, 60, 200, 1000];
const USUAL_AMOUNT = { ranked: 60, sampled: 200 };

export function shapeSection(
  data: MeshReportData,
  surface: EmbeddedSurface,
  threshold: Threshold,
): { element: HTMLElement; show(vertex: number): void } {
  const marks = rankMarks(data);
  const values = [surface.low[3], surface.high[3], ...marks.map(({ spot }) => spot[4])];
  const field: Field = { name: data.field ?? "value", low: Math.min(...values), high: Math.max(...values) };
  const hidden = new Set<number>();
  const shown: Shown = { marks: [], seeThrough: marks.length > 0 };
  const view = scene(surface, field, shown);
  let kept: readonly Mark[] = [];
  const update = (): void => {
    shown.marks = kept.filter(({ type }) => !hidden.has(type));
    view.repaint();
  };
  const keep = (chosen: readonly Mark[]): void => {
    kept = chosen;
    update();
  };
  const limit =
    (data.persistence ?? data.features) ? thresholdSlider(marks, keep, threshold) : amountPicker(marks, keep);
  const typeBoxes = STYLES.flatMap(({ label, colour, isRound }, type) => {
    if (!marks.some((mark) => mark.type === type)) return [];
    const count = countOf(data, type);
    const box = checkbox(count === undefined ? label : `${label} (${formatCount(count)})`, true, (isOn) => {
      hidden[isOn ? "delete" : "add"](type);
      update();
    });
    const symbol = element("span", "", isRound ? "●" : "◆");
    symbol.style.color = colour;
    box.firstChild?.after(symbol);
    return [box];
  });
  const glass = checkbox("See through", shown.seeThrough, (isOn) => {
    shown.seeThrough = isOn;
    update();
  });
  const extremes = marks
    .filter(({ isExtreme }) => isExtreme)
    .map((mark) =>
      button(CRITICAL_TYPES[mark.type] === "maximum" ? "Highest maximum" : "Lowest minimum", () => view.select(mark)),
    );
  const search = finder("Find", "vertex, or x, y, z", async (text, signal) =>
    (await findMarks(data, marks, text, signal)).map((mark) => ({
      name: describeMark(mark, field.name).title,
      choose: () => view.select(mark),
    })),
  );
  const whole = section(
    marks.length > 0 ? "Boundary and critical points" : "Boundary",
    noteOn(data, surface),
    marks.length > 0 ? controls(glass, ...typeBoxes) : controls(glass),
    marks.length > 0 && controls(limit, ...extremes, search),
    view.element,
    data.field !== null && field.high > field.low && legend(VIRIDIS, field.low, field.high, "", { title: data.field }),
  );
  const show = (vertex: number): void => {
    const mark = marks.find(({ spot }) => spot[0] === vertex);
    if (mark) view.select(mark);
    view.element.scrollIntoView({ block: "nearest" });
  };
  return { element: whole, show };
}

/** It stops at each persistence that a mark has. Like `amountPicker`, it calls `keep` at once too. */
function thresholdSlider(
  marks: readonly Mark[],
  keep: (marks: readonly Mark[]) => void,
  threshold: Threshold,
): HTMLElement {
  const lifetimes = marks.map(({ persistence = 0 }) => persistence).filter(Number.isFinite);
  const stops = [...new Set([0, ...lifetimes])].sort((a, b) => a - b);
  const above = (step: number): Mark[] =>
    marks.filter(({ persistence = 0, isExtreme }) => isExtreme || step === 0 || persistence >= stops[step]);
  const usual = lifetimes.toSorted((a, b) => b - a)[USUAL_AMOUNT.ranked];
  const chosen = usual === undefined ? 0 : Math.min(stops.length - 1, stops.indexOf(usual) + 1);
  const describe = (step: number): string =>
    `${formatNumber(stops[step], 3)} (${formatCount(above(step).length)} points)`;
  const choose = (step: number): void => {
    keep(above(step));
    threshold.set(stops[step]);
  };
  choose(chosen);
  return slider("Persistence ≥", { last: stops.length - 1, chosen, describe }, choose);
}

function amountPicker(marks: readonly Mark[], keep: (marks: readonly Mark[]) => void): HTMLElement {
  const amounts = [...AMOUNTS.filter((amount) => amount < marks.length), marks.length];
  const usual = Math.min(marks.length, USUAL_AMOUNT.sampled);
  keep(marks.slice(0, usual));
  return picker("Points shown", amounts.map(formatCount), amounts.indexOf(usual), (i) =>
    keep(marks.slice(0, amounts[i])),
  );
}

type CriticalRow = Record<"vertex" | "x" | "y" | "z" | "value", number> & { type: CriticalType };

/** By the vertex's id, which `sheaf view` looks up among all critical points, or the nearest to a place. */
async function findMarks(
  data: MeshReportData,
  marks: readonly Mark[],
  text: string,
  signal: AbortSignal,
): Promise<Mark[]> {
  const place = text.split(/[\s,;]+/).map(Number);
  if (place.length === 3 && place.every(Number.isFinite)) {
    const distance = ({ spot }: Mark): number => Math.hypot(...place.map((at, axis) => at - spot[1 + axis]));
    return marks.toSorted((a, b) => distance(a) - distance(b));
  }
  const ids = marks.map(({ spot }) => String(spot[0]));
  const known = matching(ids, text).map((i) => marks[i]);
  if (!isServed || !data.critical || ids.includes(text)) return known;
  const { rows } = await fetchRows<CriticalRow>({ name: "critical_points", where: { vertex: text }, limit: 1 }, signal);
  const others = rows.map(
    ({ vertex, x, y, z, value, type }): Mark => ({
      spot: [vertex, x, y, z, value],
      type: CRITICAL_TYPES.indexOf(type),
      weight: 0,
    }),
  );
  return [...others, ...known];
}

function noteOn(
  { boundaryTriangles, critical, persistence, features }: MeshReportData,
  { triangles }: EmbeddedSurface,
): string {
  const isRanked = (persistence ?? features) !== undefined;
  const drawn = triangles.length / 8;
  const total = Object.values(critical?.counts ?? {}).reduce((sum, count) => sum + count, 0);
  return [
    "Drag to turn it, and with Shift to move it.",
    drawn < boundaryTriangles &&
      `Its ${formatCount(boundaryTriangles)} triangles are simplified to ${formatCount(drawn)}.`,
    isRanked && "The field's two extremes are largest, and then the more persistent a point, the larger.",
    !isRanked && critical && critical.sample.length < total && "The points are a sample of each type.",
    !isRanked && critical && "Add features or persistence to --compute to rank the points.",
  ]
    .filter(Boolean)
    .join(" ");
}
