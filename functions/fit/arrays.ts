/** The arrays of `fit.zarr`. */

import { bytesOf, concat, viewAs } from "../../lib/arrays.ts";
import { mapConcurrently } from "../../lib/concurrent.ts";
import { Chunks } from "../../lib/fit/chunks.ts";
import { FAMILIES, PARAMETERS, STATUSES, zeroMassOf } from "../../lib/fit/families.ts";
import { Law } from "../../lib/fit/law.ts";
import { COLUMN, ROW, type RowRun } from "../../lib/fit/rows.ts";
import type { PointRange } from "../../lib/fit/samples.ts";
import { product } from "../../lib/formats/dataset.ts";
import { arrayMetadata, chunkKey, groupMetadata, ZARR_METADATA } from "../../lib/formats/zarr/write.ts";
import type { Task } from "../runtime/stage.ts";
import type { Coordinates, Ensemble } from "./ensemble.ts";
import { indexArrays } from "./index-axis.ts";
import type { FitOptions } from "./options.ts";
import { bandedProbabilities, probabilityOf } from "./sizes.ts";

export const GROUP = "fit.zarr";
const WRITES_AT_ONCE = 16;
const TYPES = { int8: Int8Array, int32: Int32Array, float64: Float64Array };

export interface ResultArray {
  readonly name: string;
  readonly dtype: keyof typeof TYPES;
  readonly attributes: Readonly<Record<string, unknown>>;
  /** A dimension before the grid's. */
  readonly levels?: { readonly name: string; readonly values: readonly number[]; readonly units?: string };
  /** A column of the rows, what to ask of each row's law, or the place of its first level among a point's bands. */
  readonly source: number | ((law: Law, level: number) => number) | { readonly band: number };
}

/** Of one chunk's points. */
export interface Results {
  readonly runs: readonly RowRun[];
  readonly bands: Float64Array;
}

export function resultArrays(options: FitOptions, { units }: Ensemble): ResultArray[] {
  const { quantiles, exceed = [], returnPeriods = [], criterion, confidence } = options;
  const real = (name: string, source: ResultArray["source"], long_name: string, more = {}): ResultArray => ({
    name,
    dtype: "float64",
    source,
    attributes: { long_name, ...more },
  });
  const mirrored = options.reduce === "min" ? ". Those of gumbel and gev are of the negated samples" : "";
  const parameter = (i: number): ResultArray => {
    const meanings = FAMILIES.filter((family) => PARAMETERS[family][i]).map(
      (family) => `${family}: ${PARAMETERS[family][i]}`,
    );
    return real(`p${i + 1}`, COLUMN.p1 + i, `parameter ${i + 1} of the fit`, {
      comment: meanings.join(", ") + mirrored,
    });
  };
  const withBands = (array: ResultArray, firstLevel: number): ResultArray[] => {
    const ends = confidence === undefined ? [] : ["lower", "upper"];
    const bounds = ends.map((end, side) => ({
      ...array,
      name: `${array.name}_${end}`,
      source: { band: 2 * firstLevel + side },
      attributes: { long_name: `${end} confidence limit of the ${array.attributes.long_name}`, units, confidence },
    }));
    return [array, ...bounds];
  };
  // xarray would read values in "days since…" as times, which a spread is not.
  const spreadUnits = units?.includes(" since ") ? undefined : units;
  const arrays: ResultArray[] = [
    flags("status", COLUMN.status, "whether the point was fitted, or why not", STATUSES, 0),
    { ...real("n", COLUMN.n, "number of valid samples"), dtype: "int32" },
    real("sample_mean", COLUMN.mean, "mean of the valid samples", { units }),
    real("sample_sd", COLUMN.sd, "standard deviation of the valid samples", { units: spreadUnits }),
    flags("type", COLUMN.type, "family of the fit", ["none", ...FAMILIES], -1),
    ...[0, 1, 2].map(parameter),
    real("error", COLUMN.error, "sum of the gaps between the histogram and the fit"),
    real("loglik", COLUMN.loglik, "log-likelihood of the fit"),
    real("score", COLUMN.score, `value of the criterion (${criterion})`),
    real("mode", (law) => law.mode(), "most likely value of the fit", { units }),
    ...withBands(
      {
        ...real("quantiles", (law, probability) => law.quantile(probability), "quantile of the fit", { units }),
        levels: { name: "probability", values: quantiles },
      },
      0,
    ),
    ...withBands(
      {
        ...real("return_level", (law, period) => law.quantile(probabilityOf(period, options)), "return level", {
          units,
        }),
        levels: { name: "return_period", values: returnPeriods, units: "year" },
      },
      quantiles.length,
    ),
    {
      ...real("exceedance", (law, threshold) => law.exceedance(threshold), "probability of exceeding the threshold"),
      levels: { name: "threshold", values: exceed, units },
    },
    ...(zeroMassOf(options) !== "none"
      ? [real("zero_probability", COLUMN.zeroShare, "share of the samples that are zero")]
      : []),
  ];
  return arrays.filter(({ levels }) => levels?.values.length !== 0);
}

