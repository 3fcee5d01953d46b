/** `--cloud` against the synthesized stack. Every call of every test here is held to the stack's policies. */

import { randomBytes } from "node:crypto";
import { appendFileSync, cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect } from "vitest";
import { findStack } from "../../../api/cloud/stack.ts";
import { asUploaded, uploadMissing } from "../../../api/cloud/upload.ts";
import { COPIES_PREFIX, DOWNLOADS_PREFIX } from "../../../functions/runtime/deployment.ts";
import { openInput } from "../../../functions/runtime/input-access.ts";
import { LAUNCH_KEY } from "../../../functions/runtime/launch.ts";
import { S3_SCRATCH_PREFIX } from "../../../functions/runtime/layout.ts";
import { allFiles, resolveRequest } from "../../../functions/runtime/request.ts";
import { listAll } from "../../../lib/store/objects.ts";
import { syntheticRaster } from "../../../lib/terrain/synthetic.ts";
import { serve } from "../../../local/emulator/http.ts";
import { sheaf, sheafJson, until } from "../../support/cli.ts";
import { dataHashes, temporaryFolder } from "../../support/files.ts";
import { serve as serveFiles, zipOf } from "../../support/sources.ts";
import { squareTiff } from "../../terrain/run.ts";
import { CLOUD, useCloud } from "../support/cloud.ts";
import { needing } from "../support/peers.ts";

const test = needing(...CLOUD);
const cloud = useCloud();
const raster = (column, row) => syntheticRaster({ seed: 1, size: 60, column, row, pixelMetres: 30 });
const input = temporaryFolder(Object.fromEntries([0, 1, 2, 3].map((i) => [`${i}.tif`, raster(i % 2, i >> 1)])));
const OPTIONS = ["--grid-size", 64, "--min-zoom", 11, "--max-zoom", 14, "--partition-size", 4];
const job = ["terrain", input, ...OPTIONS];

let outputs = 0;
const newOut = () => join(temporaryFolder(), "out");
const newPrefix = () => `s3://${cloud.bucket}/results/${++outputs}`;
const keysUnder = async (prefix) => listAll(await cloud.minio.open(`s3://${cloud.bucket}`), prefix);
const leftToDownload = async () => (await keysUnder(DOWNLOADS_PREFIX)).filter(({ key }) => !key.endsWith(LAUNCH_KEY));
const isTaskOf = (stage) => (event) => event.op === "task" && event.name === stage;
const isOver = ({ status }) => status !== "RUNNING";
const embedded = {};

beforeAll(async () => {
  const out = newOut();
  embedded.result = await sheafJson([...job, "--out", out, "--workers", 1]);
  embedded.hashes = await dataHashes(out);
});

async function expectEmbeddedBytes(out) {
  expect(await dataHashes(out, cloud.minio.endpoint)).toEqual(embedded.hashes);
}

/** Holds up the invocations that match until `release` is called. */
function hold(matches) {
  const held = { count: 0 };
  const released = new Promise((resolve) => {
    held.release = resolve;
  });
  cloud.onInvoke = (event) => matches(event) && ++held.count && released;
  return held;
}

/** moto shows an execution as stopped only once its tasks have returned. A second call shows that the first is in. */
async function releaseOnceStopped(held) {
  for (const _call of [1, 2]) {
    cloud.calls.clear();
    await until(() => [...cloud.calls].some((call) => call.endsWith("states:StopExecution")));
  }
  held.release();
}

