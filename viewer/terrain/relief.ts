/** Shaded relief with height colours and a scale bar. */
import { groundSize } from "../../lib/terrain/preview/box.ts";
import type { Relief } from "../../lib/terrain/preview/data.ts";
import { canvas, paintImage, themeColour } from "../kit/canvas.ts";
import { legend, RAMP_STEPS, rampImage } from "../kit/colour.ts";
import { element, figure } from "../kit/dom.ts";
import { type HeightGrid, rasterize, trimmed } from "./heights.ts";
import { formatMetres, formatPlace, HEIGHT_RAMP } from "./style.ts";

/** Slopes are scaled so that four in five are gentler than this, which gives plains and alps the same contrast. */
const TYPICAL_SLOPE = 0.6;
/** The quantiles of height that the colours span, so that one pit or mast does not flatten them. */
const RAMP_ENDS = [0.005, 0.999];
const CELLS_PER_PIXEL = 1.6;
const QUANTILE_SAMPLES = 20_000;

/** `maxHeight` is in CSS pixels. */
export function reliefFigure(untrimmed: Relief, maxHeight: number, fill: number): HTMLElement {
  const relief = trimmed(untrimmed, fill);
  const grid = rasterize(relief, CELLS_PER_PIXEL * maxHeight, fill);
  const inland = grid.heights.filter((_, cell) => !grid.rim[cell]);
  const [low, top] = quantiles(inland, RAMP_ENDS) ?? quantiles(grid.heights, RAMP_ENDS) ?? [fill, fill];
  const high = Math.max(top, low + 0.1);
  // The rim would otherwise frame the data with a cliff, or trail off over the fill in long slivers.
  grid.heights.forEach((height, cell) => {
    if (grid.rim[cell] && (height < low || height > high)) grid.heights[cell] = Number.NaN;
  });
  const image = shade(grid, low, high);
  const size = groundSize(relief.box);
  const zoom = Math.max(...relief.tiles.map((tile) => tile.zoom));
  const caption = `${formatPlace(relief.box)} · ${formatMetres(size.width)} × ${formatMetres(size.height)} · level ${zoom}`;
  const picture = canvas(
    { label: "Shaded relief", aspect: grid.columns / grid.rows, maxHeight },
    (context, width, height) => {
      paintImage(context, image, width, height);
      // Over many degrees of latitude, or round a pole, no one scale is true.
      const { west, south, east, north } = relief.box;
      if (north - south < 20 && east - west < 40 && width > 160) paintScaleBar(context, size.width / width, height);
    },
  );
  return figure(element("div", "", picture, legend(HEIGHT_RAMP, low, high, "m")), caption);
}

/** Of a sample of the values that are numbers, if any is. */
function quantiles(values: Float32Array, shares: readonly number[]): number[] | undefined {
  const known = values.filter((value) => !Number.isNaN(value));
  const stride = Math.ceil(known.length / QUANTILE_SAMPLES);
  const sample = known.filter((_, i) => i % stride === 0).sort();
  return sample.length > 0 ? shares.map((share) => sample[Math.floor(share * sample.length)]) : undefined;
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

function paintScaleBar(context: CanvasRenderingContext2D, metresPerPixel: number, height: number): void {
  const longest = 90 * metresPerPixel;
  const power = 10 ** Math.floor(Math.log10(longest));
  const metres = power * ([5, 2].find((factor) => factor * power <= longest) ?? 1);
  const length = metres / metresPerPixel;
  const label = formatMetres(metres);
  context.font = "12px system-ui, sans-serif";
  context.fillStyle = themeColour("card");
  context.globalAlpha = 0.85;
  context.roundRect(10, height - 32, length + context.measureText(label).width + 24, 22, 5);
  context.fill();
  context.globalAlpha = 1;
  context.fillStyle = themeColour("ink");
  context.fillRect(18, height - 22, length, 2);
  context.fillText(label, 26 + length, height - 17);
}
