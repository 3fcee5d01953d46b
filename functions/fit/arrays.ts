/** The arrays of `fit.zarr`. */
import { bytesOf, concat, viewAs } from "../../lib/arrays.ts";
import { mapConcurrently } from "../../lib/concurrent.ts";
import { Chunks } from "../../lib/fit/chunks.ts";
import { FAMILIES, PARAMETERS, STATUSES } from "../../lib/fit/families.ts";
import type { Law } from "../../lib/fit/law.ts";
import { COLUMN, ROW, type RowRun } from "../../lib/fit/rows.ts";
import type { PointRange } from "../../lib/fit/samples.ts";
import { product } from "../../lib/formats/dataset.ts";
import { arrayMetadata, chunkKey, groupMetadata, ZARR_METADATA, type ZarrArray } from "../../lib/formats/zarr/write.ts";
import type { Task } from "../runtime/stage.ts";
import type { Coordinates, Ensemble } from "./ensemble.ts";
import type { FitOptions } from "./options.ts";

export const GROUP = "fit.zarr";
const WRITES_AT_ONCE = 16;
const TYPES = { int8: Int8Array, int32: Int32Array, float64: Float64Array };

export interface ResultArray {
  readonly name: string;
  readonly dtype: keyof typeof TYPES;
  readonly attributes: Readonly<Record<string, unknown>>;
  /** A dimension before the grid's. */
  readonly levels?: { readonly name: string; readonly values: readonly number[]; readonly units?: string };
  /** A column of the rows, or what to ask of each row's law. */
  readonly source: number | ((law: Law, level: number) => number);
}

export function resultArrays(
  { zeroMass, quantiles, exceed = [], criterion }: FitOptions,
  { units }: Ensemble,
): ResultArray[] {
  const real = (name: string, source: ResultArray["source"], long_name: string, more = {}): ResultArray => ({
    name,
    dtype: "float64",
    source,
    attributes: { long_name, ...more },
  });
  const parameter = (i: number): ResultArray => {
    const meanings = FAMILIES.filter((family) => PARAMETERS[family][i]).map(
      (family) => `${family}: ${PARAMETERS[family][i]}`,
    );
    return real(`p${i + 1}`, COLUMN.p1 + i, `parameter ${i + 1} of the fit`, { comment: meanings.join(", ") });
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
    {
      ...real("quantiles", (law, probability) => law.quantile(probability), "quantile of the fit", { units }),
      levels: { name: "probability", values: quantiles },
    },
    {
      ...real("exceedance", (law, threshold) => law.exceedance(threshold), "probability of exceeding the threshold"),
      levels: { name: "threshold", values: exceed, units },
    },
    ...(zeroMass ? [real("zero_probability", COLUMN.zeroShare, "share of the samples that are zero")] : []),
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
  runs: readonly RowRun[],
  chunk: number,
  law: Law,
  ensemble: Ensemble,
  task: Task<FitOptions>,
): Promise<void> {
  const chunks = new Chunks(ensemble.shape);
  const position = chunks.position(chunk);
  const room = new ArrayBuffer(8 * product(chunks.shape));
  for (const { name, dtype, source, levels } of resultArrays(task.options, ensemble)) {
    for (const [i, level] of (levels?.values ?? [0]).entries()) {
      const values = new TYPES[dtype](room, 0, product(chunks.shape)).fill(0);
      for (const { start, rows } of runs) {
        const part = values.subarray(start - runs[0].start);
        if (typeof source === "number") copyColumn(rows, source, part);
        else for (let at = 0; at < rows.length; at += ROW) part[at / ROW] = source(law.take(rows, at), level);
      }
      await task.out.write(`${GROUP}/${name}/${chunkKey(levels ? [i, ...position] : position)}`, bytesOf(values));
    }
  }
}

function copyColumn(rows: Float64Array, column: number, values: Int8Array | Int32Array | Float64Array): void {
  for (let point = 0, at = column; at < rows.length; point++, at += ROW) values[point] = rows[at];
}

/** The metadata of the arrays and of the group, and the coordinates `probability` and `threshold`. */
export async function writeMetadata(
  ensemble: Ensemble,
  coordinates: Coordinates,
  task: Task<FitOptions>,
): Promise<void> {
  const chunkShape = new Chunks(ensemble.shape).shape;
  const own = new Map<string, ZarrArray>();
  for (const { name, dtype, attributes, levels } of resultArrays(task.options, ensemble)) {
    own.set(name, {
      shape: levels ? [levels.values.length, ...ensemble.shape] : ensemble.shape,
      chunkShape: levels ? [1, ...chunkShape] : chunkShape,
      dtype,
      fill: dtype === "float64" ? Number.NaN : -1,
      dimensions: levels ? [levels.name, ...ensemble.dimensions] : ensemble.dimensions,
      attributes: { ...attributes, ...coordinates.attributes },
    });
    if (!levels) continue;
    const shape = [levels.values.length];
    const about = { dimensions: [levels.name], attributes: { units: levels.units } };
    own.set(levels.name, { shape, chunkShape: shape, dtype: "float64", fill: Number.NaN, ...about });
    await task.out.write(`${GROUP}/${levels.name}/${chunkKey([0])}`, bytesOf(Float64Array.from(levels.values)));
  }
  await mapConcurrently([...own], WRITES_AT_ONCE, ([name, array]) =>
    task.out.write(`${GROUP}/${name}/${ZARR_METADATA}`, arrayMetadata(array)),
  );
  const attributes = { source: "sheaf fit", variable: ensemble.variable, runs: ensemble.runs };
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
