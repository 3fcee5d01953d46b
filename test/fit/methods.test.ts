import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { FAMILIES } from "../../lib/fit/families.ts";
import { encodeNpy } from "../../lib/formats/npy.ts";
import { Random } from "../../lib/random.ts";
import { sheaf, sheafJson } from "../support/cli.ts";
import { dataHashes, temporaryFolder } from "../support/files.ts";
import { tableRows } from "../support/parquet.ts";
import { expectPlanToMatch } from "../support/plan.ts";
import { draw, fitOne, sum } from "./oracle.ts";

const GRID = [4, 5, 10];
const RUNS = 64;
const random = new Random(7);

/** Sixty-fourths add up exactly, so a mirror image has the very same mean and sd. */
const points = Array.from({ length: 200 }, (_, point) =>
  draw(["normal", "uniform", "exponential", "maxima"][Math.floor(point / 50)], RUNS, random).map(
    (x) => Math.round(64 * x) / 64,
  ),
);
/** Repeats within a partition, a window of 50 points, and one, two and three windows on. */
const REPEATS = { 4: 3, 30: 3, 31: 3, 60: 3, 70: 65, 130: 3, 135: 65, 190: 3, 191: 140, 199: 10 };
for (const [point, source] of Object.entries(REPEATS)) points[point] = points[source];
points[145] = points[101].map((x) => (2 * sum(points[101])) / RUNS - x);
points[0] = Array(RUNS).fill(Number.NaN);
points[1] = points[2] = Array(RUNS).fill(5);

const byRun = Float64Array.from({ length: 200 * RUNS }, (_, i) => points[i % 200][Math.floor(i / 200)]);
const input = join(temporaryFolder({ "runs.npy": Buffer.concat(encodeNpy(byRun, [RUNS, ...GRID])) }), "runs.npy");
const alone = points.map((x) => fitOne(x, { types: ["auto"], criterion: "bic", zeroMass: "auto" }));

async function run(command, flags = "", file = input) {
  const out = join(temporaryFolder(), "out");
  const result = await sheafJson([command, file, "--out", out, "--workers", 1, ...flags.split(" ").filter(Boolean)]);
  const array = (name, key = "0/0/0") => {
    const bytes = new Uint8Array(readFileSync(join(out, "fit.zarr", name, "c", key)));
    return Array.from(new (["type", "status"].includes(name) ? Int8Array : Float64Array)(bytes.buffer));
  };
  const hashes = Object.entries(await dataHashes(out)).filter(([key]) => !key.startsWith("examples/"));
  return { ...result, result, out, array, hashes };
}

async function runAsPlanned(command, flags) {
  const finished = await run(command, flags);
  expectPlanToMatch(await sheafJson(["plan", command, input, ...flags.split(" ")]), finished.result);
  return finished;
}

