/** A run knows its files: what it finds damaged, what it may remove, and what it is known by. */
import * as fs from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { addToJournal, keysIn, readSealed, sealRecord } from "../../functions/runtime/output/record.ts";
import { renamesFor, shorten } from "../../functions/runtime/stored-names.ts";
import { openStore } from "../../lib/store/open.ts";
import { runCase } from "../faults/chaos.ts";
import { dataHashes, temporaryFolder } from "../support/files.ts";
import { fileHandles } from "../support/no-sync.ts";
import { Killed, killAt, runToy } from "./run-toy.ts";
import { toyStages } from "./toy-job.ts";

const INPUT = { "in/a.txt": "8" };
const SUMS = { summary: { sums: [4, 2, 1] } };
const sumsIn = (folder) => fs.readdirSync(join(folder, "out/sums"));
const find = (folder, pattern) =>
  fs.readdirSync(folder, { recursive: true }).flatMap((name) => (pattern.test(name) ? join(folder, name) : []));
const HARMS = {
  deleted: (path) => fs.rmSync(path),
  emptied: (path) => fs.truncateSync(path, 0),
  cut: (path) => fs.truncateSync(path, fs.statSync(path).size >> 1),
};

/** The run is killed where it has an output, scratch, and a task that is done since its checkpoint. */
async function interrupted(files = INPUT) {
  const folder = temporaryFolder(files);
  const around = killAt((event) => event.op === "gather" && event.input.checkpoint.state.round === 1);
  await expect(runToy(folder, { around })).rejects.toThrow(Killed);
  return folder;
}

test.each(Object.keys(HARMS))("whichever file is %s, the repeated command ends with the clean bytes", async (harm) => {
  const finished = temporaryFolder(INPUT);
  await runToy(finished);
  const clean = await dataHashes(join(finished, "out"));
  for (const folder of [finished, await interrupted()]) {
    fs.renameSync(join(folder, "out"), join(folder, "whole"));
    const files = find(join(folder, "whole"), /./).filter((path) => fs.statSync(path).isFile());
    expect(files.length).toBeGreaterThan(7);
    for (const [index, path] of files.entries()) {
      const out = `out-${index}`;
      fs.cpSync(join(folder, "whole"), join(folder, out), { recursive: true });
      HARMS[harm](path.replace("/whole/", `/${out}/`));
      expect(await runToy(folder, { out }), path).toMatchObject(SUMS);
      expect(await dataHashes(join(folder, out)), path).toEqual(clean);
    }
  }
});

test("damage is named, and damage to a task since the checkpoint costs only that task", async () => {
  const folder = await interrupted();
  HARMS.cut(find(join(folder, "out"), /terms\/1\/0\/0$/)[0]);
  expect(await runToy(folder)).toMatchObject({ ...SUMS, status: "resumed", notice: expect.stringContaining("1 task") });
  HARMS.deleted(join(folder, "out/sums/round-1.txt"));
  expect((await runToy(folder)).notice).toContain("sums/round-1.txt is missing, so it starts afresh");
});

test("--overwrite leads out when all that is hidden is empty", async () => {
  const folder = await interrupted({ "in/a.txt": "64", "short.txt": "2" });
  for (const path of find(join(folder, "out/.sheaf"), /./)) if (fs.statSync(path).isFile()) HARMS.emptied(path);
  await expect(runToy(folder)).rejects.toThrow("Add --overwrite");
  await runToy(folder, { inputs: ["short.txt"], overwrite: true });
  expect(await runToy(folder, { inputs: ["short.txt"] })).toMatchObject({ status: "finished", summary: { sums: [1] } });
});

test.each([
  ["longer", "x".repeat(1001)],
  ["shorter", "y".repeat(500)],
])("a finished file that was made %s is replaced only with --overwrite", async (_, edit) => {
  const folder = temporaryFolder(INPUT);
  const stop = {
    writesOutput: true,
    run: (_state, { out }) => out.write("sums/round-9.txt", "x".repeat(1000)).then(() => ({ moreRounds: false })),
  };
  await runToy(folder, { stages: { stop } });
  fs.writeFileSync(join(folder, "out/sums/round-9.txt"), edit);
  HARMS.deleted(join(folder, "out/sums/round-0.txt"));
  await expect(runToy(folder, { stages: { stop } })).rejects.toThrow("round-9.txt has changed");
  expect(fs.readFileSync(join(folder, "out/sums/round-9.txt"), "utf8")).toBe(edit);
  expect(await runToy(folder, { overwrite: true })).toMatchObject(SUMS);
});

