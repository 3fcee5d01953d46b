/** Samples `fit.zarr` for the report: some planes of the grid's last two dimensions, thinned if they are large. */
import { asBuffer } from "../../lib/arrays.ts";
import { mapConcurrently } from "../../lib/concurrent.ts";
import { zeroMassOf } from "../../lib/fit/families.ts";
import { BLANK, type Layer, type MapAxis, type MapSlice, type Maps } from "../../lib/fit/report/data.ts";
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
/** Up to this many values of all layers go into the report as numbers, and not only as shades. */
const MOST_VALUES = 2 ** 18;
/** Points with names are listed, and so is a single row of few. */
const MOST_LISTED = { named: 10_000, plain: 30 };
/** A grid up to this size is read once for all slices. */
const WHOLE_GRID = 2 ** 18;
/** A larger plane is read row by row, and a row no further than `WIDEST`. */
const WHOLE_PLANE = 2 ** 21;
const WIDEST = 2 ** 16;

const NO_AXIS: MapAxis = { axis: -1, name: "", length: 1, shown: [0], labels: [""], kind: "other" };

/** At most `most` indices below `count`, evenly spread from the first to the last. */
function spread(count: number, most: number): number[] {
  const length = Math.min(count, most);
  return Array.from({ length }, (_, i) => Math.round((i * (count - 1)) / Math.max(1, length - 1)));
}

export async function sampleMaps(findings: FitFindings, options: FitOptions, places: Places): Promise<Maps> {
  const { shape, points, units } = findings.state.ensemble;
  const axes = [...shape.keys()].filter((axis) => shape[axis] > 1);
  const acrossAxis = axes.pop() ?? shape.length - 1;
  const width = shape[acrossAxis];
  const isList = places.hasNames(acrossAxis)
    ? width <= MOST_LISTED.named
    : axes.length === 0 && width <= MOST_LISTED.plain;
  // Months and seasons are picked, and are no direction on a map.
  const downAxis = isList || (options.by && axes.at(-1) === 0) ? undefined : axes.pop();
  const height = downAxis === undefined ? 1 : shape[downAxis];
  const reached = Math.min(width, WIDEST);
  const scale = Math.min(1, Math.sqrt(PLANE_CELLS / (reached * height)));
  const thin = (length: number): number[] =>
    spread(length, isList ? length : Math.min(LONGEST_SIDE, Math.ceil(scale * length)));
  const across = await places.describe(acrossAxis, thin(reached));
  const down = downAxis === undefined ? NO_AXIS : await places.describe(downAxis, thin(height));

  const { mapped, others } = layersOf(options, units && shorten(units));
  const layers = [...mapped, ...others];
  const cells = across.shown.length * down.shown.length;
  const count = points / (width * height);
  const room = isList ? MOST_VALUES / layers.length : ALL_CELLS;
  const chosen = spread(
    count,
    width * height > WHOLE_PLANE ? 1 : Math.max(1, Math.min(MOST_SLICES, Math.floor(room / cells))),
  );
  const hasValues = isList || chosen.length * cells * layers.length <= MOST_VALUES;
  const [types, ...planes] = await mapConcurrently([{ name: "type" }, ...(hasValues ? layers : mapped)], 3, (array) =>
    readPlanes(findings, array, across, down, chosen),
  );
  const slices = await mapConcurrently(chosen, 4, async (plane, i): Promise<MapSlice> => {
    const corner = unravel(plane * width * height, shape);
    const labels = await mapConcurrently(axes, 1, (axis) => places.label(axis, [corner[axis]]));
    return {
      label: labels.join(", "),
      corner,
      families: asBuffer(Uint8Array.from(types[i], (code) => (code < 0 ? BLANK : code))).toString("base64"),
      shades: mapped.map((_, layer) => shadesOf(planes[layer][i])),
      values: hasValues ? planes.map((layer) => asBuffer(Float32Array.from(layer[i])).toString("base64")) : undefined,
    };
  });
  const note = [
    cells < width * height && `The maps show a sample of a plane's ${formatCount(width * height)} points.`,
    chosen.length < count && `Of ${formatCount(count)} slices, ${chosen.length} can be shown.`,
  ];
  const runsUp = downAxis !== undefined && (await places.runsNorth(downAxis));
  return { across, down, runsUp, isList, note: note.filter(Boolean).join(" "), layers, mapped: mapped.length, slices };
}

/** The first is shown first: the rarest return level, or else the mean. */
function layersOf(options: FitOptions, units?: string): { mapped: Layer[]; others: Layer[] } {
  const levels = (name: string, values: readonly number[], most: number, title: (at: string) => string): Layer[] =>
    spread(values.length, most).map((level) => ({
      name,
      level,
      at: values[level],
      title: title(formatNumber(values[level], 8)),
    }));
  const measured = [
    ...levels("return_level", options.returnPeriods ?? [], 8, (at) => `${at}-year level`).sort(
      (a, b) => Number(b.at) - Number(a.at),
    ),
    { name: "sample_mean", title: "Mean" },
    { name: "sample_sd", title: "Standard deviation" },
    ...levels("quantiles", options.quantiles, 5, (at) => `Quantile ${at}`),
  ].map((layer): Layer => ({ ...layer, units }));
  const banded = options.confidence === undefined ? [] : measured.filter(({ level }) => level !== undefined);
  return {
    mapped: [
      ...measured,
      ...levels("exceedance", options.exceed ?? [], 3, (at) => `Probability above ${at}`),
      ...(zeroMassOf(options) === "none" ? [] : [{ name: "zero_probability", title: "Probability of zero" }]),
      { name: "error", title: "Error of the fit" },
    ],
    others: [
      ...["status", "n", "p1", "p2", "p3"].map((name) => ({ name, title: name })),
      ...banded.flatMap((layer) => ["lower", "upper"].map((end) => ({ ...layer, name: `${layer.name}_${end}` }))),
    ],
  };
}

async function readPlanes(
  { read, state }: FitFindings,
  array: Pick<Layer, "name" | "level">,
  across: MapAxis,
  down: MapAxis,
  planes: readonly number[],
): Promise<Float64Array[]> {
  const { points } = state.ensemble;
  const size = across.length * down.length;
  const grid = points <= WHOLE_GRID ? await read(array, { start: 0, end: points }) : undefined;
  return mapConcurrently(planes, 2, async (plane) => {
    const first = plane * size;
    const whole =
      grid?.subarray(first) ??
      (size <= WHOLE_PLANE ? await read(array, { start: first, end: first + size }) : undefined);
    const columns = across.shown;
    const cells = new Float64Array(down.shown.length * columns.length);
    const take = (line: Float64Array, i: number): void => {
      for (let j = 0; j < columns.length; j++) cells[i * columns.length + j] = line[columns[j]];
    };
    if (whole) for (const [i, row] of down.shown.entries()) take(whole.subarray(row * across.length), i);
    else {
      await mapConcurrently(down.shown, 8, async (row, i) => {
        const start = first + row * across.length;
        take(await read(array, { start, end: start + Math.min(across.length, WIDEST) }), i);
      });
    }
    return cells;
  });
}
