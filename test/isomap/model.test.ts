import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { Model } from "../../functions/isomap/embed/model/read.ts";
import { panelSolver } from "../../lib/isomap/paths/panels.ts";
import { sheafJson } from "../support/cli.ts";
import { temporaryFolder } from "../support/files.ts";
import { fuzz } from "../support/fuzz.ts";
import { expectPlanToMatch } from "../support/plan.ts";
import { memoryTask } from "../support/task.ts";
import { expectClose, npyOf, readRows, runJob, sheet } from "./embed-support.ts";

/** Written by version 0.1.0 from `points.csv`. Never make them again: later releases must open them as they are. */
const FIXTURES = fileURLToPath(new URL("../fixtures/isomap-v1", import.meta.url));
const points = { path: join(FIXTURES, "points.csv") };

test.each(["landmark", "pca", "landmark/model"])("project opens the version 1 fixture %s", async (folder) => {
  const { y, summary } = await runJob("project", points, { model: join(FIXTURES, folder) });
  expectClose(y, await readRows(join(FIXTURES, folder.split("/")[0], "embedding.npy")));
  expect(summary).toMatchObject({ points: 40, columns: ["x", "y", "z"] });
});

test("a newer format is refused by name, and so is a folder without a model", async () => {
  const model = temporaryFolder();
  cpSync(join(FIXTURES, "pca/model"), model, { recursive: true });
  writeFileSync(join(model, "model.json"), JSON.stringify({ format: "sheaf-isomap-model", formatVersion: 2 }));
  await expect(runJob("project", points, { model })).rejects.toThrow(
    /model\.json: has model format 2.* up to 1\. Upgrade/,
  );
  const other = temporaryFolder({ "a.npy": npyOf([[1]]) });
  await expect(runJob("project", points, { model: other })).rejects.toThrow(/not a folder that holds a model/);
});

test("a damaged model is refused, or else gives finite paths", async () => {
  const folder = join(FIXTURES, "landmark/model");
  const files = Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]));
  for (const [name, bytes] of Object.entries(files)) {
    const read = async (damaged) => {
      const task = memoryTask({ ...files, [name]: damaged }, { options: { model: "model" } });
      const inputs = (await task.inputs()).map((file) => ({ ...file, relative: file.name }));
      const model = await Model.open({ ...task, inputs: async () => inputs });
      await Promise.all([model.frame(), model.sample(), model.points(0)]);
      const panel = panelSolver(await model.graph()).from((await model.layout()).anchors.subarray(0, 16));
      expect(panel.filter((_, i) => i % 16 === 0).every((length) => length >= 0 && length < Infinity)).toBe(true);
    };
    expect((await fuzz(bytes, read, 25)).refused).toBeGreaterThan(0);
  }
});

test("the plans of isomap and project match real runs", async () => {
  const cwd = temporaryFolder({ "sheet.npy": npyOf(sheet(600)) });
  const runs = {
    exact: ["isomap"],
    landmark: ["isomap", "--method", "landmark", "--landmarks", 200],
    mds: ["isomap", "--method", "mds"],
    projected: ["project", "--model", "exact"],
  };
  for (const [out, command] of Object.entries(runs)) {
    const words = [...command, "sheet.npy", "--partition-size", 200];
    const result = await sheafJson([...words, "--out", out, "--workers", 1], { cwd });
    const plan = await sheafJson(["plan", ...words], { cwd });
    expect(plan.stages.map(({ name }) => name)).toEqual(result.stages.map(({ name }) => name));
    expectPlanToMatch(plan, result);
  }
});
