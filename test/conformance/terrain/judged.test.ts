/** The judge, which reads tiles from the format's specification and pixels through GDAL, on made mosaics. */

import { join } from "node:path";
import { HeadObjectCommand } from "@aws-sdk/client-s3";
import { beforeAll, expect } from "vitest";
import { s3Client } from "../../../lib/store/s3-client.ts";
import { sheafJson } from "../../support/cli.ts";
import { dataHashes, temporaryFolder } from "../../support/files.ts";
import { expectPlanToMatch } from "../../support/plan.ts";
import { CLOUD } from "../support/cloud.ts";
import { startTestMinio } from "../support/minio.ts";
import { dataFile, judge, needing } from "../support/peers.ts";

const test = needing("shared", ...CLOUD);
const many = temporaryFolder();
const small = temporaryFolder();

beforeAll(() =>
  Promise.all([
    judge("terrain", "make", many, "--size", 150, "--files", 6),
    judge("terrain", "make", small, "--size", 100, "--files", 2, "--seed", 2),
  ]),
);

async function runAndJudge(input, options) {
  const out = join(temporaryFolder(), "out");
  const result = await sheafJson(["terrain", input, "--out", out, "--workers", 1, ...options]);
  await judge("terrain", "check", input, "--out", out, "--sample", 80, ...options);
  return result;
}

test("a mosaic of 36 files, in many partitions and as planned", async () => {
  const options = ["--partition-size", 16];
  expectPlanToMatch(await sheafJson(["plan", "terrain", many, ...options]), await runAndJudge(many, options));
});

test.each([
  "--merge meshes --errors paper --resampling nearest --grid-size 128",
  "--merge meshes --max-error 0.02 --grid-size 64 --partition-size 4 --z-unit ft",
  "--grid-size 512 --min-zoom 13 --no-normals --gzip --attribution Survey --z-unit us-ft",
  "--max-points 512 --max-error 0 --max-zoom 16 --fill 400 --grid-size 128 --z-unit m",
  "--geoid egm96 --grid-size 64 --crs EPSG:32632 --nodata 0 --band 1",
  `--geoid ${dataFile("terrain", "egm96_15.tif")} --grid-size 64 --max-zoom 0`,
])("%s", async (options) => {
  await runAndJudge(small, options.split(" "));
});

test("MinIO gets the same bytes as a folder, and gzipped tiles carry their headers", async () => {
  const minio = await startTestMinio();
  const bucket = await minio.makeBucket();
  const [input, out] = [await minio.upload(small, `s3://${bucket}/dem`), join(temporaryFolder(), "out")];
  await sheafJson(["terrain", small, "--out", out, "--gzip", "--workers", 1]);
  const remote = ["--out", `s3://${bucket}/out`, "--endpoint", minio.endpoint, "--partition-size", 4];
  await sheafJson(["terrain", input, "--gzip", "--workers", 2, ...remote], { env: minio.env });
  expect(await dataHashes(`s3://${bucket}/out`, minio.endpoint)).toEqual(await dataHashes(out));
  const tile = await s3Client(minio.endpoint).send(new HeadObjectCommand({ Bucket: bucket, Key: "out/0/1/0.terrain" }));
  expect(tile).toMatchObject({ ContentEncoding: "gzip", ContentType: "application/vnd.quantized-mesh" });
});
