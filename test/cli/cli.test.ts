import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { resolveOut } from "../../api/settings.ts";
import { referencePage } from "../../scripts/reference.ts";
import { CLI, sheaf, start, startSheaf, until } from "../support/cli.ts";
import { dataHashes, temporaryFolder } from "../support/files.ts";

const cwd = temporaryFolder();
const INPUT = "sheaf-demo/terrain/input";
const run = (...args) => sheaf(args, { cwd });
let demo;

beforeAll(async () => {
  demo = await run("demo", "terrain");
});

test("the demo makes its input, shows progress on stderr and says how to see the result", () => {
  expect(demo.code).toBe(0);
  expect(demo.stderr).toMatch(/^bottom: \d+ tasks?$/m);
  expect(demo.stdout).toMatch(/view sheaf-demo\/terrain\/result\n$/);
  expect(existsSync(join(cwd, "sheaf-demo/terrain/result/report.html"))).toBe(true);
});

test("--json prints result.json and nothing else", async () => {
  const { stdout } = await run("terrain", INPUT, "--out", "json", "--max-zoom", "3", "--json");
  expect(stdout).toBe(readFileSync(join(cwd, "json/result.json"), "utf8"));
  const result = JSON.parse(stdout);
  expect(Object.keys(result)).toEqual([
    "formatVersion",
    "job",
    "options",
    "summary",
    "inputs",
    "assumed",
    "warnings",
    "stages",
  ]);
  expect(Object.keys(result.stages[0])).toEqual([
    "name",
    "tasks",
    "taskSeconds",
    "bytesRead",
    "bytesWritten",
    "requests",
    "writes",
    "peakMemoryBytes",
  ]);
});

test.each([
  [["terrain", INPUT], "needs --out"],
  [["terrain", "--out", "x"], "missing required argument"],
  [["terain", INPUT], "Did you mean terrain?"],
  [["terrain", INPUT, "--out", "x", "--max-zom", "3"], "Did you mean --max-zoom?"],
  [["terrain", INPUT, "--out", "x", "--workers", "0"], "--workers: must be a whole number from 1"],
  [["terrain", "absent\u001bc.tif", "--out", "x"], "absent\\x1bc.tif: there is no such file"],
  [["terrain", INPUT, "--out", "sheaf-demo/terrain/result/layer.json"], "a file stands where a folder should be"],
  [["terrain", INPUT, "--out", "sheaf-demo/terrain/result", "--gzip"], "Add --overwrite"],
])("%j exits 2 with one message", async (args, message) => {
  const { code, stdout, stderr } = await run(...args);
  expect({ code, stdout, stderr }).toEqual({ code: 2, stdout: "", stderr: expect.stringContaining(message) });
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(existsSync(join(cwd, "x"))).toBe(false);
});

test("Ctrl-C says how to resume, and resuming gives the same bytes", async () => {
  const args = ["terrain", INPUT, "--out", "stopped", "--partition-size", "1"];
  const { child, output, done } = startSheaf(args, { cwd });
  await until(() => output.stderr.includes("bottom"));
  child.kill("SIGINT");
  expect(await done).toMatchObject({ code: 130, stderr: expect.stringContaining("again to resume") });
  expect(await run(...args)).toMatchObject({ code: 0, stderr: expect.stringContaining("Resuming") });
  expect(await dataHashes(join(cwd, "stopped"))).toEqual(await dataHashes(join(cwd, "sheaf-demo/terrain/result")));
});

test.skipIf(process.platform !== "linux")("a run fits into ulimit -v of 4 GB", async () => {
  const line = [process.execPath, CLI, "terrain", INPUT, "--out", "limited", "--max-zoom", "3"];
  const { code, stderr } = await start("sh", ["-c", 'ulimit -v 4194304 && exec "$@"', "sh", ...line], { cwd }).done;
  expect(code, stderr).toBe(0);
  expect(await dataHashes(join(cwd, "limited"))).toEqual(await dataHashes(join(cwd, "json")));
});

test("with scratch kept, one task runs again by itself and changes nothing", async () => {
  const args = ["terrain", INPUT, "--out=~/kept", "--max-zoom", "3"];
  expect((await sheaf(args, { cwd, env: { SHEAF_KEEP_SCRATCH: "1", HOME: cwd } })).code).toBe(0);
  const files = readdirSync(join(cwd, "kept"), { recursive: true });
  expect(await run("replay", "kept", "bottom")).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("triangles"),
  });
  expect(await run("replay", "kept", "top")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("scan, bottom"),
  });
  expect(readdirSync(join(cwd, "kept"), { recursive: true })).toEqual(files);
});

test.each(["s3:/bucket/x", "s3:bucket", "s3:///x", "gs://bucket", "~nobody/x"])("--out %s makes no folder", (out) => {
  expect(() => resolveOut(out)).toThrow("s3://bucket/prefix");
});

test("the reference page is up to date (npm run reference)", () => {
  expect(readFileSync(new URL("../../docs/reference.md", import.meta.url), "utf8")).toBe(referencePage());
});
