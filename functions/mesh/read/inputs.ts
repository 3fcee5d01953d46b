/** Which files are meshes, and which go together. The command loads this, so it imports no reader. */
import type { Command } from "../../runtime/command.ts";

const FORMATS = {
  xml: /\.(vtu|vti)(\.gz)?$/i,
  pieces: /\.(pvtu|pvti)$/i,
  legacy: /\.vtk(\.gz)?$/i,
  gmsh: /\.msh(\.gz)?$/i,
  tetgen: /\.(node|ele)(\.gz)?$/i,
  ts: /\.ts(\.gz)?$/i,
  parquet: /\.(parquet|pq)$/i,
  text: /\.(csv|tsv)(\.gz)?$/i,
};

export type Format = keyof typeof FORMATS;

export function formatOf(path: string): Format | undefined {
  return (Object.keys(FORMATS) as Format[]).find((format) => FORMATS[format].test(path));
}

const PARTNERS: Readonly<Record<string, string>> = { node: "ele", ele: "node", NODE: "ELE", ELE: "NODE" };

export const inputs: Command["inputs"] = {
  description:
    "a mesh (.vtu, .pvtu, .vti, .vtk, .msh, .node and .ele, or .ts), or a vertex table and a tet table in CSV or Parquet",
  accepts: (path) => formatOf(path) !== undefined,
  companions(fileName) {
    const [, stem, suffix] = /^(.*)\.(node|ele|NODE|ELE)(\.gz)?$/s.exec(fileName) ?? [];
    return suffix ? [`${stem}.${PARTNERS[suffix]}`, `${stem}.${PARTNERS[suffix]}.gz`] : [];
  },
  async references(file) {
    if (formatOf(file.name) !== "pieces") return [];
    return (await import("../../../lib/mesh/read/piece-paths.ts")).piecePaths(file);
  },
  standsAlone: (path) => ["xml", "legacy", "gmsh", "ts"].includes(formatOf(path) ?? ""),
};
