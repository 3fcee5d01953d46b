/** `survey`, held to the judge on a real file and on a made one. */
import { join } from "node:path";
import { beforeAll } from "vitest";
import { sheafJson } from "../../support/cli.ts";
import { temporaryFolder } from "../../support/files.ts";
import { dataFile, judge, needing } from "../support/peers.ts";

const test = needing("shared");
const layers = join(temporaryFolder(), "layers.npy");

beforeAll(() => judge("fit", "make", layers, "--grid", "4,15,20", "--duplicates", 0.3));

test.each([
  [layers, "--sampler random --classify tree --slice-dim dim_3 --partition-size 250"],
  [dataFile("fit", "ostia_monthly.nc"), "--sampler kmeans --rate 0.05"],
])("survey %#", async (input, line) => {
  const out = join(temporaryFolder(), "out");
  const options = line.split(" ");
  await sheafJson(["survey", input, "--out", out, "--workers", 1, ...options]);
  await judge("fit", "check", input, "--out", out, "--sample", 150, "--survey", ...options);
});
