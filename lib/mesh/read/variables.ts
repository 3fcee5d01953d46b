/** The variables of the shared array reader, as columns. */
import type { NumberArray } from "../../arrays.ts";
import { readBox } from "../../formats/box.ts";
import { isNumeric, product, type Storage, stridesOf, unravel, type Variable } from "../../formats/dataset.ts";
import type { OpenDataset } from "../../formats/open-dataset.ts";
import { packingOf } from "../../formats/packing.ts";
import { quote } from "../../formats/text/cells.ts";
import type { Column } from "./column.ts";
import type { MeshFile } from "./file.ts";

const storages = new WeakMap<Variable, Promise<Storage>>();

export const datasetOf = (file: MeshFile): Promise<OpenDataset> => file.dataset?.() as Promise<OpenDataset>;

export function variableIn({ array, variables, find }: OpenDataset, name: string): Variable | undefined {
  return name === "" ? array : (variables.find((variable) => variable.name === name) ?? find?.(name));
}

export function columnOf(file: MeshFile, dataset: OpenDataset, name: string): Column {
  const variable = variableIn(dataset, name);
  if (!variable || !isNumeric(variable)) throw file.damaged(`it has no array of numbers called ${quote(name)}`);
  const length = product(variable.shape);
  return {
    file: file.number,
    name: `the array ${quote(name)}`,
    dtype: "float64",
    length,
    encoding: "variable",
    variable: name,
  };
}

/** Reads whole slices along the first axis in which the range is longer than one. */
export async function readVariable(file: MeshFile, name: string, from: number, to: number): Promise<NumberArray> {
  const variable = variableIn(await datasetOf(file), name) as Variable;
  const { shape } = variable;
  if (from === to) return new Float64Array(0);
  if (!storages.has(variable)) storages.set(variable, variable.open());
  const [first, last] = [unravel(from, shape), unravel(to - 1, shape)];
  const split = first.findIndex((index, axis) => index !== last[axis] || axis === shape.length - 1);
  const start = first.map((index, axis) => (axis <= split ? index : 0));
  const lengths = shape.map((length, axis) => (axis <= split ? last[axis] - first[axis] + 1 : length));
  const values = await readBox(
    await (storages.get(variable) as Promise<Storage>),
    shape,
    packingOf(file.name, variable),
    { start, lengths },
  );
  const skipped = from % (stridesOf(shape)[split] ?? 1);
  return values.subarray(skipped, skipped + to - from);
}
