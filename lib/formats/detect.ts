/**
 * The one list of formats. A file is told by its first bytes, and then by its ending. A command names the formats that
 * it takes, and its help, the files that it finds in a folder, their side files and its refusals follow from here.
 * Every start loads this file, so it imports no reader.
 */
// biome-ignore-all lint/suspicious/noControlCharactersInRegex: magic numbers are bytes.
import { InputError } from "../errors.ts";
import type { Source } from "../source.ts";

export interface Format {
  /** As it stands after "is" in a message. */
  readonly title: string;
  /** In lower case. Each may be followed by `.gz`. */
  readonly endings: readonly string[];
  /** Matches the first bytes, read as Latin-1, of this format alone. */
  readonly magic?: RegExp;
  /** Matches first bytes that suggest this format. It counts only where the ending says nothing. */
  readonly resembles?: RegExp;
  /** Matches the files of a format that is a folder. */
  readonly members?: RegExp;
  /** Whether other formats use these endings too, so that they are no reason to refuse a file. */
  readonly isVague?: boolean;
  /** The files that may lie beside it. `*` is its name without the ending, and `@` its whole name. */
  readonly sideFiles?: readonly string[];
  /** Whether one file is never the whole of it. */
  readonly isPartial?: boolean;
  /** The way out, where a job does not take it. */
  readonly advice?: string;
}

const TO_GEOTIFF = "Convert it: gdal_translate -co TILED=YES -co COMPRESS=DEFLATE IN OUT.tif";
const TO_GEOPACKAGE = "Convert it: ogr2ogr OUT.gpkg IN";

