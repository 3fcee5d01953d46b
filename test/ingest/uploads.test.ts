import { beforeEach, describe, expect, test } from "vitest";
import { OutputTakenError, readClaim } from "../../functions/runtime/claim.ts";
import { webhook } from "../../local/emulator/events.ts";
import { serve } from "../../local/emulator/http.ts";
import { fakeStack } from "./fake-stack.ts";

let stack = fakeStack();
beforeEach(() => {
  stack = fakeStack();
});

const KEY = "terrain/alps.tif";
const filesOf = async (execution, list = "") =>
  (await stack.scratchOf(execution, "inputs"))[list].map(({ name }) => name);

describe("a data file", () => {
  test("starts its prefix's job, with itself as the input", async () => {
    expect(await stack.upload(KEY)).toMatchObject({ outcome: "started", out: `s3://own/results/${KEY}` });
    expect(stack.executions).toMatchObject([{ run: { command: "terrain", scratch: "s3://own" } }]);
    expect(await filesOf(stack.executions[0])).toEqual([`s3://own/${KEY}`]);
  });

  test("gets its trigger's options, paths included", async () => {
    await stack.open("s3://lake").write("open/model/basis.npy", Buffer.from("basis"));
    await stack.upload("points/new.csv");
    expect(await filesOf(stack.executions[0], "model")).toEqual(["s3://lake/open/model/basis.npy"]);
  });

  test.each([
    "terrain/folder/",
    "terrain/._alps.tif",
    "terrain/../alps.tif",
    "terrain-old/alps.tif",
    "results/terrain/alps.tif",
  ])("%s starts nothing and leaves nothing", async (key) => {
    expect(await stack.upload(key)).toMatchObject({ outcome: "ignored" });
    expect([...stack.objects.keys()]).toEqual([`s3://own/${key}`]);
  });

  test.each([
    ["terrain/notes.txt", /is not an input of terrain, which takes/],
    ["inbox/alps.tif", /is no request/],
    ["points/cube.zarr/zarr.json", /input of many files.*request/],
  ])("%s is refused with a reason", async (key, message) => {
    expect(await stack.upload(key)).toMatchObject({ outcome: "refused" });
    expect((await stack.errorOf(key.replace("/zarr.json", ""))).message).toMatch(message);
  });

  test("starts nothing if it is a run's output under a watched prefix", async () => {
    await stack.put("terrain/mine/.sheaf/claim.json");
    await stack.put("inbox/mine/.sheaf/claim.json");
    for (const key of ["terrain/mine/deep/heights.tif", "inbox/mine/result.json", "inbox/mine/.sheaf/claim.json"])
      expect(await stack.upload(key)).toMatchObject({ outcome: "ignored" });
  });

  test("in another bucket starts nothing", async () => {
    const event = await stack.put(KEY);
    event.detail.bucket.name = "lake";
    expect(await stack.deliver(event)).toMatchObject({ outcome: "ignored" });
  });
});

describe.each([
  ["terrain/a b.tif", "terrain%2Fa+b.tif"],
  ["terrain/a+b.tif", "terrain%2Fa%2Bb.tif"],
  ["terrain/100%.tif", "terrain%2F100%25.tif"],
  ["terrain/a%20b%2Fc.tif", "terrain%2Fa%2520b%252Fc.tif"],
  ["terrain/Zürich é.tif", "terrain%2FZ%C3%BCrich+%C3%A9.tif"],
  ["terrain/[1]*.tif", "terrain%2F%5B1%5D%2A.tif"],
])("the key %s", (key, fromMinio) => {
  test.each(["encoded", "plain", "from MinIO"])("is found when it comes %s", async (form) => {
    for (const decoy of ["terrain/a b.tif", "terrain/a+b.tif", "terrain/a b/c.tif"]) await stack.put(decoy);
    let event = await stack.put(key);
    if (form === "plain") event.detail.object.key = key;
    if (form === "from MinIO") {
      const { bucket, object } = event.detail;
      const Records = [
        {
          eventName: "s3:ObjectCreated:Put",
          s3: { bucket, object: { key: fromMinio, eTag: object.etag, sequencer: "1" } },
        },
      ];
      const delivered = [];
      const server = await serve(webhook((translated) => delivered.push(translated)));
      await fetch(server.endpoint, { method: "POST", body: JSON.stringify({ Records }) }).finally(server.stop);
      [event] = delivered;
    }
    expect(await stack.deliver(event)).toMatchObject({ outcome: "started", out: `s3://own/results/${key}` });
    expect(await filesOf(stack.executions[0])).toEqual([`s3://own/${key}`]);
  });
});

describe("a shapefile", () => {
  test("whose index comes first waits for its shapes, and says so meanwhile", async () => {
    expect(await stack.upload("shapes/a.shx")).toMatchObject({ outcome: "waiting" });
    expect((await stack.errorOf("shapes/a.shx")).message).toMatch(/main file has not arrived/);
    expect(await stack.upload("shapes/a.shp")).toMatchObject({ outcome: "started" });
    expect([await stack.errorOf("shapes/a.shx"), stack.executions.length]).toEqual([undefined, 1]);
  });

  test("runs again when a side file comes late, and once if all were there", async () => {
    await stack.upload("shapes/a.shp");
    await stack.succeed(stack.executions[0]);
    expect(await stack.upload("shapes/a.shx")).toMatchObject({
      outcome: "started",
      out: "s3://own/results/shapes/a.shp",
    });
    await Promise.all([await stack.put("shapes/b.shp"), await stack.put("shapes/b.shx")].map(stack.deliver));
    expect(stack.executions).toHaveLength(3);
  });
});

