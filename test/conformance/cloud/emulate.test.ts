/** `sheaf emulate`, from the installed package. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect } from "vitest";
import { openStore } from "../../../lib/store/open.ts";
import { start, until } from "../../support/cli.ts";
import { temporaryFolder } from "../../support/files.ts";
import { installPackage } from "../support/package.ts";
import { findPeer, needing } from "../support/peers.ts";
import { stackScenarios } from "./scenarios.ts";

const test = needing("minio");
const [cwd, temporary] = [temporaryFolder({ "package.json": '{ "private": true }' }), temporaryFolder()];
const program = join(cwd, "node_modules/.bin/sheaf");
const emulator = {};

beforeAll(async () => {
  await installPackage(cwd);
  const triggers = JSON.stringify({ "dem/": { job: "terrain", out: "results/mosaic", quietSeconds: 2 } });
  const flags = [
    "--port",
    0,
    "--minio",
    findPeer("minio"),
    "--max-runs",
    2,
    "--triggers",
    triggers,
    "--events",
    "events.jsonl",
  ];
  Object.assign(emulator, start(program, ["emulate", ...flags, "--verbose"], { cwd, env: { TMPDIR: temporary } }));
  emulator.endpoint = await until(() => /AWS_ENDPOINT_URL=(\S+)/.exec(emulator.output.stdout)?.[1]);
});
afterAll(() => emulator.child?.kill());

const linesOf = (text) => (text.match(/^\{.*\}$/gm) ?? []).map((line) => JSON.parse(line));
stackScenarios(test, {
  bucket: () => openStore("s3://sheaf", { endpoint: emulator.endpoint }),
  s3: () => emulator.endpoint,
  events: () => linesOf(readFileSync(join(cwd, "events.jsonl"), "utf8")),
  sheaf: (args) => start(program, [...args, "--endpoint", emulator.endpoint], { cwd }).done,
});

test("tasks log a line as they start and end", () => {
  const lines = linesOf(emulator.output.stdout).filter(({ stage, item }) => stage === "bottom" && item === 0);
  const about = { run: expect.stringMatching(/^terrain-/), item: 0, time: expect.any(String) };
  expect(lines.slice(0, 1)).toMatchObject([{ ...about, event: "start" }]);
  expect(lines).toContainEqual(expect.objectContaining({ ...about, event: "end" }));
});

test("it leaves nothing behind when it is interrupted", async () => {
  emulator.child.kill("SIGINT");
  expect(await emulator.done).toMatchObject({ code: 0, stderr: "" });
  expect(readdirSync(temporary).filter((name) => name.startsWith("sheaf"))).toEqual([]);
});
