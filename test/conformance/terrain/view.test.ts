/** What a user sees: the built CLI makes and serves a pyramid, and Chromium opens its globe and its report. */

import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, expect } from "vitest";
import { sheafJson, startSheaf, until } from "../../support/cli.ts";
import { temporaryFolder } from "../../support/files.ts";
import { canvasPixels, launchBrowser, visit } from "../support/browser.ts";
import { needing } from "../support/peers.ts";

const test = needing("chromium");
const HOSTILE = `<img src=x onerror="alert(1)"><!--<script>`;
const ATTRIBUTION = `</script>${HOSTILE}`;
const POSTS = 1201;
const MAX_ERROR = 2;

const root = temporaryFolder();
const out = join(root, "out");
let browser: Browser;
let server: ReturnType<typeof startSheaf>;
let globeUrl: string;

/** Hills on a slope that rises to the north, and less to the east. Longitudes run on past 180. */
const ground = (longitude: number, latitude: number) =>
  500 + 3000 * (latitude + 17) + 300 * (longitude - 179) + 200 * Math.sin(40 * longitude) * Math.cos(30 * latitude);

function writeHgt(folder: string, name: string, heightAt: (east: number, north: number) => number) {
  const bytes = Buffer.alloc(2 * POSTS ** 2);
  for (let i = 0; i < POSTS ** 2; i++) {
    bytes.writeInt16BE(Math.round(heightAt((i % POSTS) / (POSTS - 1), 1 - Math.floor(i / POSTS) / (POSTS - 1))), 2 * i);
  }
  mkdirSync(join(root, "in", folder), { recursive: true });
  writeFileSync(join(root, "in", folder, name), bytes);
}

beforeAll(async () => {
  writeHgt("", "S17E179.hgt", (east, north) => ground(179 + east, north - 17));
  writeHgt("", "S17W180.hgt", (east, north) => ground(180 + east, north - 17));
  writeHgt(HOSTILE, "S17E178.hgt", () => -32768);
  const options = ["--gzip", "--max-error", `${MAX_ERROR}`, "--attribution", ATTRIBUTION, "--geoid", "none"];
  await sheafJson(["terrain", join(root, "in"), "--out", out, ...options]);
  server = startSheaf(["view", out, "--port", 0]);
  [globeUrl] = await until(() => server.output.stdout.match(/http:\/\/127\.0\.0\.1:\S+/));
  browser = await launchBrowser();
});

afterAll(async () => {
  await browser?.close();
  server?.child.kill();
});

test("Cesium's terrain provider finds the right heights, and the globe draws with no network", async () => {
  const { page, problems } = await visit(browser, globeUrl, { viewport: { width: 560, height: 360 } });
  const places = [179.07, 179.5, 179.9999, 180.0001, 180.33, 180.9].flatMap((longitude) =>
    [-16.93, -16.5, -16.11].map((latitude) => [longitude, latitude]),
  );
  const heights = await page.evaluate(
    async (places) => {
      const provider = await Cesium.CesiumTerrainProvider.fromUrl(new URL("..", location.href).href, {
        requestVertexNormals: true,
      });
      const positions = places.map(([east, north]) =>
        Cesium.Cartographic.fromDegrees(east > 180 ? east - 360 : east, north),
      );
      return (await Cesium.sampleTerrainMostDetailed(provider, positions, true)).map((position) => position.height);
    },
    [...places, [10, 50]],
  );
  expect(heights.pop()).toBeCloseTo(0, 0);
  // The files' whole metres add half a metre, and quantizing and resampling a little more.
  for (const [i, [longitude, latitude]] of places.entries()) {
    expect(Math.abs(heights[i] - ground(longitude, latitude)), `${longitude} ${latitude}`).toBeLessThan(MAX_ERROR + 1);
  }

  await page.getByText("Drag to move").waitFor({ timeout: 300_000 });
  const picture = async () =>
    (await page.screenshot({ clip: { x: 280, y: 130, width: 100, height: 100 } })).toString("base64");
  const seen = new Set([await picture()]);
  for (const label of ["Height colours", "Lighting", "Wireframe"]) {
    await page.getByLabel(label).click();
    await expect
      .poll(async () => seen.add(await picture()).size, { message: label, timeout: 60_000 })
      .toBeGreaterThan(seen.size);
  }
  await page.mouse.click(330, 200);
  expect(await page.locator("#readout").innerText()).toMatch(/° S, .*\s.* m above the ellipsoid/);
  expect(await page.locator("aside").textContent()).toContain(ATTRIBUTION);
  expect(problems).toEqual([]);
  await page.close();
});

test("the report opens from disk, tells heights on both sides of 180°, and keeps names as text", async () => {
  const { page, problems } = await visit(browser, pathToFileURL(join(out, "report.html")).href);
  const side = 8;
  await canvasPixels(page, "canvas[aria-label='Shaded relief']", side);
  for (const [longitude, latitude] of [
    [179.3, -16.8],
    [180.7, -16.2],
  ]) {
    await page.getByLabel("Go to").fill(`${longitude}, ${latitude}`);
    await page.keyboard.press("Enter");
    const [, height] = /([\d,.]+) m/.exec(await page.locator(".selection").innerText());
    expect(Math.abs(Number(height.replace(",", "")) - ground(longitude, latitude))).toBeLessThan(30);
  }
  const meshes = await canvasPixels(page, "canvas[aria-label^='Triangles']", side);
  expect(meshes.map((mesh) => mesh.some((byte) => byte > 0))).toEqual([true, true, true, true]);

  const words = await page.locator("main").innerText();
  for (const expected of [
    HOSTILE,
    "CesiumTerrainProvider.fromUrl",
    "Content-Encoding: gzip",
    "--geoid egm96",
    "Measured error",
  ]) {
    expect(words).toContain(expected);
  }
  expect(await page.locator(".options").innerText()).toContain(ATTRIBUTION);
  expect(await page.locator("img").count()).toBe(0);
  expect(problems).toEqual([]);
});

test("Ctrl+C stops the server cleanly", async () => {
  server.child.kill("SIGINT");
  expect(await server.done).toMatchObject({ code: 0, signal: null });
});
