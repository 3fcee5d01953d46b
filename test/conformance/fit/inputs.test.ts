/** Every input format of `fit`, as the usual libraries write it, against what xarray and GDAL read from it. */

import { readdirSync, readFileSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect } from "vitest";
import { fitOptions } from "../../../functions/fit/options.ts";
import { viewAs } from "../../../lib/arrays.ts";
import { openEnsemble } from "../../fit/read/support.ts";
import { sheafJson } from "../../support/cli.ts";
import { temporaryFolder } from "../../support/files.ts";
import { expectPlanToMatch } from "../../support/plan.ts";
import { CLOUD, useCloud } from "../support/cloud.ts";
import { dataFile, judge, judgesPython, missing, needing, SHARED } from "../support/peers.ts";

const test = needing("shared", ...CLOUD);
const folder = temporaryFolder();
const hasInputs = missing("shared").length === 0;
if (hasInputs)
  await judgesPython([
    fileURLToPath(new URL("fit-inputs.py", import.meta.url)),
    folder,
    join(SHARED, "checks/fit.py"),
    dataFile("fit"),
  ]);
const cases = hasInputs ? JSON.parse(readFileSync(join(folder, "cases.json"), "utf8")) : [];

function filesOf(input) {
  const path = resolve(folder, input);
  const paths = statSync(path).isFile()
    ? [path]
    : readdirSync(path, { recursive: true }).map((name) => join(path, name));
  return Object.fromEntries(
    paths
      .filter((name) => statSync(name).isFile())
      .sort()
      .map((name) => [name, readFileSync(name)]),
  );
}

function optionsOf(flags) {
  const names = flags
    .filter((_, i) => i % 2 === 0)
    .map((flag) => flag.slice(2).replace(/-(.)/g, (_, c) => c.toUpperCase()));
  return Object.fromEntries(names.map((name, i) => [name, fitOptions[name].fromText(flags[2 * i + 1])]));
}

test.each(Object.keys(cases))("%s gives the reference's samples, in one partition and in many", async (name) => {
  const [input, ...flags] = cases[name];
  const expected = viewAs(Float64Array, readFileSync(join(folder, "expected", name)));
  for (const partitionSize of name === "paged.h5" ? [undefined] : [undefined, 2]) {
    const { all, ensemble } = await openEnsemble(filesOf(input), { ...optionsOf(flags), partitionSize });
    // The reference pools dimensions in the order in which they are named, and Sheaf as they are stored.
    const ordered = (samples) => (name.startsWith("cmip5") ? samples.toSorted() : samples);
    expect(ensemble.points * ensemble.runs).toBe(expected.length);
    const wrong = (await all()).findIndex((samples, point) => {
      const wanted = ordered(expected.subarray(point * ensemble.runs, (point + 1) * ensemble.runs));
      return ordered(Float64Array.from(samples)).some(
        (value, run) => value !== wanted[run] && !Object.is(value, wanted[run]),
      );
    });
    expect(wrong).toBe(-1);
  }
});

test.each(["bzip2", "szip"])("the filter %s is refused by name", async (filter) => {
  await expect(openEnsemble(filesOf(`${filter}.nc`))).rejects.toThrow(
    `${filter}.nc: rain is stored with the filter ${filter}`,
  );
});

const argumentsOf = (name) => [resolve(folder, cases[name][0]), ...cases[name].slice(1), "--types", "4"];

test.each(["deflate.nc", "packed3.nc", "v2.zarr", "v3-sharded.zarr", "tiles.tif", "table.csv", "runs"])(
  "the result of %s has the input's coordinates",
  async (name) => {
    const out = temporaryFolder();
    await sheafJson(["fit", ...argumentsOf(name), "--out", out, "--workers", 1]);
    await judge("fit", "check", ...argumentsOf(name), "--out", out);
  },
);

test.each(["runs", "ostia_monthly.nc", "stageiv_rain.nc"])(
  "the forecast for %s in many partitions holds",
  async (name) => {
    const given = [...argumentsOf(name), "--partition-size", name === "runs" ? 5 : 500];
    const result = await sheafJson(["fit", ...given, "--out", temporaryFolder(), "--workers", 1]);
    const plan = await sheafJson(["plan", "fit", ...given]);
    expect(plan.stages.map(({ name }) => name)).toEqual(result.stages.map(({ name }) => name));
    expectPlanToMatch(plan, result);
  },
);

describe("in the emulated cloud", () => {
  const cloud = useCloud();

  test("the Lambda bundle reads every format and codec from S3", async () => {
    await cloud.runAndCompare([
      "fit",
      join(folder, "mixed"),
      "--run-dim",
      "member",
      "--types",
      "4",
      "--partition-size",
      40,
    ]);
    await cloud.runAndCompare(["fit", join(folder, "tiffs"), "--types", "4"]);
    await cloud.runAndCompare(["fit", ...argumentsOf("table.csv")]);
  });
});