/** Where two match, the earlier one counts. `^\W*` passes over a byte order mark and white space. */
const LIST = {
  csv: { title: "CSV", endings: [".csv", ".tsv"], sideFiles: ["*.prj"] },
  text: { title: "text", endings: [".txt"], sideFiles: ["*.prj"], isVague: true },
  jsonLines: {
    title: "JSON Lines",
    endings: [".jsonl", ".ndjson", ".geojsonl", ".geojsons"],
    resembles: /^\W*\{.*\}\r?\n\W?\{/,
  },
  parquet: { title: "Parquet", endings: [".parquet", ".pq", ".geoparquet"], magic: /^PAR1\x15/ },

  npy: { title: "a NumPy array", endings: [".npy"], magic: /^\x93NUMPY/ },
  npz: {
    title: "a NumPy archive",
    endings: [".npz"],
    magic: /^PK\x03\x04.{26}[^\0]*\.npy\x01\0\x10\0/s,
    members: /\.npz\/.+\.npy$/i,
  },
  netcdf: { title: "NetCDF", endings: [".nc", ".nc3", ".cdf", ".netcdf"], magic: /^CDF[\0-\x08]/ },
  hdf5: {
    title: "HDF5 or NetCDF 4",
    endings: [".h5", ".hdf5", ".he5", ".nc4"],
    // A block of the user's may come first, as in MATLAB's files.
    magic: /^(|.{512}|.{1024}|.{2048}|.{4096})\x89HDF\r\n\x1a\n/s,
  },
  // It starts as HDF5 does.
  annData: { title: "AnnData", endings: [".h5ad"], isVague: true },
  zarr: {
    title: "Zarr",
    endings: [".zarr"],
    // Metadata and chunks, since a store's folder need not be named `.zarr`.
    members: /\.zarr\/|(^|\/)(zarr\.json|\.z(group|array|attrs|metadata)|c|(c\.)?\d+(\.\d+)*)$/i,
    isPartial: true,
    isVague: true,
  },
  geoTiff: {
    title: "GeoTIFF",
    endings: [".tif", ".tiff"],
    magic: /^(II[*+]\0|MM\0[*+])/,
    sideFiles: ["@.aux.xml", "@.msk", "*.tfw", "*.tifw", "*.tiffw", "*.wld", "*.prj"],
  },
  hgt: { title: "an SRTM tile", endings: [".hgt"] },
  xyz: { title: "gridded XYZ text", endings: [".xyz", ".asc"], sideFiles: ["@.aux.xml", "*.prj"], isVague: true },
  asciiGrid: {
    title: "an Esri ASCII grid",
    endings: [".asc"],
    magic: /^\W*(ncols\s+\d+\s+nrows|nrows\s+\d+\s+ncols)\s/i,
    sideFiles: ["@.aux.xml", "*.prj"],
    advice: TO_GEOTIFF,
  },
  vrt: {
    title: "a GDAL virtual raster",
    endings: [".vrt"],
    magic: /^\W*<(.*<)?VRTDataset/s,
    isPartial: true,
    advice: `Name the files that it lists. Or: ${TO_GEOTIFF}`,
  },
  layers: { title: "a list of layers", endings: [".layers.json"], isPartial: true },
  raw: { title: "raw values", endings: [".bin", ".raw", ".dat", ".f32", ".f64"], isVague: true },

  geoJson: { title: "GeoJSON", endings: [".geojson", ".json"], resembles: /^\W*\{.*"(features|coordinates)"\s*:/s },
  flatGeobuf: { title: "FlatGeobuf", endings: [".fgb"], magic: /^fgb.fgb/s },
  shapefile: {
    title: "a shapefile",
    endings: [".shp"],
    magic: /^\0\0\x27\x0a.{24}\xe8\x03\0\0/s,
    sideFiles: ["*.shx", "*.dbf", "*.prj", "*.cpg", "*.sbn", "*.sbx", "*.qix", "@.xml"],
    isPartial: true,
  },
  geoPackage: { title: "a GeoPackage", endings: [".gpkg"], magic: /^SQLite format 3\0.{52}GP/s, sideFiles: ["@-wal"] },
  osm: { title: "OpenStreetMap PBF", endings: [".pbf"], magic: /^\0\0\0.\n\tOSMHeader/s },

  vtkPieces: {
    title: "a list of VTK pieces",
    endings: [".pvtu", ".pvti", ".pvtr", ".pvts"],
    magic: /^\W*<(.*<)?VTKFile\s[^>]*\btype\s*=\s*["']P[A-Z]/s,
    isPartial: true,
  },
  vtkXml: { title: "VTK XML", endings: [".vtu", ".vti", ".vtr", ".vts"], magic: /^\W*<(.*<)?VTKFile\s/s },
  vtkLegacy: { title: "legacy VTK", endings: [".vtk"], magic: /^\W*# vtk DataFile/i },
  gmsh: { title: "a Gmsh mesh", endings: [".msh"], magic: /^\W*\$MeshFormat\s/ },
  tetgen: {
    title: "a TetGen mesh",
    endings: [".node", ".ele"],
    sideFiles: ["*.node", "*.ele", "*.node.gz", "*.ele.gz"],
    isPartial: true,
  },
  ts: { title: "a TS mesh", endings: [".ts"] },
  // These two start as HDF5 or NetCDF does.
  vtkHdf: { title: "VTKHDF", endings: [".vtkhdf", ".hdf"], isVague: true },
  exodus: { title: "Exodus II", endings: [".e", ".exo", ".ex2"], isVague: true },
  nrrd: { title: "NRRD", endings: [".nrrd", ".nhdr"], magic: /^NRRD000\d\r?\n/ },
  nifti: { title: "NIfTI", endings: [".nii"], magic: /^(\x5c\x01\0\0|\0\0\x01\x5c).{340}n\+1\0/s },

  libsvm: { title: "LIBSVM", endings: [".libsvm", ".svm", ".svmlight"] },
  wordVectors: { title: "word vectors", endings: [".vec"] },

  edgeList: { title: "an edge list", endings: [".edges", ".edgelist"] },
  graphMl: { title: "GraphML", endings: [".graphml"], magic: /^\W*<(.*<)?graphml[\s>]/s },
  matrixMarket: { title: "Matrix Market", endings: [".mtx"], magic: /^\W*%MatrixMarket/i },
  dimacs: {
    title: "DIMACS",
    endings: [".gr"],
    magic: /^(\xef\xbb\xbf)?((c[^\n]*|\r)?\n)*p[ \t]+sp[ \t]+\d+[ \t]+\d+\s/,
  },

  // No job takes these. They are known so that a refusal can name them.
  otherElevation: {
    title: "an elevation model",
    endings: [".img", ".flt", ".bil", ".dem", ".dt0", ".dt1", ".dt2", ".adf", ".bt", ".grd", ".sdat"],
    isVague: true,
  },
  jpeg2000: { title: "JPEG 2000", endings: [".jp2"], magic: /^\0\0\0\x0cjP {2}/, advice: TO_GEOTIFF },
  erdas: { title: "an Erdas Imagine raster", endings: [], magic: /^EHFA_HEADER_TAG/, advice: TO_GEOTIFF },
  picture: { title: "a picture", endings: [".png", ".jpg", ".jpeg"], magic: /^(\x89PNG\r\n|\xff\xd8\xff[\xdb-\xee])/ },
  las: { title: "a point cloud", endings: [".las", ".laz"], magic: /^LASF.{20}\x01/s, advice: "Grid it, as with PDAL" },
  grib: {
    title: "GRIB",
    endings: [".grib", ".grb", ".grib2", ".grb2"],
    magic: /^GRIB.{3}[\x01\x02]/s,
    advice: "Convert it to NetCDF, as with cdo -f nc4 copy",
  },
  hdf4: { title: "HDF4", endings: [], magic: /^\x0e\x03\x13\x01/, advice: "Convert it to HDF5, as with h4toh5" },
  arrow: { title: "Arrow", endings: [".arrow", ".feather"], magic: /^ARROW1\0/, advice: "Save it as Parquet" },
  excel: { title: "an Excel workbook", endings: [".xlsx", ".xls"], advice: "Save the sheet as CSV" },
  kml: { title: "KML", endings: [".kml", ".kmz"], advice: TO_GEOPACKAGE },
  osmXml: { title: "OpenStreetMap XML", endings: [".osm"], advice: "Convert it: osmium cat IN -o OUT.osm.pbf" },
  zip: { title: "a zip archive", endings: [".zip"], resembles: /^PK\x03\x04/, advice: "Unpack it" },
  archive: {
    title: "a compressed archive",
    endings: [".tar", ".tgz", ".7z", ".xz", ".bz2", ".zst"],
    magic: /^(7z\xbc\xaf\x27\x1c|\xfd7zXZ\0|BZh\d1AY&SY|\x28\xb5\x2f\xfd|.{257}ustar[\0 ])/s,
    advice: "Unpack it",
  },
  webPage: {
    title: "a web page or a placeholder",
    endings: [],
    magic: /^\W*(<!doctype html|<html|(<\?xml[^>]*>\s*)?<Error>|version https:\/\/git-lfs)/i,
    advice: "Download the file again",
  },
} satisfies Record<string, Format>;

export type FormatName = keyof typeof LIST;
export const FORMATS: Readonly<Record<FormatName, Format>> = LIST;
const NAMES = Object.keys(LIST) as FormatName[];

/** What `openDataset` reads without being told a shape. */
export const ARRAY_FORMATS = ["npy", "npz", "netcdf", "hdf5", "zarr", "geoTiff"] as const;
export const ELEVATION_FORMATS = ["geoTiff", "hgt", "asciiGrid", "xyz", "netcdf", "hdf5", "vrt"] as const;

/** As many as the longest magic needs. */
const MAGIC_BYTES = 4104;
const GZIP = /\.gz$/i;

function endingOf(path: string, format: FormatName): string | undefined {
  const name = path.replace(GZIP, "").toLowerCase();
  return FORMATS[format].endings.find((ending) => name.endsWith(ending));
}

/** For where the bytes are not at hand, as in a listing. */
export function formatByName(path: string): FormatName | undefined {
  return NAMES.find((name) => FORMATS[name].members?.test(path)) ?? NAMES.find((name) => endingOf(path, name));
}

export async function detect(source: Source): Promise<FormatName | undefined> {
  const head = Buffer.from(await source.read(0, MAGIC_BYTES)).toString("latin1");
  return (
    NAMES.find((name) => FORMATS[name].magic?.test(head)) ??
    NAMES.find((name) => endingOf(source.name, name)) ??
    NAMES.find((name) => FORMATS[name].resembles?.test(head))
  );
}

/** Refuses a known format that is not `taken`. Gives undefined for an unknown one, which a job may try as text. */
export async function formatAmong<Taken extends FormatName>(
  source: Source,
  taken: readonly Taken[],
): Promise<Taken | undefined> {
  const format = await detect(source);
  if (taken.includes(format as Taken)) return format as Taken;
  if (format === undefined || FORMATS[format].isVague) return undefined;
  const { title, advice = "Convert it to one of those" } = FORMATS[format];
  throw new InputError(source.name, `is ${title}, which is not read here. Expected: ${listFormats(taken)}. ${advice}.`);
}

/** The same, for a job that has no format to fall back on. */
export async function requireFormat<Taken extends FormatName>(source: Source, taken: readonly Taken[]): Promise<Taken> {
  const format = await formatAmong(source, taken);
  if (format) return format;
  if (source.size === 0) throw new InputError(source.name, "is empty. Fetch or export it again.");
  const problem = "neither its first bytes nor its ending tell a format that is read here";
  throw new InputError(source.name, `${problem}. Expected: ${listFormats(taken)}. Rename or convert it.`);
}

/** Such as "CSV (.csv), Parquet (.parquet) or Zarr (.zarr)". */
export function listFormats(formats: readonly FormatName[]): string {
  const items = formats.map((name) => `${FORMATS[name].title} (${FORMATS[name].endings[0]})`);
  return items.length === 1 ? items[0] : `${items.slice(0, -1).join(", ")} or ${items.at(-1)}`;
}

/** The names that a file's side files would have. They are in capitals if its ending is, but for GDAL's own. */
export function sideFilesOf(fileName: string, format: FormatName): string[] {
  const whole = fileName.replace(GZIP, "");
  const stem = whole.slice(0, whole.length - (endingOf(fileName, format)?.length ?? 0));
  const isUpperCase = /[A-Z]$/.test(whole);
  const names = (FORMATS[format].sideFiles ?? []).map((pattern) => {
    const ending = pattern.slice(1);
    if (pattern[0] === "@") return whole + ending;
    return stem + (isUpperCase ? ending.toUpperCase().replace(GZIP, ".gz") : ending);
  });
  return names.filter((name) => name.replace(GZIP, "") !== whole);
}

/** What follows from the formats that a command takes. It is the core of `Command.inputs`. */
export interface Taking<Taken extends FormatName = FormatName> {
  readonly formats: readonly Taken[];
  readonly description: string;
  accepts(path: string): boolean;
  companions(fileName: string): string[];
  standsAlone(path: string): boolean;
}

/** `what` is the data, such as "elevation rasters". A file of a format in `ifNamed` is passed over in a folder. */
export function taking<Taken extends FormatName>(
  what: string,
  formats: readonly Taken[],
  ifNamed: readonly Taken[] = [],
): Taking<Taken> {
  const all = [...formats, ...ifNamed];
  const accepts = (path: string): boolean => formats.includes(formatByName(path) as Taken);
  return {
    formats: all,
    description: `${what} as ${listFormats(all)}`,
    accepts,
    companions: (fileName) =>
      all.flatMap((format) => (endingOf(fileName, format) ? sideFilesOf(fileName, format) : [])),
    standsAlone: (path) => accepts(path) && !FORMATS[formatByName(path) as FormatName].isPartial,
  };
}
