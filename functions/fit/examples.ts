/** The table `examples`: a seeded sample of a baseline's fits with their features, for `--train-from`. */
import { concat } from "../../lib/arrays.ts";
import { InputError } from "../../lib/errors.ts";
import { FAMILIES } from "../../lib/fit/families.ts";
import { COLUMN, ROW, type RowRun } from "../../lib/fit/rows.ts";
import type { Examples } from "../../lib/fit/tree/cart.ts";
import { FEATURES, writeFeatures } from "../../lib/fit/tree/model.ts";
import type { Column } from "../../lib/formats/parquet/write.ts";
import { mix } from "../../lib/random.ts";
import type { InputFile, Task } from "../runtime/stage.ts";

const NAMES = ["mean", "sd", "mean_over_sd", "skewness", "kurtosis"];
const MOST_EXAMPLES = 2_000_000;

/** Whether a point is in a seeded sample that takes this share of all. */
export function isSampled(point: number, share: number, seed: number): boolean {
  return mix(mix(point) ^ mix(seed + 1)) < share * 2 ** 32;
}

export function exampleColumns(runs: readonly RowRun[], share: number, seed: number): Column[] {
  const chosen: { point: number; rows: Float64Array; at: number }[] = [];
  for (const { start, rows } of runs) {
    for (let point = start, at = 0; at < rows.length; point++, at += ROW) {
      if (rows[at + COLUMN.type] >= 0 && isSampled(point, share, seed)) chosen.push({ point, rows, at });
    }
  }
  const features = new Float64Array(chosen.length * FEATURES.length);
  for (const [i, { rows, at }] of chosen.entries()) writeFeatures(rows, at, features, i * FEATURES.length);
  const column = (value: (i: number) => number): Float64Array =>
    new Float64Array(chosen.length).map((_, i) => value(i));
  return [
    { name: "point", type: "int64", values: column((i) => chosen[i].point) },
    ...NAMES.map(
      (name, at): Column => ({ name, type: "float64", values: column((i) => features[i * NAMES.length + at]) }),
    ),
    { name: "type", type: "enum", labels: FAMILIES, values: column((i) => chosen[i].rows[chosen[i].at + COLUMN.type]) },
  ];
}

export async function readExamples(files: readonly InputFile[], task: Task<unknown>): Promise<Examples> {
  const { openParquet, toNumbers, toTexts } = await import("../../lib/formats/parquet/read.ts");
  const parts: Examples[] = [];
  let count = 0;
  for (const file of files) {
    const table = await openParquet(task.open(file), task);
    const refuse = (problem: string): InputError =>
      new InputError(file.name, `${problem} Give --train-from the output folder of a run with --method baseline.`);
    const missing = [...NAMES, "type"].find((name) => !table.columns.some((column) => column.name === name));
    if (missing) throw refuse(`it has no column ${missing}.`);
    count += table.rows;
    if (count > MOST_EXAMPLES) throw refuse(`with it there are more than ${MOST_EXAMPLES} examples.`);
    for (const group of table.groups.keys()) {
      const [types, ...numbers] = await table.read(group, ["type", ...NAMES]);
      const labels = toTexts(types).map((type) => (FAMILIES as readonly unknown[]).indexOf(type));
      if (labels.includes(-1)) throw refuse(`row ${labels.indexOf(-1) + 1} of a row group names no family.`);
      const columns = numbers.map(toNumbers);
      const features = new Float64Array(labels.length * NAMES.length);
      for (let i = 0; i < features.length; i++) features[i] = columns[i % NAMES.length][Math.floor(i / NAMES.length)];
      parts.push({ features, labels: Uint8Array.from(labels) });
    }
  }
  if (count === 0) throw new InputError("--train-from", "that run fitted no point, so there is nothing to learn from.");
  return joinExamples(parts);
}

export function joinExamples(parts: readonly Examples[]): Examples {
  return {
    features: concat(
      Float64Array,
      parts.map((part) => part.features),
    ),
    labels: concat(
      Uint8Array,
      parts.map((part) => part.labels),
    ),
  };
}
