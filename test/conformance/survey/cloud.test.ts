/** Every arm of the workflow on the emulated cloud, against the embedded run. */
import { expect } from "vitest";
import { syntheticEnsemble } from "../../../lib/fit/synthetic.ts";
import { encodeNpy } from "../../../lib/formats/npy.ts";
import { temporaryFolder } from "../../support/files.ts";
import { CLOUD, useCloud } from "../support/cloud.ts";
import { needing } from "../support/peers.ts";

const test = needing(...CLOUD);
const cloud = useCloud();
const GRID = [2, 4, 10];
const values = syntheticEnsemble(40, GRID);
const runs = Array.from({ length: 40 }, (_, run) => [
  `${run}.npy`,
  Buffer.concat(encodeNpy(values.slice(80 * run, 80 * (run + 1)), GRID)),
]);
const folder = temporaryFolder(Object.fromEntries(runs));

test.each([
  ["--classify tree --sampler kmeans --partition-size 6", "inspect gather train measure cluster classify tabulate"],
  ["--rate 0.5", "inspect classify tabulate"],
])("%s", async (line, stages) => {
  const { result } = await cloud.runAndCompare(["survey", folder, ...line.split(" ")]);
  expect(
    result.stages
      .filter(({ tasks }) => tasks > 0)
      .map(({ name }) => name)
      .join(" "),
  ).toBe(stages);
});
