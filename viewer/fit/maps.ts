/** One layer of one slice, as a map to zoom and point at, or as a list. */
import { FAMILIES } from "../../lib/fit/families.ts";
import {
  BLANK,
  type FitReportData,
  type Layer,
  type MapAxis,
  type MapSlice,
  shadeOf,
} from "../../lib/fit/report/data.ts";
import { formatNumber } from "../../lib/units.ts";
import { legend, RAMP_STEPS, rampImage, VIRIDIS } from "../kit/colour.ts";
import { controls, picker } from "../kit/controls.ts";
import { element, section } from "../kit/dom.ts";
import { type Extent, type Lens, plane } from "../kit/pan-zoom.ts";
import { type Reading, ring } from "../kit/readout.ts";
import { bytesOf } from "../kit/report.ts";
import type { Axis } from "../kit/scales.ts";
import { finder, placeMatches } from "../kit/search.ts";
import { fetchWindow, isServed, reachNote } from "../kit/served.ts";
import { colourOf, familyKey } from "./families.ts";
import { pointList } from "./list.ts";
import { detailsOf, type Point, pointsOf, wordFamily, wordValue } from "./points.ts";

/** Indices from the first up to the second. */
type Stretch = readonly [number, number];

interface Picture {
  readonly image: HTMLCanvasElement;
  readonly columns: Stretch;
  readonly rows: Stretch;
}

/** Width over height. A grid beyond these leaves room around it. */
const ASPECT = { least: 1.2, most: 3 };
const MOST_FETCHED = 2 ** 19;
const LONGEST_TICK = 9;
const RAMP = rampImage(VIRIDIS).data;
const FAMILY_COLOURS = FAMILIES.map((family) => rampImage([colourOf(family), colourOf(family)]).data.subarray(0, 4));
const FAMILY: Layer = { name: "type", title: "Chosen family" };

export function mapSection(data: FitReportData): HTMLElement {
  const { maps, samples } = data;
  const titles = maps.layers.slice(0, maps.mapped).map(({ title }) => title);
  const chosen = { slice: 0, layer: 0 };
  const map = maps.isList ? undefined : new GridMap(data);
  const place = element("div", "", map?.element);
  const show = (change: Partial<typeof chosen>): void => {
    const { slice, layer } = Object.assign(chosen, change);
    if (map) map.show(maps.slices[slice], layer);
    else place.replaceChildren(pointList(data, maps.slices[slice], layer));
  };
  show({});
  const labels = maps.slices.map(({ label }) => label);
  const note = [
    samples && `The samples are ${samples}.`,
    "Select a point for its fit.",
    maps.note,
    !maps.isList && (!maps.slices[0].values || map?.isThinned) && reachNote("fits"),
  ];
  const pickers = controls(
    picker("Show", map ? [...titles, FAMILY.title] : titles, 0, (layer) => show({ layer })),
    labels[0] !== "" && picker("Slice", labels, 0, (slice) => show({ slice })),
    map?.search,
  );
  return section(map ? "Map" : "Points", note.filter(Boolean).join(" "), pickers, place);
}

/** An evenly spaced axis lies at its coordinates on the plane, and any other at its indices. */
const placeOf = ({ even }: MapAxis, index: number): number => (even ? even.first + even.step * index : index);
const indexOf = ({ even }: MapAxis, place: number): number =>
  Math.round(even ? (place - even.first) / even.step : place);

/** Which of the shown indices is drawn at this one. */
function cellOf({ shown }: MapAxis, index: number): number {
  return Math.floor(((index + 0.5) * shown.length) / (shown[shown.length - 1] + 1));
}

function wordIndex(axis: MapAxis, index: number): string {
  const known = axis.labels[axis.shown.indexOf(index)];
  return `${axis.name} ${known ?? (axis.even ? formatNumber(placeOf(axis, index), 6) : `#${index}`)}`.trim();
}

function scaleOf(axis: MapAxis): Axis {
  if (axis.even) return { label: axis.units ? `${axis.name} (${axis.units})` : axis.name };
  const format = (index: number): string | undefined => {
    const label = axis.labels[cellOf(axis, index)];
    return label && label.length > LONGEST_TICK + 1 ? `${label.slice(0, LONGEST_TICK)}…` : label;
  };
  return { label: axis.name, isWhole: true, format };
}

