import { join } from "node:path";
import { describe, expect } from "vitest";
import { errorKey } from "../../../functions/ingest/endings.ts";
import { findJson } from "../../../lib/store/objects.ts";
import { syntheticRaster } from "../../../lib/terrain/synthetic.ts";
import { sheafJson } from "../../support/cli.ts";
import { dataHashes, temporaryFolder } from "../../support/files.ts";
import { CLOUD } from "../support/cloud.ts";
import { needing } from "../support/peers.ts";
import { useUploads } from "../support/uploads.ts";

const test = needing(...CLOUD);
const raster = (seed) => syntheticRaster({ seed, size: 24, column: 0, row: 0, pixelMetres: 2000 });

async function embeddedHashes(seed) {
  const folder = temporaryFolder({ "in.tif": raster(seed) });
  await sheafJson(["terrain", join(folder, "in.tif"), "--out", join(folder, "out"), "--workers", 1]);
  return dataHashes(join(folder, "out"));
}

describe("the synthesized stack, under its own policies", () => {
  const { cloud, bucket, deliver, endOf, watch, upload, resultOf } = useUploads();
  const countExecutions = async () => (await cloud.moto.executions(cloud.stateMachines.terrain)).length;
  const errorOf = async (key) => findJson(await bucket(), errorKey(key));
  const hashesOf = (out) => dataHashes(out, cloud.minio.endpoint);

  test("an upload ends in a result, its event starts no second run, and a changed file does", async () => {
    const key = "terrain/Zürich 1+1 %41.tif";
    const { out, event } = await upload(key, raster(1));
    expect(out).toBe(`s3://${cloud.bucket}/results/${key}`);
    expect(await deliver(event)).toMatchObject({ outcome: "repeated" });
    await resultOf(out);
    const first = await hashesOf(out);
    expect(await deliver(event)).toMatchObject({ outcome: "repeated" });
    expect(await countExecutions()).toBe(1);

    await upload(key, raster(2));
    await resultOf(out);
    const second = await hashesOf(out);
    expect(second).toEqual(await embeddedHashes(2));
    expect(second).not.toEqual(first);
    expect(await countExecutions()).toBe(2);
    expect([...cloud.calls]).toContainEqual(expect.stringMatching(/Ingest.* states:StartExecution/));
  });

  test("a refused request leaves an error, and runs once when it is sent again", async () => {
    const key = "inbox/alps.json";
    const request = { job: "terrain", inputs: [`s3://${cloud.bucket}/data/`], options: { maxZoom: 2 } };
    await upload(key, JSON.stringify(request));
    expect((await errorOf(key)).message).toMatch(/data\/: there is no such file/);

    const before = await countExecutions();
    await (await bucket()).write("data/a.tif", raster(1));
    const { out } = await upload(key, JSON.stringify(request));
    expect(await resultOf(out)).toMatchObject({ summary: { maxZoom: 2 } });
    expect(await countExecutions()).toBe(before + 1);
    expect(await errorOf(key)).toBeUndefined();
  });

  test("a run that fails on a file under a chosen prefix leaves its message", async () => {
    await watch({ "coarse/": { job: "terrain", options: { maxZoom: 4 } } });
    const { execution } = await upload("coarse/bad.tif", "This is text.");
    expect(await endOf(execution)).toMatchObject({ state: "failed" });
    expect(await errorOf("coarse/bad.tif")).toMatchObject({ execution, message: expect.stringMatching(/not a TIFF/) });
  });
});