describe("fit", () => {
  let baseline;
  beforeAll(async () => {
    baseline = await run("fit", "--max-error 0.2");
  });

  test("every point has the fit that it gets alone, and the summary and slices add them up", async () => {
    for (const name of ["status", "type", "p1", "p2", "p3", "error", "loglik"])
      expect(baseline.array(name)).toEqual(alone.map((fit) => fit[name]));
    const averageError = (fits) =>
      sum(fits.map((fit) => fit.error || 0)) / fits.filter((fit) => fit.status === 0).length;
    expect(baseline.summary).toMatchObject({
      status: { fitted: 197, empty: 1, constant: 2, tooFew: 0, noCandidate: 0 },
      types: { uniform: alone.filter((fit) => fit.type === 1).length },
      averageError: expect.closeTo(averageError(alone), 12),
      representatives: 197,
      withinBound: averageError(alone) <= 0.2,
    });
    const slices = [0, 50, 100, 150].map((start) => alone.slice(start, start + 50));
    expect(await tableRows(baseline.out, "slices")).toMatchObject(
      slices.map((fits, slice) => ({
        slice,
        points: 50,
        average_error: expect.closeTo(averageError(fits), 12),
        within_bound: averageError(fits) <= 0.2,
      })),
    );
  });

  test.each([
    ["--window 7 --partition-size 13", { windows: 3, representatives: 197 }],
    ["--method grouping --window 5 --partition-size 20", { windows: 4, representatives: 193 }],
    ["--method reuse --window 5 --partition-size 20", { windows: 4, representatives: 187 }],
  ])("%s gives the same bytes, as planned", async (flags, counts) => {
    const { hashes, summary } = await runAsPlanned("fit", `${flags} --max-error 0.2`);
    expect(hashes).toEqual(baseline.hashes);
    expect(summary).toEqual({ ...baseline.summary, ...counts });
  });

  test("grouping by moments gives a mirror image the wrong fit, and shows what that costs", async () => {
    const { array, summary, warnings } = await run(
      "fit",
      "--method reuse --group-by moments --window 5 --partition-size 2",
    );
    expect([array("type")[145], array("p1")[145], array("loglik")[145]]).toEqual([
      alone[101].type,
      alone[101].p1,
      -Infinity,
    ]);
    expect(array("error")[145]).toBeGreaterThan(alone[145].error + 0.3);
    expect(summary.grouping).toEqual({
      measuredPoints: 11,
      extraError: expect.closeTo(summary.averageError - baseline.summary.averageError, 12),
    });
    expect(warnings.join()).toContain("approximate");
  });

  test("a bound sends shortcuts that pass it to the full search, and one that cannot be met is a warning", async () => {
    const { array, summary, warnings } = await run("fit", "--method grouping+ml --group-by moments --max-error 0.01");
    expect(array("error")).toEqual(baseline.array("error"));
    expect(summary.withinBound).toBe(false);
    expect(warnings.join()).toContain("above --max-error 0.01");
  });

  test("a given tree is followed wherever its family is eligible, and is measured", async () => {
    const nodes = [{ feature: "mean", threshold: 10, left: 1, right: 2 }, { type: "gamma" }, { type: "logistic" }];
    const model = join(temporaryFolder({ "model.json": `\ufeff${JSON.stringify({ nodes })}` }), "model.json");
    const { array, summary, out, warnings } = await runAsPlanned("fit", `--method ml --model ${model}`);
    const named = (fit, point) => (fit.mean > 10 ? 7 : Math.min(...points[point]) >= 0 ? 5 : fit.type);
    expect(array("type")).toEqual(alone.map((fit, point) => (fit.status === 0 ? named(fit, point) : -1)));
    expect(JSON.parse(readFileSync(join(out, "model.json"), "utf8"))).toEqual({ nodes });
    expect(summary.model).toMatchObject({ depth: 1, bins: null });
    expect(warnings.join()).toContain(`adds ${summary.model.extraError.toFixed(3)}`);
  });

  test("a tree learns from an earlier baseline", async () => {
    const earlier = await run("fit", "--types uniform,logistic --criterion error --select dim_1=1");
    expect(new Set((await tableRows(earlier.out, "examples")).map((row) => row.type))).toEqual(
      new Set(["uniform", "logistic"]),
    );
    const { summary } = await run("fit", `--types 10 --method ml --train-from ${earlier.out}`);
    expect(summary.types.uniform + summary.types.logistic).toBe(197);
  });

  test("slices that span several chunks are summed across them", async () => {
    const size = 600 * 600;
    const values = Float32Array.from({ length: 2 * size }, (_, i) => (i % 1000 ? Number.NaN : i < size ? 0 : 2));
    const file = join(temporaryFolder(), "wide.npy");
    writeFileSync(file, Buffer.concat(encodeNpy(values, [2, 1, 600, 600])));
    const { out, array } = await run("fit", "--min-samples 2 --types uniform --quantiles 0.25", file);
    expect(await tableRows(out, "slices")).toMatchObject([{ points: size, fitted: 360, mean: 1, within_bound: null }]);
    expect(array("quantiles", "0/0/1/0").slice(0, 2)).toEqual([0.5, Number.NaN]);
  });
});

describe("survey", () => {
  test.each(["--sampler random --classify fit --slice-dim dim_3", "--sampler kmeans"])(
    "%s does not depend on partitions",
    async (flags) => {
      const [whole, cut] = [
        await run("survey", `${flags} --rate 0.2`),
        await runAsPlanned("survey", `${flags} --rate 0.2 --partition-size 17`),
      ];
      const samples = await tableRows(whole.out, "samples");
      expect(await tableRows(cut.out, "samples")).toEqual(samples);
      expect(cut.summary).toEqual(whole.summary);
      expect(samples.map((row) => row.mean ?? Number.NaN)).toEqual(samples.map((row) => alone[row.point].mean));
      expect(sum(samples.map((row) => row.weight))).toBe(flags.includes("kmeans") ? 197 : 200);
      if (flags.includes("fit"))
        expect(samples.map((row) => row.type)).toEqual(samples.map((row) => FAMILIES[alone[row.point].type] ?? null));
      for (const { slice, mean, sampled } of await tableRows(cut.out, "slices")) {
        const own = samples.filter((row) => row.slice === slice);
        const typed = own.filter((row) => row.type);
        expect(sampled).toBe(own.length);
        expect(mean).toBeCloseTo(
          sum(typed.map((row) => row.weight * row.mean)) / sum(typed.map((row) => row.weight)),
          10,
        );
      }
    },
  );

  test("a grid on which nothing can be fitted ends well", async () => {
    const { summary, out } = await run("survey", "--classify tree --sampler kmeans --min-samples 100");
    expect(summary).toMatchObject({ sampled: 0, model: { wrongRate: null } });
    expect(await tableRows(out, "slices")).toMatchObject(Array(4).fill({ sampled: 0, mean: null, share_t: null }));
  });
});

test.each([
  ["fit --estimator lmoments --types weibull", /weibull cannot be fitted with --estimator lmoments/],
  ["fit --shape-range 0.5", /a lower and an upper limit/],
  ["fit --return-periods 10 --block month", /Add --by month/],
  ["fit --block year", /runs\.npy: has no dates, which --block needs/],
  ["fit --quantiles 0.5,0.5", /--quantiles: has 0.5 twice/],
  [`fit --model ${input}`, /--model: has an effect only with --method ml/],
  [`fit --method ml --model ${input}`, /runs\.npy: it is not JSON/],
  ["survey --slice-dim depth", /no dimension depth. It has dim_1, dim_2, dim_3/],
])("%s is refused", async (line, message) => {
  const [command, ...flags] = line.split(" ");
  const { code, stderr } = await sheaf([command, input, "--out", join(temporaryFolder(), "out"), ...flags]);
  expect([code, stderr]).toEqual([2, expect.stringMatching(message)]);
});
