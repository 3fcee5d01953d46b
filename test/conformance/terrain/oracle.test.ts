/** Each input format, each rule of layers and each output format against GDAL and PROJ, on files that GDAL writes. */
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { HeadObjectCommand } from "@aws-sdk/client-s3";
import { beforeAll, expect } from "vitest";
import { s3Client } from "../../../lib/store/s3-client.ts";
import { sheafJson } from "../../support/cli.ts";
import { dataHashes, temporaryFolder } from "../../support/files.ts";
import { runTerrain } from "../../terrain/run.ts";
import { startTestMinio } from "../support/minio.ts";
import { needing, python } from "../support/peers.ts";

const PEERS = ["osgeo", "pyproj", "pmtiles"];
const test = needing(PEERS);
const folder = temporaryFolder();
const oracle = (...args) => python([fileURLToPath(new URL("oracle.py", import.meta.url)), ...args], PEERS);
const MESH = { gridSize: 64, maxError: 0.02 };

beforeAll(() => oracle("make", folder));

test.each([
  ["dem.tif", MESH, 0.05],
  ["dem.asc", MESH, 0.05],
  ["dem.xyz", { ...MESH, crs: "EPSG:25832", nodata: -32000 }, 0.05],
  ["dem.nc", MESH, 0.05],
  ["degrees.nc", MESH, 0.2],
  ["world.tif", MESH, 0.05],
  ["esri.tif", MESH, 0.05],
  ["parts", MESH, 0.05],
  ["scaled.vrt", MESH, 0.05],
  ["all.layers.json", MESH, 1],
  ["dem.tif", { format: "terrarium" }, 0.5],
  ["all.layers.json", { format: "terrain-rgb" }, 1],
])("%s with %j gives the ground, void included", async (input, options, metres) => {
  const out = `out-${input}-${options.format}`;
  const { warnings } = await runTerrain(
    folder,
    { ...options, geoid: join(folder, "geoid.tif") },
    { inputs: [input], out },
  );
  const { points, error, voidError } = JSON.parse(await oracle("check", input, join(folder, out)));
  expect(points).toBeGreaterThan(100);
  expect(error).toBeLessThan(metres);
  // On a rim, the invalid half of a bilinear cell is left out, and the ground rises up to 2 m in a pixel.
  expect(voidError).toBeLessThan(metres + 1);
  expect(warnings).toEqual([]);
});

test("the pmtiles package finds the loose tiles in an archive, which is as planned", async () => {
  const job = [
    "terrain",
    join(folder, "all.layers.json"),
    "--format",
    "terrarium",
    "--max-zoom",
    16,
    "--partition-size",
    4,
  ];
  const [loose, one] = ["loose", "one"].map((name) => join(folder, name));
  await sheafJson([...job, "--out", loose, "--workers", 1]);
  const result = await sheafJson([...job, "--archive", "--out", one, "--workers", 2]);
  expect(JSON.parse(await oracle("archive", join(one, "terrain.pmtiles"), loose))).toMatchObject({
    encoding: "terrarium",
  });
  const { stages } = await sheafJson(["plan", ...job, "--archive"]);
  expect(stages.map(({ name }) => name)).toEqual(result.stages.map(({ name }) => name));
});

needing(PEERS, "minio")("on S3, an archive and an update have a folder's bytes, and their headers", async () => {
  const minio = await startTestMinio();
  const bucket = await minio.makeBucket();
  const run = (input, out, ...flags) =>
    sheafJson(
      [
        "terrain",
        join(folder, input),
        "--format",
        "terrarium",
        "--out",
        out,
        "--workers",
        1,
        "--endpoint",
        minio.endpoint,
        ...flags,
      ],
      {
        env: minio.env,
      },
    );
  const headOf = (Key) => s3Client(minio.endpoint).send(new HeadObjectCommand({ Bucket: bucket, Key }));
  const local = temporaryFolder();
  const hashesOf = (name) =>
    Promise.all([dataHashes(`s3://${bucket}/${name}`, minio.endpoint), dataHashes(join(local, name))]);
  const cached = ["--cache-control", "max-age=60"];
  for (const root of [`s3://${bucket}`, local]) await run("dem.tif", `${root}/one`, "--archive", ...cached);
  await run("dem.tif", `s3://${bucket}/loose`, ...cached);
  const { summary } = await run("scaled.vrt", `s3://${bucket}/loose`, "--update", ...cached);
  await run("scaled.vrt", join(local, "loose"));
  for (const [remote, own] of await Promise.all(["one", "loose"].map(hashesOf))) expect(remote).toEqual(own);
  expect(summary.update.written).toBeGreaterThan(0);
  const heads = await Promise.all(["one/terrain.pmtiles", "loose/0/0/0.png", "loose/tiles.json"].map(headOf));
  expect(heads.map((head) => head.CacheControl)).toEqual(["max-age=60", "max-age=60", "no-cache"]);
});
