/** What a stack that is left running must do, whatever stands in for AWS. It has `maxRuns: 2`, and a mosaic at dem/. */
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect } from "vitest";
import { errorKey } from "../../../functions/ingest/endings.ts";
import { findJson } from "../../../lib/store/objects.ts";
import { syntheticRaster } from "../../../lib/terrain/synthetic.ts";
import { sheafJson, until } from "../../support/cli.ts";
import { dataHashes, temporaryFolder } from "../../support/files.ts";

const UPLOADS = 50;
const raster = (column, size = 12) => syntheticRaster({ seed: 1, size, column, row: 0, pixelMetres: 20_000 });

/** `stack` has `bucket()`, a store; `s3()`, its endpoint; `events()`; and `sheaf(args)`, which gives how it ended. */
export function stackScenarios(test, stack) {
  const json = async (...args) => JSON.parse((await stack.sheaf([...args, "--json"])).stdout);
  const eventsUnder = (prefix) => stack.events().filter(({ detail }) => detail.upload?.includes(prefix));
  const eventually = (find) => until(() => sleep(250).then(find), 600);

  test(`${UPLOADS} uploads at once run two at a time, but for one that is stopped in the queue`, async () => {
    const bucket = await stack.bucket();
    const keys = Array.from({ length: UPLOADS }, (_, i) => `terrain/burst/${i}.tif`);
    const isGood = (key) => key.endsWith("0.tif");
    await Promise.all(keys.map((key, i) => bucket.write(key, isGood(key) ? raster(i / 10) : Buffer.from(key))));
    const waiting = await eventually(async () => {
      const queued = (await json("runs")).filter(({ state }) => state === "queued");
      return queued.length > 10 && queued[0];
    });
    expect(await json("stop", waiting.upload)).toMatchObject({ name: waiting.name, state: "stopped", executions: 0 });
    await eventually(() => eventsUnder("/burst/").length >= UPLOADS);

    const runs = (await json("runs")).filter(({ upload }) => upload?.includes("/burst/"));
    const stateOf = (key) => (waiting.upload.endsWith(`/${key}`) ? "stopped" : isGood(key) ? "finished" : "failed");
    const expected = Object.fromEntries(keys.map((key) => [`${bucket.url}/${key}`, stateOf(key)]));
    const statesOf = (list) => [list.length, Object.fromEntries(list.map(({ upload, state }) => [upload, state]))];
    expect(statesOf(runs)).toEqual([UPLOADS, expected]);
    expect(statesOf(eventsUnder("/burst/").map(({ detail }) => detail))).toEqual([UPLOADS, expected]);
    const atOnce = runs.map((run) =>
      runs.filter((other) => other.startedAt <= run.startedAt && run.startedAt < other.endedAt),
    );
    expect(Math.max(...atOnce.map(({ length }) => length))).toBe(2);
    for (const key of keys) expect(Boolean(await bucket.stat(errorKey(key))), key).toBe(stateOf(key) !== "finished");

    const finished = eventsUnder("/burst/").find((event) => event["detail-type"] === "Run Finished");
    const { summary } = await findJson(
      bucket,
      `results/${finished.detail.upload.slice(bucket.url.length + 1)}/result.json`,
    );
    const status = await json("status", finished.detail.upload);
    expect(finished).toMatchObject({ source: "sheaf", detail: { ...status, stack: "Sheaf", summary } });
    expect(finished.detail.dollars).toBeGreaterThan(0);
  }, 900_000);

  test("a request past its ceiling is refused at the start", async () => {
    const bucket = await stack.bucket();
    await bucket.write("data/dear.tif", raster(0));
    const request = { job: "terrain", inputs: [`${bucket.url}/data/dear.tif`], maxCost: 1e-6 };
    await bucket.write("inbox/dear.json", Buffer.from(JSON.stringify(request)));
    const [event] = await eventually(() => eventsUnder("dear.json").length > 0 && eventsUnder("dear.json"));
    const error = expect.stringMatching(/would cost about \$.*--max-cost/);
    expect(event).toMatchObject({ "detail-type": "Run Failed", detail: { state: "refused", error } });
    expect(await findJson(bucket, errorKey("inbox/dear.json"))).toMatchObject({ message: error });
  });

  test("a run that learns that it is too dear stops, and resumes under a higher ceiling", async () => {
    // Nearly all vertices lie in one short stretch, which the samples miss.
    const isRare = (i) => i >= 410_000 && i < 411_000;
    const edges = Array.from({ length: 1e6 }, (_, i) =>
      isRare(i)
        ? `${i % 1000},${i % 999},1
`
        : `${i % 7},${i % 11},1
`,
    );
    const folder = temporaryFolder({ "roads.csv": `source,target,weight\n${edges.join("")}` });
    const args = ["apsp", join(folder, "roads.csv"), "--out", join(folder, "out")];
    const { cloud } = await sheafJson(["plan", ...args]);
    const refused = await stack.sheaf([...args, "--cloud", "--max-cost", cloud.dollars * 1.0001]);
    expect(refused).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/Started run.*ceiling is \$.*--max-cost/s),
    });
    expect(await stack.sheaf([...args, "--cloud"])).toMatchObject({
      code: 0,
      stderr: expect.stringMatching(/^Resuming/),
    });
  });

  test("a mosaic follows a delivery and a deletion, with one update each", async () => {
    const bucket = await stack.bucket();
    const tiles = { "0.tif": raster(0), "1.tif": raster(1), "2.tif": raster(2) };
    const expectMosaic = async (updates) => {
      await eventually(() => eventsUnder("/dem").length >= updates);
      expect(eventsUnder("/dem").map(({ detail }) => detail.error ?? detail.state)).toEqual(
        Array(updates).fill("finished"),
      );
      const out = join(temporaryFolder(), "out");
      await sheafJson(["terrain", temporaryFolder(tiles), "--out", out, "--workers", 1]);
      expect(await dataHashes(`${bucket.url}/results/mosaic`, stack.s3())).toEqual(await dataHashes(out));
    };
    await Promise.all(Object.entries(tiles).map(([name, bytes]) => bucket.write(`dem/${name}`, bytes)));
    await expectMosaic(1);
    delete tiles["2.tif"];
    await bucket.delete(["dem/2.tif"]);
    await expectMosaic(2);
  });
}
