import { beforeEach, expect, test } from "vitest";
import { fakeStack } from "./fake-stack.ts";

const KEY = "inbox/alps.json";
const GOOD = { job: "terrain", inputs: ["s3://lake/open/dem/"] };
const LAKE = ["open/dem/a.tif", "open/dem/b.tif", "open/r.shp", "open/r.shx", "open", "open-not/a.tif", "shut/a.tif"];

let stack = fakeStack();
beforeEach(async () => {
  stack = fakeStack();
  for (const key of LAKE) await stack.open("s3://lake").write(key, Buffer.from(key));
});

test("a request starts its job with its inputs, options and output", async () => {
  await stack.upload(KEY, { ...GOOD, options: { maxZoom: 9 }, out: "s3://lake/open/out/alps/" });
  const [execution] = stack.executions;
  expect(execution.run).toMatchObject({ command: "terrain", out: "s3://lake/open/out/alps" });
  expect(await stack.scratchOf(execution, "brief")).toMatchObject({ options: { maxZoom: 9 }, inCloud: true });
  expect((await stack.scratchOf(execution, "inputs"))[""]).toMatchObject([
    { relative: "a.tif" },
    { relative: "b.tif" },
  ]);
});

test("a request starts a many-file input, and the result is named after it", async () => {
  const outcome = await stack.upload(KEY, { job: "place", inputs: ["s3://lake/open/*.shp"] });
  expect(outcome).toMatchObject({ outcome: "started", out: "s3://own/results/inbox/alps" });
  const inputs = await stack.scratchOf(stack.executions[0], "inputs");
  expect(inputs[""]).toMatchObject([{ companions: [{ name: "s3://lake/open/r.shx" }] }]);
});

const saved = `\ufeff${JSON.stringify(GOOD, null, 2).replaceAll("\n", "\r\n")}\r\n`;
test.each([
  ["UTF-8", Buffer.from(saved)],
  ["UTF-16LE", Buffer.from(saved, "utf16le")],
  ["UTF-16BE", Buffer.from(saved, "utf16le").swap16()],
])("a request may be %s with a byte order mark", async (_name, bytes) => {
  expect(await stack.upload(KEY, bytes)).toMatchObject({ outcome: "started" });
});

test("the same request starts a new run once its input has changed", async () => {
  await stack.upload(KEY, GOOD);
  await stack.succeed(stack.executions[0]);
  await stack.open("s3://lake").write("open/dem/c.tif", Buffer.from("c"));
  expect(await stack.upload(KEY, GOOD)).toMatchObject({ outcome: "started" });
});

test("a chosen output that holds another run's result needs overwrite, and mending that removes the error", async () => {
  const request = { ...GOOD, out: "s3://own/results/shared" };
  await stack.upload("inbox/first.json", request);
  await stack.succeed(stack.executions[0]);
  await stack.upload(KEY, { ...request, options: { maxZoom: 3 } });
  expect((await stack.errorOf(KEY)).message).toMatch(/holds the result of another run/);
  await stack.upload(KEY, { ...request, options: { maxZoom: 3 }, overwrite: true });
  expect(stack.executions).toHaveLength(2);
  expect(await stack.errorOf(KEY)).toBeUndefined();
});

test("a request's maxCost takes the place of the stack's", async () => {
  const request = { job: "place", inputs: ["s3://lake/open/r.shp"] };
  expect((await stack.upload(KEY, { ...request, maxCost: 2 })).message).toMatch(
    /about \$2\.30.*ceiling is \$2\.00.*--max-cost/,
  );
  stack.services.maxCost = 1;
  expect(await stack.upload(KEY, { ...request, maxCost: 3 })).toMatchObject({ outcome: "started" });
  expect(stack.executions).toMatchObject([{ run: { ceiling: { dollars: 3 } } }]);
});

test.each([true, false])(
  "a request that was replaced before it was read is not lost (versions: %s)",
  async (isVersioned) => {
    stack = fakeStack({ isVersioned });
    await stack.put("data/a.tif");
    const request = (name) => ({ job: "terrain", inputs: ["s3://own/data/a.tif"], out: `s3://own/results/${name}` });
    const first = await stack.put(KEY, request("first"));
    const { execution } = await stack.upload(KEY, request("second"));
    expect(await stack.deliver(first)).toMatchObject({ outcome: isVersioned ? "started" : "refused" });
    expect(await stack.errorOf(`${KEY}.replaced`)).toEqual(
      isVersioned
        ? undefined
        : expect.objectContaining({ message: expect.stringMatching(/replaced before it was read/) }),
    );
    expect(await stack.statusOf(KEY)).toMatchObject({ name: execution, state: "running" });
  },
);

