/** The judge, which recomputes the graph, the geodesics and the eigenpairs with SciPy, on real and made points. */

import { join } from "node:path";
import { beforeAll, expect } from "vitest";
import { sheaf, sheafJson } from "../../support/cli.ts";
import { temporaryFolder } from "../../support/files.ts";
import { dataFile, judge, needing } from "../support/peers.ts";

const test = needing("shared");
const made = temporaryFolder();
const MADE = {
  "roll.npy": "roll --size 1300",
  "small.parquet": "roll --size 200 --seed 2",
  "new.csv": "roll --size 700 --seed 3",
  "wide.npy": "wide --size 500 --features 150",
  "wider.npy": "wide --size 40 --features 150 --seed 2",
};

beforeAll(async () => {
  for (const [name, recipe] of Object.entries(MADE)) {
    const [kind, ...flags] = recipe.split(" ");
    await judge("isomap", "make", kind, join(made, name), ...flags);
  }
});

const locate = (word) => {
  if (!/\.(npy|csv|gz|parquet)$/.test(word)) return word;
  return word in MADE || word.includes(".truth.") ? join(made, word) : dataFile("isomap", word);
};

test.each([
  ["roll.npy --truth roll.truth.npy --partition-size 500", "new.csv"],
  ["roll.npy --method landmark --landmarks 150 --seed 3 --precision float32 --partition-size 301", "small.parquet"],
  ["roll.npy --method streaming --stable 0.2 --solver dijkstra --truth roll.truth.npy"],
  [
    "roll.npy --method streaming --batch 410 --neighbors 4 --disconnected largest --solver squaring --partition-size 170",
    "new.csv",
  ],
  ["small.parquet --solver floyd-warshall --partition-size 120 --disconnected error --neighbors 14"],
  ["wide.npy --solver blocked-im --partitioner hash --partition-size 130 --metric cosine --dims 5", "wider.npy"],
  ["wide.npy --method mds --dims 7 --partition-size 99", "wider.npy"],
  ["digits.csv.gz --label c64 --solver blocked-cb --eigensolver power --partition-size 700"],
  ["digits.csv.gz --label c64 --method pca --scale standard --dims 10", "digits.csv.gz"],
  ["penguins.csv --missing drop --scale standard --label year --partition-size 100"],
  ["bird-migration.csv --columns lon,lat --method entropy --trajectory species"],
])("%s", async (command, fresh) => {
  const [out, placed] = ["out", "placed"].map((name) => join(temporaryFolder(), name));
  const words = [...command.split(" ").map(locate), "--out", out, "--workers", 1];
  expect((await sheafJson(["isomap", ...words])).summary.converged).toBe(true);
  if (fresh) await sheafJson(["project", locate(fresh), "--model", out, "--out", placed, "--workers", 1]);
  await judge("isomap", "check", "isomap", ...words, ...(fresh ? ["--projected", locate(fresh), placed] : []));
});

test("with --missing error a gap stops the run, and the message gives the way out", async () => {
  const { code, stderr } = await sheaf([
    "isomap",
    locate("penguins.csv"),
    "--missing",
    "error",
    "--out",
    join(temporaryFolder(), "out"),
  ]);
  expect([code, stderr]).toEqual([2, expect.stringMatching(/line 5.*--missing drop/s)]);
});