class GridMap {
  readonly element: HTMLElement;
  readonly search?: HTMLElement;
  readonly isThinned: boolean;
  private readonly plane: ReturnType<typeof plane>;
  private readonly key = element("div", "");
  private slice: MapSlice;
  /** Among the mapped layers. The one after them is the family. */
  private layer = 0;
  private cells: Uint8Array = new Uint8Array();
  private pointAt?: (cell: number) => Point;
  /** The whole slice, and then any detail that was fetched. */
  private pictures: Picture[] = [];

  constructor(private readonly data: FitReportData) {
    const { across, down, runsUp, slices } = data.maps;
    this.slice = slices[0];
    this.isThinned = across.shown.length < across.length || down.shown.length < down.length;
    const [xmin, xmax] = [-0.5, across.length - 0.5].map((index) => placeOf(across, index)).sort((a, b) => a - b);
    const [ymin, ymax] = [-0.5, down.length - 0.5].map((index) => placeOf(down, index)).sort((a, b) => a - b);
    const isPlaced = across.even !== undefined && down.even !== undefined;
    const isGeographic = isPlaced && across.kind === "longitude" && down.kind === "latitude";
    const ratio = (xmax - xmin) / (ymax - ymin);
    const isTrue =
      isGeographic || (across.units === down.units && !across.even === !down.even && ratio > 0.2 && ratio < 5);
    this.plane = plane({
      label: "Map of the fits",
      aspect: Math.min(ASPECT.most, Math.max(ASPECT.least, isTrue ? ratio : across.length / down.length)),
      // A narrow belt around the globe would be a line.
      isGeographic: isGeographic && ratio < 8,
      isStretched: !isTrue || ratio >= 8,
      isYDown: runsUp === (down.even?.step ?? 1) < 0,
      axes: isGeographic && ratio < 8 ? undefined : { x: scaleOf(across), y: scaleOf(down) },
      extent: (): Extent => [xmin, ymin, xmax, ymax],
      paint: (context, lens) => this.paint(context, lens),
      describe: (x, y, lens, signal) => this.describe(...lens.invert(x, y), signal),
      load: (lens, signal) => this.load(lens, signal),
    });
    if (isPlaced)
      this.search = finder("Go to", `${across.name}, ${down.name}`, (text) => placeMatches(this.plane, text));
    this.element = element("div", "", this.key, this.plane);
  }

  show(slice: MapSlice, layer: number): void {
    const { across, down, layers } = this.data.maps;
    const shades = slice.shades[layer];
    this.slice = slice;
    this.layer = layer;
    this.cells = bytesOf(shades?.cells ?? slice.families);
    this.pointAt = pointsOf(slice);
    const whole = ({ shown }: MapAxis): Stretch => [0, shown[shown.length - 1] + 1];
    this.pictures = [
      { image: this.imageOf(this.cells, across.shown.length), columns: whole(across), rows: whole(down) },
    ];
    const { title, units = "" } = layers[layer];
    if (!shades) this.key.replaceChildren(familyKey(FAMILIES.filter((_, code) => this.cells.includes(code))));
    else if (this.cells.every((shade) => shade === BLANK)) this.key.replaceChildren("No point has a value.");
    else this.key.replaceChildren(legend(VIRIDIS, shades.low, shades.high, units, { title, range: shades.range }));
    this.key.style.marginBottom = "8px";
    this.plane.select(undefined);
    this.plane.repaint();
  }

  private imageOf(cells: Uint8Array, width: number): HTMLCanvasElement {
    const isFamily = !this.slice.shades[this.layer];
    const image = new ImageData(width, cells.length / width);
    for (const [i, shade] of cells.entries()) {
      const step = Math.round((shade / (BLANK - 1)) * (RAMP_STEPS - 1));
      if (shade !== BLANK)
        image.data.set(isFamily ? FAMILY_COLOURS[shade] : RAMP.subarray(4 * step, 4 * step + 4), 4 * i);
    }
    const made = Object.assign(element("canvas", ""), { width, height: image.height });
    made.getContext("2d")?.putImageData(image, 0, 0);
    return made;
  }

  private paint(context: CanvasRenderingContext2D, lens: Lens): void {
    const { across, down } = this.data.maps;
    // Each cell is a point, and blending two families' colours would show a third.
    context.imageSmoothingEnabled = false;
    for (const { image, columns, rows } of this.pictures) {
      const [left, right] = columns.map((index) => lens.x(placeOf(across, index - 0.5)));
      const [top, bottom] = rows.map((index) => lens.y(placeOf(down, index - 0.5)));
      context.save();
      context.transform(right - left, 0, 0, bottom - top, left, top);
      context.clearRect(0, 0, 1, 1);
      context.drawImage(image, 0, 0, 1, 1);
      context.restore();
    }
  }

