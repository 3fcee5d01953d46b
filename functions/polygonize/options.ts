import { choice, integer, list, number, path, text, type Values } from "../runtime/options.ts";
import { textOptions } from "../shared/text-options.ts";

const rule = text({ description: "", placeholder: "KEY[=V,…]", pattern: /^[^=]/, expects: "KEY or KEY=V,…" });

export const options = {
  tables: list(choice(["faces", "edges", "vertices", "half_edges", "labels"], { description: "" }), {
    description: "The tables to write: any of faces, edges, vertices, half_edges and labels.",
    default: ["faces", "edges", "vertices", "half_edges"],
  }),
  noding: choice(["split", "check", "none"], {
    description: "Where lines cross, touch or overlap: cut them, stop with an error, or trust that they never do.",
    default: "split",
  }),
  grid: number({
    description: "Snap rounding: vertices and crossings move to the nearest multiple of G.",
    placeholder: "G",
    above: 0,
  }),
  keep: list(rule, {
    description: "Use only features with this attribute set, or set to one of the values. For OSM: highway.",
    repeats: true,
  }),
  drop: list(rule, {
    description: "Leave out features with this attribute set, or set to one of the values.",
    repeats: true,
  }),
  layer: text({ description: "The layer to read from a GeoPackage that has several.", placeholder: "NAME" }),
  crs: path({ description: "The coordinate system of inputs that carry none, as WKT or PROJJSON." }),
  ...textOptions,
  rem: choice(["ic", "rh"], {
    description: "What the Rem phase passes on: incomplete cycles, or the remaining half-edges.",
    default: "ic",
  }),
  repartition: choice(["mu", "m1lu", "1lu", "2lu", "root"], {
    description:
      "The level that the Rem phase goes to next: halfway up, halfway once and then by ones, by ones, by twos, or the root.",
    default: "mu",
  }),
  partitionSize: integer({
    description: "The most segments in a leaf of the quadtree. It never changes the tables.",
    min: 1,
  }),
};

export type PolygonizeOptions = Values<typeof options>;
export type Table = PolygonizeOptions["tables"][number];