test("a user's file among the results survives every --overwrite, and is never written over", async () => {
  const folder = temporaryFolder({ ...INPUT, "short.txt": "2", "long.txt": "64" });
  await runToy(folder);
  fs.writeFileSync(join(folder, "out/sums/round-4.txt"), "mine");
  await runToy(folder, { inputs: ["short.txt"], overwrite: true });
  expect(sumsIn(folder)).toEqual(["round-0.txt", "round-4.txt"]);
  await expect(runToy(folder, { inputs: ["long.txt"], overwrite: true })).rejects.toThrow("Sheaf did not write");
  await runToy(folder, { inputs: ["short.txt"] });
  expect(sumsIn(folder)).toEqual(["round-0.txt", "round-4.txt"]);
  expect(fs.readFileSync(join(folder, "out/sums/round-4.txt"), "utf8")).toBe("mine");
});

test("what a task wrote before it died is recorded, and what the user then added is not", async () => {
  const folder = temporaryFolder({ ...INPUT, "short.txt": "2" });
  const record = {
    writesOutput: true,
    async run(_state, { out }) {
      await out.write("sums/round-7.txt", "half");
      await out.read("sums/round-7.txt");
      throw new Error("died");
    },
  };
  await expect(runToy(folder, { stages: { record } })).rejects.toThrow("died");
  fs.writeFileSync(join(folder, "out/sums/round-8.txt"), "mine");
  vi.useFakeTimers({ toFake: ["Date"], now: 0 });
  const around = (_event, call) => vi.useRealTimers() && call();
  await runToy(folder, { inputs: ["short.txt"], overwrite: true, around });
  expect(sumsIn(folder)).toEqual(["round-0.txt", "round-8.txt"]);
});

test("an input is not replaced under another name", async () => {
  const folder = temporaryFolder(INPUT);
  await runToy(folder);
  fs.symlinkSync("out", join(folder, "latest"));
  for (const [input, out] of [
    ["latest", "out"],
    ["out", "latest"],
  ]) {
    const running = runToy(folder, { inputs: [`${input}/sums/round-0.txt`], out, overwrite: true });
    await expect(running).rejects.toThrow("is an input");
  }
});

test.skipIf(process.platform !== "linux")(
  "the claim is synced first, then the data, and result.json last",
  async () => {
    const folder = fs.realpathSync(temporaryFolder(INPUT));
    const synced = [];
    const sync = vi.spyOn(fileHandles, "sync").mockImplementation(async function () {
      const path = fs.readlinkSync(`/proc/self/fd/${this.fd}`).replace(`${folder}/out/`, "");
      synced.push([path, fs.existsSync(join(folder, "out/result.json"))]);
    });
    await runToy(folder).finally(() => sync.mockRestore());
    const before = synced.filter(([, hasResult]) => !hasResult).map(([path]) => path);
    const data = ["sums/round-0.txt", "sums/round-1.txt", "sums/round-2.txt", "sums", "report.html"];
    expect(before).toEqual(expect.arrayContaining(data));
    expect(before.indexOf(".sheaf/claim.json")).toBeLessThan(4);
    expect(synced.slice(-3)).toContainEqual(["result.json", true]);
  },
);

test("a record of more files than one page holds is sealed whole", async () => {
  const out = await openStore(temporaryFolder());
  const elsewhere = Object.assign(Object.create(out), { url: "s3://none", pathOf: out.pathOf.bind(out) });
  const batches = Array.from({ length: 40 }, (_, x) => Array.from({ length: 1600 }, (_, y) => [`9/${x}/${y}`, y, 0]));
  await sealRecord(elsewhere, "a", await Promise.all(batches.map((files) => addToJournal(out, "a", files))));
  const has = await keysIn(readSealed(out, "a"));
  expect(["9/0/0", "9/39/1599", "9/40/0", "9/0/1600"].map(has)).toEqual([true, true, false, false]);
  await out.delete([".sheaf/record/a/files-1.json"]);
  expect(await keysIn(readSealed(out, "a"))).toBeUndefined();
});