describe("one upload is one run", () => {
  test("when its event comes again during the run, and after it", async () => {
    const event = await stack.put(KEY);
    await stack.deliver(event);
    expect(await stack.deliver(event)).toMatchObject({ outcome: "repeated" });
    await stack.succeed(stack.executions[0]);
    expect(await stack.deliver(event)).toMatchObject({ outcome: "repeated" });
    expect(stack.executions).toHaveLength(1);
  });

  test("when a request that overwrites is delivered several times at once", async () => {
    await stack.put("data/a.tif");
    const event = await stack.put("inbox/a.json", { job: "terrain", inputs: ["s3://own/data"], overwrite: true });
    const outcomes = await Promise.all([1, 2, 3].map(() => stack.deliver(event)));
    expect(outcomes.map(({ outcome }) => outcome).sort()).toEqual(["repeated", "repeated", "started"]);
    await stack.succeed(stack.executions[0]);
    await stack.deliver(event);
    expect(stack.executions).toHaveLength(1);
    expect((await readClaim(stack.open("s3://own/results/inbox/a"))).attempt).toBe(stack.executions[0].run.attempt);
  });

  test("when the same bytes are uploaded again", async () => {
    await stack.upload(KEY);
    expect(await stack.upload(KEY)).toMatchObject({ outcome: "repeated" });
    await stack.succeed(stack.executions[0]);
    expect(await stack.upload(KEY)).toMatchObject({ outcome: "repeated" });
    expect(stack.executions).toHaveLength(1);
  });

  test("when the first try could not start the execution", async () => {
    await stack.upload(KEY, "old");
    const event = await stack.put(KEY, "new");
    const { start } = stack.services.executions;
    stack.services.executions.start = () => Promise.reject(new Error("Throttled"));
    await expect(stack.deliver(event)).rejects.toThrow("Throttled");
    expect(await stack.errorOf(KEY)).toMatchObject({ message: "Throttled" });
    stack.services.executions.start = start;
    await stack.deliver(event);
    expect(stack.executions).toHaveLength(2);
    expect(await stack.errorOf(KEY)).toBeUndefined();
  });

  test("when a function died holding the lock", async () => {
    const event = await stack.put(KEY);
    const { findCommand } = stack.services;
    await new Promise((reached) => {
      const planner = () => new Promise(() => reached());
      stack.services.findCommand = (name) => ({ ...findCommand(name), planner });
      stack.deliver(event);
    });
    stack.services.findCommand = findCommand;
    const lock = [...stack.objects].find(([name]) => name.includes("/locks/"))[1];
    lock.bytes = Buffer.from(JSON.stringify({ ...JSON.parse(lock.bytes), until: Date.now() - 1 }));
    expect(await stack.deliver(event)).toMatchObject({ outcome: "started" });
  });
});

describe("a changed file", () => {
  test("starts a new run that takes over the output, also when it changes back", async () => {
    for (const content of ["first", "second", "first"]) {
      expect(await stack.upload(KEY, content)).toMatchObject({ outcome: "started" });
      const execution = stack.executions.at(-1);
      expect((await readClaim(stack.open(execution.run.out))).attempt).toBe(execution.run.attempt);
      await stack.succeed(execution);
    }
  });

  test("is what status speaks of, even if it was refused", async () => {
    await stack.upload("shapes/a.csv", "1");
    await stack.succeed(stack.executions[0]);
    await stack.upload("shapes/a.csv", "1".repeat(1000));
    for (const key of ["shapes/a.csv", "results/shapes/a.csv"])
      expect(await stack.statusOf(key)).toMatchObject({ state: "refused", error: expect.stringContaining("$230") });
  });

  test("is not undone by the older version's late event", async () => {
    const late = await stack.put(KEY, "first");
    await stack.upload(KEY, "second");
    expect(await stack.deliver(late)).toMatchObject({ outcome: "ignored" });
    expect(stack.executions).toHaveLength(1);
  });
});

describe("a failed run", () => {
  test("leaves its message, which outlasts a repeated event and goes when a new upload resumes", async () => {
    const event = await stack.put(KEY);
    await stack.deliver(event);
    await stack.fail(stack.executions[0], "It is no GeoTIFF.");
    await stack.deliver(event);
    expect(await stack.errorOf(KEY)).toMatchObject({
      message: "It is no GeoTIFF.",
      execution: stack.executions[0].name,
    });
    await stack.upload(KEY);
    expect(stack.executions[1].run).toEqual(stack.executions[0].run);
    expect(await stack.errorOf(KEY)).toBeUndefined();
  });

  test("leaves none when its event comes after the same bytes were uploaded again", async () => {
    await stack.upload(KEY);
    const late = await stack.end(stack.executions[0], "FAILED", "A function was lost.");
    await stack.upload(KEY);
    await stack.succeed(stack.executions[1]);
    await stack.deliver(late);
    expect(await stack.errorOf(KEY)).toBeUndefined();
  });

  test("leaves none if its upload was replaced or its output taken over", async () => {
    await stack.upload(KEY, "first");
    await stack.upload(KEY, "second");
    await stack.fail(stack.executions[0], "It has changed.");
    await stack.fail(stack.executions[1], new OutputTakenError(stack.executions[1].run.out).message);
    expect(await stack.errorOf(KEY)).toBeUndefined();
  });
});