async function expectRefusal(content, message) {
  const before = [...stack.objects.keys()];
  expect(await stack.upload(KEY, content)).toMatchObject({ outcome: "refused" });
  expect(await stack.errorOf(KEY)).toMatchObject({
    upload: `s3://own/${KEY}`,
    message: expect.stringMatching(message),
  });
  const kept = [...stack.objects.keys()].filter((name) => !name.startsWith("s3://own/sheaf-scratch/"));
  expect(kept).toEqual([...before, `s3://own/${KEY}`, `s3://own/errors/${KEY}.error.json`]);
  expect(await stack.statusOf(KEY)).toMatchObject({ state: "refused", error: expect.stringMatching(message) });
  expect(stack.events).toMatchObject([{ type: "Run Failed", state: "refused", upload: `s3://own/${KEY}`, dollars: 0 }]);
  expect(stack.executions).toEqual([]);
}

test.each([
  [/is not JSON/, ""],
  [/is not JSON/, '{"job": "terrain",}'],
  [/is not JSON.*é/, Buffer.from("café", "latin1")],
  [/one JSON object/, "[]"],
  [/has 300000 bytes/, " ".repeat(300_000)],
  [/has a field "input"/, { job: "terrain", input: [] }],
  [/"job" must be/, { inputs: GOOD.inputs }],
  [/"inputs" must be a list/, { ...GOOD, inputs: "s3://lake/open/dem/" }],
  [/"overwrite" must be/, { ...GOOD, overwrite: "no" }],
  [/"maxCost" must be/, { ...GOOD, maxCost: "5" }],
  [/no such job/, { ...GOOD, job: "constructor" }],
  [/needs an input/, { ...GOOD, inputs: [] }],
  [/no such file/, { ...GOOD, inputs: ["s3://own/absent.tif"] }],
  [/no such option/, { ...GOOD, options: { "max-zoom": 3 } }],
  [/must be a whole number/, { ...GOOD, options: { maxZoom: "3" } }],
])("a bad request leaves only an error that says %s", (message, content) => expectRefusal(content, message));

const LOCAL = /is not an s3:\/\/ address/;
const OUTSIDE = /outside the places that were granted/;
const STEPS = /between two slashes/;
const UNREADABLE = [
  ["/data/a.tif", LOCAL],
  ["*.tif", LOCAL],
  ["file:///data/a.tif", LOCAL],
  ["s3://other/a.tif", OUTSIDE],
  ["s3://own-not/a.tif", OUTSIDE],
  ["s3://lake", OUTSIDE],
  ["s3://lake/shut/a.tif", OUTSIDE],
  ["s3://lake/open-not/a.tif", OUTSIDE],
  ["s3://lake/open*/a.tif", OUTSIDE],
  ["s3://lake/{open,shut}/a.tif", OUTSIDE],
  ["s3://lake/open/../shut/a.tif", STEPS],
];

test.each(UNREADABLE)("%s is refused as an input", (address, message) =>
  expectRefusal({ ...GOOD, inputs: [...GOOD.inputs, address] }, message),
);

test.each([...UNREADABLE, ["s3://lake/open", OUTSIDE]])("%s is refused as an option", (model, message) =>
  expectRefusal({ job: "place", inputs: ["s3://lake/open/r.shp"], options: { model } }, message),
);

test.each([
  ["out", LOCAL],
  ["s3://own", OUTSIDE],
  ["s3://own/terrain/out", OUTSIDE],
  ["s3://own/results-not", OUTSIDE],
  ["s3://lake/open/dem", OUTSIDE],
  ["s3://own/results/../inbox", STEPS],
  ["s3://own/results/_downloads/a", /keeps for itself/],
  ["s3://own/results/a/.sheaf", /keeps for itself/],
])("%s is refused as the output", (out, message) => expectRefusal({ ...GOOD, out }, message));

test.each([
  ["s3://own", /where new files start runs/],
  ["s3://own/inbox/out", /where new files start runs/],
  ["s3://own/terrain", /where new files start runs/],
  ["s3://own/sheaf-scratch/out", /keeps for itself/],
])("%s is refused as the output even if the whole bucket is granted", (out, message) => {
  stack.services.writable = ["s3://own/"];
  return expectRefusal({ ...GOOD, out }, message);
});
