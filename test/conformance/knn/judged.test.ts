/** `knn` before the judge, in the emulated cloud, and in a browser. */

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { beforeAll, describe, expect } from "vitest";
import { sheafJson } from "../../support/cli.ts";
import { temporaryFolder } from "../../support/files.ts";
import { launchBrowser, visit } from "../support/browser.ts";
import { CLOUD, useCloud } from "../support/cloud.ts";
import { dataFile, judge, judgesPython, needing } from "../support/peers.ts";

const test = needing("shared", ...CLOUD, "chromium");
const made = temporaryFolder();
beforeAll(() => judgesPython([fileURLToPath(new URL("knn-files.py", import.meta.url)), made]));

/** A word that starts with `real/` or `made/` is a file. */
const wordsOf = (line) =>
  line.split(" ").map((word) => word.replace(/^real\//, `${dataFile("isomap")}/`).replace(/^made\//, `${made}/`));

test.each([
  "real/seattle-weather-hourly-normals.csv --id date --partition-size 1000 --header yes --delimiter , --decimal .",
  "real/digits.csv.gz --label c64 --partition-size 500 --header no --metric cosine",
  "real/penguins.csv --missing drop --scale standard --columns body_mass_g,bill_depth_mm --neighbors 341",
  "made/fortran.npy made/half.npy --query made/spaces.txt --metric cosine --scale standard --partition-size 333",
  `made/typed.parquet --columns ${[0, 1, 2, 3, 4, 5].map((at) => `embedding[${at}]`)},depth --partition-size 150 --missing drop`,
  "made/offset.npy --neighbors 25",
])("%s", async (line) => {
  const args = ["knn", ...wordsOf(line), "--out", join(temporaryFolder(), "out")];
  await sheafJson([...args, "--workers", 1]);
  expect(await judge("isomap", "check", ...args)).toContain("PASS");
});

describe("in the cloud", () => {
  const cloud = useCloud();

  test.each([
    "made/half.npy --columns c0,c1 --query made/spaces.txt --scale standard --partition-size 250",
    "made/half.npy --neighbors 3",
  ])("%s", async (line) => {
    await cloud.runAndCompare(["knn", ...wordsOf(line)]);
  });
});

test("the report draws, and names with markup stay text", async () => {
  const markup = "</script><img src=x onerror=alert(1)>";
  const [input, out] = ["points.csv", "out"].map((name) => join(made, name));
  const rows = Array.from({ length: 50 }, (_, i) => `p${i},${i % 7},${i >> 3}`);
  writeFileSync(input, [`id,${markup},y`, ...rows, `${markup},1e4,0`].join("\n"));
  await sheafJson(["knn", input, "--out", out, "--workers", 1]);
  const browser = await launchBrowser();
  try {
    const { page, problems } = await visit(browser, pathToFileURL(join(out, "report.html")).href);
    await page.waitForFunction(() => document.querySelectorAll("#picture .chart > svg").length === 3);
    expect(await page.locator("#picture td").first().textContent()).toBe(markup);
    expect([await page.locator("img").count(), problems]).toEqual([0, []]);
  } finally {
    await browser.close();
  }
});
