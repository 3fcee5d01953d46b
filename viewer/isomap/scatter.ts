/** The embedding, with both axes on one scale, because its distances are what it shows. */
import type { Scatter } from "../../lib/isomap/embed/picture.ts";
import { formatCount, formatNumber } from "../../lib/units.ts";
import { canvas, themeColour } from "../kit/canvas.ts";
import { checkbox, controls, picker } from "../kit/controls.ts";
import { element, section } from "../kit/dom.ts";
import { floatsOf, GREY, paletteOf } from "./palette.ts";

type Pair = readonly [x: Float32Array, y: Float32Array];

const MARGIN = 16;
/** CSS pixels from the pointer within which a point is named. */
const REACH = 12;
const HINT = "Point at a dot to see which row it is.";

/** With `trajectories`, the points of each are joined in the order of their rows. */
export function scatterSection(title: string, scatter: Scatter, trajectories?: Float32Array): HTMLElement {
  const { rows, ids, colourings, total } = scatter;
  // With one dimension, the rows spread the points out.
  const isLine = scatter.axes.length === 1;
  const axes = [...scatter.axes.map(floatsOf), ...(isLine ? [Float32Array.from(rows)] : [])];
  const names = axes.map((_, j) => (isLine && j === 1 ? "row" : `y${j + 1}`));
  const backdrop = scatter.backdrop?.map(floatsOf);
  const view = { x: 0, y: 1, colouring: 0, lines: trajectories !== undefined };
  let palette = paletteOf(colourings[0]);
  let placed: Pair = [new Float32Array(), new Float32Array()];

  const picture = canvas({ label: title, aspect: 1.7, maxHeight: 620 }, (context, width, height) => {
    const pairOf = (from: readonly Float32Array[]): Pair =>
      [view.x, view.y].map((j) => from[j] ?? from[0].map(() => 0)) as never;
    const layers = [pairOf(axes), ...(backdrop ? [pairOf(backdrop)] : [])];
    const { pixels, scale } = toPixels(layers, width, height, !isLine);
    placed = pixels[0];
    const radius = Math.min(4, Math.max(1.2, Math.sqrt((width * height) / (rows.length + 1)) / 5));
    if (backdrop) dots(context, pixels[1], Math.min(radius, 2), () => `${GREY}70`);
    if (trajectories && view.lines) lines(context, placed, trajectories, palette.colour);
    dots(context, placed, view.lines ? 0.6 * radius : radius, palette.colour);
    if (!isLine) scaleBar(context, scale, width, height);
  });

  const [readout, key] = [element("figcaption", "", HINT), element("div", "", palette.key)];
  picture.addEventListener("pointermove", ({ offsetX, offsetY }) => {
    const point = nearest(placed, offsetX, offsetY);
    const facts = () => [
      ...(ids ? [ids[point]] : []),
      `row ${formatCount(rows[point])}`,
      ...(view.colouring < colourings.length - 1
        ? [`${colourings[view.colouring].name} ${palette.describe(point)}`]
        : []),
      ...[view.x, view.y]
        .filter((j) => j < scatter.axes.length)
        .map((j) => `${names[j]} ${formatNumber(axes[j][point])}`),
    ];
    readout.textContent = point < 0 ? HINT : facts().join(" · ");
  });
  const change = (changed: Partial<typeof view>): void => {
    palette = paletteOf(colourings[Object.assign(view, changed).colouring]);
    key.replaceChildren(palette.key);
    picture.repaint();
  };
  const shown =
    rows.length < total
      ? `A sample of ${formatCount(rows.length)} of the ${formatCount(total)} points`
      : `All ${formatCount(total)} points`;
  return section(
    title,
    `${shown}${backdrop ? ", over the model's in grey" : ""}.${isLine ? "" : " Both axes have the same scale."}`,
    controls(
      picker("Across", names, view.x, (x) => change({ x })),
      picker("Up", names, view.y, (y) => change({ y })),
      picker(
        "Colour",
        colourings.map(({ name }) => name),
        0,
        (colouring) => change({ colouring }),
      ),
      trajectories && checkbox("Trajectories", true, (lines) => change({ lines })),
    ),
    element("figure", "", picture, readout),
    key,
  );
}

/** The layers in pixels, and the pixels in one unit across. */
function toPixels(
  layers: readonly Pair[],
  width: number,
  height: number,
  isEven: boolean,
): { pixels: Pair[]; scale: number } {
  const [across, up] = [width, height].map((size, side) => {
    const low = Math.min(...layers.map((layer) => layer[side].reduce((a, b) => Math.min(a, b), Infinity)));
    const high = Math.max(...layers.map((layer) => layer[side].reduce((a, b) => Math.max(a, b), -Infinity)));
    return { middle: (low + high) / 2, scale: (size - 2 * MARGIN - 40 * side) / (high - low) };
  });
  const [scaleX, scaleY] = [across, up]
    .map(({ scale }) => (isEven ? Math.min(across.scale, up.scale) : scale))
    .map((scale) => (Number.isFinite(scale) ? scale : 0));
  const pixels = layers.map(
    ([x, y]): Pair => [
      x.map((value) => width / 2 + (value - across.middle) * scaleX),
      y.map((value) => height / 2 - 10 - (value - up.middle) * scaleY),
    ],
  );
  return { pixels, scale: scaleX };
}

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

function scaleBar(context: CanvasRenderingContext2D, scale: number, width: number, height: number): void {
  if (scale === 0) return;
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
