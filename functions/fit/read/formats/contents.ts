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

export interface Access extends InputAccess<CommonOptions> {
  /** Holds parsed text tables. Without it only a table's head is read, and its rows are an estimate. */
  readonly scratch?: Scratch;
  /** Whether the tables have yet to be parsed. */
  readonly parses?: boolean;
  readonly inCloud?: boolean;
}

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
  /** An EPSG code or a PROJ string, if no variable gives the coordinate system. */
  readonly crs?: string;
  readonly warnings?: readonly string[];
}
