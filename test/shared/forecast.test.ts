import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { commandNames, findCommand } from "../../functions/commands.ts";
import { resolveOptions } from "../../functions/runtime/options.ts";
import { Forecaster } from "../../functions/shared/forecast.ts";
import { workflows } from "../../workflows/index.ts";

const MEMORY_BYTES = 1769 * 2 ** 20;
const folder = new URL("../../bench/papers/", import.meta.url);
const papers = readdirSync(folder).map((file) => JSON.parse(readFileSync(new URL(file, folder), "utf8")));

/** Every stage that a flow can reach. One outside all loops and branches always runs. */
function stagesOf(nodes, prefix = "", always = true) {
  return nodes.flatMap((node) => {
    if (node.kind === "include") return stagesOf(node.body, `${prefix}${node.name}.`, always);
    if (node.kind === "loop") return stagesOf(node.body, prefix, false);
    if (node.kind === "branch") return Object.values(node.arms).flatMap((arm) => stagesOf(arm, prefix, false));
    return [{ name: prefix + node.stage, kind: node.kind === "fanOut" ? "fanOut" : "step", always }];
  });
}

const described = (command) => papers.find((paper) => paper.command === command).description;
const points = { rows: 50_000, dimensions: 3, bytes: 1_200_000, format: "npy" };
const model = { points: 9000, fitted: 9000, dims: 2, neighbors: 10, precomputed: false };
const cases = [
  ...papers,
  {
    command: "polygonize",
    description: { ...described("polygonize"), format: "osm" },
    options: { keep: ["building"], toCrs: "EPSG:3857", minArea: 1, points: "a.csv", dissolve: ["a"] },
  },
  { command: "terrain", description: described("terrain"), options: { format: "terrarium", archive: true } },
  ...["global", "symmetric"].map((strategy) => ({
    command: "mesh",
    description: described("mesh"),
    options: { strategy },
  })),
  { command: "mesh", description: described("mesh"), options: { compute: ["features"] } },
  {
    command: "mesh",
    description: { vertices: 1e9, tets: 6e9, bytes: 4e9, isVolume: true },
    options: { compute: ["persistence", "basins"], superlevel: true },
  },
  ...["grouping", "reuse", "ml"].map((method) => ({
    command: "fit",
    description: described("fit"),
    options: { method },
  })),
  {
    command: "fit",
    description: { shape: [721, 1440], runs: 14_610, files: 40, stepDays: 1, chunk: { runs: 1, shape: [721, 1440] } },
    options: { returnPeriods: [100], confidence: 0.9, standardize: true },
  },
  ...["random", "kmeans"].map((sampler) => ({
    command: "survey",
    description: described("fit"),
    options: { sampler },
  })),
  ...["landmark", "streaming", "pca", "mds"].map((method) => ({
    command: "isomap",
    description: points,
    options: { method },
  })),
  ...["blocked-im", "squaring", "floyd-warshall"].map((solver) => ({
    command: "apsp",
    description: { ...described("apsp"), vertices: 2000, edges: 20_000 },
    options: { solver },
  })),
  {
    command: "apsp",
    description: { ...described("apsp"), format: "textMatrix", vertices: 2000, edges: 20_000 },
    options: { compute: ["pairs", "routes", "nearest", "centrality"], maxDistance: 5 },
  },
  { command: "knn", description: { ...points, rows: 1e9, bytes: 24e9 } },
  { command: "knn", description: { ...points, entries: 1e5 } },
  { command: "isomap", description: { ...points, format: "text", isMatrix: true } },
  {
    command: "project",
    description: { points: { ...points, format: "text" }, model: { ...model, precomputed: true } },
    options: { model: "model" },
  },
  { command: "project", description: { points, model }, options: { model: "model" } },
];

describe.each(commandNames)("%s", (name) => {
  test("is forecast with the stages of its workflow", async () => {
    const command = findCommand(name);
    const planner = (await command.planner()).default;
    const known = stagesOf(workflows[name].main);
    const own = cases.filter((one) => one.command === name);
    expect(own).not.toEqual([]);
    for (const { description, options = {} } of own) {
      const plan = new Forecaster(MEMORY_BYTES);
      planner.forecast(description, resolveOptions(command.options, options), plan);
      for (const { name, kind } of plan.stages) expect(known).toContainEqual(expect.objectContaining({ name, kind }));
      const forecast = plan.stages.map((stage) => stage.name);
      for (const stage of known.filter(({ always }) => always)) expect(forecast).toContain(stage.name);
    }
  });
});

test("turns add up, and the largest task sets the memory", () => {
  const plan = new Forecaster(MEMORY_BYTES);
  plan.within("a").repeated(3).fanOut("pass", { tasks: 4, reads: 8, heldBytes: 5e8 });
  plan.within("a").fanOut("pass", { tasks: 1, reads: 2, heldBytes: 1e8 });
  plan.repeated(0).step("never");
  expect(plan.stages).toMatchObject([{ name: "a.pass", turns: 4, tasks: 13, reads: 26 }]);
  expect(plan.stages[0].peakMemoryBytes).toBeGreaterThan(5e8);
});
