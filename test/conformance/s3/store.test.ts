import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect } from "vitest";
import { listAll } from "../../../lib/store/objects.ts";
import { syntheticRaster } from "../../../lib/terrain/synthetic.ts";
import { sheaf, sheafJson, startSheaf, until } from "../../support/cli.ts";
import { dataHashes, temporaryFolder } from "../../support/files.ts";
import { storeContract } from "../../support/store-contract.ts";
import { startTestMinio } from "../support/minio.ts";
import { needing } from "../support/peers.ts";

const test = needing("minio");
let minio;
let endpoint;
beforeAll(async () => {
  minio = await startTestMinio();
  endpoint = minio.endpoint;
});
const folder = temporaryFolder();
const rasters = join(folder, "rasters");
let expected;

storeContract("a prefix in MinIO", async () => minio.open(`s3://${await minio.makeBucket()}/some prefix`), 1000, test);

beforeAll(async () => {
  mkdirSync(rasters);
  for (const column of [0, 1, 2]) {
    writeFileSync(
      join(rasters, `${column}.tif`),
      syntheticRaster({ seed: 1, size: 150, column, row: 0, pixelMetres: 30 }),
    );
  }
  await sheafJson(["terrain", rasters, "--out", join(folder, "clean")]);
  expected = await dataHashes(join(folder, "clean"));
  await minio.upload(rasters, `s3://${await minio.makeBucket("rasters")}/a b+c`);
});

test.each([
  ["s3://rasters/a b+c", "s3://rasters/one", "--workers 1"],
  ["s3://rasters/a b+c/*.tif", join(folder, "two"), "--workers 2 --partition-size 4"],
  [rasters, "s3://rasters/three/", "--workers 3 --partition-size 1"],
])("tiles from %s to %s with %s are those of a folder", async (input, out, flags) => {
  await sheafJson(["terrain", input, "--out", out, "--endpoint", endpoint, ...flags.split(" ")]);
  expect(await dataHashes(out, endpoint)).toEqual(expected);
  expect(await listAll(await minio.open("s3://rasters"), "sheaf-scratch/")).toEqual([]);
});

test("a run on S3 that is killed resumes, and --overwrite replaces its result", async () => {
  const args = ["terrain", "s3://rasters/a b+c/", "--out", "s3://rasters/killed", "--partition-size", 1];
  const options = { env: minio.env };
  const out = await minio.open("s3://rasters/killed");
  const { child, done } = startSheaf(args, options);
  await until(async () => (await listAll(out, "")).length > 8);
  child.kill("SIGKILL");
  await done;
  expect(await sheaf(args, options)).toMatchObject({ code: 0, stderr: expect.stringContaining("Resuming") });
  expect(await dataHashes(out.url, endpoint)).toEqual(expected);
  await sheafJson([...args, "--max-zoom", 0, "--overwrite"], options);
  expect(Object.keys(await dataHashes(out.url, endpoint))).toEqual(["0/0/0.terrain", "0/1/0.terrain", "layer.json"]);
});

test.each([
  ["s3://absent/x.tif", {}, "there is no such bucket"],
  ["s3://rasters/absent.tif", {}, "there is no such file"],
  ["s3://rasters/a b+c", { AWS_SECRET_ACCESS_KEY: "not-the-secret" }, "access is denied"],
])("%s with %j exits 2", async (input, env, message) => {
  const { code, stderr } = await sheaf(["terrain", input, "--out", join(folder, "refused"), "--endpoint", endpoint], {
    env,
  });
  expect({ code, stderr }).toEqual({ code: 2, stderr: expect.stringContaining(message) });
  expect(stderr).not.toMatch(/minioadmin|not-the-secret/);
});
