import type { Command } from "../../runtime/command.ts";

const ARRAY_FILE = /\.(nc[34]?|cdf|netcdf|h5|hdf5|npy|tiff?)$/i;
const RAW_FILE = /\.(bin|raw|dat|f32|f64)$/i;
const TEXT_FILE = /\.(csv|tsv)(\.gz)?$/i;
/** Metadata and chunks, since a store's folder need not be named `.zarr`. */
const ZARR_FILE = /\.zarr\/|(^|\/)(zarr\.json|\.z(group|array|attrs|metadata)|c|(c\.)?\d+(\.\d+)*)$/i;

export const inputs: Command["inputs"] = {
  description: "NetCDF, Zarr, .npy, raw, GeoTIFF or CSV: one array of all runs, or a file for each",
  accepts: (path) => [ARRAY_FILE, RAW_FILE, TEXT_FILE, ZARR_FILE].some((pattern) => pattern.test(path)),
};
