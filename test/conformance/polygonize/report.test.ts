import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { sheafJson } from "../../support/cli.ts";
import { temporaryFolder } from "../../support/files.ts";
import { launchBrowser, visit } from "../support/browser.ts";
import { needing } from "../support/peers.ts";

needing("chromium")("the map finds a face's square metres, a dangle's source and a near miss", async () => {
  const folder = temporaryFolder();
  const input = join(folder, "a.csv");
  const lines = ["0 60, 0.003 60, 0.003 60.002, 0 60.002, 0 60", "0.001 60, 0.001 60.001999"];
  writeFileSync(input, `wkt\n${lines.map((line) => `"LINESTRING (${line})"\n`).join("")}`);
  await sheafJson(["polygonize", input, "--crs", "EPSG:4326", "--out", join(folder, "out")]);
  const browser = await launchBrowser();
  try {
    const { page, problems } = await visit(browser, `file://${folder}/out/report.html`);
    const find = async (text, expected) => {
      await page.fill(".finder input", text);
      await page.locator(".matches button").first().click();
      await expect.poll(() => page.textContent(".selection")).toMatch(expected);
    };
    await find("0.002, 60.001", /Face 0.*Area37,30\d m²/);
    await find("0.001, 60.001", /Dangle.*0.001, 60.*row 1/);
    await page.getByRole("button", { name: "Near misses: next" }).click();
    await expect.poll(() => page.textContent(".selection")).toMatch(/Near miss.*Gap0.111\d* m.*row 1.*row 0/);
    expect(problems).toEqual([]);
  } finally {
    await browser.close();
  }
});
