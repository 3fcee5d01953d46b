/** An array of a result: a `.npy` file, a Zarr array, or one array of a Zarr group. */
import { InputError } from "../../lib/errors.ts";
import { readBox } from "../../lib/formats/box.ts";
import { type Dataset, isNumeric, type Storage, type Variable } from "../../lib/formats/dataset.ts";
import { openDataset } from "../../lib/formats/open-dataset.ts";
import { packingOf } from "../../lib/formats/packing.ts";
import type { Source } from "../../lib/source.ts";

export interface StoredArray {
  readonly kind: "array";
  readonly name: string;
  readonly variable: Variable;
  /** Holds its coordinates. */
  readonly dataset: Dataset;
  /** In C order, with NaN for what is missing. Default: all of it. */
  window(start?: readonly number[], lengths?: readonly number[]): Promise<Float64Array>;
}

/** How to open each array under `root`, by its name. `files` are by their path under it. */
export async function openArrays(
  root: string,
  files: ReadonlyMap<string, Source>,
): Promise<[string, () => Promise<StoredArray>][]> {
  const file = files.get("");
  if (file) {
    const open = async (): Promise<StoredArray> => {
      const dataset = await openDataset({ name: file.name, file }, (source) => source);
      return arrayOf(root, dataset, dataset.array as Variable);
    };
    return [[root, open]];
  }
  const dataset = await openDataset({ name: root || ".", store: files }, (source) => source);
  return (dataset.array ? [dataset.array] : dataset.variables).map((variable) => {
    const name = dataset.array ? root : [root, variable.name].filter(Boolean).join("/");
    return [name, async () => arrayOf(name, dataset, variable)];
  });
}

export function arrayOf(name: string, dataset: Dataset, variable: Variable): StoredArray {
  const { shape } = variable;
  let storage: Storage | undefined;
  const window: StoredArray["window"] = async (
    start = shape.map(() => 0),
    lengths = shape.map((length, axis) => length - start[axis]),
  ) => {
    if (!isNumeric(variable)) throw new InputError(name, "holds text, not numbers.");
    const isInside =
      [start, lengths].every(
        (list) => list.length === shape.length && list.every((n) => Number.isInteger(n) && n >= 0),
      ) && shape.every((length, axis) => start[axis] + lengths[axis] <= length);
    if (!isInside) {
      throw new InputError(name, `has the shape [${shape}], which holds no window of [${lengths}] from [${start}].`);
    }
    if (lengths.includes(0)) return new Float64Array(0);
    storage ??= await variable.open();
    return readBox(storage, shape, packingOf(name, variable), { start, lengths });
  };
  return { kind: "array", name, variable, dataset, window };
}
