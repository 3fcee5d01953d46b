/** What each input format is turned into. */
import type { Packing } from "../../../../lib/fit/read/packing.ts";
import type { Dataset, Variable } from "../../../../lib/formats/dataset.ts";
import type { InputAccess, InputFile, Scratch } from "../../../runtime/stage.ts";
import type { CommonOptions } from "../../options.ts";

export type Member = { readonly index: number; readonly name: string } & (
  | { readonly file: InputFile; readonly store?: undefined }
  /** A Zarr store's files, by their path in it. */
  | { readonly store: ReadonlyMap<string, InputFile> }
);

/** With `scratch`, a text table is read from what `inspect` parsed. Without it, only its head is read. */
export type Access = InputAccess<CommonOptions> & { readonly scratch?: Scratch };

export interface Contents extends Dataset {
  readonly format: "netcdf3" | "netcdf4" | "zarr" | "npy" | "raw" | "geotiff" | "csv";
  /** Set if the format holds one array without a name. `variables` are then its coordinates. */
  readonly array?: Variable;
  /** Where the format keeps its runs, if it has no names to tell. */
  readonly runDimension?: string;
  /** Whether that dimension is pooled also when there are several files. */
  readonly alwaysPools?: boolean;
  /** Set if the attributes do not say how the values are packed. */
  readonly packing?: Packing;
  /** The coordinate reference system, in a form that is equal for equal systems. */
  readonly crs?: string;
  /** What describes that system in the output, if no variable does. */
  gridMapping?(): Promise<Readonly<Record<string, unknown>> | undefined>;
}