test("a result of the first release, whose claim holds only globs, is overwritten without the user's files", async () => {
  const points = "x,y\n0,0\n1,0\n0,2\n3,3\n4,1\n";
  const folder = temporaryFolder({ "a.csv": points });
  const out = join(folder, "out");
  const isomap = { job: "isomap", files: { "a.csv": points }, options: { method: "pca" } };
  const old = {
    ".sheaf/claim.json": fs.readFileSync(new URL("fixtures/claim-0.1.0.json", import.meta.url)),
    ...Object.fromEntries(
      ["model/starts.npy", "neighbors/part-000003.parquet", "result.json"].map((key) => [key, "{}"]),
    ),
  };
  const mine = { "model/classifier.npy": "mine", "neighbors/part-mine.parquet": "mine" };
  fs.renameSync(temporaryFolder({ ...old, ...mine }), out);
  for (const [time, key] of Object.keys(old).entries()) fs.utimesSync(join(out, key), time, time);
  await expect(runCase(isomap, { folder, out })).rejects.toThrow("another build of Sheaf");
  await runCase(isomap, { folder, out, overwrite: true });
  await runCase(isomap, { folder, out: join(folder, "clean") });
  const expected = [...Object.keys(await dataHashes(join(folder, "clean"))), ...Object.keys(mine)];
  expect(Object.keys(await dataHashes(out)).sort()).toEqual(expected.sort());
});

test("a run is the same under another spelling, and another with other bytes of the same size and time", async () => {
  const folder = await interrupted({ ...INPUT, "in/b.txt": "" });
  fs.symlinkSync("in", join(folder, "link"));
  expect(await runToy(folder, { inputs: ["./link/"] })).toMatchObject({
    status: "resumed",
    warnings: ["in/b.txt is empty."],
  });
  fs.utimesSync(join(folder, "in/a.txt"), 1, 1);
  await runToy(folder, { overwrite: true });
  fs.writeFileSync(join(folder, "in/a.txt"), "4");
  fs.utimesSync(join(folder, "in/a.txt"), 1, 1);
  await expect(runToy(folder)).rejects.toThrow("the command, options or input differ");
});

test("the result says what was read, skipped and assumed", async () => {
  const folder = temporaryFolder({ ...INPUT, "in/a.txt.note": "ab", "in/b.txt": "1", "in/c.png": "" });
  const each = (file, state, task) => {
    if (file.relative === "b.txt") task.skip(file, "too small");
    else task.assume(`${file.name} is in base 10.`);
    return toyStages.read.each(file, state, task);
  };
  const { inputs, assumed } = await runToy(folder, { stages: { read: { ...toyStages.read, each } } });
  expect(inputs).toMatchObject({ files: 2, bytes: 3, names: ["in/a.txt", "in/a.txt.note"] });
  expect(inputs.skipped).toContainEqual({ name: "in/b.txt", reason: "too small" });
  expect(assumed).toEqual(["in/a.txt is in base 10."]);
});

test.each([
  [["/home/ann/a.csv"], ["/home/ann/a.csv"], ["a.csv"]],
  [["/home/ann/in/"], ["/home/ann/in/x/a.csv"], ["in/x/a.csv"]],
  [["../.."], ["../../x/a.csv"], ["x/a.csv"]],
  [["/home/ann/run*/a.nc"], ["/home/ann/run1/a.nc", "/home/ann/run2/a.nc"], ["run1/a.nc", "run2/a.nc"]],
  [
    ["/home/wet/a.npy", "/home/dry/a.npy"],
    ["/home/wet/a.npy", "/home/dry/a.npy"],
    ["wet/a.npy", "dry/a.npy"],
  ],
  [["https://example.org/d/a.tif?key=x/y"], ["https://example.org/d/a.tif?key=x/y"], ["a.tif"]],
])("files found by %j are stored from the argument down", (typed, names, stored) => {
  const renames = renamesFor(
    typed,
    names.map((name) => ({ name })),
  );
  expect(names.map((name) => shorten(name, renames))).toEqual(stored);
});
