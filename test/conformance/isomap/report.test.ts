import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, expect } from "vitest";
import { csvOf, sheet } from "../../isomap/embed-support.ts";
import { sheafJson } from "../../support/cli.ts";
import { temporaryFolder } from "../../support/files.ts";
import { canvasPixels, launchBrowser, visit } from "../support/browser.ts";
import { needing } from "../support/peers.ts";

const test = needing("chromium");
const MARKUP = "</script><img src=x onerror=alert(1)>";
const rows = sheet(320).map(([x, y, z], i) => [
  `${MARKUP}${i}`,
  i < 20 ? x + 9 : x,
  y,
  z,
  i < 20 ? MARKUP : `run ${i % 3}`,
]);
const cwd = temporaryFolder({ "in.csv": csvOf([["id", "x", "y", "z", "<b>run</b>"], ...rows]) });

let browser;
beforeAll(async () => {
  browser = await launchBrowser();
});
afterAll(() => browser?.close());

/** Opens a run's report, which must draw its points without a fault and without an element from the input. */
async function reportOf(out, command, ...flags) {
  await sheafJson([command, "in.csv", "--out", out, "--workers", 1, ...flags], { cwd });
  const { page, problems } = await visit(browser, pathToFileURL(join(cwd, out, "report.html")).href);
  const [pixels] = await canvasPixels(page, "canvas", 64);
  expect(pixels.filter((alpha, i) => i % 4 === 3 && alpha > 0).length).toBeGreaterThan(30);
  expect([problems, await page.locator("main img, main b").count()]).toEqual([[], 0]);
  return page;
}

test("entropy's report names the trajectory that never mixes, and markup stays text", async () => {
  const page = await reportOf(
    "entropy",
    "isomap",
    "--method",
    "entropy",
    "--trajectory",
    "<b>run</b>",
    "--max-extra",
    5,
  );
  expect(await page.locator("#picture .caution").textContent()).toBe(
    `These trajectories have no neighbour on another: ${MARKUP}.`,
  );
  expect(await page.locator(".chart svg").count()).toBe(5);
  expect(await page.getByLabel("Colour").locator("option").first().textContent()).toBe("<b>run</b>");
});

test("streaming's report has the transition curve, and project's names the point under the pointer", async () => {
  const fitted = await reportOf("model", "isomap", "--method", "streaming", "--dims", 1);
  expect(await fitted.locator("#picture h2").allTextContents()).toEqual([
    "Embedding",
    "Dimensions",
    "Transition point",
  ]);

  const page = await reportOf("placed", "project", "--model", "model");
  const tips = await page.locator("canvas").evaluate((canvas) => {
    const { left, top, width, height } = canvas.getBoundingClientRect();
    return Array.from({ length: 100 }, (_, i) => {
      canvas.dispatchEvent(
        new PointerEvent("pointermove", { clientX: left + (i * width) / 100, clientY: top + height / 2 }),
      );
      return document.querySelector(".tip").textContent;
    });
  });
  expect(tips.find(Boolean)).toContain(MARKUP);
});
