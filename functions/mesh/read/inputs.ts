/** Which files are meshes, and which go together. The command loads this, so it imports no reader. */
import { ARRAY_FORMATS, detect, type FormatName, formatByName, taking } from "../../../lib/formats/detect.ts";
import type { Command } from "../../runtime/command.ts";

export const TABLES: readonly (FormatName | undefined)[] = ["csv", "jsonLines", "parquet"];

const taken = taking("a mesh, a volume, or a vertex table and a tet table,", [
  "vtkXml",
  "vtkPieces",
  "vtkLegacy",
  "vtkHdf",
  "exodus",
  "gmsh",
  "tetgen",
  "ts",
  "nrrd",
  "nifti",
  ...ARRAY_FORMATS,
  "csv",
  "jsonLines",
  "parquet",
]);

export const inputs = {
  ...taken,
  async references(file) {
    const format = [...TABLES, ...ARRAY_FORMATS].includes(formatByName(file.name)) || (await detect(file));
    if (format === "vtkPieces") return (await import("../../../lib/mesh/read/piece-paths.ts")).piecePaths(file);
    if (format !== "nrrd") return [];
    const { detached } = await (await import("../../../lib/mesh/read/nrrd.ts")).readNrrdHeader(file);
    return detached === undefined ? [] : [detached];
  },
  standsAlone: (path) => taken.standsAlone(path) && !TABLES.includes(formatByName(path)),
} satisfies Command["inputs"];
