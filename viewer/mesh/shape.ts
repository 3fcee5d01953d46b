/** The section with the turning picture, and its controls. */
import type { EmbeddedSurface, MeshReportData } from "../../lib/mesh/sketch/data.ts";
import { formatCount } from "../../lib/units.ts";
import { legend, VIRIDIS } from "../kit/colour.ts";
import { checkbox, controls, picker } from "../kit/controls.ts";
import { element, figure, section } from "../kit/dom.ts";
import { countOf, rankMarks, STYLES } from "./marks.ts";
import { type Shown, sceneCanvas } from "./scene.ts";

const AMOUNTS = [0, 20, 60, 200, 1000];
const USUAL_AMOUNT = { ranked: 60, sampled: 200 };

export function shapeSection(data: MeshReportData, surface: EmbeddedSurface): HTMLElement {
  const marks = rankMarks(data);
  const amounts = [...AMOUNTS.filter((amount) => amount < marks.length), marks.length];
  const hidden = new Set<number>();
  let amount = Math.min(marks.length, data.persistence ? USUAL_AMOUNT.ranked : USUAL_AMOUNT.sampled);
  const shown: Shown = { marks: marks.slice(0, amount), seeThrough: marks.length > 0 };
  const view = sceneCanvas(surface, shown);
  const update = (): void => {
    shown.marks = marks.filter(({ type }) => !hidden.has(type)).slice(0, amount);
    view.repaint();
  };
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
  const amountPicker = picker(
    data.persistence ? "Most persistent" : "Points shown",
    amounts.map(formatCount),
    amounts.indexOf(amount),
    (index) => {
      amount = amounts[index];
      update();
    },
  );
  const glass = checkbox("See through", shown.seeThrough, (isOn) => {
    shown.seeThrough = isOn;
    update();
  });
  const [low, high] = [surface.low[3], surface.high[3]];
  return section(
    marks.length > 0 ? "Boundary and critical points" : "Boundary",
    noteOn(data, surface),
    controls(glass, marks.length > 0 && amountPicker),
    marks.length > 0 && controls(...typeBoxes),
    view,
    data.field !== null && high > low && figure(legend(VIRIDIS, low, high, ""), `${data.field} on the boundary`),
  );
}

function noteOn({ boundaryTriangles, critical, persistence }: MeshReportData, { triangles }: EmbeddedSurface): string {
  const drawn = triangles.length / 8;
  const total = Object.values(critical?.counts ?? {}).reduce((sum, count) => sum + count, 0);
  return [
    "Drag to turn it. After a click the wheel zooms, and a double click resets the view.",
    drawn < boundaryTriangles &&
      `Its ${formatCount(boundaryTriangles)} triangles are simplified to ${formatCount(drawn)}.`,
    persistence && "The larger a point, the more persistent its pair.",
    !persistence && critical && critical.sample.length < total && "The points are a sample of each type.",
    !persistence && critical && "Add persistence to --compute to rank the points.",
  ]
    .filter(Boolean)
    .join(" ");
}
