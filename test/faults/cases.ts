import { gzipSync } from "node:zlib";
import { encodeNpy } from "../../lib/formats/npy.ts";
import { writeGeoTiff } from "../../lib/formats/tiff/write.ts";
import { Random } from "../../lib/random.ts";

const random = new Random(1);
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const table = (header, rows) => `${[header, ...rows].join("\n")}\n`;

const raster = (west) =>
  writeGeoTiff({
    width: 60,
    height: 60,
    pixels: Float32Array.from(times(3600, (i) => 500 * Math.sin(i / 400) + (i % 60))),
    transform: [west, 0.05, 0, 47, 0, -0.05],
    epsg: 4326,
  });
const segments = table(
  "x1,y1,x2,y2",
  times(30, () => times(4, () => random.below(12))),
);
const volume = table(
  "# vtk DataFile Version 3.0\nvolume\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 4 4 3\nORIGIN 0 0 0\nSPACING 1 1 1\nPOINT_DATA 48\nSCALARS f float\nLOOKUP_TABLE default",
  times(48, () => random.below(9)),
);
const curl = (count, from = 0) =>
  table(
    "x,y,z,walk",
    times(count, (i) => [Math.cos((i + from) / 9), Math.sin((i + from) / 9), random.uniform() / 4, `w${i % 3}`]),
  );
const edges = table(
  "source,target,weight",
  times(50, () => [random.below(16), random.below(16), 1 + random.below(9)]),
);
const ensemble = Buffer.concat(
  encodeNpy(Float32Array.from(times(20 * 36, (i) => Math.exp(random.normal() / (1 + (i % 3))))), [20, 3, 3, 4]),
);

/**
 * Small runs that between them take every branch of every workflow, each cut into several partitions. `before` is a
 * run whose result, in the folder `before`, is an input.
 */
export const CASES = [
  {
    job: "terrain",
    files: { "a.tif": raster(10), "b.tif": raster(13) },
    options: { gridSize: 64, maxZoom: 5, minZoom: 2, partitionSize: 1 },
  },
  {
    job: "terrain",
    files: { "a.tif": raster(10), "b.tif": raster(11.02) },
    options: { format: "terrarium", archive: true, maxZoom: 1, partitionSize: 1 },
  },
  {
    job: "terrain",
    files: { "a.asc": "ncols 2\nnrows 2\nxllcorner 10\nyllcorner 45\ncellsize 1\n1 2 3 4\n" },
    options: { gridSize: 64, crs: "EPSG:4326", partitionSize: 1 },
  },
  { job: "polygonize", files: { "a.csv": segments }, options: { partitionSize: 40, repartition: "1lu" } },
  {
    job: "polygonize",
    files: { "a.csv.gz": gzipSync(segments) },
    options: { partitionSize: 40, rem: "rh", grid: 0.5, tables: ["faces", "labels"] },
  },
  {
    job: "polygonize",
    files: {
      "a.csv": `wkt,k\n${[0, 1, 2, 5].map((x) => `"POLYGON ((${x} 0, ${x + 4} 1, ${x} 6))",${x % 2}\n`).join("")}`,
    },
    options: { partitionSize: 6, minArea: 1, dissolve: ["k"], tables: ["faces", "near_misses"] },
  },
  {
    job: "mesh",
    files: { "a.vtk": volume },
    options: { partitionSize: 12, compute: ["persistence", "features"], superlevel: true },
  },
  {
    job: "mesh",
    files: { "a.vtk": volume },
    options: {
      partitionSize: 40,
      partitionBy: "id",
      compute: ["critical", "morse", "persistence", "basins", "features", "FT"],
      paraview: true,
    },
  },
  {
    job: "mesh",
    files: { "a.vtk": volume },
    options: { partitionSize: 60, strategy: "symmetric", compute: ["FV", "TT", "gradient"] },
  },
  { job: "isomap", files: { "a.csv": curl(40) }, options: { partitionSize: 15, neighbors: 3, dims: 1 } },
  {
    job: "isomap",
    files: { "a.csv": curl(40) },
    options: { partitionSize: 20, method: "landmark", landmarks: 10, neighbors: 5 },
  },
  {
    job: "isomap",
    files: { "a.csv": curl(30) },
    options: { partitionSize: 15, method: "entropy", trajectory: "walk", solver: "blocked-cb", dims: 1 },
  },
  {
    job: "project",
    files: { "a.csv": curl(20, 0.5) },
    options: { partitionSize: 8, model: "before" },
    before: { job: "isomap", files: { "b.csv": curl(30) } },
  },
  {
    job: "isomap",
    files: {
      "a.csv": `x,y\n${Array.from({ length: 60 }, (_, i) => (i === 7 ? "-9999,0" : `${(i >> 2) + 9 * (i >> 5)},0`)).join("\n")}`,
    },
    options: { method: "streaming", batch: 45, neighbors: 2, dims: 1 },
  },
  {
    job: "knn",
    files: { "a.mtx": "%%MatrixMarket matrix coordinate real general\n3 2 3\n3 1 4\n1 2 2\n2 2 7\n" },
    options: { partitionSize: 2, neighbors: 1 },
  },
  { job: "knn", files: { "a.csv": curl(30) }, options: { partitionSize: 12, neighbors: 3 } },
  { job: "apsp", files: { "a.csv": edges }, options: { partitionSize: 6, solver: "blocked-im", directed: true } },
  { job: "apsp", files: { "a.csv": edges }, options: { partitionSize: 8, solver: "squaring", undirected: true } },
  { job: "apsp", files: { "a.csv": edges }, options: { partitionSize: 6, solver: "dijkstra", undirected: true } },
  {
    job: "apsp",
    files: { "a.txt": "0 1 0 0\n0 0 2 0\n0 0 0 3\n4 0 1 0\n" },
    options: { partitionSize: 2, compute: ["pairs", "routes", "nearest", "centrality"], sources: ["2", "0", "1"] },
  },
  { job: "fit", files: { "a.npy": ensemble }, options: { partitionSize: 10, window: 5, types: [4] } },
  {
    job: "fit",
    files: {
      "a.csv": table(
        "id,year,month,rain",
        times(144, (i) => [`s${i % 2}`, 1990 + Math.floor(i / 24), 1 + ((i >> 1) % 12), 1 + ((i * i) % 17)]),
      ),
    },
    options: { partitionSize: 1, reduce: "sum", types: ["gamma"], standardize: true, confidence: 0.9, resamples: 20 },
  },
  {
    job: "fit",
    files: { "a.npy": ensemble },
    options: { partitionSize: 10, window: 5, method: "reuse+ml", types: [4] },
  },
  {
    job: "survey",
    files: { "a.npy": ensemble },
    options: { partitionSize: 12, rate: 0.5, sampler: "kmeans", types: [4] },
  },
];

/** A case's options as flags. */
export function flagsOf(options = {}) {
  return Object.entries(options).flatMap(([name, value]) => [
    `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`,
    ...(value === true ? [] : [String(value)]),
  ]);
}
