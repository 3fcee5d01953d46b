/** The embedding, with both axes on one scale, because its distances are what it shows. */
import type { Scatter } from "../../lib/isomap/embed/picture.ts";
import { formatCount, formatNumber } from "../../lib/units.ts";
import { checkbox, controls, picker } from "../kit/controls.ts";
import { element, section } from "../kit/dom.ts";
import { type Extent, type Lens, plane } from "../kit/pan-zoom.ts";
import { type Fact, type Reading, ring } from "../kit/readout.ts";
import { finder, type Match, matching, placeMatches } from "../kit/search.ts";
import { fetchRows, isServed, reachNote } from "../kit/served.ts";
import { floatsOf, GREY, paletteOf } from "./palette.ts";
import { findPoints, nameOf, type PointRow } from "./points.ts";

type Pair = readonly [x: Float32Array, y: Float32Array];

/** CSS pixels from the pointer within which a point is named. */
const REACH = 14;
/** With more points in view, the sample stands for them. */
const MOST_FETCHED = 10_000;

/** With `trajectories`, the points of each are joined in the order of their rows. */
export function scatterSection(title: string, scatter: Scatter, trajectories?: Float32Array): HTMLElement {
  const { rows, ids, colourings } = scatter;
  const axes = axesOf(scatter.axes);
  const backdrop = scatter.backdrop && axesOf(scatter.backdrop);
  const names = axes.map((_, j) => (j < scatter.axes.length ? `y${j + 1}` : "row"));
  const palettes = colourings.map(paletteOf);
  const view = { x: 0, y: 1, colouring: 0, lines: trajectories !== undefined };
  const pairOf = (from: readonly Float32Array[]): Pair => [from[view.x], from[view.y]];
  /** The points in view that the sample lacks. */
  let fetched: readonly PointRow[] = [];
  const placeOf = (row: PointRow, j: number): number => (names[j] === "row" ? 0 : Number(row[names[j]]));
  const fetchedPair = (): Pair => pairOf(names.map((_, j) => Float32Array.from(fetched, (row) => placeOf(row, j))));
  const ringAt = (at: (j: number) => number) => (context: CanvasRenderingContext2D) =>
    ring(context, picture.lens.x(at(view.x)), picture.lens.y(at(view.y)));

  const readRow = (row: PointRow): Reading => ({
    title: nameOf(row),
    facts: factsOf(row),
    highlight: ringAt((j) => placeOf(row, j)),
  });
  const readSample = (point: number): Reading => {
    const labels = [palettes[view.colouring], ...palettes].filter((palette) => palette !== palettes.at(-1));
    const place = names.filter((name) => name !== "row").map((name, j): Fact => [name, formatNumber(axes[j][point])]);
    return {
      title: nameOf({ row: rows[point], id: ids?.[point] }),
      facts: [...[...new Set(labels)].map(({ name, describe }): Fact => [name, describe(point)]), ...place],
      highlight: ringAt((j) => axes[j][point]),
      async details(signal) {
        if (!isServed) return {};
        const found = await fetchRows<PointRow>({ name: "embedding", from: rows[point], limit: 1 }, signal);
        return { facts: factsOf(found.rows[0]) };
      },
    };
  };

  const picture = plane({
    label: title,
    aspect: innerWidth < innerHeight ? 1 : 2,
    get axes() {
      const axis = (j: number) =>
        names[j] === "row" ? { label: "order of the rows", format: () => undefined } : { label: names[j] };
      return { x: axis(view.x), y: axis(view.y) };
    },
    extent: () => extentOf((backdrop ? [axes, backdrop] : [axes]).map(pairOf)),
    paint(context, lens) {
      const palette = palettes[view.colouring];
      const placed = toPixels(pairOf(axes), lens);
      const radius = Math.min(4, Math.max(1.2, Math.sqrt((lens.width * lens.height) / (rows.length + 1)) / 5));
      if (backdrop) dots(context, toPixels(pairOf(backdrop), lens), Math.min(radius, 2), () => `${GREY}70`);
      if (trajectories && view.lines) lines(context, placed, trajectories, palette.colour);
      dots(context, toPixels(fetchedPair(), lens), radius, (i) => palette.colourOfCell(fetched[i][palette.name]));
      dots(context, placed, view.lines ? 0.6 * radius : radius, palette.colour);
    },
    describe(x, y, lens) {
      const sampled = nearest(toPixels(pairOf(axes), lens), x, y);
      const other = nearest(toPixels(fetchedPair(), lens), x, y);
      if (other.distance < sampled.distance) return readRow(fetched[other.point]);
      return sampled.point < 0 ? undefined : readSample(sampled.point);
    },
    async load({ visible: [xmin, ymin, xmax, ymax] }, signal) {
      if (!isServed || rows.length === scatter.total || scatter.axes.length < 2) return;
      const where = { [names[view.x]]: { min: xmin, max: xmax }, [names[view.y]]: { min: ymin, max: ymax } };
      const found = await fetchRows<PointRow>({ name: "embedding", where, limit: MOST_FETCHED }, signal);
      const sampled = new Set(rows);
      fetched = found.next === undefined ? found.rows.filter(({ row }) => !sampled.has(row)) : [];
    },
  });

  const match = (reading: Reading, at: (j: number) => number): Match => ({
    name: reading.title,
    choose() {
      picture.show([at(view.x), at(view.y), at(view.x), at(view.y)]);
      picture.select(reading);
    },
  });
  const search = finder("Find", ids ? "id, row, or x, y" : "row, or x, y", async (text, signal) => {
    const places = placeMatches(picture, text);
    if (isServed && rows.length < scatter.total) {
      const found = await findPoints("embedding", text, ids !== undefined, signal);
      const embedded = found.filter((row) => Number.isFinite(row.y1));
      return [...embedded.map((row) => match(readRow(row), (j) => placeOf(row, j))), ...places];
    }
    const points = new Set([...matching(ids ?? [], text), rows.indexOf(Number(text))].filter((point) => point >= 0));
    return [...[...points].map((point) => match(readSample(point), (j) => axes[j][point])), ...places];
  });
  const key = element("div", "", palettes[0].key);
  const change = (changed: Partial<typeof view>): void => {
    Object.assign(view, changed);
    key.replaceChildren(palettes[view.colouring].key);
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
      search,
    ),
    picture,
    key,
  );
}

function factsOf({ row: _, ...cells }: PointRow): Fact[] {
  return Object.entries(cells).map(([name, cell]) => [
    name,
    typeof cell === "number" ? formatNumber(cell, 7) : String(cell ?? "missing"),
  ]);
}

function noteOf({ rows, total, backdrop, axes }: Scatter): string {
  const shown = rows.length < total ? `A sample of ${formatCount(rows.length)} of the` : "All";
  const scale =
    axes.length > 1 ? "Both axes have the same scale." : "They are spread upwards in the order of their rows.";
  return `${shown} ${formatCount(total)} points${backdrop ? ", over the model's in grey" : ""}. ${scale} ${rows.length < total ? reachNote("points") : ""}`;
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

/** The point is -1 if none is within reach. */
function nearest([x, y]: Pair, atX: number, atY: number): { point: number; distance: number } {
  let best = { point: -1, distance: REACH };
  for (let point = 0; point < x.length; point++) {
    const distance = Math.hypot(x[point] - atX, y[point] - atY);
    if (distance < best.distance) best = { point, distance };
  }
  return best;
}
