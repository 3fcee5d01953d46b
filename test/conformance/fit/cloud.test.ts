/** Every arm of the workflow on the emulated cloud, against the embedded run. */
import { join } from "node:path";
import { expect } from "vitest";
import { syntheticEnsemble } from "../../../lib/fit/synthetic.ts";
import { encodeNpy } from "../../../lib/formats/npy.ts";
import { temporaryFolder } from "../../support/files.ts";
import { CLOUD, useCloud } from "../support/cloud.ts";
import { needing } from "../support/peers.ts";

const test = needing(...CLOUD);
const cloud = useCloud();
const GRID = [3, 4, 10];
const rows = Array.from(
  { length: 192 },
  (_, i) => `s${i % 2},${1990 + Math.floor(i / 24)},${1 + ((i >> 1) % 12)},${1 + ((i * i) % 17)}\n`,
);
const folder = temporaryFolder({
  "array.npy": Buffer.concat(encodeNpy(syntheticEnsemble(60, GRID), [60, ...GRID])),
  "rain.csv": `id,year,month,rain\n${rows.join("")}`,
});

test.each([
  ["array.npy", "--window 6 --types 4", "inspect fit write summarise"],
  ["array.npy", "--method reuse+ml --window 7", "inspect train group match fitGroups spread write summarise"],
  [
    "rain.csv",
    "--reduce sum --standardize --confidence 0.9",
    "scanTables parseTables pivotTables inspect reduce fit resample standardize write summarise",
  ],
])("%s %s", async (file, line, stages) => {
  const { result } = await cloud.runAndCompare(["fit", join(folder, file), ...line.split(" ")]);
  expect(
    result.stages
      .filter(({ tasks }) => tasks > 0)
      .map(({ name }) => name)
      .join(" "),
  ).toBe(stages);
});
