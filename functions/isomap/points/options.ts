/** The options that `knn`, `isomap` and `project` share. A stage that several of them run asks only for its group. */
import { InputError } from "../../../lib/errors.ts";
import { taking } from "../../../lib/formats/detect.ts";
import { choice, integer, list, text, type Values } from "../../runtime/options.ts";
import { textOptions } from "../../shared/text-options.ts";

const TABLES = ["csv", "text", "jsonLines", "parquet"] as const;
const ARRAYS = ["npy", "npz", "netcdf", "hdf5", "zarr"] as const;
const VECTORS = ["annData", "matrixMarket", "libsvm", "wordVectors"] as const;
const taken = taking("points", [...TABLES, ...ARRAYS, ...VECTORS]);

export const pointInputs = {
  ...taken,
  /** 10x Genomics names a matrix's columns and rows in files beside it. */
  companions(fileName: string): string[] {
    if (!fileName.endsWith("matrix.mtx")) return taken.companions(fileName);
    return ["barcodes.tsv", "features.tsv", "genes.tsv"].map((side) => fileName.replace(/matrix\.mtx$/, side));
  },
};

const names = (description: string) => list(text({ description, pattern: /./, expects: "a name" }), { description });

export const partitionSize = integer({
  description: "Points or vertices along one side of a block. It never changes the result beyond rounding.",
  placeholder: "B",
  min: 1,
});

const array = text({
  description: "The array to read, in a file that holds several. By default, the only one that fits, or AnnData's X.",
  placeholder: "NAME",
});

export const pointOptions = {
  columns: names("The feature columns. All others become labels. By default, the numeric columns."),
  id: text({ description: "The column that names each row. By default it is detected.", placeholder: "COL" }),
  label: names("Numeric columns to carry along as labels."),
  missing: choice(["auto", "drop", "error"], {
    description: "What to do about rows that lack a feature. Auto leaves out up to 5% of the rows, and stops at more.",
    default: "auto",
  }),
  array,
  ...textOptions,
};

export const METRICS = ["euclidean", "cosine", "correlation", "haversine"] as const;

export const spaceOptions = {
  metric: choice(METRICS, {
    description: "The distance between two points. Cosine is 1 − cos, and haversine is metres on the globe.",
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

export function checkSpace({ metric, scale }: PointOptions): void {
  if (metric === "haversine" && scale === "standard") {
    throw new InputError("--scale", "would turn degrees into something else. Leave it out with --metric haversine.");
  }
}