describe("a run", () => {
  test("uploads, shows its stages, and downloads the embedded run's bytes", async () => {
    const out = newOut();
    const args = [...job, "--out", out, "--cloud", "--json"];
    const held = hold(isTaskOf("bottom"));
    const { output, done } = cloud.start(args);
    await until(() => /^bottom: \d+ tasks/m.test(output.stderr) || /^sheaf:/m.test(output.stderr), 200);
    held.release();
    const { code, stdout, stderr } = await done;
    expect([code, stderr]).toEqual([0, expect.stringMatching(/Uploading 4 files.*Started run.*bottom:.*Downloading/s)]);
    await expectEmbeddedBytes(out);

    const shape = ({ stages, ...rest }) => ({ ...rest, stages: stages.map(({ name, tasks }) => [name, tasks]) });
    expect(shape(JSON.parse(stdout))).toEqual(shape(embedded.result));
    expect(readFileSync(join(out, "report.html"), "utf8")).toContain("terrain");
    const scratch = (await keysUnder(S3_SCRATCH_PREFIX)).filter(({ key }) => /^[\da-f]{8}/.test(key.split("/")[1]));
    expect([await leftToDownload(), scratch]).toEqual([[], []]);
    expect((await cloud.sheaf(args)).stderr).toMatch(/^This run has finished already/);
    expect(await cloud.json(["status", out])).toMatchObject({ state: "finished" });
  });

  test("goes from S3 to S3 with nothing uploaded, through throttling and a lost function", async () => {
    const there = await cloud.minio.upload(input, `s3://${cloud.bucket}/data/a b+c%é`);
    const faults = ["throttle", "throttle", "crash"];
    cloud.fault = (event) => (isTaskOf("bottom")(event) ? faults.shift() : undefined);
    const [out, before] = [newPrefix(), await keysUnder(COPIES_PREFIX)];
    await cloud.run(["terrain", there, ...OPTIONS, "--out", out]);
    await expectEmbeddedBytes(out);
    const { tasks } = embedded.result.stages.find(({ name }) => name === "bottom");
    expect(cloud.invocations.filter(isTaskOf("bottom"))).toHaveLength(tasks + 3);
    expect(await keysUnder(COPIES_PREFIX)).toEqual(before);
  });

  test("takes a file of several parts, and a path option that names a folder", async () => {
    const undulations = squareTiff(0, 60, 20, 1, (lon, lat) => lon - lat);
    const [large, geoid] = [temporaryFolder(), temporaryFolder({ "grids/geoid.tif": undulations })];
    cpSync(input, large, { recursive: true });
    appendFileSync(join(large, "0.tif"), randomBytes(17 * 2 ** 20));
    await cloud.runAndCompare(["terrain", large, "--grid-size", 64, "--min-zoom", 12, "--geoid", geoid]);
    const copy = (await keysUnder(COPIES_PREFIX)).find(({ size }) => size > 17 * 2 ** 20);
    const bytes = await (await cloud.minio.open(`s3://${cloud.bucket}`)).read(copy.key);
    expect(readFileSync(join(large, "0.tif")).equals(bytes)).toBe(true);
  });

  test("unpacks a local zip, a zip in the bucket and a web server's file", async () => {
    const rasters = readdirSync(input).filter((name) => name.endsWith(".tif"));
    const zip = await zipOf(Object.fromEntries(rasters.map((name) => [name, readFileSync(join(input, name))])));
    const local = join(temporaryFolder({ "dem.zip": zip }), "dem.zip");
    await (await cloud.minio.open(`s3://${cloud.bucket}`)).write("packed/dem.zip", zip);
    const { url } = await serveFiles({ "dem.zip": zip }, { ranges: false });
    for (const source of [local, `s3://${cloud.bucket}/packed/`, `${url}/dem.zip`]) {
      const out = newOut();
      const { stages } = await cloud.run(["terrain", source, ...OPTIONS, "--out", out]);
      expect(stages[0].name).toBe("unpack");
      await expectEmbeddedBytes(out);
    }
  });

  test("finds each local file's companions beside it, under the user's names", async () => {
    const folder = temporaryFolder({ "a/x.shp": "a shapes", "a/x.shx": "a index", "b/x.shp": "b shapes" });
    const inputs = { accepts: (path) => path.endsWith(".shp"), companions: (name) => [name.replace("shp", "shx")] };
    const stack = await findStack({ endpoint: cloud.endpoint });
    const command = { inputs, options: {}, outputs: () => [] };
    const local = (await resolveRequest("any", command, { inputs: [folder], options: {} }, stack.open)).inputs;
    await uploadMissing(local, stack, {});
    rmSync(folder, { recursive: true });
    const read = async (file) => [file.name, String(Buffer.from(await openInput(file, stack.open).read(0, file.size)))];
    expect(await Promise.all(allFiles(asUploaded(local, stack)).map(read))).toEqual([
      [join(folder, "a/x.shp"), "a shapes"],
      [join(folder, "a/x.shx"), "a index"],
      [join(folder, "b/x.shp"), "b shapes"],
    ]);
  });

  test("of the demo works", async () => {
    const cwd = temporaryFolder();
    const { summary } = await cloud.run(["demo", "terrain"], { cwd });
    expect(Object.keys(await dataHashes(join(cwd, "sheaf-demo/terrain/result")))).toHaveLength(summary.tiles + 1);
  });
});

