/** Small files that lie or explode, given to the built CLI under a cap on memory and processor time. */
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { encodeNpy } from "../../../lib/formats/npy.ts";
import { writeGeoTiff } from "../../../lib/formats/tiff/write.ts";
import { CLI, start } from "../../support/cli.ts";
import { temporaryFolder } from "../../support/files.ts";
import { gzipBomb, numberColumns, parquetOf, zarrOf, zstdBomb } from "../../trust/hostile.ts";

/** On written memory, since WebAssembly reserves far more address space than it uses. */
const CAPS = "ulimit -d 1500000 && ulimit -t 15";

function wideTiff() {
  const image = { width: 4, height: 4, pixels: new Float32Array(16), transform: [0, 1, 0, 4, 0, -1], epsg: 4326 };
  const bytes = Buffer.from(writeGeoTiff(image));
  // The directory's first two entries are the width and the height.
  const first = bytes.readUInt32LE(4) + 2;
  for (const entry of [first, first + 12]) {
    bytes.writeUInt16LE(4, entry + 2);
    bytes.writeUInt32LE(2e9, entry + 8);
  }
  return bytes;
}

function longFlatGeobufHeader() {
  const bytes = readFileSync(new URL("../../fixtures/lines/a.fgb", import.meta.url));
  bytes.writeUInt32LE(4e9, 8);
  return bytes;
}

const npy = Buffer.concat(encodeNpy(new Float64Array(4), [2, 2])).toString("latin1");
const longNpy = Buffer.from(npy.replace(/\(2, 2\)(.*?) {9}/, "(2000000000, 2)$1"), "latin1");
const store = (files) => Object.fromEntries(Object.entries(files).map(([key, bytes]) => [`a.zarr/${key}`, bytes]));
const vtk = "# vtk DataFile Version 3.0\nmesh\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 2000000000 double\n0 0 0\n";
const endlessLine = Buffer.concat([gzipSync("x,y\n1,2\n"), ...Array(2000).fill(gzipSync("1".repeat(2 ** 20)))]);
const geometry = [{ name: "geometry", type: "binary", bytes: new Uint8Array(4), offsets: Uint32Array.of(0, 4) }];
const wkt = `wkt\n${"GEOMETRYCOLLECTION(".repeat(1e5)}\n`;

test.each([
  ["terrain", "a raster that claims 4e18 pixels", { "a.tif": wideTiff() }, /calls for \d+ blocks/],
  ["polygonize", "JSON a million deep", { "a.geojson": `{"features":[{"geometry":${"[".repeat(1e6)}` }, /deep/],
  ["polygonize", "WKT 100,000 deep", { "a.csv": wkt }, /deep/],
  ["polygonize", "a header of 4 GB", { "a.fgb": longFlatGeobufHeader() }, /damaged at its header/],
  ["polygonize", "a huge row group", { "a.parquet": parquetOf(geometry, { rows: 1e8 }) }, /smaller row groups/],
  ["mesh", "2 billion points that are not there", { "a.vtk": vtk }, /ends inside POINTS/],
  ["mesh", "XML 100,000 deep", { "a.vtu": `<VTKFile type="UnstructuredGrid">${"<a>".repeat(1e5)}` }, /nests over 64/],
  ["knn", "2 billion rows that are not there", { "a.npy": longNpy }, /cut short/],
  ["knn", "a gzipped line of 2 GB", { "a.csv.gz": endlessLine }, /unpacks to over/],
  [
    "isomap",
    "a Parquet page that unpacks to 4 GB",
    { "a.parquet": parquetOf(numberColumns("x", "y"), { codec: "ZSTD", body: zstdBomb(4096), rows: 20 }) },
    /a\.parquet: .*damaged/,
  ],
  ["apsp", "a trillion arcs that are not there", { "a.gr": "p sp 3 1000000000000\na 1 2 1\n" }, /declares/],
  [
    "apsp",
    "a Parquet page that claims 2 billion values",
    { "a.parquet": parquetOf(numberColumns("source", "target"), { page: { values: 2e9 } }) },
    /larger than the footer declares/,
  ],
  ["fit", "a Zarr chunk that unpacks to 4 GB", store(zarrOf("gzip", gzipBomb(4096))), /a\.zarr: .*unpacks to more/],
])("%s refuses %s", async (job, _, files, cause) => {
  const input = Object.keys(files)[0].split("/")[0];
  const command = [process.execPath, CLI, job, input, "--out", "out", "--workers", 1];
  const { code, stderr } = await start("sh", ["-c", `${CAPS} && exec "$@"`, "sh", ...command], {
    cwd: temporaryFolder(files),
  }).done;
  expect(code, stderr).toBe(2);
  expect(stderr).toMatch(cause);
  expect(stderr).not.toMatch(/^\s+at /m);
});
