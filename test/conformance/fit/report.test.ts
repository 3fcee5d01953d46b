/** The reports of `fit` and `survey`, in Chromium. */

import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, expect } from "vitest";
import { encodeNpy } from "../../../lib/formats/npy.ts";
import { zarrStore } from "../../fit/read/makers.ts";
import { sheafJson, startSheaf, until } from "../../support/cli.ts";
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
  return { ...visited, cwd };
}

test("the demo of fit draws maps that follow the slice picker, shares and three fits", async () => {
  const { page, problems } = await reportOf(["demo", "fit"]);
  const first = await canvasPixels(page, "#picture canvas", 16);
  expect(new Set(first[0]).size).toBeGreaterThan(20);
  await page.getByLabel("Slice").selectOption("section 2000 m");
  expect(await canvasPixels(page, "#picture canvas", 16)).not.toEqual(first);
  expect(await page.locator("#picture .chart svg").count()).toBe(4);
  await page.getByLabel("Go to").fill("1000, 2000");
  await page.keyboard.press("Enter");
  await expect
    .poll(() => page.locator(".selection").innerText())
    .toMatch(/depth 2000 m, distance 1000 m, section 2000 m.*Family.*Parameters.*The fitted density/s);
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
    const [mean] = await canvasPixels(page, "#picture canvas", 8);
    const redAt = (row) => mean[4 * (8 * row + 4)];
    expect([redAt(1) > 200, redAt(5) < 150]).toEqual([true, true]);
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

test("stations are ranked by name, and a chosen one shows its levels with their band", async () => {
  const rows = Array.from(
    { length: 60 },
    (_, i) => `${["Dry", "Wet"][i % 2]},${1980 + (i >> 1)},${100 * (i % 2) + ((i * i) % 23)}`,
  );
  const { page, problems } = await reportOf(["fit", "peaks.csv", "--return-periods", "10,100", "--confidence", 0.9], {
    "peaks.csv": `station,year,peak\n${rows.join("\n")}`,
  });
  const first = page.locator("#picture tr").nth(1);
  expect(await first.innerText()).toMatch(/^Wet\s+1\d\d.* to .*gev/);
  await first.click();
  expect(await page.locator(".selection").innerText()).toContain("Return levels, with their 90% band");
  expect(await page.locator("#picture").textContent()).not.toMatch(/normal|Dry0%/);
  expect(problems).toEqual([]);
});

test("under sheaf view, a point that the map leaves out can be read", async () => {
  const width = 2000;
  const values = Float32Array.from({ length: 5 * 2 * width }, (_, i) => (i % width) + Math.floor(i / (2 * width)) - 2);
  const { cwd } = await reportOf(["fit", "a.npy", "--types", "normal"], {
    "a.npy": Buffer.concat(encodeNpy(values, [5, 2, width])),
  });
  const server = startSheaf(["view", "out", "--port", 0, "--no-open"], { cwd });
  try {
    const { page, problems } = await visit(
      browser,
      await until(() => /http\S+report\.html/.exec(server.output.stdout)?.[0]),
    );
    await page.locator("canvas").click({ position: { x: 301, y: 60 } });
    await expect.poll(() => page.locator(".selection").innerText()).toMatch(/Parameters/);
    const [, column, mean] = /dim_2 #(\d+).*?Mean\s+(\d+)/s.exec(await page.locator(".selection").innerText());
    expect(mean).toBe(column);
    expect(problems).toEqual([]);
  } finally {
    server.child.kill();
  }
});