describe("bad input gets a local run's message and exit code", () => {
  const bad = temporaryFolder({ "bad.tif": "<html>Not found</html>" });
  test.each([
    ["from a task", [input, bad]],
    ["from a step", [input, "--min-zoom", 22]],
    ["from the command", [join(bad, "missing.tif")]],
  ])("%s", async (_, args) => {
    const out = newOut();
    const ending = ({ code, stdout, stderr }) => [
      code,
      stdout,
      /^sheaf: .*/ms.exec(stderr)[0],
      existsSync(out) && readdirSync(out),
    ];
    const here = ending(await sheaf(["terrain", ...args, "--out", out]));
    expect(here[0]).toBe(2);
    expect(ending(await cloud.sheaf(["terrain", ...args, "--out", out, "--cloud"]))).toEqual(here);
    expect(await leftToDownload()).toEqual([]);
  });
});

describe("running again", () => {
  test("after a failure does only what is left", async () => {
    const out = newOut();
    cloud.fault = (event) => (isTaskOf("level")(event) ? "crash" : undefined);
    const { code, stderr } = await cloud.sheaf([...job, "--out", out, "--cloud"]);
    const message = /A task of stage "level" ended without an answer/;
    expect([code, stderr]).toEqual([1, expect.stringMatching(message)]);
    const failed = await cloud.json(["status", out]);
    expect(failed).toMatchObject({ state: "failed", error: expect.stringMatching(message) });

    Object.assign(cloud, { fault: undefined, invocations: [] });
    expect((await cloud.sheaf([...job, "--out", out, "--cloud"])).stderr).toMatch(/^Resuming/);
    expect(new Set(cloud.invocations.map(({ name, op }) => name ?? op))).toEqual(
      new Set(["resume", "level", "finish"]),
    );
    await expectEmbeddedBytes(out);
    expect(await cloud.json(["status", failed.name])).toMatchObject({ state: "finished" });
  });

  test("joins a detached run, which Ctrl-C leaves going, and brings its result down", async () => {
    const args = [...job, "--out", newOut(), "--cloud"];
    const held = hold(isTaskOf("scan"));
    const name = (await cloud.sheaf([...args, "--detach"])).stdout.trim();
    const { child, output, done } = cloud.start(args);
    await until(() => output.stderr.includes(`Joining run ${name}`));
    child.kill("SIGINT");
    expect(await done).toMatchObject({ code: 130, stderr: expect.stringContaining("goes on in the cloud") });
    held.release();
    await until(async () => (await cloud.moto.executions(cloud.stateMachines.terrain)).every(isOver), 200);
    expect((await cloud.sheaf(["status", name])).stdout).toMatch(/: finished.*bring it down/s);
    expect((await cloud.sheaf(args)).stderr).toMatch(/^Downloading/);
    await expectEmbeddedBytes(args.at(-2));
  });
});

test("--overwrite stops the run that was bound for the same folder", async () => {
  const out = newOut();
  const held = hold(isTaskOf("scan"));
  const { name } = await cloud.run([...job, "--out", out, "--detach"]);
  await until(() => held.count > 0, 200);
  const other = ["terrain", input, "--grid-size", 64, "--min-zoom", 12, "--max-zoom", 12, "--out", out];
  expect(await cloud.sheaf([...other, "--cloud"])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("--overwrite"),
  });
  const [{ summary }] = await Promise.all([cloud.run([...other, "--overwrite"]), releaseOnceStopped(held)]);
  expect(summary.maxZoom).toBe(12);
  expect(await cloud.json(["status", name])).toMatchObject({ state: "stopped" });
  expect(await leftToDownload()).toEqual([]);
});

test("a long loop goes on in new executions, which status and stop follow, to the same result", async () => {
  await cloud.limitHistory(40);
  const out = newPrefix();
  const held = hold((event) => isTaskOf("level")(event) && event.input.execution.endsWith("-part4"));
  const { name } = await cloud.run([...job, "--out", out, "--detach"]);
  await until(() => held.count > 0, 200);
  const executionArn = expect.stringContaining(`:${name}-part4`);
  const progress = { stage: "level", done: 0 };
  expect(await cloud.json(["status", name])).toMatchObject({ state: "running", executions: 4, executionArn, progress });

  const waiting = cloud.start([...job, "--out", out, "--cloud"]);
  await until(() => waiting.output.stderr.includes("Joining"));
  const [stopped] = await Promise.all([cloud.json(["stop", name]), releaseOnceStopped(held)]);
  expect(stopped).toMatchObject({ name, state: "stopped", executionArn });
  expect(await waiting.done).toMatchObject({ code: 1, stderr: expect.stringContaining(`Run ${name} was stopped`) });
  expect((await cloud.moto.executions(cloud.stateMachines.terrain)).every(isOver)).toBe(true);

  cloud.invocations = [];
  expect((await cloud.run([...job, "--out", out])).summary).toEqual(embedded.result.summary);
  expect(cloud.invocations.filter(isTaskOf("bottom"))).toEqual([]);
  await expectEmbeddedBytes(out);
  const last = await cloud.json(["status", name]);
  expect(last.state).toBe("finished");
  expect(last.executions).toBeGreaterThan(1);
});

