import { taking } from "../../../lib/formats/detect.ts";

export const inputs = {
  ...taking(
    "one array of all runs, or a file for each,",
    ["netcdf", "hdf5", "zarr", "npy", "npz", "geoTiff", "raw", "csv"],
    ["text"],
  ),
  // An uploaded file may be one run of many.
  standsAlone: undefined,
};
