import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { InputError } from "../../lib/errors.ts";
import { sheaf, sheafJson } from "../support/cli.ts";
import { temporaryFolder } from "../support/files.ts";
import { expectPlanToMatch } from "../support/plan.ts";
import { box, many, town } from "./shapes.ts";
import { runTopology } from "./topology.ts";

const FACES = { tables: ["faces"] };

test.each([
  ["mu", [5, 2, 1, 0]],
  ["m1lu", [5, 2, 1, 0]],
  ["1lu", [5, 4, 3, 2, 1, 0]],
  ["2lu", [5, 3, 1, 0]],
  ["root", [5, 0]],
])("--repartition %s closes each block at the first level that has it whole", async (repartition, levels) => {
  const [ic, rh] = await Promise.all(
    ["ic", "rh"].map((rem) => runTopology(town(31), { ...FACES, rem, repartition, partitionSize: 1 })),
  );
  // A node of level l has a square of 2^(5 − l) crossroads on a side.
  const closedBy = (level) => (32 - 2 ** level) ** 2;
  const expected = levels.map((level, i) => ({
    level,
    partitions: 4 ** level,
    faces: closedBy(level) - closedBy(levels[i - 1] ?? 5),
  }));
  expect(ic.summary.rounds).toMatchObject(expected);
  expect(rh.summary.rounds).toMatchObject(expected);
  for (const [i, { remaining }] of ic.summary.rounds.slice(1, -1).entries()) {
    expect(remaining).toBeLessThan(rh.summary.rounds[i + 1].remaining);
  }
});

test("a region that the sample misjudged is split again", async () => {
  const features = [...town(60), box(1000, 1000, 1, 1)];
  const options = { ...FACES, partitionSize: 1000 };
  const misled = await runTopology(features, options, { sample: Float64Array.of(1000, 1000) });
  expect(misled.visited.slice(0, 4)).toEqual(["partition", "route", "refine", "route"]);
  expect(misled.visited.filter((stage) => stage === "refine")).toHaveLength(1);
  expect(misled.faces).toEqual((await runTopology(features, options)).faces);
});

test("splitting stops when it no longer helps", async () => {
  const { summary, visited } = await runTopology(
    many(3000, () => box(0, 0, 1, 1)),
    { ...FACES, partitionSize: 10 },
  );
  expect(summary).toMatchObject({ segments: 12_000, edges: 4, faces: 1 });
  expect(visited.filter((stage) => stage === "route").length).toBeLessThanOrEqual(2);
});

test("a round that cannot fit a task names the options that will", async () => {
  const requireMemory = (bytes, what, advice) => {
    if (bytes > 1e6) throw new InputError(what, advice);
  };
  const run = (options) => runTopology(town(31), { ...FACES, partitionSize: 1, ...options }, { requireMemory });
  await expect(run({ rem: "rh", repartition: "root" })).rejects.toThrow(/Level 0 .*--rem ic.*--repartition 1lu/);
  expect((await run({ repartition: "1lu" })).summary.faces).toBe(31 ** 2);
});

function townFile(side) {
  const path = join(temporaryFolder(), "town.csv");
  const rows = [
    ...town(side),
    [
      [0.5, 0],
      [side, side - 0.25],
    ],
  ].flatMap((street) => street.slice(1).map((end, i) => `${street[i]},${end}`));
  writeFileSync(path, `x1,y1,x2,y2\n${rows.join("\n")}\n`);
  return path;
}

test.each([[[]], [["--partition-size", 5000]]])(
  "the plan is within a factor of two of a run with %j",
  async (options) => {
    const args = ["polygonize", townFile(160), ...options];
    const [plan, result] = await Promise.all([
      sheafJson(["plan", ...args]),
      sheafJson([...args, "--out", join(temporaryFolder(), "out"), "--workers", 1]),
    ]);
    expectPlanToMatch(plan, result);
  },
);

test("--grid needs --noding split", async () => {
  const out = join(temporaryFolder(), "out");
  const { code, stderr } = await sheaf(["polygonize", townFile(1), "--out", out, "--grid", 1, "--noding", "none"]);
  expect([code, stderr]).toEqual([2, expect.stringContaining("--noding none forbids")]);
});
