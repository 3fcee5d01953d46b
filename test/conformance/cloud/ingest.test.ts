import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished } from "vitest";
import { errorKey } from "../../../functions/ingest/error-object.ts";
import { findJson } from "../../../lib/store/objects.ts";
import { openStore } from "../../../lib/store/open.ts";
import { syntheticRaster } from "../../../lib/terrain/synthetic.ts";
import { sheafJson, start, until } from "../../support/cli.ts";
import { dataHashes, temporaryFolder } from "../../support/files.ts";
import { CLOUD } from "../support/cloud.ts";
import { findPeer, needing } from "../support/peers.ts";
import { useUploads } from "../support/uploads.ts";

const test = needing(...CLOUD);
const raster = (seed) => syntheticRaster({ seed, size: 24, column: 0, row: 0, pixelMetres: 2000 });

async function embeddedHashes(seed) {
  const folder = temporaryFolder({ "in.tif": raster(seed) });
  await sheafJson(["terrain", join(folder, "in.tif"), "--out", join(folder, "out"), "--workers", 1]);
  return dataHashes(join(folder, "out"));
}

describe("the synthesized stack, under its own policies", () => {
  const { cloud, outcomes, bucket, deliver, endOf, watch, upload, resultOf } = useUploads();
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
    expect([await countExecutions(), outcomes.length]).toEqual([1, 1]);

    await upload(key, raster(2));
    await resultOf(out);
    const second = await hashesOf(out);
    expect(second).toEqual(await embeddedHashes(2));
    expect(second).not.toEqual(first);
    expect([await countExecutions(), outcomes.length]).toEqual([2, 2]);
    expect([...cloud.calls]).toContainEqual(expect.stringMatching(/Ingest.* states:StartExecution/));
  });

  test("a refused request leaves an error, and runs once when two of its events come together", async () => {
    const key = "inbox/alps.json";
    const request = { job: "terrain", inputs: [`s3://${cloud.bucket}/data/`], options: { maxZoom: 2 } };
    const { event } = await upload(key, JSON.stringify(request));
    expect((await errorOf(key)).message).toMatch(/data\/: there is no such file/);

    const before = await countExecutions();
    await (await bucket()).write("data/a.tif", raster(1));
    const twins = await Promise.all([deliver(event), deliver(event)]);
    expect(twins.map(({ outcome }) => outcome).sort()).toEqual(["repeated", "started"]);
    expect(await resultOf(twins[0].out)).toMatchObject({ summary: { maxZoom: 2 } });
    expect(await countExecutions()).toBe(before + 1);
    expect(await errorOf(key)).toBeUndefined();
  });

  test("a run that fails on a file under a chosen prefix leaves its message", async () => {
    await watch({ "coarse/": { job: "terrain", options: { maxZoom: 4 } } });
    const { execution } = await upload("coarse/bad.tif", "This is text.");
    expect(await endOf(execution)).toBe("FAILED");
    expect(await errorOf("coarse/bad.tif")).toMatchObject({ execution, message: expect.stringMatching(/not a TIFF/) });
  });
});

test("the emulator runs an upload and --cloud, and leaves nothing behind when it is interrupted", async () => {
  const temporary = temporaryFolder();
  const flags = ["--port", 0, "--workers", 1, "--minio", findPeer("minio")];
  const { child, output, done } = start(process.execPath, ["--import", "tsx", "local/emulator/main.ts", ...flags], {
    env: { TMPDIR: temporary },
  });
  onTestFinished(() => child.kill());
  const endpoint = await until(() => /AWS_ENDPOINT_URL=(\S+)/.exec(output.stdout)?.[1]);

  await (await openStore("s3://sheaf", { endpoint })).write("terrain/a b.tif", raster(1));
  await until(() => output.stdout.includes("succeeded"));
  const out = join(temporaryFolder(), "out");
  await sheafJson(["terrain", "s3://sheaf/terrain/a b.tif", "--out", out, "--cloud", "--endpoint", endpoint]);
  expect(await dataHashes(out)).toEqual(await dataHashes("s3://sheaf/results/terrain/a b.tif", endpoint));

  child.kill("SIGINT");
  expect(await done).toMatchObject({ code: 0, stderr: "" });
  expect(readdirSync(temporary).filter((name) => name.startsWith("sheaf"))).toEqual([]);
});
