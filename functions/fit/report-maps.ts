/** Samples `fit.zarr` for the report's maps: some planes of the grid's last two dimensions, thinned if they are large. */
import { mapConcurrently } from "../../lib/concurrent.ts";
import { BLANK, type MapSlice, type Maps } from "../../lib/fit/report/data.ts";
import { shadesOf } from "../../lib/fit/report/shades.ts";
import { unravel } from "../../lib/formats/dataset.ts";
import { formatCount, formatNumber } from "../../lib/units.ts";
import type { FitFindings } from "./findings.ts";
import type { FitOptions } from "./options.ts";
import { type Places, shorten } from "./read/places.ts";

const LONGEST_SIDE = 512;
const PLANE_CELLS = 2 ** 16;
const ALL_CELLS = 2 ** 18;
const MOST_SLICES = 50;
/** A larger plane is read row by row, and a row no further than `WIDEST`. */
const WHOLE_PLANE = 2 ** 21;
const WIDEST = 2 ** 16;

type Layer = Maps["layers"][number] & { readonly name: string; readonly level?: number };

/** The grid as planes of `height` × `width` points, and the rows and columns that are shown. */
interface Planes {
  readonly width: number;
  readonly height: number;
  readonly rows: readonly number[];
  readonly columns: readonly number[];
}

/** At most `most` indices below `count`, evenly spread from the first to the last. */
function spread(count: number, most: number): number[] {
  const length = Math.min(count, most);
  return Array.from({ length }, (_, i) => Math.round((i * (count - 1)) / Math.max(1, length - 1)));
}

export async function sampleMaps(findings: FitFindings, options: FitOptions, places: Places): Promise<Maps> {
  const { shape, points, units } = findings.state.ensemble;
  const axes = [...shape.keys()].filter((axis) => shape[axis] > 1);
  const [across = shape.length - 1, down] = axes.toReversed();
  const [width, height] = [shape[across], shape[down] ?? 1];
  const shown = Math.min(width, WIDEST);
  const scale = Math.min(1, Math.sqrt(PLANE_CELLS / (shown * height)));
  const thin = (length: number): number[] => spread(length, Math.min(LONGEST_SIDE, Math.ceil(scale * length)));
  const [rows, columns] = [thin(height), thin(shown)];
  const isFlipped = height > 1 && (await places.runsNorth(down));
  const planes = { width, height, columns, rows: isFlipped ? rows.toReversed() : rows };
  const count = points / (width * height);
  const most = width * height > WHOLE_PLANE ? 1 : Math.floor(ALL_CELLS / (rows.length * columns.length));
  const chosen = spread(count, Math.min(MOST_SLICES, most));
  const layers = layersOf(options, units && shorten(units));
  const slices = await mapConcurrently(chosen, 4, async (plane): Promise<MapSlice> => {
    const indices = unravel(plane * width * height, shape);
    const labels = await mapConcurrently(axes.slice(0, -2), 1, (axis) => places.label(axis, [indices[axis]]));
    const [types, ...values] = await mapConcurrently([{ name: "type" }, ...layers], 3, (array) =>
      readPlane(findings, array, planes, plane),
    );
    const families = Buffer.from(Uint8Array.from(types, (code) => (code < 0 ? BLANK : code))).toString("base64");
    return { label: labels.join(", "), families, layers: values.map(shadesOf) };
  });
  const [top, bottom] = isFlipped ? [height - 1, 0] : [0, height - 1];
  const note = [
    width > 1 && `Across: ${await places.between(across, 0, shown - 1)}.`,
    height > 1 && `Down: ${await places.between(down, top, bottom)}.`,
    rows.length * columns.length < width * height &&
      `The maps show a sample of a plane's ${formatCount(width * height)} points.`,
    chosen.length < count && `Of ${formatCount(count)} slices, ${chosen.length} can be shown.`,
  ];
  return { width: columns.length, height: rows.length, note: note.filter(Boolean).join(" "), layers, slices };
}

function layersOf({ quantiles, exceed = [], zeroMass }: FitOptions, units?: string): Layer[] {
  return [
    { name: "error", title: "Error of the fit" },
    { name: "sample_mean", title: "Mean", units },
    { name: "sample_sd", title: "Standard deviation", units },
    ...spread(quantiles.length, 5).map((level) => ({
      name: "quantiles",
      level,
      title: `Quantile ${quantiles[level]}`,
      units,
    })),
    ...spread(exceed.length, 3).map((level) => ({
      name: "exceedance",
      level,
      title: `Probability above ${formatNumber(exceed[level], 8)}`,
    })),
    ...(zeroMass === true ? [{ name: "zero_probability", title: "Probability of zero" }] : []),
  ];
}

async function readPlane(
  { read }: FitFindings,
  array: Pick<Layer, "name" | "level">,
  { width, height, rows, columns }: Planes,
  plane: number,
): Promise<Float64Array> {
  const first = plane * width * height;
  const whole =
    width * height <= WHOLE_PLANE ? await read(array, { start: first, end: first + width * height }) : undefined;
  const cells = new Float64Array(rows.length * columns.length);
  await mapConcurrently(rows, whole ? 1 : 8, async (row, i) => {
    const start = first + row * width;
    const line = whole?.subarray(row * width) ?? (await read(array, { start, end: start + Math.min(width, WIDEST) }));
    for (let j = 0; j < columns.length; j++) cells[i * columns.length + j] = line[columns[j]];
  });
  return cells;
}
