/** The embedding, with both axes on one scale, because its distances are what it shows. */
import type { Scatter } from "../../lib/isomap/embed/picture.ts";
import { formatCount, formatNumber } from "../../lib/units.ts";
import { themeColour } from "../kit/canvas.ts";
import { checkbox, controls, picker } from "../kit/controls.ts";
import { element, section } from "../kit/dom.ts";
import { type Extent, type Lens, plane } from "../kit/pan-zoom.ts";
import { floatsOf, GREY, paletteOf } from "./palette.ts";

type Pair = readonly [x: Float32Array, y: Float32Array];

const MARGIN = 16;
/** CSS pixels from the pointer within which a point is named. */
const REACH = 12;

/** With `trajectories`, the points of each are joined in the order of their rows. */
export function scatterSection(title: string, scatter: Scatter, trajectories?: Float32Array): HTMLElement {
  const { rows, ids, colourings } = scatter;
  const axes = axesOf(scatter.axes);
  const backdrop = scatter.backdrop && axesOf(scatter.backdrop);
  const names = axes.map((_, j) => (j < scatter.axes.length ? `y${j + 1}` : "row"));
  const view = { x: 0, y: 1, colouring: 0, lines: trajectories !== undefined };
  const pairOf = (from: readonly Float32Array[]): Pair => [from[view.x], from[view.y]];
  let palette = paletteOf(colourings[0]);

  const picture = plane({
    label: title,
    extent: () => extentOf((backdrop ? [axes, backdrop] : [axes]).map(pairOf)),
    paint(context, lens) {
      const placed = toPixels(pairOf(axes), lens);
      const radius = Math.min(4, Math.max(1.2, Math.sqrt((lens.width * lens.height) / (rows.length + 1)) / 5));
      if (backdrop) dots(context, toPixels(pairOf(backdrop), lens), Math.min(radius, 2), () => `${GREY}70`);
      if (trajectories && view.lines) lines(context, placed, trajectories, palette.colour);
      dots(context, placed, view.lines ? 0.6 * radius : radius, palette.colour);
      scaleBar(context, lens);
    },
    describe(x, y, lens) {
      const point = nearest(toPixels(pairOf(axes), lens), x, y);
      if (point < 0) return undefined;
      const isByRow = view.colouring === colourings.length - 1;
      const colour = !isByRow && `${colourings[view.colouring].name} ${palette.describe(point)}`;
      const place = [view.x, view.y].map(
        (j) => j < scatter.axes.length && `${names[j]} ${formatNumber(axes[j][point])}`,
      );
      return [ids?.[point], `row ${formatCount(rows[point])}`, colour, ...place].filter(Boolean).join(" · ");
    },
  });

  const key = element("div", "", palette.key);
  const change = (changed: Partial<typeof view>): void => {
    palette = paletteOf(colourings[Object.assign(view, changed).colouring]);
    key.replaceChildren(palette.key);
    if ("x" in changed || "y" in changed) picture.reset();
    else picture.repaint();
  };
  const colours = colourings.map(({ name }) => name);
  return section(
    title,
    noteOf(scatter),
    controls(
      picker("Across", names, view.x, (x) => change({ x })),
      picker("Up", names, view.y, (y) => change({ y })),
      picker("Colour", colours, 0, (colouring) => change({ colouring })),
      trajectories && checkbox("Trajectories", true, (lines) => change({ lines })),
    ),
    picture,
    key,
  );
}

function noteOf({ rows, total, backdrop, axes }: Scatter): string {
  const shown = rows.length < total ? `A sample of ${formatCount(rows.length)} of the` : "All";
  const scale =
    axes.length > 1 ? "Both axes have the same scale." : "They are spread upwards in the order of their rows.";
  return `${shown} ${formatCount(total)} points${backdrop ? ", over the model's in grey" : ""}. ${scale} Point at one to name it.`;
}

/** A single axis gets a second, which spreads its points out by their order. */
function axesOf(packed: readonly string[]): Float32Array[] {
  const axes = packed.map(floatsOf);
  if (axes.length > 1) return axes;
  const [low, , high] = extentOf([[axes[0], axes[0]]]);
  return [axes[0], axes[0].map((_, point, { length }) => (((high - low || 1) / 2) * point) / length)];
}

function extentOf(layers: readonly Pair[]): Extent {
  const bound = (side: number, pick: typeof Math.min, start: number): number =>
    pick(...layers.map((layer) => layer[side].reduce((a, b) => pick(a, b), start)));
  return [
    bound(0, Math.min, Infinity),
    bound(1, Math.min, Infinity),
    bound(0, Math.max, -Infinity),
    bound(1, Math.max, -Infinity),
  ];
}

const toPixels = ([x, y]: Pair, lens: Lens): Pair => [x.map(lens.x), y.map(lens.y)];

function dots(
  context: CanvasRenderingContext2D,
  [x, y]: Pair,
  radius: number,
  colour: (point: number) => string,
): void {
  for (let point = 0; point < x.length; point++) {
    context.fillStyle = colour(point);
    context.beginPath();
    context.arc(x[point], y[point], radius, 0, 2 * Math.PI);
    context.fill();
  }
}

function lines(
  context: CanvasRenderingContext2D,
  [x, y]: Pair,
  trajectories: Float32Array,
  colour: (point: number) => string,
): void {
  const last = new Map<number, number>();
  for (const [point, trajectory] of trajectories.entries()) {
    const before = last.get(trajectory) ?? point;
    last.set(trajectory, point);
    context.strokeStyle = colour(point);
    context.beginPath();
    context.moveTo(x[before], y[before]);
    context.lineTo(x[point], y[point]);
    context.stroke();
  }
}

function scaleBar(context: CanvasRenderingContext2D, { scale, width, height }: Lens): void {
  const longest = width / 6 / scale;
  const decade = 10 ** Math.floor(Math.log10(longest));
  const length = decade * ([5, 2].find((factor) => factor * decade <= longest) ?? 1);
  context.fillStyle = themeColour("soft");
  context.font = "12px system-ui, sans-serif";
  context.fillRect(MARGIN, height - 14, length * scale, 2);
  context.fillText(formatNumber(length), MARGIN + length * scale + 6, height - 9);
}

function nearest([x, y]: Pair, atX: number, atY: number): number {
  let [best, least] = [-1, REACH];
  for (let point = 0; point < x.length; point++) {
    const distance = Math.hypot(x[point] - atX, y[point] - atY);
    if (distance < least) [best, least] = [point, distance];
  }
  return best;
}
