import { choice, integer, list, number, path, text, toggle, type Values } from "../runtime/options.ts";

const FOR_MESHES = { needs: { format: ["quantized-mesh"] } };

export const options = {
  format: choice(["quantized-mesh", "terrarium", "terrain-rgb"], {
    description: "Meshes for Cesium, or Web Mercator PNG tiles for MapLibre and deck.gl.",
    default: "quantized-mesh",
  }),
  archive: toggle({
    description: "Write one PMTiles file in place of loose PNG tiles.",
    needs: { format: ["terrarium", "terrain-rgb"] },
  }),
  update: toggle({
    description:
      "Bring the result in --out up to date, making only the tiles that can differ. It stays readable meanwhile.",
    needs: { archive: [false] },
  }),
  exclude: list(text({ description: "A glob.", placeholder: "GLOB", pattern: /./, expects: "a glob" }), {
    description: "Leave out the inputs whose path matches.",
    repeats: true,
  }),
  maxZoom: integer({
    description: "The deepest level. By default, the first that is as fine as the finest file's pixels.",
    placeholder: "Z",
    min: 0,
    max: 24,
  }),
  minZoom: integer({
    description: "The top level. Cesium needs every level from 0.",
    placeholder: "Z",
    min: 0,
    max: 24,
    default: 0,
  }),
  resampling: choice(["bilinear", "nearest"], {
    description: "How heights are read between pixel centres.",
    default: "bilinear",
  }),
  merge: choice(["grid", "meshes"], {
    ...FOR_MESHES,
    description: "What a parent is built from: the ground's posts, or its children's vertices as in the paper.",
    default: "grid",
  }),
  errors: choice(["cesium", "paper"], {
    ...FOR_MESHES,
    description:
      "The vertical error allowed at level z: 77067 / 2^z m and a quarter of that at a file's deepest, or 150000 / 2^z m.",
    default: "cesium",
  }),
  maxError: number({
    ...FOR_MESHES,
    description: "The error allowed at each file's deepest level, in metres. No level is held closer.",
    placeholder: "M",
    min: 0,
  }),
  maxPoints: integer({
    ...FOR_MESHES,
    description: "The most vertices in a tile.",
    min: 512,
    max: 65535,
    default: 65535,
  }),
  gridSize: choice([64, 128, 256, 512], { ...FOR_MESHES, description: "Cells along a tile's side.", default: 256 }),
  fill: number({
    description:
      "The height above sea level where there is no data, in metres. By default voids are interpolated, and the rest is 0.",
    placeholder: "H",
    min: -12000,
    max: 12000,
  }),
  geoid: path({
    description:
      "Sea level's height above the ellipsoid, which Cesium measures from. FILE is a geographic GeoTIFF. none converts nothing.",
    placeholder: "egm96|none|FILE",
    keywords: ["none", "egm96"],
    default: "egm96",
  }),
  crs: text({
    description:
      "The coordinate system of the inputs that state none or, if all state one, of all: a code such as EPSG:27700, WKT, PROJJSON or a PROJ string.",
    placeholder: "CRS",
  }),
  nodata: number({ description: "One more value that marks a missing pixel, in every input." }),
  zUnit: choice(["m", "dm", "cm", "mm", "ft", "us-ft"], {
    description: "The height unit of every input, in place of its own.",
  }),
  band: integer({ description: "The band that holds the heights.", min: 1, default: 1 }),
  normals: toggle({
    ...FOR_MESHES,
    description: "Leave out the vertex normals, which Cesium needs for lighting.",
    default: true,
  }),
  gzip: toggle({
    ...FOR_MESHES,
    description: "Compress the tiles. Their server must then send Content-Encoding: gzip.",
  }),
  cacheControl: text({
    description: "The tiles' Cache-Control header, on S3 and in sheaf view.",
    pattern: /^[ -~]{1,256}$/,
    expects: 'a header\'s value, such as "public, max-age=86400"',
  }),
  attribution: text({ description: "A credit for the map to show with the terrain." }),
  partitionSize: integer({
    description: "The most bottom-level tiles in one task. It never changes the tiles.",
    min: 1,
  }),
};

export type TerrainOptions = Values<typeof options>;

export function isMesh({ format }: Pick<TerrainOptions, "format">): boolean {
  return format === "quantized-mesh";
}
