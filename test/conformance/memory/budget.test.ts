/** Each job under a small budget, on an input that it cannot hold at once. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { BASE_MEMORY_BYTES, MEBIBYTE } from "../../../functions/runtime/settings.ts";
import { syntheticEnsemble } from "../../../lib/fit/synthetic.ts";
import { encodeNpy } from "../../../lib/formats/npy.ts";
import { writeGeoTiff } from "../../../lib/formats/tiff/write.ts";
import { Random } from "../../../lib/random.ts";
import { sheafJson } from "../../support/cli.ts";
import { temporaryFolder } from "../../support/files.ts";

const BUDGET_MEBIBYTES = 300;
/** Buffers that are dead and not yet collected, and code that only a long run compiles. */
const SLACK_BYTES = 24 * MEBIBYTE;

process.env.SHEAF_BENCH = temporaryFolder();
const { cubeFile } = await import("../../../bench/mesh/inputs.ts");
const { network } = await import("../../../bench/polygonize/networks.ts");

function saved(name, body) {
  const path = join(temporaryFolder(), name);
  writeFileSync(path, Buffer.concat([body].flat()));
  return path;
}

function noise(rows, columns) {
  const random = new Random(1);
  const values = new Float64Array(rows * columns).map(() => random.uniform());
  return saved("noise.npy", encodeNpy(values, [rows, columns]));
}

function slope(side) {
  const pixels = new Float32Array(side * side).map((_, i) => (i % side) / 10);
  const transform = [8, 1e-5, 0, 47, 0, -1e-5];
  return saved("slope.tif", writeGeoTiff({ width: side, height: side, pixels, transform, epsg: 4326 }));
}

const peakOf = ({ stages }) => Math.max(...stages.map((stage) => stage.peakMemoryBytes));

test.each([
  ["terrain", () => [slope(7000), "--max-zoom", 14]],
  ["polygonize", async () => [await network("crossing", 800_000)]],
  ["mesh", async () => [await cubeFile(1_500_000)]],
  ["knn", () => [noise(1_500_000, 2), "--neighbors", 5]],
  ["apsp", () => [noise(2400, 2400)]],
  ["isomap", () => [noise(200_000, 2), "--landmarks", 50]],
  [
    "fit",
    () => [
      saved("runs.npy", encodeNpy(syntheticEnsemble(500, [16, 100, 100]), [500, 16, 100, 100])),
      "--types",
      4,
      "--partition-size",
      80_000,
    ],
  ],
])("%s holds what is forecast, above Node's own memory", async (job, make) => {
  const cwd = temporaryFolder();
  const args = [job, ...(await make()), "--task-memory", BUDGET_MEBIBYTES, "--workers", 1];
  const forecast = (await sheafJson(["plan", ...args])).peakMemoryBytes - BASE_MEMORY_BYTES;
  const peak = peakOf(await sheafJson([...args, "--out", "out"], { cwd }));
  const held = peak - BASE_MEMORY_BYTES;
  const figures = `${Math.round(held / 1e6)} MB held, ${Math.round(forecast / 1e6)} MB forecast`;

  expect(peak, figures).toBeLessThan(BUDGET_MEBIBYTES * MEBIBYTE);
  expect(held, `too little to show a forecast of nothing: ${figures}`).toBeGreaterThan(SLACK_BYTES);
  expect(held, figures).toBeLessThan(1.25 * forecast + SLACK_BYTES);
  expect(held, figures).toBeGreaterThan(forecast / 3);
});
