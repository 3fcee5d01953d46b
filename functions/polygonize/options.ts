import { choice, integer, list, number, type Option, path, text, type Values } from "../runtime/options.ts";
import { textOptions } from "../shared/text-options.ts";

const rule = text({ description: "", placeholder: "KEY[=V,…]", pattern: /^[^=]/, expects: "KEY or KEY=V,…" });

const name = text({ description: "", placeholder: "NAME", pattern: /./, expects: "a name" });

/** A code, WKT, PROJJSON or a PROJ string, as against the path of a file that holds one. */
export const STATED_CRS =
  /^\s*(\d+\s*$|[a-z]\w+:[\w:+.]+\s*$|\+(proj|init)=|\{|[a-z_]+\s*\[\s*("|SOURCECRS)|https?:\/\/www\.opengis\.net\/)/i;

function system(description: string): Option<string | undefined> {
  const option = path({ description, placeholder: "CRS" });
  return { ...option, paths: (value) => (value === undefined || STATED_CRS.test(value) ? [] : [value]) };
}

const layers = list(name, {
  description: "A layer to read from a GeoPackage that has several. Each counts as a file.",
  repeats: true,
  idleFor: ["parquet", "geoJson", "jsonLines", "csv", "text", "flatGeobuf", "shapefile", "osm"],
});

export const options = {
  tables: list(
    choice(["faces", "edges", "vertices", "half_edges", "labels", "near_misses", "overlay", "dissolved"], {
      description: "",
    }),
    {
      description:
        "The tables to write: any of faces, edges, vertices, half_edges, labels and near_misses. --carry and --points add overlay, and --dissolve adds dissolved.",
      default: ["faces", "edges", "vertices", "half_edges"],
    },
  ),
  noding: choice(["split", "check", "none"], {
    description: "Where lines cross, touch or overlap: cut them, stop with an error, or trust that they never do.",
    default: "split",
  }),
  snap: number({
    description:
      "Join free ends to lines within D: in metres for longitude and latitude, and else in the input's unit. By default 2 cm. 0 joins nothing.",
    placeholder: "D",
    min: 0,
  }),
  grid: number({
    description: "Snap rounding: vertices and crossings move to the nearest multiple of G.",
    placeholder: "G",
    above: 0,
  }),
  keep: list(rule, {
    description: "Use only features with this attribute set, or set to one of the values.",
    repeats: true,
  }),
  drop: list(rule, {
    description: "Leave out features with this attribute set, or set to one of the values.",
    repeats: true,
  }),
  preset: choice(["blocks"], {
    description: "Use the streets, railways, rivers and coast of OpenStreetMap or Overture. For OSM it is the default.",
    needs: { keep: [false] },
  }),
  also: list(rule, { description: "Add features that --keep or the preset leave out.", repeats: true }),
  within: path({ description: "A study area: its polygons' rings are added, and faces outside them are left out." }),
  carry: list(name, { description: "Write overlay: each face with these attributes of the polygons that cover it." }),
  points: path({
    description: "Label points. In overlay, each face has the carried attributes of the point inside it.",
  }),
  dissolve: list(name, {
    description: "Carry these attributes, and write dissolved: neighbours with equal values as one polygon.",
  }),
  minArea: number({
    description:
      "Merge each smaller face into the neighbour with which it shares the longest border. In the unit of area.",
    placeholder: "A",
    above: 0,
  }),
  layer: { ...layers, isValid: (value) => layers.isValid([value].flat()) } as Option<
    string | readonly string[] | undefined
  >,
  geometry: text({
    description: "The column of geometries in CSV or Parquet. By default it is detected.",
    placeholder: "COLUMN",
    idleFor: ["geoJson", "jsonLines", "flatGeobuf", "shapefile", "geoPackage", "osm"],
  }),
  crs: system(
    "The coordinate system of inputs that carry none: a code such as EPSG:27700, WKT, PROJJSON, or a file of one.",
  ),
  toCrs: system("Transform all inputs to this coordinate system first. They may then be in different ones."),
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

/** The attributes that go to the faces. */
export function carriedNames({ carry = [], dissolve = [] }: PolygonizeOptions): string[] {
  return [...new Set([...carry, ...dissolve])];
}

export function hasOverlay(options: PolygonizeOptions): boolean {
  return carriedNames(options).length > 0 || options.points !== undefined;
}

/** Those of `--tables`, and those that other options add. */
export function tablesOf(options: PolygonizeOptions): Table[] {
  const tables = new Set(options.tables);
  if (hasOverlay(options)) tables.add("overlay");
  if (options.dissolve?.length) tables.add("dissolved");
  return [...tables];
}
