/** Which files are meshes, and which go together. The command loads this, so it imports no reader. */
import { detect, type FormatName, formatByName, taking } from "../../../lib/formats/detect.ts";
import type { Command } from "../../runtime/command.ts";

export const TABLES: readonly (FormatName | undefined)[] = ["csv", "jsonLines", "parquet"];

const taken = taking("a mesh, or a vertex table and a tet table,", [
  "vtkXml",
  "vtkPieces",
  "vtkLegacy",
  "gmsh",
  "tetgen",
  "ts",
  "csv",
  "jsonLines",
  "parquet",
]);

export const inputs = {
  ...taken,
  async references(file) {
    if (TABLES.includes(formatByName(file.name)) || (await detect(file)) !== "vtkPieces") return [];
    return (await import("../../../lib/mesh/read/piece-paths.ts")).piecePaths(file);
  },
  standsAlone: (path) => taken.standsAlone(path) && !TABLES.includes(formatByName(path)),
} satisfies Command["inputs"];
