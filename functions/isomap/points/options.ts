/** The options that `knn`, `isomap` and `project` share. A stage that several of them run asks only for its group. */
import { taking } from "../../../lib/formats/detect.ts";
import { choice, integer, list, text, type Values } from "../../runtime/options.ts";
import { textOptions } from "../../shared/text-options.ts";

const TABLES = ["csv", "text", "jsonLines", "parquet"] as const;
const ARRAYS = ["npy", "npz", "netcdf", "hdf5", "zarr"] as const;
export const pointInputs = taking("points", [...TABLES, ...ARRAYS]);

const names = (description: string) => list(text({ description, pattern: /./, expects: "a name" }), { description });

export const partitionSize = integer({
  description: "Points or vertices along one side of a block. It never changes the result beyond rounding.",
  placeholder: "B",
  min: 1,
});

const array = text({
  description: "The array to read, in a file that holds several. By default, the only one that fits.",
  placeholder: "NAME",
});

export const pointOptions = {
  columns: names("The feature columns. All others become labels. By default, the numeric columns."),
  id: text({ description: "The column that names each row. By default it is detected.", placeholder: "COL" }),
  label: names("Numeric columns to carry along as labels."),
  missing: choice(["error", "drop"], {
    description: "What to do about a row with an empty, NA, null or non-finite feature.",
    default: "error",
  }),
  array,
  ...textOptions,
};

export const spaceOptions = {
  metric: choice(["euclidean", "cosine"], {
    description: "The distance between two points. Cosine is 1 − cos.",
    default: "euclidean",
  }),
  scale: choice(["none", "standard"], {
    description: "Standard centres each column and divides it by its deviation.",
    default: "none",
  }),
};

/** What every stage may count on, whichever command runs it. */
export interface BlockOptions {
  readonly partitionSize: number | undefined;
}
/** `project` has no `columns`: its features are the model's. */
export type PointOptions = Omit<Values<typeof pointOptions>, "columns"> &
  Partial<Values<typeof spaceOptions> & Pick<Values<typeof pointOptions>, "columns"> & { trajectory: string }> &
  BlockOptions;