describe("one clear message", () => {
  const nowhere = join(temporaryFolder(), "absent");
  const anonymous = {
    AWS_ACCESS_KEY_ID: undefined,
    AWS_SECRET_ACCESS_KEY: undefined,
    AWS_PROFILE: undefined,
    AWS_CONTAINER_CREDENTIALS_FULL_URI: undefined,
    AWS_CONTAINER_CREDENTIALS_RELATIVE_URI: undefined,
    AWS_WEB_IDENTITY_TOKEN_FILE: undefined,
    AWS_CONFIG_FILE: nowhere,
    AWS_SHARED_CREDENTIALS_FILE: nowhere,
  };
  const oneLine = (code, text) => ({ code, stdout: "", stderr: expect.stringMatching(`^sheaf: .*${text}.*\n$`) });

  test("for a stack that is not there, or holds no Sheaf", async () => {
    await cloud.moto.createStack("Other", { Name: "value" });
    const run = (stack) =>
      sheaf([...job, "--out", newOut(), "--cloud", "--stack", stack, "--endpoint", cloud.moto.endpoint]);
    expect(await run("Missing")).toMatchObject(oneLine(2, "Stack Missing: there is none of that name in us-east-1"));
    expect(await run("Other")).toMatchObject(oneLine(2, "Stack Other: holds no Sheaf"));
  });

  test("for no credentials, and for a wrong secret key, which is not shown", async () => {
    const run = (env) => cloud.sheaf([...job, "--out", newPrefix(), "--cloud"], { env });
    expect(await run(anonymous)).toMatchObject(oneLine(1, "no AWS credentials were found"));
    const wrong = await run({ AWS_SECRET_ACCESS_KEY: "wrong-secret" });
    expect(wrong).toMatchObject(oneLine(2, "credentials"));
    expect(wrong.stderr).not.toContain("wrong-secret");
  });

  test("for an endpoint where nothing listens", async () => {
    const closed = await serve(async () => undefined);
    await closed.stop();
    const ended = await sheaf([...job, "--out", newOut(), "--cloud", "--endpoint", closed.endpoint]);
    expect(ended).toMatchObject(oneLine(1, `ECONNREFUSED ${new URL(closed.endpoint).host}`));
  });

  test("for a place that the stack was not granted, and for a run that it does not know", async () => {
    const outside = await cloud.sheaf([...job, "--out", `s3://${cloud.bucket}/inbox/x`, "--cloud"]);
    expect(outside).toMatchObject(oneLine(2, "may write only under"));
    expect(await cloud.sheaf(["status", "terrain-0123"])).toMatchObject(oneLine(2, "has no run of that name"));
  });
});

describe("the check fails", () => {
  test.each([
    [/User/, "s3:PutObject"],
    [/User/, "states:StartExecution"],
    [/TerrainTasks/, "s3:ListBucket"],
    [/Workflow/, "lambda:InvokeFunction"],
    [/Workflow/, "s3:GetObject"],
    [/Workflow/, "states:StartExecution"],
  ])("when the role %s lacks %s", async (role, action) => {
    cloud.revoke(role, action);
    const run = cloud.run(["terrain", input, "--min-zoom", 22, "--out", newPrefix()]);
    await expect(run).rejects.toThrow(new RegExp(`${role.source}\\w* may not ${action}`));
  });

  test("when the secret key is stored", async () => {
    const folder = temporaryFolder();
    writeFileSync(join(folder, "key.tif"), process.env.AWS_SECRET_ACCESS_KEY);
    await expect(cloud.run(["terrain", folder, "--out", newPrefix()])).rejects.toThrow(
      /secret key is in PUT .*key.tif/,
    );
  });
});
