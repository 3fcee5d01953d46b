/** Shaded relief with height colours, to explore. */
import { decodeTile } from "../../lib/terrain/decode.ts";
import type { Layer } from "../../lib/terrain/layer.ts";
import { type Box, centreOf, groundSize, overlap } from "../../lib/terrain/preview/box.ts";
import { coversOf } from "../../lib/terrain/preview/cover.ts";
import type { Relief, TerrainReportData } from "../../lib/terrain/preview/data.ts";
import { legend, RAMP_STEPS, rampImage } from "../kit/colour.ts";
import { controls } from "../kit/controls.ts";
import { element, figure } from "../kit/dom.ts";
import { type Lens, plane } from "../kit/pan-zoom.ts";
import { type Found, ring } from "../kit/readout.ts";
import { finder, placeMatches } from "../kit/search.ts";
import { isServed } from "../kit/served.ts";
import { type FillAt, fillOf, gridOf, type HeightGrid, heightIn, rasterize } from "./heights.ts";
import { formatHeight, formatMetres, formatPlace, formatPosition, HEIGHT_RAMP } from "./style.ts";

interface Shaded {
  readonly grid: HeightGrid;
  readonly image: HTMLCanvasElement;
}

/** Slopes are scaled so that four in five are gentler than this, which gives plains and alps the same contrast. */
const TYPICAL_SLOPE = 0.6;
/** The quantiles of height that the colours span, so that one pit or mast does not flatten them. */
const RAMP_ENDS = [0.005, 0.999];
const QUANTILE_SAMPLES = 20_000;
const FETCHED_TILES = 48;

let layer: Layer | undefined;

/** `cells` is the length of the longer side of its grid. */
export function reliefFigure(relief: Relief, cells: number, { fill, meshes }: TerrainReportData): HTMLElement {
  const grid = gridOf(relief, cells);
  const { box } = grid;
  const fillAt = fillOf(relief);
  const inland = grid.heights.filter((_, cell) => !grid.rim[cell]);
  const [least, low, top, greatest] = quantiles(inland, [0, ...RAMP_ENDS, 1]) ?? [fill, fill, fill, fill];
  const high = Math.max(top, low + 0.1);
  const whole = shaded(grid, low, high);
  let detail: Shaded | undefined;

  const describe = (x: number, y: number, lens: Lens): Found => {
    const [longitude, latitude] = lens.invert(x, y);
    const found = [detail, whole].find((shown) => shown && !Number.isNaN(heightIn(shown.grid, longitude, latitude)));
    if (!found) return undefined;
    const height = heightIn(found.grid, longitude, latitude);
    const aboveSea = meshes?.geoid ? height - fillAt(longitude, latitude).height + fill : height;
    return {
      title: formatPosition(longitude, latitude),
      facts: [
        [meshes && !meshes.geoid ? "Height" : "Above sea level", formatHeight(aboveSea)],
        ["Above the ellipsoid", meshes?.geoid ? formatHeight(height) : undefined],
      ],
      highlight: (context) => ring(context, lens.x(longitude), lens.y(latitude)),
    };
  };
  const load = async ({ visible: [west, south, east, north] }: Lens, signal: AbortSignal): Promise<void> => {
    const seen = overlap(box, { west, south, east, north });
    const isZoomedIn = seen && (east - west < box.east - box.west || north - south < box.north - box.south);
    const finer = isZoomedIn ? await fetchGrid(seen, cells, fillAt, signal) : undefined;
    detail = finer && finer.zoom >= grid.zoom ? shaded(finer, low, high) : undefined;
  };
  const picture = plane({
    label: "Shaded relief",
    isGeographic: true,
    aspect: Math.max(1.1, Math.min(2, grid.columns / grid.rows)),
    extent: () => [box.west, box.south, box.east, box.north],
    paint: (context, lens) => {
      for (const shown of detail ? [whole, detail] : [whole]) paintShaded(context, lens, shown);
    },
    describe,
    load: isServed && meshes ? load : undefined,
  });
  const size = groundSize(box);
  const caption = `${formatPlace(box)} · ${formatMetres(size.width)} × ${formatMetres(size.height)} · level ${grid.zoom}`;
  const title = meshes?.geoid ? "Height above the ellipsoid" : "Height";
  // A box across the antimeridian runs past ±180.
  const goTo = (longitude: number, latitude: number): void =>
    picture.goTo(longitude + 360 * Math.round((centreOf(box).longitude - longitude) / 360), latitude);
  const search = controls(finder("Go to", "longitude, latitude", (text) => placeMatches({ ...picture, goTo }, text)));
  return figure(
    element("div", "", search, picture, legend(HEIGHT_RAMP, low, high, "m", { title, range: [least, greatest] })),
    caption,
  );
}

