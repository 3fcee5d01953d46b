/** Every arm of both workflows on the emulated cloud, against the embedded run and the judge. */

import { join } from "node:path";
import { beforeAll, expect } from "vitest";
import { temporaryFolder } from "../../support/files.ts";
import { CLOUD, useCloud } from "../support/cloud.ts";
import { judge, needing } from "../support/peers.ts";

const test = needing("shared", ...CLOUD);
const cloud = useCloud();
const folder = temporaryFolder();
const [array, files] = [join(folder, "array.npy"), join(folder, "runs")];

beforeAll(() =>
  Promise.all([
    judge("fit", "make", array, "--grid", "3,4,10", "--runs", 60, "--duplicates", 0.4),
    judge("fit", "make", `${files}.npy`, "--grid", "2,4,10", "--runs", 40, "--per-run"),
  ]),
);

test.each([
  ["fit", array, "--window 6 --types 4", "inspect fit write summarise"],
  ["fit", array, "--method reuse+ml --window 7", "inspect train group match fitGroups spread write summarise"],
  ["survey", files, "--sampler kmeans --partition-size 6", "inspect gather train measure cluster classify tabulate"],
  ["survey", array, "--classify fit", "inspect classify tabulate"],
])("%s, case %#", async (command, input, line, stages) => {
  const options = line.split(" ");
  const { out, result } = await cloud.runAndCompare([command, input, ...options]);
  expect(result.stages.map((stage) => stage.name).join(" ")).toBe(stages);
  await judge("fit", "check", input, "--out", out, ...options, ...(command === "survey" ? ["--survey"] : []));
});
