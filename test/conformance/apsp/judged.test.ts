/** `apsp` before the judge, in the emulated cloud, and in a browser. */

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect } from "vitest";
import { sheafJson } from "../../support/cli.ts";
import { temporaryFolder } from "../../support/files.ts";
import { canvasPixels, launchBrowser, visit } from "../support/browser.ts";
import { CLOUD, useCloud } from "../support/cloud.ts";
import { dataFile, judge, judgesPython, needing, SHARED } from "../support/peers.ts";

const test = needing("shared", ...CLOUD, "chromium");
const MAKE = `
import sys
import numpy as np, pyarrow as pa, pyarrow.parquet as pq
sys.dont_write_bytecode = True
sys.path.insert(0, sys.argv[1])
from isomap import main
made = sys.argv[2]
for kind, name, size in [("roll-graph", "roll.gr", 700), ("random-graph", "random.csv", 1500), ("dense-graph", "dense.npy", 150), ("random-graph", "small.mtx", 30), ("random-graph", "tiny.csv", 5)]:
    main(["make", kind, f"{made}/{name}", "--size", str(size)])
rng = np.random.default_rng(0)
weights = np.where(rng.random((90, 90)) < 0.1, rng.random((90, 90)), np.nan)
np.save(f"{made}/fortran.npy", np.asfortranarray(weights.astype(">f4")))
ends = 2**62 + rng.integers(200, size=(2, 900))
pq.write_table(pa.table({"target": ends[0], "source": ends[1], "distance": 1e-12 * rng.random(900)}), f"{made}/wide.parquet", row_group_size=250, compression="zstd")
`;

const made = temporaryFolder();
beforeAll(() => judgesPython(["-c", MAKE, join(SHARED, "checks"), made]));

/** A word that starts with `real/` or `made/` is a file. */
const wordsOf = (line) =>
  line.split(" ").map((word) => word.replace(/^real\//, `${dataFile("isomap")}/`).replace(/^made\//, `${made}/`));

test.each([
  "real/flights-airport.csv --directed --unweighted --solver squaring --partition-size 110 --header yes",
  "real/jagmesh7.mtx --solver blocked-im --partitioner hash --precision float32 --partition-size 300",
  "real/zenios.mtx --partition-size 1000",
  "made/roll.gr --sources 700,3,41",
  "made/random.csv --directed --solver dijkstra --partition-size 400 --delimiter , --decimal .",
  "made/dense.npy --undirected --partition-size 64",
  "made/fortran.npy --solver blocked-im --partition-size 25",
  "made/small.mtx --solver floyd-warshall --partition-size 17",
  "made/wide.parquet --directed --solver blocked-cb --partition-size 77",
])("%s", async (line) => {
  const args = ["apsp", ...wordsOf(line), "--out", join(temporaryFolder(), "out")];
  await sheafJson([...args, "--workers", 1]);
  expect(await judge("isomap", "check", ...args)).toContain("PASS");
});

describe("in the cloud", () => {
  const cloud = useCloud();

  test.each([
    "made/roll.gr --partition-size 400",
    "made/dense.npy --undirected --partition-size 80",
    "made/fortran.npy --solver blocked-im --partition-size 50",
    "made/tiny.csv --undirected --solver squaring",
    "made/tiny.csv --undirected --solver floyd-warshall",
  ])("%s", async (line) => {
    await cloud.runAndCompare(["apsp", ...wordsOf(line)]);
  });
});

test("the report draws, and ids with markup stay text", async () => {
  const markup = "</script><img src=x onerror=alert(1)>";
  const [input, out] = ["markup.csv", "out"].map((name) => join(made, name));
  writeFileSync(input, `source,target,weight\n${markup},a,2\na,b,3\nc,d,1\n`);
  await sheafJson(["apsp", input, "--out", out, "--workers", 1]);
  const browser = await launchBrowser();
  try {
    const { page, problems } = await visit(browser, pathToFileURL(join(out, "report.html")).href);
    await page.waitForSelector("#picture .chart > svg");
    const map = page.locator("#picture canvas");
    const { width } = await map.boundingBox();
    await map.hover({ position: { x: width / 2, y: 40 } });
    expect(await page.locator("#picture").textContent()).toContain(`${markup} → b: 5`);
    await page.mouse.move(0, 0);
    const [pixels] = await canvasPixels(page, "#picture canvas", 25);
    const yellow = pixels.slice(4 * (2 * 25 + 12), 4 * (2 * 25 + 13));
    expect([yellow, await page.locator("img").count(), problems]).toEqual([[240, 213, 29, 255], 0, []]);
  } finally {
    await browser.close();
  }
});
