import { choice, integer, number, path, text, toggle, type Values } from "../runtime/options.ts";

export const options = {
  maxZoom: integer({
    description: "The deepest level. By default, the first whose posts are as close as the finest file's pixels.",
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
    description: "What a parent is built from: the ground's posts, or its children's vertices as in the paper.",
    default: "grid",
  }),
  errors: choice(["cesium", "paper"], {
    description:
      "The vertical error allowed at level z: 77067 / 2^z m and a quarter of that at the deepest, or 150000 / 2^z m.",
    default: "cesium",
  }),
  maxError: number({
    description: "The error allowed at the deepest level, in metres. No level is held closer.",
    placeholder: "M",
    min: 0,
  }),
  maxPoints: integer({ description: "The most vertices in a tile.", min: 512, max: 65535, default: 65535 }),
  gridSize: choice([64, 128, 256, 512], { description: "Cells along a tile's side.", default: 256 }),
  fill: number({
    description: "The height where there is no data, in metres.",
    placeholder: "H",
    min: -12000,
    max: 12000,
    default: 0,
  }),
  geoid: path({
    description: "Turns heights above sea level into Cesium's ellipsoid heights. FILE is a geographic GeoTIFF.",
    placeholder: "none|egm96|FILE",
    keywords: ["none", "egm96"],
    default: "none",
  }),
  crs: text({
    description:
      "The coordinate system of every input, in place of its own: a code such as EPSG:27700, WKT, PROJJSON or a PROJ string.",
    placeholder: "CRS",
  }),
  nodata: number({ description: "The value that marks a missing pixel in every input, in place of its own." }),
  zUnit: choice(["m", "ft", "us-ft"], { description: "The height unit of every input, in place of its own." }),
  band: integer({ description: "The band that holds the heights.", min: 1, default: 1 }),
  normals: toggle({ description: "Leave out the vertex normals, which Cesium needs for lighting.", default: true }),
  gzip: toggle({ description: "Compress the tiles. Their server must then send Content-Encoding: gzip." }),
  attribution: text({ description: "A credit for Cesium to show with the terrain." }),
  partitionSize: integer({
    description: "The most bottom-level tiles in one task. It never changes the tiles.",
    min: 1,
  }),
};

export type TerrainOptions = Values<typeof options>;
