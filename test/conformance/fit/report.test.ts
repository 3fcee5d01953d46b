/** The reports of `fit` and `survey`, in Chromium. */

import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, expect } from "vitest";
import { zarrStore } from "../../fit/read/makers.ts";
import { sheafJson } from "../../support/cli.ts";
import { temporaryFolder } from "../../support/files.ts";
import { canvasPixels, launchBrowser, visit } from "../support/browser.ts";
import { needing } from "../support/peers.ts";

const test = needing("chromium");
const MARKUP = "</script><img src=x onerror=alert(1)>";
let browser;
beforeAll(async () => {
  browser = await launchBrowser();
});
afterAll(() => browser.close());

async function reportOf(args, files) {
  const cwd = temporaryFolder(files);
  await sheafJson([...args, "--out", "out", "--workers", 1], { cwd });
  const visited = await visit(browser, pathToFileURL(join(cwd, "out/report.html")).href);
  await visited.page.locator("#picture section, #picture .caution").first().waitFor();
  return visited;
}

test("the demo of fit draws maps that follow the slice picker, shares and three fits", async () => {
  const { page, problems } = await reportOf(["demo", "fit"]);
  const first = await canvasPixels(page, "#picture canvas", 16);
  expect(first).toHaveLength(8);
  for (const pixels of first) expect(new Set(pixels).size).toBeGreaterThan(20);
  await page.selectOption("select", "section 2000 m");
  expect((await canvasPixels(page, "#picture canvas", 16))[2]).not.toEqual(first[2]);
  expect(await page.locator("#picture .chart svg").count()).toBe(4);
  expect(problems).toEqual([]);
});

test("the demo of survey draws shares, means and spreads", async () => {
  const { page, problems } = await reportOf(["demo", "survey"]);
  await page.locator("#picture .chart svg").nth(2).waitFor();
  expect(await page.locator("#picture .chart rect").count()).toBeGreaterThan(55);
  expect(problems).toEqual([]);
});

const store = (value) =>
  zarrStore("in.zarr", {
    [MARKUP.replaceAll("/", "")]: {
      dimensions: ["run", "<b>", "lat", "x"],
      shape: [9, 2, 2, 2],
      value,
      attributes: { units: MARKUP },
    },
    "<b>": { dimensions: ["<b>"], labels: [MARKUP, "other"] },
    lat: { dimensions: ["lat"], shape: [2], value: (i) => 10 * i },
  });

test.each(["fit", "survey"])("in %s, names, units and labels stay text", async (command) => {
  const { page, problems } = await reportOf(
    [command, "in.zarr"],
    store((i) => Math.sin(i * i) + 100 * (i & 2)),
  );
  expect(await page.locator("#picture").textContent()).toContain(`<b> ${MARKUP}`);
  expect(await page.locator("img").count()).toBe(0);
  if (command === "fit") {
    // The northern row has the larger mean, and is drawn on top, in yellow.
    const [, , mean] = await canvasPixels(page, "#picture canvas", 2);
    expect([mean[0] > 200, mean[8] < 100]).toEqual([true, true]);
    expect(await page.locator("#picture").textContent()).toContain("--criterion bic");
  }
  expect(problems).toEqual([]);
});

test.each(["fit", "survey"])("%s says so when nothing can be fitted", async (command) => {
  const { page, problems } = await reportOf(
    [command, "in.zarr"],
    store(() => Number.NaN),
  );
  expect(await page.locator("#picture").textContent()).toMatch(/8 without samples|No sampled point could be fitted/);
  expect(problems).toEqual([]);
});
