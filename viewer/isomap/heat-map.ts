/** The distances as a picture, with a search for each end of a pair. */
import { formatCount } from "../../lib/units.ts";
import { legend, RAMP_STEPS, rampImage, VIRIDIS } from "../kit/colour.ts";
import { controls } from "../kit/controls.ts";
import { element, section } from "../kit/dom.ts";
import { type Extent, type Lens, plane } from "../kit/pan-zoom.ts";
import { type Reading, ring } from "../kit/readout.ts";
import type { Axis } from "../kit/scales.ts";
import { finder } from "../kit/search.ts";
import { fetchWindow, isServed, reachNote } from "../kit/served.ts";
import { DISTANCES, type Distances, type Side, type Vertex } from "./distances.ts";

/** Entry (row, column) is the unit square around x = column, y = row. */
interface Layer {
  readonly image: HTMLCanvasElement;
  readonly extent: Extent;
}

const NO_PATH = [150, 150, 150, 70];
const MOST_FETCHED = 2 ** 19;
const LONGEST_TICK = 8;

export function heatMapSection(distances: Distances): HTMLElement {
  const { data, lattice, isWhole } = distances;
  const [rows, columns] = data.shape;
  const whole: Layer = {
    image: imageOf(lattice.lengths, data.targets.length, data.diameter),
    extent: [-0.5, -0.5, columns - 0.5, rows - 0.5],
  };
  let detail: Layer | undefined;
  const read = async (source: Vertex, target: Vertex, signal?: AbortSignal): Promise<Reading> => ({
    title: `${source.id} → ${target.id}: ${await distances.describeLength(source.index, target.index, signal)}`,
    highlight: (context) => ring(context, map.lens.x(target.index), map.lens.y(source.index)),
  });
  const axis = (side: Side, label: string): Axis => ({
    label,
    isWhole: true,
    format: (index) => {
      if (index < 0 || index >= data.shape[side]) return undefined;
      const id = distances.knownId(side, index) ?? "";
      return !isWhole ? formatCount(index) : id.length > LONGEST_TICK ? `${id.slice(0, LONGEST_TICK)}…` : id;
    },
  });
  const map = plane({
    label: "Heat map of the distances",
    aspect: Math.max(1.15, Math.min(2, columns / rows)),
    isStretched: true,
    isYDown: true,
    axes: { x: axis(1, isWhole ? "target" : "target's index"), y: axis(0, isWhole ? "source" : "source's index") },
    extent: () => whole.extent,
    paint(context, lens) {
      for (const layer of detail ? [whole, detail] : [whole]) paintLayer(context, lens, layer);
    },
    async describe(x, y, lens, signal) {
      const [across, down] = lens.invert(x, y);
      const row = distances.indexAt(0, down);
      const column = distances.indexAt(1, across);
      if (row === undefined || column === undefined) return undefined;
      return read(await distances.vertexAt(0, row, signal), await distances.vertexAt(1, column, signal), signal);
    },
    async load({ visible }, signal) {
      if (isServed && !isWhole) detail = await fetchLayer(distances, visible, signal);
    },
  });

  const ends: (Vertex | undefined)[] = [];
  const showPair = async (): Promise<void> => {
    const [source, target] = ends;
    if (!source || !target) return;
    const { index: x } = target;
    const { index: y } = source;
    const [xmin, ymin, xmax, ymax] = map.lens.visible;
    if (x < xmin || x > xmax || y < ymin || y > ymax) map.show([x, y, x, y]);
    map.select(await read(source, target).catch((error) => `sheaf view gave no answer. ${error.message}`));
  };
  const endFinder = (side: Side, label: string): HTMLElement =>
    finder(label, `one of ${formatCount(data.shape[side])}`, async (text, signal) =>
      (await distances.find(side, text, signal)).map((vertex) => ({
        name: vertex.id,
        choose() {
          ends[side] = vertex;
          showPair();
        },
      })),
    );
  const size = `${formatCount(rows)} × ${formatCount(columns)}`;
  const note = [
    isWhole
      ? `All ${size} entries.`
      : `${data.sources.length} × ${data.targets.length} evenly spaced entries of ${size}.`,
    !isWhole && reachNote("pairs"),
    lattice.lengths.includes(Infinity) && "Grey pairs have no path.",
  ];
  const title = "length of the shortest path";
  return section(
    "Distances",
    note.filter(Boolean).join(" "),
    controls(endFinder(0, "From"), endFinder(1, "To")),
    map,
    legend(VIRIDIS, 0, data.diameter, data.isInHops ? "hops" : "", { title, isWhole: data.isInHops }),
  );
}

/** The entries in view, unless they are too many. */
async function fetchLayer({ data }: Distances, visible: Extent, signal: AbortSignal): Promise<Layer | undefined> {
  const left = Math.max(0, Math.round(visible[0]));
  const top = Math.max(0, Math.round(visible[1]));
  const width = Math.min(data.shape[1], Math.round(visible[2]) + 1) - left;
  const height = Math.min(data.shape[0], Math.round(visible[3]) + 1) - top;
  if (width <= 0 || height <= 0 || width * height > MOST_FETCHED) return undefined;
  const lengths = await fetchWindow({ name: DISTANCES, start: [top, left], lengths: [height, width] }, signal);
  return {
    image: imageOf(lengths, width, data.diameter),
    extent: [left - 0.5, top - 0.5, left + width - 0.5, top + height - 0.5],
  };
}

function imageOf(lengths: Float64Array, width: number, longest: number): HTMLCanvasElement {
  const ramp = rampImage(VIRIDIS).data;
  const image = new ImageData(width, lengths.length / width);
  for (const [cell, length] of lengths.entries()) {
    const step = Math.round((length / (longest || 1)) * (RAMP_STEPS - 1));
    image.data.set(length < Infinity ? ramp.subarray(4 * step, 4 * step + 4) : NO_PATH, 4 * cell);
  }
  const made = Object.assign(element("canvas", ""), { width, height: image.height });
  made.getContext("2d")?.putImageData(image, 0, 0);
  return made;
}

function paintLayer(context: CanvasRenderingContext2D, lens: Lens, { image, extent }: Layer): void {
  const [xmin, ymin, xmax, ymax] = extent;
  const box = [lens.x(xmin), lens.y(ymin), (xmax - xmin) * lens.scaleX, (ymax - ymin) * lens.scale] as const;
  context.imageSmoothingEnabled = false;
  context.clearRect(...box);
  context.drawImage(image, ...box);
}
