/** MapLibre in Chromium, on a survey that goes four levels deeper than the model round it. */
import { join } from "node:path";
import { afterAll, beforeAll, expect } from "vitest";
import { startSheaf, until } from "../../support/cli.ts";
import { temporaryFolder } from "../../support/files.ts";
import { runTerrain, squareTiff } from "../../terrain/run.ts";
import { launchBrowser, visit } from "../support/browser.ts";
import { needing } from "../support/peers.ts";

const test = needing("chromium");
const model = (lon, lat) => 500 + 100 * (lon - 10) + 50 * (lat - 46);
const folder = temporaryFolder({
  "in/model.tif": squareTiff(10, 47, 128, 1 / 128, model),
  "in/survey.tif": squareTiff(10.5, 46.5, 64, 1 / 2048, (lon, lat) => model(lon, lat) + 8),
});
let browser;

beforeAll(async () => {
  browser = await launchBrowser();
});
afterAll(() => browser?.close());

test.each([{ format: "terrarium", archive: true }, { format: "terrain-rgb" }])(
  "%j gives the right heights inside and beside the survey, with no network",
  async (options) => {
    await runTerrain(folder, options, { out: options.format });
    const server = startSheaf(["view", join(folder, options.format), "--port", 0]);
    try {
      const [address] = await until(() => server.output.stdout.match(/http:\/\/127\.0\.0\.1:\S+/));
      const { page, problems } = await visit(browser, address, { viewport: { width: 360, height: 300 } });
      await page.getByText("Drag to move").waitFor({ timeout: 120_000 });
      for (const [lon, lat, lift] of [
        [10.515, 46.485, 8],
        [10.85, 46.2, 0],
      ]) {
        const height = await page.evaluate(
          async (center) => {
            await map.jumpTo({ center, zoom: 12, pitch: 0 }).once("idle");
            return map.queryTerrainElevation(center);
          },
          [lon, lat],
        );
        expect(Math.abs(height - model(lon, lat) - lift), `${lon} ${lat}`).toBeLessThan(1);
      }
      await page.mouse.click(180, 120);
      expect(await page.locator("#readout").innerText()).toMatch(
        /46\.2\d+° N, 10\.8\d+° E\s+59\d\.\d m above sea level/,
      );
      expect(problems.filter((problem) => !/404/.test(problem))).toEqual([]);
      await page.close();
    } finally {
      server.child.kill();
    }
  },
);
