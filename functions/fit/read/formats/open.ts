/** Tells a member's format by its first bytes, and loads that format's reader alone. */
import { InputError } from "../../../../lib/errors.ts";
import { type Source, withHead } from "../../../../lib/source.ts";
import type { InputFile } from "../../../runtime/stage.ts";
import type { Access, Contents, Member } from "./contents.ts";
import { npyContents, rawContents } from "./raw.ts";

const HEAD_BYTES = 2 ** 16;
const HDF5 = "\x89HDF\r\n\x1a\n";
/** An HDF5 file may start with a block of its user's, as MATLAB's do. */
const HDF5_BASES = [0, 512, 1024, 2048, 4096];
const BINARY_NAME = /\.(nc[34]?|cdf|netcdf|h5|hdf5?|tiff?|bin|raw|f32|f64|gri?b2?)$/i;

export async function openContents(member: Member, access: Access): Promise<Contents> {
  if (member.store) return zarrContents(member.name, member.store, access);
  const file = access.open(member.file);
  if (access.options.shape) return rawContents(file, access.options.shape, access.options);
  const head = await file.read(0, HEAD_BYTES);
  const source = withHead(file, head);
  const text = Buffer.from(head.subarray(0, 4104)).toString("latin1");
  if (text.startsWith("\x93NUMPY") || /\.np[yz]$/i.test(file.name)) return npyContents(source);
  if (text.startsWith("CDF") && head[3] < 9) {
    const { openNetcdf3 } = await import("../../../../lib/formats/netcdf/classic.ts");
    return { ...(await openNetcdf3(source)), format: "netcdf3" };
  }
  const base = HDF5_BASES.find((at) => text.startsWith(HDF5, at));
  if (base !== undefined) {
    const { openNetcdf4 } = await import("../../../../lib/formats/netcdf/netcdf4.ts");
    return { ...(await openNetcdf4(source, base)), format: "netcdf4" };
  }
  if (["II*\0", "II+\0", "MM\0*", "MM\0+"].includes(text.slice(0, 4))) {
    return (await import("./geotiff.ts")).geoTiffContents(source, access.options.nodata);
  }
  if (BINARY_NAME.test(file.name) || (/\.dat$/i.test(file.name) && text.includes("\0")))
    throw unknownFormat(source, text);
  return (await import("./table.ts")).tableContents(source, member.index, access);
}

function unknownFormat({ name, size }: Source, head: string): InputError {
  if (size === 0) return new InputError(name, "is empty. Fetch it again, or leave it out.");
  if (head.startsWith("GRIB")) return new InputError(name, "is GRIB. Convert it to NetCDF, as with cdo -f nc4 copy.");
  return new InputError(
    name,
    "does not start as NetCDF, HDF5, NumPy or TIFF does. If it holds raw values, give --shape and --dtype. If not, fetch it again.",
  );
}

async function zarrContents(name: string, files: ReadonlyMap<string, InputFile>, access: Access): Promise<Contents> {
  const { openZarrDataset } = await import("../../../../lib/formats/zarr/dataset.ts");
  const dataset = await openZarrDataset(name, files.keys(), (path) => {
    const file = files.get(path);
    return file && access.open(file);
  });
  const lone = dataset.variables.find((variable) => variable.name === "");
  if (!lone) return { ...dataset, format: "zarr" };
  if (lone.dtype === "string" || lone.dtype === "other") throw new InputError(name, "does not hold numbers.");
  return { format: "zarr", variables: [], attributes: {}, array: { ...lone, name: "the array" } };
}
