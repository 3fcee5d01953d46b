import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { checkDescription } from "../../api/description.ts";
import { forecastRun } from "../../api/forecast.ts";
import { resolveOptions } from "../../functions/runtime/options.ts";
import { Forecaster } from "../../functions/shared/forecast.ts";
import { describeRasters, treeOf } from "../../functions/terrain/forecast/description.ts";
import planner from "../../functions/terrain/forecast/planner.ts";
import { options } from "../../functions/terrain/options.ts";
import { memorySource } from "../../lib/source.ts";
import { describeRaster } from "../../lib/terrain/surface/describe.ts";
import { syntheticRaster } from "../../lib/terrain/synthetic.ts";

const paper = JSON.parse(readFileSync(new URL("../../bench/papers/terrain.json", import.meta.url), "utf8"));
const memoryBytes = 1769 * 2 ** 20;

test("the paper's largest run, described by hand, passes no AWS limit with 40 tasks at once", () => {
  const plan = new Forecaster(memoryBytes);
  planner.forecast(paper.description, resolveOptions(options, paper.options), plan);
  const { warnings, requests } = forecastRun(plan.stages, { memoryBytes, workers: 1, concurrency: 500 });
  expect(warnings).toEqual([]);
  // At level 17 a tile there is 153 m by 97 m, and the levels above add a third.
  expect(requests).toBeGreaterThan(((4 / 3) * 24_325e6) / (153 * 97));
});

test("the figures alone give about the tree that the footprints do", async () => {
  const file = syntheticRaster({ seed: 1, size: 200, column: 0, row: 0, pixelMetres: 30 });
  const resolved = resolveOptions(options, { maxZoom: 16 });
  const raster = await describeRaster(memorySource("dem.tif", file), {});
  const { tree, ...figures } = describeRasters([raster], file.length, resolved);
  expect(treeOf(figures, resolved).blockTiles / tree.blockTiles).toBeCloseTo(1, 0);
});

test.each([{ pixels: undefined }, { bytes: "84 GB" }, { pixelMetres: 0 }, { latitude: 91 }])(
  "a description with %j is refused by name",
  (change) => {
    const describe = () => checkDescription(planner.schema, { ...paper.description, ...change });
    expect(describe).toThrow(`description.${Object.keys(change)[0]}:`);
  },
);