function flags(
  name: string,
  source: number,
  long_name: string,
  meanings: readonly string[],
  first: number,
): ResultArray {
  const flag_values = meanings.map((_, i) => first + i);
  return { name, dtype: "int8", source, attributes: { long_name, flag_values, flag_meanings: meanings.join(" ") } };
}

/** One chunk of every array, from the rows of its points. */
export async function writeChunk(
  results: Results,
  chunk: number,
  ensemble: Ensemble,
  task: Task<FitOptions>,
): Promise<void> {
  const chunks = new Chunks(ensemble.shape);
  const position = chunks.position(chunk);
  const room = new ArrayBuffer(8 * product(chunks.shape));
  const fill = mapFiller(results, task.options);
  for (const array of resultArrays(task.options, ensemble)) {
    const { name, dtype, levels } = array;
    for (const i of (levels?.values ?? [0]).keys()) {
      const values = new TYPES[dtype](room, 0, product(chunks.shape)).fill(0);
      fill(array, i, values);
      await task.out.write(`${GROUP}/${name}/${chunkKey(levels ? [i, ...position] : position)}`, bytesOf(values));
    }
  }
}

type MapValues = Int8Array | Int32Array | Float64Array;

/** Returns what puts one level of an array into `values`, point after point. */
export function mapFiller(
  { runs, bands }: Results,
  options: FitOptions,
): (array: ResultArray, level: number, values: MapValues) => void {
  const law = new Law(options);
  const width = 2 * bandedProbabilities(options).length;
  return ({ source, levels }, level, values) => {
    if (typeof source === "object") {
      for (let point = 0, at = source.band + 2 * level; at < bands.length; at += width) values[point++] = bands[at];
      return;
    }
    const value = levels?.values[level] ?? 0;
    for (const { start, rows } of runs) {
      const part = values.subarray(start - runs[0].start);
      if (typeof source === "number") copyColumn(rows, source, part);
      else for (let at = 0; at < rows.length; at += ROW) part[at / ROW] = source(law.take(rows, at), value);
    }
  };
}

function copyColumn(rows: Float64Array, column: number, values: MapValues): void {
  for (let point = 0, at = column; at < rows.length; point++, at += ROW) values[point] = rows[at];
}

/** The metadata of the arrays and of the group, and the coordinates `probability` and `threshold`. */
export async function writeMetadata(
  ensemble: Ensemble,
  coordinates: Coordinates,
  task: Task<FitOptions>,
): Promise<void> {
  const chunkShape = new Chunks(ensemble.shape).shape;
  const own = new Map(task.options.standardize ? await indexArrays(GROUP, ensemble, coordinates.attributes, task) : []);
  for (const { name, dtype, attributes, levels } of resultArrays(task.options, ensemble)) {
    own.set(name, {
      shape: levels ? [levels.values.length, ...ensemble.shape] : ensemble.shape,
      chunkShape: levels ? [1, ...chunkShape] : chunkShape,
      dtype,
      fill: dtype === "float64" ? Number.NaN : -1,
      dimensions: levels ? [levels.name, ...ensemble.dimensions] : ensemble.dimensions,
      attributes: { ...attributes, ...coordinates.attributes },
    });
    if (!levels || own.has(levels.name)) continue;
    const shape = [levels.values.length];
    const about = { dimensions: [levels.name], attributes: { units: levels.units } };
    own.set(levels.name, { shape, chunkShape: shape, dtype: "float64", fill: Number.NaN, ...about });
    await task.out.write(`${GROUP}/${levels.name}/${chunkKey([0])}`, bytesOf(Float64Array.from(levels.values)));
  }
  await mapConcurrently([...own], WRITES_AT_ONCE, ([name, array]) =>
    task.out.write(`${GROUP}/${name}/${ZARR_METADATA}`, arrayMetadata(array)),
  );
  const attributes = {
    source: "sheaf fit",
    variable: ensemble.variable,
    runs: ensemble.blocks?.samples ?? ensemble.runs,
    samples: ensemble.blocks?.sentence,
  };
  await task.out.write(
    `${GROUP}/${ZARR_METADATA}`,
    groupMetadata(new Map([...coordinates.arrays, ...own]), attributes),
  );
}

/** Reads back a range of points: one request for each chunk that it touches. `level` indexes the leading dimension. */
export async function readResult(
  { name, level }: { name: string; level?: number },
  { start, end }: PointRange,
  ensemble: Ensemble,
  task: Task<FitOptions>,
): Promise<Float64Array> {
  const chunks = new Chunks(ensemble.shape);
  const type = TYPES[resultArrays(task.options, ensemble).find((array) => array.name === name)?.dtype ?? "float64"];
  const pieces: ArrayLike<number>[] = [];
  for (let chunk = chunks.holding(start); chunk <= chunks.holding(end - 1); chunk++) {
    const held = chunks.range(chunk);
    const key = chunkKey(level === undefined ? chunks.position(chunk) : [level, ...chunks.position(chunk)]);
    const [from, to] = [Math.max(start, held.start), Math.min(end, held.end)].map(
      (at) => (at - held.start) * type.BYTES_PER_ELEMENT,
    );
    pieces.push(
      viewAs<Int8Array | Int32Array | Float64Array>(type, await task.out.read(`${GROUP}/${name}/${key}`, from, to)),
    );
  }
  return concat(Float64Array, pieces);
}