  private async describe(x: number, y: number, signal: AbortSignal): Promise<Reading | undefined> {
    const { data, layer, slice } = this;
    const { across, down, layers } = data.maps;
    let column = indexOf(across, x);
    let row = indexOf(down, y);
    if (column < 0 || row < 0 || column >= across.length || row >= down.length) return undefined;
    const fetches = isServed && (this.isThinned || !this.pointAt);
    const cell = cellOf(down, row) * across.shown.length + cellOf(across, column);
    if (!fetches) {
      column = across.shown[cellOf(across, column)];
      row = down.shown[cellOf(down, row)];
      if (column === undefined) return undefined;
    }
    const { lens } = this.plane;
    const place = {
      title: [wordIndex(down, row), wordIndex(across, column), slice.label].filter(Boolean).join(", "),
      highlight: (context: CanvasRenderingContext2D) =>
        ring(context, lens.x(placeOf(across, column)), lens.y(placeOf(down, row))),
    };
    const point = fetches ? await this.fetchPoint(column, row, signal) : this.pointAt?.(cell);
    const shades = slice.shades[layer];
    if (point) {
      const value = shades && wordValue(data, point, layer);
      return {
        ...place,
        facts: [
          [layers[layer].title, value],
          ["Family", wordFamily(data, point)],
        ],
        details: () => detailsOf(data, point, layer),
      };
    }
    const shade = this.cells[cell];
    const about = shade === 0 ? "at most" : shade === BLANK - 1 ? "at least" : "about";
    const value =
      shades && shade !== BLANK
        ? `${about} ${formatNumber(shades.low + ((shades.high - shades.low) * shade) / (BLANK - 1))} ${layers[layer].units ?? ""}`
        : undefined;
    return {
      ...place,
      facts: [
        [layers[layer].title, value],
        ["Family", FAMILIES[bytesOf(slice.families)[cell]] ?? "none"],
      ],
    };
  }

  private fetch({ name, level }: Layer, columns: Stretch, rows: Stretch, signal: AbortSignal): Promise<Float64Array> {
    const { across, down } = this.data.maps;
    const stretches = this.slice.corner.map(
      (index, axis): Stretch => (axis === across.axis ? columns : axis === down.axis ? rows : [index, index + 1]),
    );
    if (level !== undefined) stretches.unshift([level, level + 1]);
    return fetchWindow(
      {
        name: `fit.zarr/${name}`,
        start: stretches.map(([from]) => from),
        lengths: stretches.map(([from, to]) => to - from),
      },
      signal,
    );
  }

  private async fetchPoint(column: number, row: number, signal: AbortSignal): Promise<Point> {
    const windows = [FAMILY, ...this.data.maps.layers].map((layer) =>
      this.fetch(layer, [column, column + 1], [row, row + 1], signal),
    );
    const [code, ...values] = (await Promise.all(windows)).map(([value]) => value);
    return { family: FAMILIES[code], values };
  }

  /** Fetches the points in view, unless they are too many. */
  private async load({ visible }: Lens, signal: AbortSignal): Promise<void> {
    if (!isServed || !this.isThinned) return;
    const { across, down, layers } = this.data.maps;
    const stretchOf = (axis: MapAxis, a: number, b: number): Stretch => {
      const ends = [indexOf(axis, a), indexOf(axis, b)];
      return [Math.max(0, Math.min(...ends)), Math.min(axis.length, Math.max(...ends) + 1)];
    };
    const columns = stretchOf(across, visible[0], visible[2]);
    const rows = stretchOf(down, visible[1], visible[3]);
    const width = columns[1] - columns[0];
    const height = rows[1] - rows[0];
    if (width <= 0 || height <= 0 || width * height > MOST_FETCHED) return;
    const [whole] = this.pictures;
    const shades = this.slice.shades[this.layer];
    const values = await this.fetch(shades ? layers[this.layer] : FAMILY, columns, rows, signal);
    if (this.pictures[0] !== whole) return;
    const cells = Uint8Array.from(values, (value) =>
      shades ? shadeOf(value, shades.low, shades.high) : value < 0 ? BLANK : value,
    );
    this.pictures = [whole, { image: this.imageOf(cells, width), columns, rows }];
  }
}