async function fetchGrid(
  box: Box,
  cells: number,
  fillAt: FillAt,
  signal: AbortSignal,
): Promise<HeightGrid | undefined> {
  const known: Layer = layer ?? (await (await fetch("layer.json", { signal })).json());
  layer = known;
  const [cover] = coversOf(known, box, FETCHED_TILES);
  if (!cover?.length) return undefined;
  const tiles = cover.map(async (tile) => {
    const response = await fetch(`${tile.zoom}/${tile.x}/${tile.y}.terrain?v=${known.version}`, { signal });
    return { ...tile, mesh: decodeTile(new Uint8Array(await response.arrayBuffer())) };
  });
  return rasterize(box, await Promise.all(tiles), cells, fillAt);
}

function shaded(grid: HeightGrid, low: number, high: number): Shaded {
  // The rim would otherwise frame the data with a cliff, or trail off over the fill in long slivers.
  grid.heights.forEach((height, cell) => {
    if (grid.rim[cell] && (height < low || height > high)) grid.heights[cell] = Number.NaN;
  });
  const image = Object.assign(element("canvas", ""), { width: grid.columns, height: grid.rows });
  image.getContext("2d")?.putImageData(shade(grid, low, high), 0, 0);
  return { grid, image };
}

function paintShaded(context: CanvasRenderingContext2D, lens: Lens, { grid: { box }, image }: Shaded): void {
  const left = lens.x(box.west);
  const top = lens.y(box.north);
  context.imageSmoothingQuality = "high";
  context.drawImage(image, left, top, lens.x(box.east) - left, lens.y(box.south) - top);
}

/** Of a sample of the values that are numbers, if any is. */
function quantiles(values: Float32Array, shares: readonly number[]): number[] | undefined {
  const known = values.filter((value) => !Number.isNaN(value));
  const stride = Math.ceil(known.length / QUANTILE_SAMPLES);
  const sample = known.filter((_, i) => i % stride === 0).sort();
  return sample.length > 0 ? shares.map((share) => sample[Math.round(share * (sample.length - 1))]) : undefined;
}

/** Lit from the north-west, as maps are. */
function shade(grid: HeightGrid, low: number, high: number): ImageData {
  const eastward = slopes(grid, 1, 0);
  const southward = slopes(grid, 0, 1);
  const steepness = eastward.map((slope, i) => Math.sqrt(slope ** 2 + southward[i] ** 2) || Number.NaN);
  const scale = TYPICAL_SLOPE / (quantiles(steepness, [0.8])?.[0] ?? 1);
  const colours = rampImage(HEIGHT_RAMP).data;
  const image = new ImageData(grid.columns, grid.rows);
  grid.heights.forEach((height, i) => {
    if (Number.isNaN(height)) return;
    const [east, south] = [eastward[i] * scale, southward[i] * scale];
    const lit = Math.max(0, (Math.SQRT1_2 + (east + south) / 2) / Math.sqrt(1 + east ** 2 + south ** 2));
    const colour = 4 * Math.round((RAMP_STEPS - 1) * Math.min(1, Math.max(0, (height - low) / (high - low))));
    // Shadows keep more blue, as if lit by the sky.
    image.data[4 * i] = colours[colour] * (0.3 + 0.9 * lit);
    image.data[4 * i + 1] = colours[colour + 1] * (0.34 + 0.84 * lit);
    image.data[4 * i + 2] = colours[colour + 2] * (0.46 + 0.67 * lit);
    image.data[4 * i + 3] = 255;
  });
  return image;
}

/** Metres per cell in one direction: the mean of the steps to the neighbours on either side that have a height. */
function slopes({ columns, rows, heights }: HeightGrid, across: number, down: number): Float32Array {
  const at = (column: number, row: number): number =>
    column >= 0 && column < columns && row >= 0 && row < rows ? heights[row * columns + column] : Number.NaN;
  return heights.map((height, i) => {
    const column = i % columns;
    const row = (i - column) / columns;
    const ahead = at(column + across, row + down) - height;
    const behind = height - at(column - across, row - down);
    return Number.isNaN(ahead + behind) ? ahead || behind || 0 : (ahead + behind) / 2;
  });
}
